//! Refuses text that has more than one reading, with a fix for each.
//!
//! Each doubt also names the changes that keep the reading which earlier releases took. Those are
//! all that an upgrade does. They are small whatever the size of the operands, and reorder no names.

mod brackets;
mod names;
mod numbers;
mod operations;
mod rules;
mod site;
mod survey;

use super::link::Linker;
use super::step::Step;
use crate::builtins::Op;
use crate::error::{Error, Findings};
use crate::syntax::rule::{Kind, Meaning, Sign};
use crate::text::NameTable;
use site::{Review, Site};

/// `order` has each statement after those that it needs.
pub(crate) fn refuse_doubts(
    linker: &Linker<'_>,
    order: &[usize],
    rule_functions: &NameTable<()>,
    findings: &mut Findings,
) -> Result<(), Error> {
    // The linker's changes move brackets and statements, so an upgrade makes those first.
    if findings.has_changes() {
        return Ok(());
    }
    let review = Review::new(linker, order, rule_functions);
    if linker.grammar.is_rule() {
        rules::braces(linker.grammar, &linker.own.texts[0].source, findings)?;
    }
    for (statement, linked) in linker.linked.iter().enumerate() {
        let mut last_patch = None;
        for (position, &step) in linked.statement.body.clone().zip(&linked.steps) {
            if linked.text.entries[position].rule.meaning == Meaning::Mistake {
                last_patch = Some(position as u32);
            }
            // What holds the patch for a mistake has no reading yet.
            if last_patch < Some(linked.text.starts[position]) {
                at_entry(Site { review: &review, statement, linked, position }, step, findings)?;
            }
        }
    }
    Ok(())
}

fn at_entry(site: Site<'_>, step: Step, findings: &mut Findings) -> Result<(), Error> {
    let entry = site.entry();
    match (entry.kind, step) {
        (_, Step::Mistake) => Ok(()),
        _ if site.is_rule() && rules::refuses(site, findings)? => Ok(()),
        (Kind::Number, Step::Number(value)) => numbers::literal(site, value, findings),
        (Kind::Name, Step::Number(_) | Step::Data(_)) if site.is_single() => {
            numbers::narrowed_constant(site, findings)
        }
        _ if site.linked.text.is_postfix => Ok(()),
        (Kind::Name, _) if names::may_be_doubtful(site.written()) => names::value(site, findings),
        (Kind::Call, _) => {
            names::call(site, findings)?;
            operations::argument_order(site, findings)?;
            numbers::thousands(site, findings)
        }
        (Kind::Vector | Kind::Subscript, _) => numbers::thousands(site, findings),
        (Kind::Range, _) if entry.rule.meaning != Meaning::Each => {
            numbers::falling_range(site, findings)
        }
        (Kind::Infix, Step::Op(op)) => match op {
            Op::Mul if entry.span.is_empty() => numbers::unit(site, findings),
            Op::Rem => numbers::per_cent(site, findings),
            Op::Pow => operations::exclusive_or(site, findings),
            Op::ShiftLeft | Op::ShiftRight => operations::shift(site, findings),
            Op::BitAnd | Op::BitOr => operations::negated_mask(site, findings),
            _ => Ok(()),
        },
        (Kind::Infix, _) if matches!(entry.rule.meaning, Meaning::OfRules(Sign::Range { .. })) => {
            numbers::falling_range(site, findings)
        }
        _ => Ok(()),
    }
}
