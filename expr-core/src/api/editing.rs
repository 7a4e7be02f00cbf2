//! The calls for a formula box.

use super::expr::Expr;
use super::parser::Parser;
use super::system::System;
use crate::editor::complete::{Completion, call_at, complete};
use crate::editor::highlight::{Class, highlight};
use crate::editor::latex::to_latex;
use crate::error::limits::CEILING;
use crate::prepared::compiled::Compiled;
use crate::prepared::settings::Settings;
use alloc::{string::String, vec::Vec};
use core::ops::Range;

impl Parser {
    /// The names that could stand at a cursor, best first. The cursor is a byte offset. It may be
    /// any number, and the text may be broken.
    ///
    /// ```
    /// let offers = expr_core::Parser::new().complete("2*sq", 4);
    /// assert_eq!((offers[0].text(), offers[0].span()), ("sqrt", 2..4));
    /// assert_eq!((offers[0].signature(), offers[0].help()), ("sqrt(x)", "the square root"));
    /// ```
    #[must_use]
    pub fn complete(&self, text: &str, cursor: usize) -> Vec<Completion> {
        let Settings { grammar, scope, .. } = self.settings();
        complete(grammar, scope, within_ceiling(text), cursor, &[])
    }

    /// The function whose call the cursor is in, and in which of its arguments, from 0.
    ///
    /// ```
    /// let (function, argument) = expr_core::Parser::new().call_at("clamp(x, (1", 11).unwrap();
    /// assert_eq!((function.signature(), argument), ("clamp(x, lo, hi)", 1));
    /// ```
    #[must_use]
    pub fn call_at(&self, text: &str, cursor: usize) -> Option<(Completion, usize)> {
        let Settings { grammar, scope, .. } = self.settings();
        call_at(grammar, scope, within_ceiling(text), cursor)
    }

    /// What each part of a text is, in order. Only blanks are left out, and the text may be broken.
    #[must_use]
    pub fn highlight(&self, text: &str) -> Vec<(Range<usize>, Class)> {
        let Settings { grammar, scope, .. } = self.settings();
        highlight(grammar, scope, within_ceiling(text))
    }
}

/// Spans have 32 bits.
pub(super) fn within_ceiling(text: &str) -> &str {
    if text.len() <= CEILING { text } else { "" }
}

impl Expr {
    /// The formula as LaTeX, for math mode.
    ///
    /// ```
    /// let f = expr_core::Expr::parse("sqrt(omega_0) / (2 * pi)")?;
    /// assert_eq!(f.to_latex(), r"\frac{\sqrt{\omega_{0}}}{2 \pi}");
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    #[must_use]
    pub fn to_latex(&self) -> String {
        latex(&self.0, &[])
    }
}

impl System {
    /// The system as LaTeX, for math mode: a column vector, or aligned equations.
    #[must_use]
    pub fn to_latex(&self) -> String {
        latex(&self.compiled, self.outputs())
    }
}

fn latex(compiled: &Compiled<f64>, outputs: &[String]) -> String {
    let scope = &compiled.recipe.settings().scope;
    let is_declared = |name: &str| scope.declares_function(name) || scope.aliases.contains(name);
    to_latex(&compiled.recipe.items(&compiled.formula, outputs), &is_declared)
}
