//! Appends a step, and settles what is known from the literals before it.

use super::literals;
use super::operations::Operation;
use super::step::{Literal, Step};
use crate::builtins::{Curve, Op};
use crate::error::limits::Budget;
use crate::error::{Error, ErrorKind, Findings, Fix, Origin, Place};
use crate::text::span::Span;
use alloc::{format, vec::Vec};

/// Each loop is a call deeper, in the interpreter and in a built rule.
const DEEPEST_LOOPS: usize = 16;
/// So many additions in a loop's body cost a step.
const OPERATIONS_A_STEP: usize = 8;

/// The text of the value that a step leaves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Extent {
    pub(super) bare: Span,
    /// With any brackets around it.
    pub(super) whole: Span,
}

pub(super) struct Written<'a> {
    pub(super) steps: Vec<Step<'a>>,
    pub(super) places: Vec<Place>,
    pub(super) extents: Vec<Extent>,
    /// For each value on the stack, the step that wrote it out, if it is a literal or a list.
    pub(super) origins: Vec<Option<usize>>,
    /// Where each open loop starts.
    loops: Vec<usize>,
}

impl<'a> Written<'a> {
    /// With room for about so many steps.
    pub(super) fn new(steps: usize) -> Self {
        Self {
            steps: Vec::with_capacity(steps),
            places: Vec::with_capacity(steps),
            extents: Vec::with_capacity(steps),
            origins: Vec::new(),
            loops: Vec::new(),
        }
    }

    #[cfg_attr(not(feature = "regex"), expect(unused_mut))]
    pub(super) fn write(
        &mut self,
        mut step: Step<'a>,
        (mut place, extent): (Place, Extent),
        budget: &mut Budget,
        findings: &mut Findings,
    ) -> Result<(), Error> {
        budget.spend(1).map_err(|error| place.mark(error))?;
        let Self { steps, places, extents, origins, loops } = self;
        match (step, steps.last_mut()) {
            (Step::Discard(0), _) => return Ok(()),
            (Step::Apply(Operation::Number(Op::Neg), _), Some(Step::Literal(literal))) => {
                if let Some(negative) = literals::negated(*literal) {
                    *literal = negative;
                    extents[places.len() - 1] = extent;
                    return Ok(());
                }
            }
            // Earlier releases gave infinity or NaN, and `1/0` was a way to write that.
            (
                Step::Apply(Operation::Number(Op::Div), _),
                Some(Step::Literal(Literal::Integer(0))),
            ) if place.source().origin == Origin::Formula => {
                findings.amend(&[Fix::new(extents[extents.len() - 1].bare, "0.0")]);
            }
            (Step::Each(_), _) if loops.len() == DEEPEST_LOOPS => {
                let cause = format!("loops nest past the limit of {DEEPEST_LOOPS}");
                return Err(place.mark(Error::new(ErrorKind::LimitExceeded, cause)));
            }
            (Step::Each(_), _) => loops.push(steps.len()),
            (Step::Next(_), _) => {
                let start = loops.pop().unwrap_or(0);
                let operations: usize = steps[start..].iter().map(weight).sum();
                if let Step::Each(plan) = &mut steps[start] {
                    plan.cost += operations / OPERATIONS_A_STEP;
                }
            }
            #[cfg(feature = "regex")]
            (Step::Apply(Operation::Matches, _), Some(Step::Literal(_) | Step::Load(_))) => {
                let origin = origins[origins.len() - 1].map(|origin| steps[origin]);
                if let Some(Step::Literal(Literal::Text(pattern))) = origin {
                    step = Step::Matches(pattern);
                    _ = (steps.pop(), origins.pop(), extents.pop());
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
        extents.push(extent);
        Ok(())
    }
}

/// About how many additions a step takes as long as, at its worst.
fn weight(step: &Step<'_>) -> usize {
    use Op::*;
    use Operation::{Int, Lower, Number, Reduce, Table, Trim, Upper};
    match step {
        Step::Apply(Table(_) | Number(Factorial | RoundTo | Gamma | Lgamma | Digamma), _) => 64,
        Step::Apply(Number(Rem | Mod), _) => 32,
        Step::Apply(Number(Erfc | Log) | Operation::Div, _) | Step::Power => 16,
        Step::Apply(Number(op), _) if op.has_fast_version() => 16,
        Step::Apply(Int | Lower | Upper | Trim | Reduce(_), _) => 4,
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
