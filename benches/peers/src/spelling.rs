//! A formula in terms that every rival reads as we do.

use crate::common::formulas::Formula;
use expr_core::syntax::Kind;

pub enum Part<'a> {
    Number(f64),
    Variable(usize),
    /// An operator, `neg` or a function.
    Operation(&'a str),
}

/// Some rivals ignore case or reserve names such as `gamma`.
pub fn variable(position: usize) -> String {
    format!("v{}", char::from(b'a' + position as u8))
}

pub fn variables(formula: &Formula) -> Vec<String> {
    (0..formula.names.len()).map(variable).collect()
}

/// Builds a value from the formula's postfix. `None` if it has more than arithmetic and calls.
pub fn fold<T>(formula: &Formula, build: impl Fn(Part<'_>, &[T]) -> Option<T>) -> Option<T> {
    let mut stack = Vec::new();
    for item in formula.parser().to_postfix(&formula.text).ok()?.items() {
        let part = match (item.kind(), item.text()) {
            (Kind::Name | Kind::Number, text) => {
                match formula.names.iter().position(|name| name == text) {
                    Some(position) => Part::Variable(position),
                    None => Part::Number(expr_core::eval(text).ok()?),
                }
            }
            (Kind::Prefix, "-") => Part::Operation("neg"),
            (Kind::Infix, "**") => Part::Operation("^"),
            (Kind::Call, "log") => Part::Operation("ln"),
            (Kind::Call, name) => Part::Operation(name.trim_start_matches("arc")),
            (Kind::Infix, sign @ ("+" | "-" | "*" | "/" | "^")) => Part::Operation(sign),
            _ => return None,
        };
        let operands = stack.split_off(stack.len() - item.operands());
        stack.push(build(part, &operands)?);
    }
    stack.pop()
}

/// With every bracket, since rivals disagree on `-x^2`.
pub fn bracketed(formula: &Formula) -> Option<String> {
    fold(formula, |part, operands: &[String]| {
        Some(match (part, operands) {
            (Part::Number(value), _) => value.to_string(),
            (Part::Variable(position), _) => variable(position),
            (Part::Operation("neg"), [x]) => format!("(-{x})"),
            (Part::Operation(sign), [x, y]) if sign.len() == 1 => format!("({x}{sign}{y})"),
            (Part::Operation(name), _) => format!("{name}({})", operands.join(",")),
        })
    })
}
