//! The calculator's variables, and what it does with a line.

use crate::{Result, views::Views};
use expr_core::syntax::{Grammar, Kind};
use expr_core::{Error, ErrorKind, Parser, System};
use std::io::{self, Write};

pub struct Session {
    parser: Parser,
    variables: Vec<(String, f64)>,
    views: Views,
    reads_postfix: bool,
}

/// Splits `name = value`, but not `x == 1`, `let x = 1; x` or a text of several statements.
pub fn split_assignment(text: &str) -> Option<(&str, &str)> {
    let (name, value) = text.split_once('=').filter(|(_, value)| !value.starts_with('='))?;
    let name = name.trim();
    let postfix = Grammar::standard().to_postfix(name).ok()?;
    let is_name =
        matches!(postfix.items(), [item] if item.kind() == Kind::Name && item.text() == name);
    (is_name && is_one_definition(text) != Some(false)).then_some((name, value))
}

/// `None` if the text cannot be read.
fn is_one_definition(text: &str) -> Option<bool> {
    let tree = Grammar::standard().to_postfix(text).ok()?.tree();
    let kinds: Vec<Kind> = tree.root().children().map(|child| child.item().kind()).collect();
    Some(tree.root().item().kind() == Kind::Definition || kinds == [Kind::Definition])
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
            None if !self.reads_postfix && is_one_definition(line) == Some(true) => {
                self.define(line)
            }
            Some((name, formula))
                if self
                    .parser
                    .parse_system(formula)
                    .is_ok_and(|system| system.outputs().len() > 1) =>
            {
                self.define(&format!("{name} = {formula}"))
            }
            Some((name, formula)) => {
                let value = self.assign(name, formula)?;
                Ok(writeln!(io::stdout(), "{name} = {}", number(value))?)
            }
            None => self.show(line),
        }
    }

    /// Keeps a function or a vector for later lines.
    fn define(&mut self, text: &str) -> Result<()> {
        let parser = self.parser.clone().define(text);
        parser.parse("0")?;
        self.parser = parser;
        Ok(())
    }

    pub fn assign(&mut self, name: &str, formula: &str) -> Result<f64> {
        let value = self.parser.parse(formula)?.eval_named(self.variables.iter().cloned())?;
        self.set(name.trim_matches('`'), value);
        Ok(value)
    }

    /// Prints the chosen views, then the value of each output.
    pub fn show(&mut self, text: &str) -> Result<()> {
        let infix = if self.reads_postfix {
            self.parser.parse_postfix_system(text)?.to_string()
        } else {
            text.into()
        };
        let has_shown = self.views.show(&self.parser, &infix, &self.variables)?;
        let system = self.parser.parse_system(&infix)?;
        let values = match self.values(&system, &infix) {
            // A view of `A + B` is an answer in itself.
            Err(error) if has_shown && error.kind() == ErrorKind::MissingValue => return Ok(()),
            values => values?,
        };
        if system.outputs() == ["result"] {
            self.set("ans", values[0]);
            return Ok(writeln!(io::stdout(), "{}", number(values[0]))?);
        }
        for (name, value) in system.outputs().iter().zip(values) {
            writeln!(io::stdout(), "{name} = {}", number(value))?;
        }
        Ok(())
    }

    fn values(&self, system: &System, text: &str) -> std::result::Result<Vec<f64>, Error> {
        let known = || self.variables.iter().cloned();
        // One formula can point at a name that has no value.
        if let Ok(formula) = self.parser.parse(text) {
            return Ok(vec![formula.eval_named(known())?]);
        }
        let value = |name: &String| self.parser.parse(&format!("`{name}`"))?.eval_named(known());
        let inputs: Vec<f64> =
            system.variables().iter().map(value).collect::<std::result::Result<_, _>>()?;
        let mut outputs = vec![0.0; system.outputs().len()];
        system.eval(&inputs, &mut outputs)?;
        Ok(outputs)
    }

    /// A parser that knows the variables too, so that it offers them.
    #[cfg(feature = "editor")]
    pub fn parser_with_variables(&self) -> Parser {
        self.variables
            .iter()
            .fold(self.parser.clone(), |parser, (name, value)| parser.constant(name, *value))
    }

    fn set(&mut self, name: &str, value: f64) {
        self.variables.retain(|(known, _)| known != name);
        // `e`, `pi` and `inf` can be given other values only as constants.
        if expr_core::eval(name).is_ok() {
            self.parser = self.parser.clone().constant(name, value);
        } else {
            self.variables.push((name.into(), value));
        }
    }
}
