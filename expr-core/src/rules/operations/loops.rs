//! Goes through a list or a range, and reduces what each turn gives.

use super::logic::{condition_type, truth};
use super::{Computed, Typed, attempt, numbers, present};
use crate::builtins::Op;
use crate::error::Error;
use crate::rules::absence::{Absence, Present};
use crate::rules::context::{Context, ELEMENT_STEPS};
use crate::rules::mistake::{A_LIST, Mistake, expected};
use crate::rules::shape::{Base, Shape};
use crate::rules::value::Value;
use alloc::vec::Vec;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reduction {
    Any,
    All,
    /// The operation, from the left.
    Fold(Op),
    Average,
    List,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Loop {
    pub reduction: Reduction,
    /// For a range, whether it holds its upper bound.
    pub range: Option<bool>,
    /// The steps that each turn costs.
    pub cost: usize,
}

impl Loop {
    pub const fn operands(&self) -> usize {
        if self.range.is_some() { 2 } else { 1 }
    }
}

impl Reduction {
    pub(crate) const fn result_type(self, element: Shape) -> Typed {
        match self {
            Self::Any | Self::All => condition_type(element),
            Self::Fold(op) => numbers::result_type(op, &[element]),
            Self::Average => numbers::on_numbers(&[element], Shape::FLOAT),
            Self::List => Ok(element.list()),
        }
    }
}

/// `None` for an element that the filter leaves out, and absent where the filter is unknown.
type Turn<'a> = Result<Present<Option<Value<'a>>>, Error>;

/// `source` is a list, or the bounds of a range.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn each<'a>(
    plan: Loop,
    source: &[Value<'a>],
    context: &mut Context<'a>,
    mut turn: impl FnMut(Value<'a>, &mut Context<'a>) -> Turn<'a>,
) -> Computed<'a> {
    let (items, (first, length)) = match (plan.range, source[0].items(), source[0].absence()) {
        (None, Some(items), _) => (Some(items), (0, items.length())),
        (None, _, Some(absence)) => return Ok(Value::unknown(absence)),
        (None, _, _) => return Err(expected(A_LIST, &source[0])),
        (Some(is_inclusive), _, _) => {
            present!(numbers::are_present(source)?);
            (None, bounds(source, is_inclusive)?)
        }
    };
    if !matches!(plan.reduction, Reduction::Any | Reduction::All) {
        context.foresee(length.saturating_mul(plan.cost))?;
    }
    let mut total = Total { value: Value::NULL, count: 0, unknown: None, elements: Vec::new() };
    for index in 0..length {
        context.spend(plan.cost)?;
        let element = match items {
            Some(items) => items.at(index, context.arena),
            None => Value::Integer(first + index as i128),
        };
        match turn(element, context)? {
            Ok(Some(value)) if total.add(plan.reduction, value, context)? => {
                return Ok(Value::Bool(plan.reduction == Reduction::Any));
            }
            turn => total.unknown = total.unknown.or(turn.err()),
        }
    }
    total.finish(plan.reduction, context)
}

/// The first number of a range, and their count.
fn bounds(source: &[Value<'_>], is_inclusive: bool) -> Result<(i128, usize), Error> {
    let (first, last) = (numbers::whole(source[0])?, numbers::whole(source[1])?);
    let length = last.saturating_sub(first).saturating_add(is_inclusive.into()).max(0);
    Ok((first, length.try_into().unwrap_or(usize::MAX)))
}

pub(crate) const fn element_type(source: &[Shape]) -> Typed {
    match (source, source[0].element()) {
        ([_, _], _) => {
            attempt!(numbers::on_numbers(source, Shape::INTEGER));
            Ok(Shape::INTEGER)
        }
        (_, Some(Shape { base: Base::Null, lists: 0, .. })) => Ok(Shape::ANY),
        (_, Some(element)) => Ok(element),
        (_, None) => Err(Mistake::Expected(A_LIST, source[0])),
    }
}

/// A reduction of a list as it is. As in a formula, one number counts as a list of it.
pub(super) fn reduce<'a>(
    reduction: Reduction,
    list: Value<'a>,
    context: &mut Context<'a>,
) -> Computed<'a> {
    let plan = Loop { reduction, range: None, cost: 1 };
    if list.items().is_some() || list.absence().is_some() {
        return each(plan, &[list], context, |element, _| Ok(Ok(Some(element))));
    }
    each(Loop { range: Some(true), ..plan }, &[Value::Integer(0); 2], context, |_, _| {
        Ok(Ok(Some(list)))
    })
}

struct Total<'a> {
    value: Value<'a>,
    count: usize,
    /// The first condition that was unknown.
    unknown: Option<Absence>,
    elements: Vec<Value<'a>>,
}

impl<'a> Total<'a> {
    /// Whether the value settles the result.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn add(
        &mut self,
        reduction: Reduction,
        value: Value<'a>,
        context: &mut Context<'a>,
    ) -> Result<bool, Error> {
        let op = match reduction {
            Reduction::Any | Reduction::All => {
                let truth = truth(&value)?;
                self.unknown = self.unknown.or(truth.err());
                return Ok(truth.is_ok_and(|truth| truth == (reduction == Reduction::Any)));
            }
            Reduction::List => {
                context.spend(ELEMENT_STEPS)?;
                self.elements.push(value);
                return Ok(false);
            }
            Reduction::Fold(op) => op,
            Reduction::Average => Op::Add,
        };
        // The greater of a value and itself is that value as a number.
        self.value = match self.count {
            0 => numbers::compute(Op::Max, &[value, value])?,
            _ => numbers::compute(op, &[self.value, value])?,
        };
        self.count += 1;
        Ok(false)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn finish(self, reduction: Reduction, context: &mut Context<'a>) -> Computed<'a> {
        present!(self.unknown.map_or(Ok(()), Err));
        Ok(match reduction {
            Reduction::Any | Reduction::All => Value::Bool(reduction == Reduction::All),
            Reduction::List => Value::Values(context.arena.alloc_slice_copy(&self.elements)),
            Reduction::Fold(Op::Add) if self.count == 0 => Value::Integer(0),
            Reduction::Fold(Op::Mul) if self.count == 0 => Value::Integer(1),
            Reduction::Fold(_) => self.value,
            Reduction::Average if self.count == 0 => Value::NULL,
            Reduction::Average => {
                numbers::compute(Op::Div, &[self.value, Value::Integer(self.count as i128)])?
            }
        })
    }
}
