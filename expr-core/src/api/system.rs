//! Several formulas over the same variables, which share their work.

use super::expr::Expr;
use super::parser::Parser;
use crate::error::limits::Budget;
use crate::error::{Error, ErrorKind, Origin};
#[cfg(feature = "jit")]
use crate::eval::native::NativeCode;
use crate::graph::Numbers;
use crate::graph::schedule::Calls;
use crate::prepared::compiled::{Compiled, not_a_variable};
use crate::prepared::recipe::{Change, Recipe, Texts, entries, join, pattern};
use crate::prepared::settings::{Notation, check_name};
use crate::resolve::formula::Formula;
use crate::resolve::request::{RESULT, Wanted};
use crate::text::Shared;
use alloc::{format, string::String, vec, vec::Vec};
use core::{fmt, str::FromStr};

/// Several outputs of the same variables, ready to evaluate. Clones are cheap and share it.
///
/// The outputs are the elements of the text's bare formula or, if it has none, its equations in
/// written order. It displays as text that reads back to the same bits.
///
/// ```
/// let pendulum = expr_core::System::parse("dx = v; dv = -sin(x)")?;
/// assert_eq!(pendulum.variables(), ["v", "x"]);
/// let mut rates = [0.0; 2];
/// pendulum.eval(&[2.0, 0.0], &mut rates)?;
/// assert_eq!(rates, [2.0, 0.0]);
/// # Ok::<(), expr_core::Error>(())
/// ```
#[derive(Clone)]
pub struct System {
    pub(crate) compiled: Shared<Compiled<f64>>,
    pub(super) outputs: Shared<[String]>,
    #[cfg(feature = "jit")]
    native: Option<NativeCode>,
}

impl Parser {
    /// Reads a vector or a list of equations.
    pub fn parse_system(&self, text: &str) -> Result<System, Error> {
        System::read(Recipe::of_text(&self.settings, text, Notation::Infix)?)
    }

    /// Reads a system in postfix, as [`Postfix`](crate::syntax::Postfix) prints it.
    pub fn parse_postfix_system(&self, text: &str) -> Result<System, Error> {
        System::read(Recipe::of_text(&self.settings, text, Notation::Postfix)?)
    }

    /// Reads a table of names and formulas. Each formula may use the other names, and an error's
    /// [`origin`](Error::origin) is the name of its equation.
    ///
    /// ```
    /// let system = expr_core::Parser::new().parse_equations([("net", "gross - tax"), ("tax", "gross / 5")])?;
    /// assert_eq!(system.variables(), ["gross"]);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    pub fn parse_equations<Name: AsRef<str>, Text: AsRef<str>>(
        &self,
        equations: impl IntoIterator<Item = (Name, Text)>,
    ) -> Result<System, Error> {
        self.settings().check()?;
        let row = |(name, text): (Name, Text)| {
            check_name(name.as_ref())?;
            self.settings().source(text.as_ref(), Origin::Equation(name.as_ref().into()))
        };
        let texts = Texts::Table(equations.into_iter().map(row).collect::<Result<_, _>>()?);
        System::read(Recipe::new(&self.settings, texts))
    }
}

impl System {
    /// Parses a system in which every unknown name is a variable. [`Parser`] has more choices.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Parser::new().parse_system(text)
    }

    fn read(recipe: Recipe) -> Result<Self, Error> {
        let resolved = recipe.read(Numbers::Double, Wanted::Outputs)?;
        let outputs = if resolved.is_number { vec![RESULT.into()] } else { resolved.outputs };
        Ok(Self::new(recipe, resolved.formula, outputs))
    }

    pub(super) fn new(recipe: Recipe, formula: Formula, outputs: Vec<String>) -> Self {
        Self::of(Compiled::of_outputs(recipe, formula), outputs)
    }

    pub(super) fn of(compiled: Shared<Compiled<f64>>, outputs: Vec<String>) -> Self {
        Self {
            compiled,
            outputs: outputs.into(),
            #[cfg(feature = "jit")]
            native: None,
        }
    }

    /// The variables in the order that [`eval`](Self::eval) takes: as declared, or else as they
    /// first appear.
    pub fn variables(&self) -> &[String] {
        self.compiled.variables()
    }

    /// The outputs' names: `dx` or `v[0]` for equations, `result` or `result[0]` for a bare
    /// formula, and `diff(dx, y)` in a Jacobian.
    pub fn outputs(&self) -> &[String] {
        &self.outputs
    }

    /// Fills in the outputs, given one value for each variable. After the first call it does not
    /// allocate.
    ///
    /// # Errors
    ///
    /// If either count is wrong. Then the outputs are left untouched.
    #[inline]
    pub fn eval(&self, values: &[f64], outputs: &mut [f64]) -> Result<(), Error> {
        #[cfg(feature = "jit")]
        if self.native.as_ref().and_then(|code| code.eval_all(values, outputs)).is_some() {
            return Ok(());
        }
        self.compiled.eval_outputs(values, outputs)
    }

    /// As [`eval`](Self::eval), asking `value_of` once for each variable that the text mentions.
    ///
    /// ```
    /// let state = std::collections::HashMap::from([("x", 1.0), ("v", 2.0)]);
    /// let mut rates = [0.0; 2];
    /// expr_core::System::parse("x' = v; v' = -x")?.eval_with(|name| state.get(name).copied(), &mut rates)?;
    /// assert_eq!(rates, [2.0, -1.0]);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// At the first variable for which it gives `None`, or if the count of outputs is wrong.
    pub fn eval_with(
        &self,
        value_of: impl FnMut(&str) -> Option<f64>,
        outputs: &mut [f64],
    ) -> Result<(), Error> {
        self.compiled.with_named(value_of, |values| self.eval(values, outputs))?
    }

    /// As [`Expr::used_constants`].
    pub fn used_constants(&self) -> impl Iterator<Item = &str> {
        self.compiled.formula.constants.names().iter().map(String::as_str)
    }

    /// [`Expr::eval_batch`], with one column to fill for each output.
    pub fn eval_batch(&self, columns: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<(), Error> {
        self.compiled.eval_batch(columns, outputs)
    }

    /// [`eval_batch`](Self::eval_batch) on rayon's threads, with the same results.
    #[cfg(feature = "rayon")]
    pub fn par_eval_batch(
        &self,
        columns: &[&[f64]],
        outputs: &mut [&mut [f64]],
    ) -> Result<(), Error> {
        self.compiled.par_eval_batch(columns, outputs)
    }

    /// The same system, whose [`eval`](Self::eval) runs machine code. It fails as [`Expr::jit`] does.
    #[cfg(feature = "jit")]
    pub fn jit(&self) -> Result<Self, Error> {
        let Formula { graph, roots, inputs, .. } = &self.compiled.formula;
        let native = Some(NativeCode::new(graph, roots, inputs.slots, self.compiled.functions())?);
        Ok(Self { native, ..self.clone() })
    }

    /// The derivative of each output by each of these variables, row by row, as a system with the
    /// same variables. An array's name stands for all its elements.
    ///
    /// ```
    /// let jacobian = expr_core::System::parse("[x * y, x + y]")?.jacobian(["x", "y"])?;
    /// let mut entries = [0.0; 4];
    /// jacobian.eval(&[2.0, 3.0], &mut entries)?;
    /// assert_eq!(entries, [3.0, 2.0, 1.0, 1.0]);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`Expr::derivative`], by any of these variables.
    pub fn jacobian(
        &self,
        variables: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Self, Error> {
        let (Compiled { formula, recipe, .. }, slots) = (&*self.compiled, self.slots(variables)?);
        let formula = recipe.dense_jacobian(formula, &slots)?;
        let names = self.entry_names(
            (0..self.outputs.len()).flat_map(|row| slots.iter().map(move |&slot| (row, slot))),
        )?;
        Ok(Self::new(recipe.then(Change::Jacobian(slots, None)), formula, names))
    }

    /// The entries of the [`jacobian`](Self::jacobian) that are not always 0, and the row and
    /// column of each, sorted.
    pub fn sparse_jacobian(
        &self,
        variables: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<(Self, Vec<(usize, usize)>), Error> {
        let (Compiled { formula, recipe, .. }, slots) = (&*self.compiled, self.slots(variables)?);
        let (builder, rows) = recipe.rows(formula, &slots, Calls::Needed, 0)?;
        let pattern = pattern(&builder, &rows, &slots);
        let formula = entries(formula, builder, &rows, &slots, &pattern);
        let names = self.entry_names(pattern.iter().map(|&(row, column)| (row, slots[column])))?;
        Ok((
            Self::new(
                recipe.then(Change::Jacobian(slots, Some(pattern[..].into()))),
                formula,
                names,
            ),
            pattern,
        ))
    }

    /// The outputs of this system and then those of the other, sharing their work. Variables are
    /// matched by name, and any that only the other has come last.
    ///
    /// # Errors
    ///
    /// If an array has another length in each, or the other calls functions that this system's
    /// parser lacks.
    pub fn join(&self, other: &Self) -> Result<Self, Error> {
        let (ours, theirs) = (&*self.compiled, &*other.compiled);
        let is_ours = |function: usize| {
            ours.functions()
                .get(function)
                .is_some_and(|ours| ours.is(&theirs.functions()[function]))
        };
        if !theirs.formula.graph.called_functions().all(is_ours) {
            let cause =
                "the systems cannot be joined: the second calls a function of another parser";
            return Err(Error::new(ErrorKind::UnknownFunction, cause)
                .with_hint("read both with one parser, or with clones of one"));
        }
        let recipe = ours.recipe.joined(&theirs.recipe);
        Ok(Self::new(
            recipe,
            join(&ours.formula, &theirs.formula)?,
            [self.outputs(), other.outputs()].concat(),
        ))
    }

    fn slots(
        &self,
        variables: impl IntoIterator<Item = impl AsRef<str>>,
    ) -> Result<Vec<u32>, Error> {
        let mut slots = Vec::new();
        for name in variables {
            let found = self.compiled.formula.inputs.slots_of(name.as_ref());
            slots.extend(found.ok_or_else(|| not_a_variable(self.variables(), name.as_ref()))?);
        }
        Ok(slots)
    }

    /// The name of each entry, by its row and slot.
    fn entry_names(
        &self,
        entries: impl Iterator<Item = (usize, u32)>,
    ) -> Result<Vec<String>, Error> {
        let mut budget = Budget::for_derivatives(self.compiled.formula.allowance.derivative_steps);
        let name = |(row, slot): (usize, u32)| {
            let (output, variable) = (&self.outputs[row], &self.variables()[slot as usize]);
            budget.spend_on_names(1, output.len().max(variable.len()))?;
            Ok(format!("diff({output}, {variable})"))
        };
        entries.map(name).collect()
    }
}

impl From<Expr> for System {
    fn from(expr: Expr) -> Self {
        Self::of(expr.0, vec![RESULT.into()])
    }
}

impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

/// Two systems are equal if they have the same variables and outputs, and are the same once folded.
impl PartialEq for System {
    fn eq(&self, other: &Self) -> bool {
        self.outputs == other.outputs && self.compiled.is_same(&other.compiled)
    }
}

impl Eq for System {}

impl fmt::Display for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.compiled.recipe.printed(&self.compiled.formula, &self.outputs))
    }
}

impl fmt::Debug for System {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("System")
            .field("formula", &format!("{self}"))
            .field("variables", &self.variables())
            .finish()
    }
}
