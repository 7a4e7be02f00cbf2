//! The calls that record a formula's steps.

use super::parser::Parser;
use crate::error::{Error, Origin};
use crate::prepared::settings::{Notation, Settings};
use crate::resolve::bracket_calls::settle_brackets;
use crate::views::steps::values::{Annotated, annotate};
use crate::views::steps::{Evaluation, Reduction};
use crate::views::table::check_traceable;
use crate::views::trace::Trace;
use core::borrow::Borrow;

impl Parser {
    /// [`Grammar::trace`](crate::syntax::Grammar::trace), with this parser's operators, strictness and limits.
    pub fn trace(&self, text: &str) -> Trace {
        let settings = self.settings();
        match settings.check() {
            Err(fault) => Trace::refused(fault),
            Ok(()) => {
                Trace::record(&settings.grammar, text, &settings.options(), Some(&settings.scope))
            }
        }
    }

    /// Runs the postfix of an infix formula on a value stack, and records each step.
    ///
    /// ```
    /// let run = expr_core::Parser::new().trace_evaluation("A + B * C", [("B", 2.0), ("C", 3.0)])?;
    /// assert!(run.steps()[3].stack().eq(["A", "6"]));
    /// assert!(run.steps()[4].stack().eq(["A + 6"]));
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    pub fn trace_evaluation<Name: AsRef<str>, Value: Borrow<f64>>(
        &self,
        text: &str,
        values: impl IntoIterator<Item = (Name, Value)>,
    ) -> Result<Evaluation, Error> {
        Ok(Evaluation::record(self.annotate(text, values)?))
    }

    /// Simplifies a formula in infix, one operation a line.
    ///
    /// ```
    /// let reduction = expr_core::Parser::new().trace_reduction("1 + 2 * x", [("x", 3.0)])?;
    /// assert_eq!(reduction.lines(), ["1 + 2 * x", "1 + 2 * 3", "1 + 6", "7"]);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    pub fn trace_reduction<Name: AsRef<str>, Value: Borrow<f64>>(
        &self,
        text: &str,
        values: impl IntoIterator<Item = (Name, Value)>,
    ) -> Result<Reduction, Error> {
        Ok(Reduction::record(self.annotate(text, values)?))
    }

    fn annotate(
        &self,
        text: &str,
        values: impl IntoIterator<Item = (impl AsRef<str>, impl Borrow<f64>)>,
    ) -> Result<Annotated, Error> {
        let settings @ Settings { grammar, scope, functions, .. } = self.settings();
        check_traceable(grammar, text)?;
        let mut texts = [settings.read(settings.source(text, Origin::Formula)?, Notation::Infix)?];
        settle_brackets(scope, &mut texts);
        annotate(grammar, scope, functions, &texts[0], values)
    }
}
