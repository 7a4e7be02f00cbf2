//! The calculator's variables, and what it does with a line.

use crate::{Result, views::Views};
use expr_core::syntax::{Grammar, Kind};
use expr_core::{ErrorKind, Parser};
use std::io::{self, Write};

pub struct Session {
    parser: Parser,
    variables: Vec<(String, f64)>,
    views: Views,
    reads_postfix: bool,
}

/// Splits `name = value`, but not `x == 1`, `x <= 1` or `let x = 1; x`.
pub fn split_assignment(text: &str) -> Option<(&str, &str)> {
    let (name, value) = text.split_once('=').filter(|(_, value)| !value.starts_with('='))?;
    let name = name.trim();
    let postfix = Grammar::standard().to_postfix(name).ok()?;
    matches!(postfix.items(), [item] if item.kind() == Kind::Name && item.text() == name)
        .then_some((name, value))
}

fn number(value: f64) -> String {
    if value == 0.0 || (1e-5..1e16).contains(&value.abs()) {
        value.to_string()
    } else {
        format!("{value:e}")
    }
}

impl Session {
    pub fn new(views: Views, strict: bool, reads_postfix: bool) -> Self {
        Self { parser: Parser::new().strict(strict), variables: Vec::new(), views, reads_postfix }
    }

    pub fn line(&mut self, line: &str) -> Result<()> {
        if line.trim().is_empty() || line.trim_start().starts_with('#') {
            return Ok(());
        }
        match split_assignment(line).filter(|_| !self.reads_postfix) {
            Some((name, formula)) => {
                let value = self.assign(name, formula)?;
                Ok(writeln!(io::stdout(), "{name} = {}", number(value))?)
            }
            None => self.show(line),
        }
    }

    pub fn assign(&mut self, name: &str, formula: &str) -> Result<f64> {
        let value = self.value(formula)?;
        self.set(name, value);
        Ok(value)
    }

    /// Prints the chosen views, then the value.
    pub fn show(&mut self, text: &str) -> Result<()> {
        let infix = if self.reads_postfix {
            self.parser.parse_postfix(text)?.to_string()
        } else {
            text.into()
        };
        let has_shown = self.views.show(&self.parser, &infix, &self.variables)?;
        match self.value(&infix) {
            Ok(value) => {
                self.set("ans", value);
                Ok(writeln!(io::stdout(), "{}", number(value))?)
            }
            // A view of `A + B` is an answer in itself.
            Err(error) if has_shown && error.kind() == ErrorKind::MissingValue => Ok(()),
            Err(error) => Err(error.into()),
        }
    }

    fn value(&self, formula: &str) -> std::result::Result<f64, expr_core::Error> {
        self.parser.parse(formula)?.eval_named(self.variables.iter().cloned())
    }

    fn set(&mut self, name: &str, value: f64) {
        self.variables.retain(|(known, _)| known != name);
        // `e` and `pi` can be given other values only as constants.
        if self.parser.parse(name).is_ok_and(|formula| formula.variables().is_empty()) {
            self.parser = self.parser.clone().constant(name, value);
        } else {
            self.variables.push((name.into(), value));
        }
    }
}
