//! Warnings about one operation and its operands: literals, ranges, `piecewise` and `^`.

use super::tokens::warning;
use crate::builtins::{Function, Op};
use crate::error::{Findings, quoted};
use crate::graph::{Numbers, inputs::Inputs};
use crate::resolve::link::Linked;
use crate::resolve::number::{plain_digits, scientific};
use crate::resolve::scope::Scope;
use crate::resolve::step::Step;
use crate::syntax::entry::operand_ends;
use crate::syntax::grammar::Grammar;
use crate::syntax::rule::Kind;
use crate::text::names::key;
use alloc::{format, string::String};

/// A cause and a hint.
type Doubt = (String, &'static str);

pub(super) fn in_entries(
    grammar: &Grammar,
    scope: &Scope,
    numbers: Numbers,
    inputs: &Inputs,
    linked: &[Linked<'_>],
    findings: &mut Findings,
) {
    let own = || linked.iter().filter(|it| !it.is_borrowed);
    let has_bits =
        own().flat_map(|it| &it.steps).any(|step| matches!(step, Step::Op(op) if op.is_bitwise()));
    for it in own() {
        for (position, &step) in it.statement.body.clone().zip(&it.steps) {
            let (text, entry) = (it.text, it.text.entries[position]);
            let (written, operands) =
                (text.name(position), || operand_ends(&text.entries, &text.starts, position));
            let doubt = match (step, entry.kind) {
                (Step::Number(_), Kind::Number)
                    if inputs.table.contains(written) || scope.constants.contains(written) =>
                {
                    Some((
                        format!("{} is a number here, not the name", quoted(written)),
                        "for the name, put it in backticks",
                    ))
                }
                (Step::Number(value), Kind::Number) => {
                    lost_digits(written, &plain_digits(written, &grammar.suffixes), value, numbers)
                }
                (Step::Range, _) => descending(it, &operands()),
                (Step::Builtin(row), _) if row.function == Function::Piecewise => {
                    match operands()[..] {
                        [first, second, ..]
                            if text.is_condition(first) && !text.is_condition(second) =>
                        {
                            Some((
                                "`piecewise` takes each value before its condition".into(),
                                "write `piecewise(value, condition, otherwise)`, or `if(condition, a, b)`",
                            ))
                        }
                        _ => None,
                    }
                }
                (Step::Op(Op::Pow), _)
                    if key(written) == "^" && may_be_xor(it, &operands(), has_bits) =>
                {
                    Some((
                        "`^` is a power here".into(),
                        "for exclusive or, write `xor(a, b)`; for a power, `pow(a, b)`",
                    ))
                }
                _ => None,
            };
            if let Some((cause, hint)) = doubt {
                findings.warn(|| warning(&text.source, entry.span, cause, hint));
            }
        }
    }
}

fn lost_digits(written: &str, digits: &str, value: f64, numbers: Numbers) -> Option<Doubt> {
    let (float, shortest) = match numbers {
        Numbers::Single => ("f32", format!("{}", value as f32)),
        _ => ("f64", format!("{value}")),
    };
    let is_changed = match digits.split_once(['x', 'X']) {
        Some((_, hexadecimal)) => {
            u128::from_str_radix(hexadecimal, 16).is_ok_and(|whole| whole != value as u128)
        }
        None if value == 0.0 => scientific(digits).0.contains(|digit| digit != '0'),
        None => {
            let whole = digits.trim_start_matches('0');
            whole.bytes().all(|byte| byte.is_ascii_digit())
                && whole != shortest
                && whole != format!("{value:.0}")
        }
    };
    let hint = if value == 0.0 {
        "write `0`, or scale the formula's units"
    } else {
        "end it in `.0` if the nearest number will do"
    };
    is_changed.then(|| (format!("{} becomes {value:.0} in {float}", quoted(written)), hint))
}

fn descending(linked: &Linked<'_>, operands: &[usize]) -> Option<Doubt> {
    let literal = |position: usize| match linked.step(position) {
        Step::Number(value) => Some(value),
        Step::Op(Op::Neg) => {
            if let Step::Number(value) = linked.step(position - 1) {
                Some(-value)
            } else {
                None
            }
        }
        _ => None,
    };
    let is_literal =
        |&at: &usize| linked.text.entries[linked.text.starts[at] as usize].kind == Kind::Number;
    let (low, high) = (literal(operands[1])?, literal(operands[2])?);
    (low > high && operands[1..].iter().all(is_literal)).then(|| {
        (
            format!("the range from {low} down to {high} is empty"),
            "a range counts upward: write the lower bound first",
        )
    })
}

fn may_be_xor(linked: &Linked<'_>, operands: &[usize], has_bits: bool) -> bool {
    let text = linked.text;
    let is_number = |&at: &usize| {
        let is_signed = matches!(linked.step(at), Step::Op(Op::Neg));
        text.entries[at - usize::from(is_signed)].kind == Kind::Number
    };
    let is_hexadecimal =
        |at: &usize| is_number(at) && key(text.name(*at)).to_ascii_lowercase().starts_with("0x");
    operands.iter().any(is_hexadecimal)
        || operands.iter().all(|&at| text.is_condition(at))
        || has_bits && !operands.iter().any(is_number)
}
