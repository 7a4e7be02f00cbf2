//! Gives each step a type. The loader calls this, and `rule!` has rustc run it in a constant.

use super::compared;
use super::flow::Link;
use super::function::{Signature, check_argument};
use super::known::{Fact, Known};
use super::mistake::Mistake;
use super::operations::{self, Lazy, Note, Operation, attempt};
use super::result::fits;
use super::shape::Shape;
use super::step::{Fallback, Literal, Step};
use crate::builtins::Op;

/// The most operands of an operation, which `interp2` has.
const MOST_OPERANDS: usize = 5;

type Checked<'a> = Result<Known, Mistake<'a>>;

/// All slices but `functions` are as long as `steps`.
pub(super) struct Checker<'a, 's> {
    pub(super) steps: &'s [Step<'a>],
    pub(super) links: &'s [Link],
    pub(super) input: Shape,
    pub(super) functions: &'s [Signature],
    pub(super) facts: &'s mut [Fact<'a>],
    pub(super) stack: Stack<'s>,
}

/// Values grow from the front, and what open branches have set aside from the back.
pub(super) struct Stack<'s> {
    room: &'s mut [Known],
    height: usize,
    aside: usize,
}

impl<'s> Stack<'s> {
    pub(super) const fn new(room: &'s mut [Known]) -> Self {
        Self { height: 0, aside: room.len(), room }
    }

    /// The values from this height on.
    const fn above(&self, first: usize) -> &[Known] {
        self.room.split_at(self.height).0.split_at(first).1
    }

    const fn set_aside(&mut self, known: Known) {
        self.aside -= 1;
        self.room[self.aside] = known;
    }

    const fn take_back(&mut self) -> Known {
        self.aside += 1;
        self.room[self.aside - 1]
    }
}

impl<'a> Checker<'a, '_> {
    /// Fills in the facts, and gives the result's type. It goes on after a mistake.
    pub(super) const fn run(mut self) -> Shape {
        let (mut at, mut result) = (0, Shape::ANY);
        while at < self.steps.len() {
            let (taken, leaves_value) = self.steps[at].effect();
            let first = self.stack.height - taken;
            let known = match self.step(at, first) {
                Ok(known) => known,
                Err(mistake) => {
                    self.facts[at].mistake = Some(mistake);
                    Known::UNKNOWN
                }
            };
            self.facts[at].shape = known.shape;
            self.stack.height = first + leaves_value as usize;
            if leaves_value {
                (self.stack.room[first], result) = (Known { step: at, ..known }, known.shape);
            }
            at += 1;
        }
        compared::check_literals(self.steps, self.links, self.facts);
        result
    }

    /// What a step leaves, given its operands from `first` on.
    const fn step(&mut self, at: usize, first: usize) -> Checked<'a> {
        let operands = self.stack.above(first);
        let [bottom, top] = match *operands {
            [] => [Known::UNKNOWN; 2],
            [only] => [only; 2],
            [bottom, .., top] => [bottom, top],
        };
        let is_constant = are_constant(operands);
        let shape = match self.steps[at] {
            Step::Literal(literal) => return Ok(Known::written(literal.shape())),
            Step::Name(name, fallback) => return self.name(at, name, fallback),
            Step::Member(name) => return self.field(at, top.shape, name),
            Step::Equation(name) if self.input.has_path(name) => {
                return Err(Mistake::HidesField(name));
            }
            Step::Equation(_) => Shape::ANY,
            Step::Load(slot) => return Ok(self.stack.room[slot]),
            Step::Discard(_) | Step::Unless(Lazy::Otherwise) => return Ok(top),
            Step::Apply(operation, _) => {
                let shape = attempt!(apply(operation, operands));
                compared::note(operation, operands, self.facts);
                self.facts[at].note = in_single_precision(operation, operands);
                shape
            }
            Step::Power => {
                self.facts[at].note = Note::Power(bottom.is_constant, top.is_constant);
                attempt!(apply(Operation::Number(Op::Pow), operands))
            }
            Step::Matches(_) => attempt!(apply(Operation::StartsWith, operands)),
            Step::List(_) => return Ok(list_of(operands)),
            Step::Call(name, function, _) => return call(name, self.functions[function], operands),
            Step::If => {
                self.stack.set_aside(top);
                attempt!(operations::condition_type(top.shape))
            }
            Step::Else => {
                let is_constant = self.stack.take_back().is_constant && is_constant;
                // Which branch is taken may vary, but each is still a constant beside the other.
                self.stack.set_aside(top);
                self.stack.set_aside(Known { is_constant, ..top });
                top.shape
            }
            Step::End => {
                let is_constant = self.stack.take_back().is_constant && is_constant;
                return Ok(Known { is_constant, ..attempt!(either(self.stack.take_back(), top)) });
            }
            Step::Join(Lazy::Otherwise) => return either(bottom, top),
            Step::Join(operator) if self.is_always_settled(operator, bottom.step) => Shape::BOOL,
            Step::Unless(_) | Step::Join(_) | Step::Filter => {
                attempt!(operations::condition_type(top.shape))
            }
            Step::Each(_) => {
                let shapes = shapes(operands);
                let shape = attempt!(operations::element_type(shapes.split_at(operands.len()).0));
                return Ok(Known { shape, is_constant, constant_elements: 0, ..top });
            }
            Step::Next(reduction) => attempt!(reduction.result_type(top.shape)),
        };
        Ok(Known { is_constant, ..Known::varying(shape) })
    }

    const fn name(&mut self, at: usize, name: &'a str, fallback: Fallback) -> Checked<'a> {
        match fallback {
            Fallback::Constant(_) if !self.input.has_field(name) => {
                self.facts[at].note = Note::Constant;
                Ok(Known::constant(Shape::FLOAT))
            }
            Fallback::Refused if !self.input.has_field(name) => {
                Err(Mistake::BareConstant(name, self.input))
            }
            _ => self.field(at, self.input, name),
        }
    }

    const fn field(&mut self, at: usize, owner: Shape, name: &'a str) -> Checked<'a> {
        let (shape, note) = attempt!(operations::member_type(owner, name));
        self.facts[at].note = note;
        Ok(Known::varying(shape))
    }

    /// What follows `false and` or `true or` is never asked, so it need not be a condition.
    const fn is_always_settled(&self, operator: Lazy, unless: usize) -> bool {
        matches!(
            (self.steps[unless - 1], operator),
            (Step::Literal(Literal::Bool(false)), Lazy::And)
                | (Step::Literal(Literal::Bool(true)), Lazy::Or)
        )
    }
}

const fn are_constant(mut operands: &[Known]) -> bool {
    while let [Known { is_constant: true, .. }, rest @ ..] = operands {
        operands = rest;
    }
    operands.is_empty()
}

const fn shapes(operands: &[Known]) -> [Shape; MOST_OPERANDS] {
    let (mut shapes, mut at) = ([Shape::ANY; MOST_OPERANDS], 0);
    while at < operands.len() {
        shapes[at] = operands[at].shape;
        at += 1;
    }
    shapes
}

const fn apply(operation: Operation, operands: &[Known]) -> operations::Typed {
    let mut shapes = shapes(operands);
    if let (Operation::Compare(_) | Operation::Between(_), [a, b, ..]) = (operation, operands) {
        (shapes[0], shapes[1]) = (a.compared(), b.compared());
    }
    operation.result_type(shapes.split_at(operands.len()).0)
}

/// Which of an operation's comparisons are between an `f32` and a constant.
const fn in_single_precision(operation: Operation, operands: &[Known]) -> Note {
    let comparisons = match (operation, operands) {
        (Operation::Compare(_) | Operation::In | Operation::Contains, &[a, b])
            if a.is_single_beside(b) =>
        {
            u64::MAX
        }
        (Operation::In, &[part, whole]) | (Operation::Contains, &[whole, part])
            if part.shape.is_single =>
        {
            whole.constant_elements
        }
        (Operation::Between(_), &[a, low, high]) => {
            a.is_single_beside(low) as u64 | (a.is_single_beside(high) as u64) << 1
        }
        _ => 0,
    };
    if comparisons == 0 { Note::None } else { Note::Single(comparisons) }
}

const fn either(a: Known, b: Known) -> Checked<'static> {
    match a.or(b) {
        Some(known) => Ok(known),
        None => Err(Mistake::Pair("choose between", a.shape, b.shape)),
    }
}

/// A list may mix types, and then its elements are checked when the rule runs.
const fn list_of(elements: &[Known]) -> Known {
    let (mut common, mut constant_elements, mut at) = (Known::written(Shape::NULL), 0, 0);
    while at < elements.len() {
        common = if let Some(known) = common.or(elements[at]) { known } else { Known::UNKNOWN };
        if at < u64::BITS as usize - 1 && elements[at].is_constant {
            constant_elements |= 1 << at;
        }
        at += 1;
    }
    let is_constant = are_constant(elements);
    Known { shape: common.shape.list(), is_constant, constant_elements, ..common }
}

const fn call<'a>(name: &'a str, signature: Signature, arguments: &[Known]) -> Checked<'a> {
    let mut at = 0;
    while at <= arguments.len() {
        let wanted = match signature.parameters {
            Some(all) if all.len() != arguments.len() => {
                return Err(Mistake::Count(name, all.len(), arguments.len()));
            }
            _ if at == arguments.len() => break,
            Some(all) => all[at],
            None => Shape::FLOAT,
        };
        attempt!(check_argument(arguments[at].shape, wanted));
        at += 1;
    }
    Ok(Known::varying(signature.result))
}

pub(super) const fn check_result(got: Shape, wanted: Shape) -> Result<(), Mistake<'static>> {
    if fits(got, wanted) { Ok(()) } else { Err(Mistake::Result(wanted, got)) }
}
