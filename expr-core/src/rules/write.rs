//! Appends a step, and settles what is known from the literals before it.

use super::literals;
use super::operations::Operation;
use super::step::Step;
use crate::builtins::{Curve, Op};
use crate::error::limits::Budget;
use crate::error::{Error, ErrorKind, Findings, Place};
use alloc::{format, vec::Vec};

/// Each loop is a call deeper, in the interpreter and in a built rule.
const DEEPEST_LOOPS: usize = 16;
/// The steps of a loop's body that are paid for with its turn.
const STEPS_A_TURN: usize = 32;

#[derive(Default)]
pub(super) struct Written<'a> {
    pub(super) steps: Vec<Step<'a>>,
    pub(super) places: Vec<Place>,
    /// For each value on the stack, the step that wrote it out, if it is a literal or a list.
    pub(super) origins: Vec<Option<usize>>,
    /// Where each open loop starts.
    loops: Vec<usize>,
}

impl<'a> Written<'a> {
    #[cfg_attr(not(feature = "regex"), expect(unused_mut))]
    pub(super) fn write(
        &mut self,
        mut step: Step<'a>,
        mut place: Place,
        budget: &mut Budget,
        findings: &mut Findings,
    ) -> Result<(), Error> {
        budget.spend(1).map_err(|error| place.mark(error))?;
        let Self { steps, places, origins, loops } = self;
        match (step, steps.last_mut()) {
            (Step::Discard(0), _) => return Ok(()),
            (Step::Apply(Operation::Number(Op::Neg), _), Some(Step::Literal(literal))) => {
                if let Some(negative) = literals::negated(*literal) {
                    *literal = negative;
                    return Ok(());
                }
            }
            (Step::Each(_), _) if loops.len() == DEEPEST_LOOPS => {
                let cause = format!("loops nest past the limit of {DEEPEST_LOOPS}");
                return Err(place.mark(Error::new(ErrorKind::LimitExceeded, cause)));
            }
            (Step::Each(_), _) => loops.push(steps.len()),
            (Step::Next, _) => {
                let start = loops.pop().unwrap_or(0);
                let operations: usize = steps[start..].iter().map(weight).sum();
                if let Step::Each(plan) = &mut steps[start] {
                    plan.cost += operations / STEPS_A_TURN;
                }
            }
            #[cfg(feature = "regex")]
            (Step::Apply(Operation::Matches, _), Some(Step::Literal(_) | Step::Load(_))) => {
                let origin = origins[origins.len() - 1].map(|origin| steps[origin]);
                if let Some(Step::Literal(super::step::Literal::Text(pattern))) = origin {
                    (step, _, _) = (Step::Matches(pattern), steps.pop(), origins.pop());
                    place = places.pop().unwrap_or(place);
                }
            }
            (Step::Apply(Operation::Table(curve), count), _) => {
                let lists = &origins[origins.len() - count + curve.axes()..];
                let checked = check_table(curve, lists, steps, budget);
                checked.or_else(|(at, error)| {
                    findings.report(at.map_or(&place, |at| &places[at]).mark(error))
                })?;
            }
            _ => {}
        }
        let origin = match step {
            Step::Literal(_) | Step::List(_) => Some(steps.len()),
            Step::Load(slot) => origins[slot],
            _ => None,
        };
        let (taken, leaves_value) = step.effect();
        origins.truncate(origins.len() - taken);
        origins.extend(leaves_value.then_some(origin));
        steps.push(step);
        places.push(place);
        Ok(())
    }
}

/// About how many additions a step takes as long as, at its worst.
fn weight(step: &Step<'_>) -> usize {
    match step {
        Step::Apply(Operation::Table(_) | Operation::Number(Op::Factorial | Op::RoundTo), _) => 128,
        Step::Apply(Operation::Number(Op::Rem | Op::Mod | Op::Digamma), _) => 32,
        Step::Apply(Operation::Number(Op::Gamma | Op::Lgamma | Op::Erfc | Op::Log), _)
        | Step::Apply(Operation::Div, _)
        | Step::Power => 16,
        Step::Apply(Operation::Number(op), _) if op.has_fast_version() => 16,
        _ => 1,
    }
}

/// Refuses a table that is written out and bad, with the step to show that at.
fn check_table(
    curve: Curve,
    lists: &[Option<usize>],
    steps: &[Step<'_>],
    budget: &mut Budget,
) -> Result<(), (Option<usize>, Error)> {
    let length = |origin: &Option<usize>| match steps[(*origin)?] {
        Step::List(length) => Some(length),
        _ => None,
    };
    if let Some(lengths) = lists.iter().map(length).collect::<Option<Vec<usize>>>() {
        Curve::check_lengths(&lengths[..curve.axes()], lengths[curve.axes()])
            .map_err(|error| (None, error))?;
    }
    for &origin in lists[..curve.axes()].iter().flatten() {
        let knots = super::step::literal_list(steps, origin).unwrap_or_default();
        budget.spend(knots.len() / 16).map_err(|error| (None, error))?;
        let number =
            |step: &Step<'_>| if let Step::Literal(it) = step { it.value().float() } else { None };
        let checked = curve.check_knots(&Vec::from_iter(knots.iter().map(number)));
        checked.map_err(|(at, error)| (Some(origin - knots.len() + at), error))?;
    }
    Ok(())
}
