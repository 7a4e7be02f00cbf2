//! A parsed formula, and what can be done with it.

use super::parser::Parser;
use crate::error::{Error, Findings, Origin};
use crate::eval::scalar::Program;
use crate::graph::Numbers;
use crate::prepared::compiled::{Compiled, not_a_variable};
use crate::prepared::recipe::{Change, Recipe};
use crate::prepared::settings::{DEFAULTS, Notation};
use crate::resolve::request::{Request, Wanted};
use crate::resolve::scope::{Scope, Undeclared};
use crate::text::Shared;
use alloc::{format, string::String, vec};
use core::{fmt, str::FromStr};

/// A formula that is ready to evaluate. Clones are cheap and share it.
///
/// It displays as infix with the fewest brackets, which parses back to the same bits.
///
/// ```
/// let f = expr_core::Expr::parse("3 + (4 * x^2)")?;
/// assert_eq!(f.variables(), ["x"]);
/// assert_eq!(f.eval(&[2.0])?, 19.0);
/// assert_eq!(f.to_string(), "3 + 4 * x ^ 2");
/// assert_eq!(f.derivative("x")?.to_string(), "8 * x");
/// # Ok::<(), expr_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Expr(pub(crate) Shared<Compiled<f64>>);

impl Parser {
    /// Reads a formula and prepares it for evaluation.
    pub fn parse(&self, text: &str) -> Result<Expr, Error> {
        self.compile(text, Notation::Infix)
    }

    /// Reads a formula in postfix, as [`Postfix`](crate::syntax::Postfix) prints it.
    ///
    /// ```
    /// let f = expr_core::Parser::new().parse_postfix("3 4 x 2 ^ * +")?;
    /// assert_eq!(f.to_string(), "3 + 4 * x ^ 2");
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    pub fn parse_postfix(&self, text: &str) -> Result<Expr, Error> {
        self.compile(text, Notation::Postfix)
    }

    fn compile(&self, text: &str, notation: Notation) -> Result<Expr, Error> {
        let recipe = Recipe::of_text(&self.settings, text, notation)?;
        let formula = recipe.read(Numbers::Double, Wanted::Number)?.formula;
        Ok(Expr(Compiled::of_value(recipe, formula)))
    }
}

impl Expr {
    /// Parses a formula in which every unknown name is a variable. [`Parser`] has more choices.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Parser::new().parse(text)
    }

    /// The variables in the order that [`eval`](Self::eval) takes: as declared, or else as they
    /// first appear.
    pub fn variables(&self) -> &[String] {
        self.0.variables()
    }

    /// Those of the [`variables`](Self::variables) that the text mentions, in the same order.
    pub fn used_variables(&self) -> impl Iterator<Item = &str> {
        self.0.used().map(|slot| &*self.variables()[slot])
    }

    /// The names that the text reads as constants, such as `e`. No call takes a value for these, so
    /// look here once for a clash with your own data.
    ///
    /// ```
    /// let f = expr_core::Expr::parse("2 * pi * r")?;
    /// assert!(f.used_constants().eq(["pi"]));
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    pub fn used_constants(&self) -> impl Iterator<Item = &str> {
        self.0.formula.constants.names().iter().map(String::as_str)
    }

    /// The value, given one value for each variable. Only a wrong count fails.
    #[inline]
    pub fn eval(&self, values: &[f64]) -> Result<f64, Error> {
        self.0.eval(values)
    }

    /// Evaluates the formula for each row of `out`, given one column for each variable.
    ///
    /// A column of length 1 gives its value to every row. The results have the bits that
    /// [`eval`](Self::eval) gives, unless the parser was [`fast`](crate::Parser::fast). A user
    /// function runs once for each row that reaches it, but rows are interleaved.
    ///
    /// ```
    /// let mut out = [0.0; 3];
    /// expr_core::Expr::parse("a * x")?.eval_batch(&[&[2.0], &[1.0, 2.0, 3.0]], &mut out)?;
    /// assert_eq!(out, [2.0, 4.0, 6.0]);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the number of columns or the length of one is wrong. Then `out` is left untouched.
    pub fn eval_batch(&self, columns: &[&[f64]], out: &mut [f64]) -> Result<(), Error> {
        self.0.eval_batch(columns, &mut [out])
    }

    /// [`eval_batch`](Self::eval_batch) on rayon's threads, with the same results.
    #[cfg(feature = "rayon")]
    pub fn par_eval_batch(&self, columns: &[&[f64]], out: &mut [f64]) -> Result<(), Error> {
        self.0.par_eval_batch(columns, &mut [out])
    }

    /// [`eval_batch`](Self::eval_batch) where the first variable's column is also the output.
    ///
    /// ```
    /// let mut samples = [1.0, 2.0];
    /// expr_core::Expr::parse("x * gain")?.eval_in_place(&mut samples, &[&[0.5]])?;
    /// assert_eq!(samples, [0.5, 1.0]);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    pub fn eval_in_place(&self, values: &mut [f64], others: &[&[f64]]) -> Result<(), Error> {
        self.0.eval_in_place(values, others)
    }

    /// The exact derivative by one variable, as a formula with the same variables.
    ///
    /// # Errors
    ///
    /// If the name is not one of the [`variables`](Self::variables), or the variable reaches the
    /// result through something that has no derivative here: `!`, `digamma`, or a user function
    /// whose derivative is not defined.
    pub fn derivative(&self, variable: &str) -> Result<Self, Error> {
        let Compiled { formula, recipe, .. } = &*self.0;
        let slot = formula
            .inputs
            .slot_of(variable)
            .ok_or_else(|| not_a_variable(self.variables(), variable))? as u32;
        Ok(Self(Compiled::of_value(
            recipe.then(Change::Derivative(slot)),
            recipe.derivative(formula, slot)?,
        )))
    }
}

/// Folding does all the work of a formula with no variables, so it needs no program.
pub(crate) fn value_of(text: &str) -> Result<f64, Error> {
    let (grammar, scope) =
        (&DEFAULTS.grammar, &Scope { undeclared: Undeclared::Refused, ..Scope::new() });
    let source = DEFAULTS.source(text, Origin::Formula)?;
    let (numbers, wanted, findings) = (Numbers::Double, Wanted::Number, &mut Findings::default());
    let request = Request { grammar, scope, numbers, wanted, findings, watch: None };
    let formula = request.resolve(vec![DEFAULTS.read(source, Notation::Infix)?])?.formula;
    let root = formula.roots[0];
    Ok(formula
        .graph
        .constant(root)
        .unwrap_or_else(|| Program::new(&formula.graph, root, &[]).eval(&[])))
}

/// Two formulas are equal if they have the same variables, and are the same once folded.
impl PartialEq for Expr {
    fn eq(&self, other: &Self) -> bool {
        self.0.is_same(&other.0)
    }
}

impl Eq for Expr {}

impl FromStr for Expr {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.recipe.printed(&self.0.formula, &[]))
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Expr")
            .field("formula", &format!("{self}"))
            .field("variables", &self.variables())
            .finish()
    }
}
