//! Evaluation with values that are found by name.

use super::expr::Expr;
use crate::error::{Error, ErrorKind, quoted};
use crate::eval::scratch::with_copies;
use crate::text::names::key;
use alloc::{boxed::Box, format, vec::Vec};
use core::borrow::Borrow;

/// A list of 1 to 6 names, as [`Expr::bind`] takes it.
#[diagnostic::on_unimplemented(message = "`bind` takes an array of 1 to 6 names, not `{Self}`")]
pub trait Names: sealed::Names {
    /// A boxed `Fn` of one `f64` for each name, which returns `f64`.
    type Closure;

    #[doc(hidden)]
    fn close(bound: sealed::Bound) -> Self::Closure;
}

pub(super) mod sealed {
    pub trait Names {
        fn names(&self) -> impl Iterator<Item = &str>;
    }

    pub struct Bound {
        pub(in crate::api) runner: super::Runner,
        /// For each name, its slot if the formula has one.
        pub(in crate::api) slots: alloc::vec::Vec<Option<usize>>,
        pub(super) inputs: usize,
        pub(super) is_in_order: bool,
    }
}

impl<Name: AsRef<str>, const N: usize> sealed::Names for [Name; N] {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.iter().map(AsRef::as_ref)
    }
}

macro_rules! names {
    ($($count:literal $in_registers:ident: $($value:ident $float:ty),+;)*) => {$(
        impl<Name: AsRef<str>> Names for [Name; $count] {
            #[cfg(target_has_atomic = "ptr")]
            type Closure = Box<dyn Fn($($float),+) -> f64 + Send + Sync>;
            #[cfg(not(target_has_atomic = "ptr"))]
            type Closure = Box<dyn Fn($($float),+) -> f64>;

            fn close(bound: sealed::Bound) -> Self::Closure {
                let sealed::Bound { runner, slots, inputs, is_in_order } = bound;
                match runner {
                    Runner::Interpreter(expr) if is_in_order => Box::new(move |$($value),+| expr.0.program.eval(&[$($value),+])),
                    Runner::Interpreter(expr) => Box::new(move |$($value),+| {
                        in_slots(&[$($value),+], &slots, inputs, |values| expr.0.program.eval(values))
                    }),
                    #[cfg(feature = "jit")]
                    Runner::Native(code) => Box::new(move |$($value),+| {
                        in_slots(&[$($value),+], &slots, inputs, |values| code.eval(values).unwrap_or(f64::NAN))
                    }),
                    #[cfg(feature = "jit")]
                    Runner::InRegisters(code) => Box::new(code.$in_registers()),
                }
            }
        }
    )*};
}

names! {
    1 of_one: a f64;
    2 of_two: a f64, b f64;
    3 of_three: a f64, b f64, c f64;
    4 of_four: a f64, b f64, c f64, d f64;
    5 of_five: a f64, b f64, c f64, d f64, e f64;
    6 of_six: a f64, b f64, c f64, d f64, e f64, f f64;
}

#[inline]
fn in_slots(
    arguments: &[f64],
    slots: &[Option<usize>],
    inputs: usize,
    run: impl FnOnce(&[f64]) -> f64,
) -> f64 {
    with_copies(inputs, 0.0, |values| {
        slots
            .iter()
            .zip(arguments)
            .for_each(|(slot, &value)| slot.iter().for_each(|&slot| values[slot] = value));
        run(values)
    })
}

pub(super) enum Runner {
    Interpreter(Expr),
    #[cfg(feature = "jit")]
    Native(crate::eval::native::NativeCode),
    #[cfg(feature = "jit")]
    InRegisters(Box<crate::eval::native::InRegisters>),
}

impl Expr {
    /// The value, asking `value_of` once for each of the [used variables](Self::used_variables).
    /// It is not asked for the [constants](Self::used_constants), such as `e`.
    ///
    /// ```
    /// let map = std::collections::HashMap::from([("m", 2.0), ("g", 10.0)]);
    /// let f = expr_core::Expr::parse("m * g")?;
    /// assert_eq!(f.eval_with(|name| map.get(name).copied())?, 20.0);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// At the first variable for which it gives `None`.
    #[inline]
    pub fn eval_with(&self, value_of: impl FnMut(&str) -> Option<f64>) -> Result<f64, Error> {
        self.0.with_named(value_of, |values| self.0.program.eval(values))
    }

    /// The value, given the variables by name. Other names are ignored, and of two values for
    /// one name the later counts.
    ///
    /// ```
    /// let f = expr_core::Expr::parse("m * g")?;
    /// assert_eq!(f.eval_named([("g", 10.0), ("m", 2.0), ("unused", 0.0)])?, 20.0);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a used variable gets no value, or a name that the formula reads as a constant gets one.
    pub fn eval_named<Name: AsRef<str>, Value: Borrow<f64>>(
        &self,
        values: impl IntoIterator<Item = (Name, Value)>,
    ) -> Result<f64, Error> {
        let mut unused = Vec::new();
        let slots =
            self.0.formula.assign(self.0.recipe.text(), values, |name| unused.push(name))?;
        match self.0.used().find(|&slot| slots[slot].is_none()) {
            None => {
                self.eval(&slots.into_iter().map(Option::unwrap_or_default).collect::<Vec<_>>())
            }
            Some(slot) => Err(self.0.no_value(slot, &mut unused.iter().map(AsRef::as_ref))),
        }
    }

    /// The closure that `expr!` would give with these parameters. As there, a name need not be used.
    ///
    /// ```
    /// let f = expr_core::Expr::parse("y - x")?.bind(["x", "y"])?;
    /// assert_eq!(f(1.0, 5.0), 4.0);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a used variable is not named, a name comes twice, or the formula reads one as a constant.
    pub fn bind<List: Names>(&self, names: List) -> Result<List::Closure, Error> {
        self.bound(&names.names().collect::<Vec<_>>()).map(List::close)
    }

    pub(super) fn bound(&self, names: &[&str]) -> Result<sealed::Bound, Error> {
        let compiled = &*self.0;
        if let Some(at) =
            (1..names.len()).find(|&at| names[..at].iter().any(|name| key(name) == key(names[at])))
        {
            let cause = format!("cannot bind {} twice", quoted(names[at]));
            return Err(Error::new(ErrorKind::InvalidDeclaration, cause));
        }
        let mut unused = Vec::new();
        let given = compiled.formula.assign(
            compiled.recipe.text(),
            names.iter().map(|&name| (name, 0.0)),
            |name| unused.push(name),
        )?;
        if let Some(slot) = compiled.used().find(|&slot| given[slot].is_none()) {
            return Err(compiled.no_value(slot, &mut unused.into_iter()));
        }
        let slots: Vec<Option<usize>> =
            names.iter().map(|name| compiled.formula.inputs.slot_of(name)).collect();
        let is_in_order =
            names.len() == given.len() && (0..names.len()).all(|at| slots[at] == Some(at));
        Ok(sealed::Bound {
            runner: Runner::Interpreter(self.clone()),
            slots,
            inputs: given.len(),
            is_in_order,
        })
    }
}
