//! Checks each literal against what it is compared with, by whatever way it gets there: through
//! a name, a list, a choice or a loop. One pass from the back does it for all comparisons.

use super::flow::Link;
use super::known::{Fact, Known};
use super::mistake::Mistake;
use super::operations::{self, Operation, Reduction};
use super::shape::{Base, Shape};
use super::step::{Literal, Step};
use crate::builtins::Op;

/// Notes what the operands of a comparison are compared with.
pub(super) const fn note(operation: Operation, operands: &[Known], facts: &mut [Fact<'_>]) {
    match (operation, operands) {
        (Operation::Compare(Op::Equal | Op::NotEqual), &[a, b]) => {
            let shape = if is_enum(a.compared()) { a.compared() } else { b.compared() };
            if is_enum(shape) {
                ask(&mut facts[a.step], shape);
                ask(&mut facts[b.step], shape);
            }
        }
        (Operation::In, &[part, whole]) | (Operation::Contains, &[whole, part]) => {
            let element = match whole.compared().element() {
                Some(element) if is_enum(element) => element,
                Some(_) => part.compared(),
                None => return,
            };
            ask(&mut facts[whole.step], element.list());
            if is_enum(element) {
                ask(&mut facts[part.step], element);
            }
        }
        _ => {}
    }
}

const fn is_enum(shape: Shape) -> bool {
    matches!(shape.base, Base::Enum(_))
}

/// Of several comparisons, one with an enum asks the most.
const fn ask(fact: &mut Fact<'_>, shape: Shape) {
    match fact.compared_with {
        Some(earlier) if is_enum(earlier) || matches!(shape.base, Base::Any | Base::Null) => {}
        _ => fact.compared_with = Some(shape),
    }
}

pub(super) const fn check_literals<'a>(steps: &[Step<'a>], links: &[Link], facts: &mut [Fact<'a>]) {
    let mut at = steps.len();
    while at > 0 {
        at -= 1;
        let mut is_choice = false;
        if let Some(taker) = links[at].taker {
            is_choice = steps[taker].is_choice();
            if let Some(shape) = passed_on(steps, at, taker, facts[taker].compared_with) {
                ask(&mut facts[at], shape);
            }
        }
        match (facts[at].compared_with, links[at].source, steps[at]) {
            (Some(shape), Some(source), _) => ask(&mut facts[source], shape),
            // As a default, empty text is no attempt at a variant.
            (_, _, Step::Literal(Literal::Text(text))) if text.is_empty() && is_choice => {}
            (Some(shape), _, Step::Literal(literal)) => facts[at].mistake = mistake(shape, literal),
            _ => {}
        }
    }
}

/// What a value is compared with, since it becomes its taker's, or a part of that.
const fn passed_on(
    steps: &[Step<'_>],
    at: usize,
    taker: usize,
    compared_with: Option<Shape>,
) -> Option<Shape> {
    let Some(shape) = compared_with else { return None };
    match steps[taker] {
        step if step.is_choice() => Some(shape),
        Step::Discard(_) if at + 1 == taker => Some(shape),
        Step::List(_) => shape.element(),
        Step::Next(Reduction::List) if at + 1 == taker => shape.element(),
        Step::Each(plan) if plan.range.is_none() => Some(shape.list()),
        _ => None,
    }
}

const fn mistake(other: Shape, literal: Literal<&str>) -> Option<Mistake<'_>> {
    match (other.alone(), literal, operations::equality_type(other, literal.shape())) {
        (Some(Base::Enum(variants)), Literal::Text(name), _) => match variants.position(name) {
            Some(_) => None,
            None => Some(Mistake::NoVariant(name, variants)),
        },
        (Some(_), _, Err(mistake)) => Some(mistake),
        _ => None,
    }
}
