//! Evaluation with values that are found by name.

use super::expr::Expr;
use crate::error::{Error, ErrorKind, quoted};
use crate::lists::CollectVec;
use crate::text::names::key;
use alloc::{boxed::Box, format, vec, vec::Vec};
use core::borrow::Borrow;

/// A list of 1 to 6 names, as [`Expr::bind`] takes it.
#[diagnostic::on_unimplemented(message = "`bind` takes an array of 1 to 6 names, not `{Self}`")]
pub trait Names: sealed::Names {
    /// A boxed `Fn` of one `f64` for each name, which returns `f64`.
    type Closure;

    #[doc(hidden)]
    fn close(bound: sealed::Bound) -> Self::Closure;
}

mod sealed {
    pub trait Names {
        fn names(&self) -> impl Iterator<Item = &str>;
    }

    pub struct Bound {
        pub(super) expr: super::Expr,
        /// For each name, its slot if the formula has one.
        pub(super) slots: [Option<usize>; 6],
        pub(super) is_in_order: bool,
    }
}

impl<Name: AsRef<str>, const N: usize> sealed::Names for [Name; N] {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.iter().map(AsRef::as_ref)
    }
}

macro_rules! names {
    ($($count:literal: $($value:ident $float:ty),+;)*) => {$(
        impl<Name: AsRef<str>> Names for [Name; $count] {
            #[cfg(target_has_atomic = "ptr")]
            type Closure = Box<dyn Fn($($float),+) -> f64 + Send + Sync>;
            #[cfg(not(target_has_atomic = "ptr"))]
            type Closure = Box<dyn Fn($($float),+) -> f64>;

            fn close(bound: sealed::Bound) -> Self::Closure {
                Box::new(move |$($value),+| bound.eval(&[$($value),+]))
            }
        }
    )*};
}

names! {
    1: a f64;
    2: a f64, b f64;
    3: a f64, b f64, c f64;
    4: a f64, b f64, c f64, d f64;
    5: a f64, b f64, c f64, d f64, e f64;
    6: a f64, b f64, c f64, d f64, e f64, f f64;
}

impl sealed::Bound {
    #[inline]
    fn eval(&self, arguments: &[f64]) -> f64 {
        let compiled = &*self.expr.0;
        if self.is_in_order {
            return compiled.program.eval(arguments);
        }
        with_zeros(compiled.formula.inputs.slots, |values| {
            self.slots
                .iter()
                .zip(arguments)
                .for_each(|(slot, &value)| slot.iter().for_each(|&slot| values[slot] = value));
            compiled.program.eval(values)
        })
    }
}

/// Runs with so many values, which come from the stack unless they are very many.
#[inline(always)]
fn with_zeros<R>(count: usize, run: impl FnOnce(&mut [f64]) -> R) -> R {
    let (mut few, mut more, mut many, mut most);
    run(match count {
        ..=8 => {
            few = [0.0; 8];
            &mut few[..count]
        }
        9..=64 => {
            more = [0.0; 64];
            &mut more[..count]
        }
        65..=512 => {
            many = [0.0; 512];
            &mut many[..count]
        }
        _ => {
            most = vec![0.0; count];
            &mut most
        }
    })
}

impl Expr {
    /// The value, asking `value_of` once for each of the [used variables](Self::used_variables).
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
    pub fn eval_with(&self, mut value_of: impl FnMut(&str) -> Option<f64>) -> Result<f64, Error> {
        let (compiled, names) = (&*self.0, self.0.variables());
        with_zeros(names.len(), |values| {
            compiled.used().try_for_each(|slot| {
                let value = value_of(&names[slot])
                    .ok_or_else(|| compiled.no_value(slot, &mut core::iter::empty()));
                value.map(|value| values[slot] = value)
            })?;
            Ok(compiled.program.eval(values))
        })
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
    /// If a variable gets no value, or a name that the formula reads as a constant gets one.
    pub fn eval_named<Name: AsRef<str>, Value: Borrow<f64>>(
        &self,
        values: impl IntoIterator<Item = (Name, Value)>,
    ) -> Result<f64, Error> {
        let mut unused = Vec::new();
        let slots =
            self.0.formula.assign(self.0.recipe.text(), values, |name| unused.push(name))?;
        match slots.iter().position(Option::is_none) {
            None => self.eval(&slots.into_iter().flatten().collect_vec()),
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
        self.bound(&names.names().collect_vec()).map(List::close)
    }

    #[inline]
    fn bound(&self, names: &[&str]) -> Result<sealed::Bound, Error> {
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
        let slots = core::array::from_fn(|at| compiled.formula.inputs.slot_of(names.get(at)?));
        let is_in_order =
            names.len() == given.len() && (0..names.len()).all(|at| slots[at] == Some(at));
        Ok(sealed::Bound { expr: self.clone(), slots, is_in_order })
    }
}
