//! Checks a rule that is loaded against its input's type and its declared keys.

use super::check::{Checker, Stack, check_result};
use super::draft::Draft;
use super::function::{Erased, Signature};
use super::keys::Keys;
use super::known::{Fact, Known};
use super::mistake::Mistake;
use super::operations::Note;
use super::repairs::Repairs;
use super::shape::Shape;
use super::step::Step;
use crate::error::{Error, Findings};
use crate::syntax::{grammar::Grammar, lexer::is_name};
use alloc::{collections::BTreeSet, vec, vec::Vec};

/// The facts of each step, and the result's type.
pub(super) fn survey<'a>(
    draft: &Draft<'a>,
    input: Shape,
    functions: &[Erased],
) -> (Vec<Fact<'a>>, Shape) {
    let Draft { steps, links, .. } = draft;
    let functions: &[Signature] = &Vec::from_iter(functions.iter().map(|it| it.signature));
    let (mut facts, mut room) = (vec![Fact::NONE; steps.len()], vec![Known::UNKNOWN; steps.len()]);
    let stack = Stack::new(&mut room);
    let result = Checker { steps, links, input, functions, facts: &mut facts, stack }.run();
    (facts, result)
}

/// The note on each step.
pub(super) fn review(
    draft: &Draft<'_>,
    [input, wanted]: [Shape; 2],
    functions: &[Erased],
    keys: Option<&Keys<'_>>,
    findings: &mut Findings,
) -> Result<Vec<Note>, Error> {
    let (facts, got) = survey(draft, input, functions);
    let mistake = |at: usize| match (draft.steps[at], keys) {
        (Step::Equation(name), Some(keys)) if keys.has_start(name) => {
            Some(Mistake::HidesField(name))
        }
        _ => facts[at].mistake,
    };
    let placed = |at: usize| Some((at, mistake(at)?, &draft.places[at]));
    let mut mistakes = Vec::from_iter((0..facts.len()).filter_map(placed));
    if let (Err(mistake), true) =
        (check_result(got, wanted), mistakes.is_empty() && findings.errors.is_empty())
    {
        mistakes.push((facts.len() - 1, mistake, &draft.result));
    }
    if !mistakes.is_empty() {
        // An upgrade first settles how the text is read.
        let is_settled = !findings.has_changes();
        let (mut repairs, mut reported) =
            (Repairs::new(draft, &facts, input, findings.is_upgrade()), BTreeSet::new());
        for (at, mistake, place) in mistakes {
            let repair = repairs.of(at, mistake);
            let is_amended = is_settled && findings.amend(&repair.earlier);
            // A definition repeats its mistake, and drawing one reads the whole text.
            if !is_amended && reported.insert(place.span().start()) {
                findings.report(place.mark(mistake.into_error()).with_fixes(repair.offered))?;
            }
        }
    }
    let notes = Vec::from_iter(facts.iter().map(|fact| fact.note));
    keys.map_or(Ok(()), |keys| check_keys(draft, &notes, keys, findings)).map(|()| notes)
}

fn check_keys(
    draft: &Draft<'_>,
    notes: &[Note],
    keys: &Keys<'_>,
    findings: &mut Findings,
) -> Result<(), Error> {
    let mut reported = BTreeSet::new();
    for (at, step) in draft.steps.iter().enumerate().filter(|&(at, _)| notes[at] != Note::Constant)
    {
        let Step::Name(name, _) = step else { continue };
        let Err((refusal, taken)) = keys.check(name, &draft.steps[at + 1..]) else { continue };
        let place = draft.places[at].source().place(draft.extents[at + taken].bare);
        if reported.insert(place.span().start()) {
            let (error, meant) = refusal.explained(keys);
            let meant = meant.filter(|meant| is_name(&Grammar::standard(), meant));
            findings.report(meant.into_iter().fold(place.mark(error), Error::with_replacement))?;
        }
    }
    Ok(())
}
