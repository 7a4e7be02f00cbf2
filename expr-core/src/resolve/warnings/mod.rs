//! Accepted text that probably does not mean what its writer thought.

mod entries;
mod tokens;

use super::link::Linked;
use super::outline::Text;
use super::scope::{Scope, Undeclared};
use super::step::Step;
use crate::builtins::{self, Op};
use crate::error::{Findings, quoted, shortened};
use crate::graph::{Numbers, inputs::Inputs};
use crate::syntax::grammar::Grammar;
use crate::text::characters::windows_1252;
use crate::text::names::key;
use alloc::{format, string::String, vec, vec::Vec};
use tokens::warning;

/// A formula whose names have been looked up.
pub(super) struct Reviewed<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) scope: &'a Scope,
    pub(super) numbers: Numbers,
    pub(super) texts: &'a [Text],
    pub(super) inputs: &'a Inputs,
    pub(super) linked: &'a [Linked<'a>],
    pub(super) order: &'a [usize],
}

impl Reviewed<'_> {
    pub(super) fn warn(&self, findings: &mut Findings) {
        let Self { grammar, scope, numbers, texts, inputs, linked, order } = *self;
        for text in texts {
            tokens::in_tokens(grammar, &text.source, findings);
            tokens::units(grammar, &text.source, findings);
        }
        entries::in_entries(grammar, scope, numbers, inputs, linked, findings);
        in_statements(scope, linked, order, findings);
        in_variables(scope, inputs, linked, findings);
    }
}

/// Warns of constants and logarithms. `order` has each statement after those that it needs.
fn in_statements(scope: &Scope, linked: &[Linked<'_>], order: &[usize], findings: &mut Findings) {
    let could_be_variable = matches!(scope.undeclared, Undeclared::Variable | Undeclared::Captured);
    let mut is_constant = vec![false; linked.len()];
    for &number in order {
        let Linked { text, statement, steps, is_borrowed, .. } = &linked[number];
        // Each operand's last entry, and whether it is constant.
        let mut stack: Vec<(usize, bool)> = Vec::new();
        let mut eulers = Vec::new();
        for (position, &step) in
            statement.body.clone().zip(steps).filter(|(_, step)| !matches!(step, Step::Nothing))
        {
            let first = stack.len() - text.entries[position].operands();
            match (step, &stack[first..]) {
                (Step::Constant(_), _) if could_be_variable && key(text.name(position)) == "e" => {
                    eulers.push(position)
                }
                (Step::Op(Op::Pow), &[(base, _), (_, false)]) => {
                    _ = eulers.binary_search(&base).map(|at| eulers.remove(at))
                }
                (Step::Op(Op::Log), &[(base, _), (_, false)])
                    if !is_borrowed
                        && matches!(linked[number].step(base), Step::Number(2.0 | 10.0)) =>
                {
                    let base = shortened(text.name(base));
                    let hint = format!(
                        "write `log(…, {base})` for base {base}, or `ln({base}) / ln(…)` to keep this value"
                    );
                    findings.warn(|| {
                        warning(
                            &text.source,
                            text.entries[position].span,
                            "`log` takes the base second",
                            hint,
                        )
                    });
                }
                _ => {}
            }
            let is_own_constant = match step {
                Step::Value(other) => is_constant[other as usize],
                Step::Input(_)
                | Step::Array(..)
                | Step::Local(_)
                | Step::User(_)
                | Step::Inline(_)
                | Step::Mistake => false,
                _ => true,
            };
            let all_constant = stack.drain(first..).all(|(_, is_constant)| is_constant);
            stack.push((position, is_own_constant && all_constant));
        }
        is_constant[number] = stack[0].1;
        for position in eulers.into_iter().filter(|_| !is_borrowed) {
            let hint = match scope.undeclared {
                Undeclared::Captured => {
                    "to use a variable `e`, pass `e = e` or write `e` in backticks; for the constant, write `exp(1)`"
                }
                _ => {
                    "for a variable, declare it or write `e` in backticks; for the constant, write `exp(1)`"
                }
            };
            let cause = "`e` is the constant 2.718… here, not a variable";
            findings.warn(|| warning(&text.source, text.entries[position].span, cause, hint));
        }
    }
}

/// Warns of the undeclared variables that were probably not meant as such, each at its first use.
fn in_variables(scope: &Scope, inputs: &Inputs, linked: &[Linked<'_>], findings: &mut Findings) {
    let mut is_seen = vec![false; inputs.table.names().len()];
    for Linked { text, statement, steps, .. } in linked.iter().filter(|it| !it.is_borrowed) {
        for (position, step) in statement.body.clone().zip(steps) {
            let (&Step::Input(slot), span) = (step, text.entries[position].span) else { continue };
            let (written, source) = (span.of(&text.source.text), &text.source);
            let is_declared = slot < scope.inputs.slots as u32;
            if !is_declared && builtins::constant(written).is_some() {
                let cause =
                    format!("`{written}` is the variable in backticks here, not the constant");
                let hint = "put it in backticks too, or rename the variable";
                findings.warn(|| warning(source, span, cause, hint));
            }
            if is_declared || core::mem::replace(&mut is_seen[inputs.owner(slot).0], true) {
                continue;
            }
            let value = match written {
                "inf" | "Infinity" => "`∞`",
                "nan" | "NaN" => "`0/0`",
                "true" => "`1`",
                "false" => "`0`",
                _ if is_misread(written) => {
                    let other: String = written.bytes().map(windows_1252).collect();
                    let cause = format!(
                        "{} is what {} looks like if Windows-1252 is read as UTF-8",
                        quoted(written),
                        quoted(&other)
                    );
                    findings.warn(|| warning(source, span, cause, "save the file as UTF-8, or if this name is meant, declare it or put it in backticks"));
                    continue;
                }
                _ => continue,
            };
            let hint = format!(
                "write {value} for the value; for a variable, declare it or put it in backticks"
            );
            findings.warn(|| {
                warning(source, span, format!("`{written}` is a variable here, not a value"), hint)
            });
        }
    }
}

/// Whether each of a name's characters past ASCII could be a Windows-1252 letter or `×` before a
/// power, a dot or a no-break space, as `Ø²` is the Arabic letter zain. The first bytes of Latin,
/// Greek and common Cyrillic letters are left out: there UTF-8 is by far the likelier reading.
fn is_misread(name: &str) -> bool {
    let is_plausible = |c: char| {
        let mut bytes = [0; 4];
        let bytes = c.encode_utf8(&mut bytes).as_bytes();
        let follows_letter = |byte: &u8| matches!(byte, 0xa0 | 0xb2 | 0xb3 | 0xb7 | 0xb9);
        c.is_ascii()
            || !matches!(bytes[0], 0xc2 | 0xc3 | 0xce | 0xcf | 0xd0)
                && bytes[1..].iter().all(follows_letter)
    };
    !name.is_ascii() && !name.starts_with('`') && name.chars().all(is_plausible)
}
