//! Puts each statement after those that it needs, and refuses cycles.

use super::link::Linked;
use super::step::Step;
use crate::builtins::Op;
use crate::error::{Error, ErrorKind, Findings, Fix, quoted, shortened};
use crate::syntax::rule::{Kind, Meaning};
use crate::text::characters::{is_line_end, line_number};
use crate::text::span::Span;
use alloc::{format, string::String, vec, vec::Vec};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Waiting,
    /// At this depth of the search.
    Open(usize),
    Done,
}

/// The `roots` and all that they need: in the order given, but each after what it needs. A use
/// that closes a cycle becomes a mistake.
pub(crate) fn order(
    linked: &mut [Linked<'_>],
    roots: impl Iterator<Item = usize>,
    findings: &mut Findings,
) -> Result<Vec<usize>, Error> {
    let (mut progress, mut order) = (vec![Progress::Waiting; linked.len()], Vec::new());
    // Each open statement, with the number of its steps that have been looked at.
    let mut path: Vec<(usize, usize)> = Vec::new();
    for root in roots {
        if progress[root] == Progress::Waiting {
            progress[root] = Progress::Open(0);
            path.push((root, 0));
        }
        while let Some((number, seen)) = path.pop() {
            let need = |(at, step): (usize, &Step)| match *step {
                Step::Value(needed) | Step::Inline(needed) => Some((at, needed)),
                _ => None,
            };
            let Some((seen, needed)) =
                linked[number].steps.iter().enumerate().skip(seen).find_map(need)
            else {
                progress[number] = Progress::Done;
                order.push(number);
                continue;
            };
            path.push((number, seen + 1));
            match progress[needed as usize] {
                Progress::Waiting => {
                    progress[needed as usize] = Progress::Open(path.len());
                    path.push((needed as usize, 0));
                }
                Progress::Open(depth) => {
                    let Linked { text, statement, .. } = linked[number];
                    findings.report(
                        text.blame(cycle(linked, &path[depth..]), statement.body.start + seen),
                    )?;
                    linked[number].steps[seen] = Step::Mistake;
                }
                Progress::Done => {}
            }
        }
    }
    Ok(order)
}

fn cycle(linked: &[Linked<'_>], path: &[(usize, usize)]) -> Error {
    const SHOWN: usize = 12;
    let name = |&(number, _): &(usize, usize)| {
        shortened(linked[number].text.defined_name(linked[number].statement))
    };
    let mut names = String::new();
    for step in path.iter().take(SHOWN) {
        names = format!("{names}{} → ", name(step));
    }
    let rest = if path.len() > SHOWN { "… → " } else { "" };
    let cause = format!("a cycle of definitions: {names}{rest}{}", name(&path[0]));
    let error = Error::new(ErrorKind::InvalidDefinition, cause);
    let blamed = linked[path[path.len() - 1].0].text;
    let in_same_text =
        path.iter().rev().filter(|(number, _)| core::ptr::eq(linked[*number].text, blamed));
    let mut signs =
        in_same_text.filter_map(|&(number, seen)| sign_that_joins(&linked[number], seen - 1));
    let Some((sign, end_before)) = signs.next() else {
        return error.with_hint("no name can be defined in terms of itself");
    };
    let text = &*blamed.source.text;
    error
        .with_hint(format_args!(
            "line {} starts with {}, so it was joined to the line before; end that one with `;`",
            line_number(&text[..sign.start()]),
            quoted(sign.of(text))
        ))
        .with_fixes([Fix::insert(end_before, ";")])
}

/// The last sign that starts a line in a statement's outermost sum, before the use at a step. And
/// where the line before it ends.
fn sign_that_joins(linked: &Linked<'_>, step: usize) -> Option<(Span, usize)> {
    let Linked { text, statement, .. } = linked;
    let used = text.entries[statement.body.start + step].span;
    let joins = |position: usize| {
        let entry = &text.entries[position];
        let is_outermost = text.starts[position] as usize == statement.body.start;
        let is_sum = matches!(entry.rule.meaning, Meaning::Builtin(Op::Add | Op::Sub))
            && entry.kind == Kind::Infix;
        if !is_sum || !is_outermost || entry.span.start() > used.start() {
            return None;
        }
        let left = text.entries[text.starts[position - 1] as usize - 1].extent;
        let is_unbracketed = left.start() == text.entries[statement.body.end - 1].extent.start();
        let gap = text.source.text.get(left.end()..entry.span.start())?;
        (is_unbracketed && gap.contains(is_line_end)).then_some((entry.span, left.end()))
    };
    statement.body.clone().rev().find_map(joins).filter(|_| !text.is_postfix)
}
