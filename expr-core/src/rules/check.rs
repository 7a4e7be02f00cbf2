//! Gives each step a type. The loader calls this, and `rule!` has rustc run it in a constant.

use super::function::{Signature, check_argument};
use super::mistake::Mistake;
use super::operations::{self, Lazy, Note, Operation, Reduction, attempt};
use super::result::fits;
use super::shape::{Base, Shape};
use super::step::{Literal, Step};
use crate::builtins::Op;

/// The most operands of an operation, which `interp2` has.
const MOST_OPERANDS: usize = 5;

/// What is known of a value on the stack.
#[derive(Clone, Copy)]
pub(super) struct Known {
    shape: Shape,
    /// The step that wrote it out, if it is a literal or a list.
    origin: Option<usize>,
    /// Whether a formula would fold it.
    is_constant: bool,
}

impl Known {
    /// What stands in for a mistake, since it fits everywhere.
    pub(super) const UNKNOWN: Self = Self::varying(Shape::ANY);

    const fn varying(shape: Shape) -> Self {
        Self { shape, origin: None, is_constant: false }
    }
}

/// A mistake, and the step that it is shown at.
pub(super) type Found<'a> = (Mistake<'a>, usize);

pub(super) struct Checker<'a, 's> {
    steps: &'s [Step<'a>],
    input: Shape,
    functions: &'s [Signature],
    /// Values grow from the front, and what open branches and loops have set aside from the back.
    room: &'s mut [Known],
    height: usize,
    aside: usize,
}

impl<'a, 's> Checker<'a, 's> {
    /// `room` is as long as `steps`.
    pub(super) const fn new(
        steps: &'s [Step<'a>],
        input: Shape,
        functions: &'s [Signature],
        room: &'s mut [Known],
    ) -> Self {
        Self { steps, input, functions, height: 0, aside: room.len(), room }
    }

    /// After a mistake the next step can still be checked.
    pub(super) const fn step(&mut self, at: usize) -> Result<Note, Found<'a>> {
        let (taken, leaves_value) = self.steps[at].effect();
        let first = self.height - taken;
        let result = self.value(at, first);
        self.height = first + leaves_value as usize;
        if leaves_value {
            self.room[first] = if let Ok((known, _)) = result { known } else { Known::UNKNOWN };
        }
        match result {
            Ok((_, note)) => Ok(note),
            Err(found) => Err(found),
        }
    }

    /// The result's type, after the last step.
    pub(super) const fn result(&self) -> Shape {
        if self.height > 0 { self.room[self.height - 1].shape } else { Shape::ANY }
    }

    /// What a step leaves, given its operands from `first` on.
    const fn value(&mut self, at: usize, first: usize) -> Result<(Known, Note), Found<'a>> {
        let top = if self.height > 0 { self.room[self.height - 1] } else { Known::UNKNOWN };
        let mut known = Known { is_constant: self.are_constant(first), ..Known::UNKNOWN };
        let mut note = Note::None;
        let shape = match self.steps[at] {
            Step::Literal(literal) => {
                known.origin = Some(at);
                Ok(literal_shape(literal))
            }
            Step::Load(slot) => return Ok((self.room[slot], note)),
            Step::Discard(_) => return Ok((top, note)),
            Step::Name(name, constant) => {
                match (operations::member_type(self.input, name), constant) {
                    (Ok((_, Note::None)) | Err(_), Some(_)) => {
                        note = Note::Constant;
                        Ok(Shape::FLOAT)
                    }
                    (field, _) => return Self::field(field, at),
                }
            }
            Step::Member(name) => return Self::field(operations::member_type(top.shape, name), at),
            Step::Apply(operation, _) => {
                attempt!(self.check_variants(operation, first));
                self.apply(operation, first)
            }
            Step::Power => {
                note = Note::Power(self.room[first].is_constant, top.is_constant);
                self.apply(Operation::Number(Op::Pow), first)
            }
            Step::Matches(_) => self.apply(Operation::StartsWith, first),
            Step::List(_) => {
                known.origin = Some(at);
                Ok(self.common_shape(first).list())
            }
            Step::Call(name, function, _) => {
                known.is_constant = false;
                self.call(name, self.functions[function], first)
            }
            _ => {
                known.is_constant &=
                    self.aside < self.room.len() && self.room[self.aside].is_constant;
                self.structure(at, first, top)
            }
        };
        match shape {
            Ok(shape) => Ok((Known { shape, ..known }, note)),
            Err(mistake) => Err((mistake, at)),
        }
    }

    /// The steps that open, go on with or close a branch or a loop.
    const fn structure(
        &mut self,
        at: usize,
        first: usize,
        top: Known,
    ) -> Result<Shape, Mistake<'a>> {
        match self.steps[at] {
            Step::If => {
                self.set_aside(top);
                operations::condition_type(top.shape)
            }
            Step::Else => {
                let is_constant = self.take_back().is_constant && top.is_constant;
                self.set_aside(Known { is_constant, ..top });
                Ok(top.shape)
            }
            Step::Unless(Lazy::Otherwise) => {
                self.set_aside(top);
                Ok(top.shape)
            }
            Step::Unless(_) => {
                self.set_aside(Known { shape: Shape::BOOL, ..top });
                operations::condition_type(top.shape)
            }
            Step::End => {
                let other = self.take_back();
                match (
                    self.as_variant(other, top),
                    self.as_variant(top, other),
                    other.shape.or(top.shape),
                ) {
                    (Some(shape), _, _) | (_, Some(shape), _) | (_, _, Some(shape)) => Ok(shape),
                    _ => Err(Mistake::Pair("choose between", other.shape, top.shape)),
                }
            }
            Step::Each(_) => {
                self.set_aside(Known { origin: Some(at), ..Known::UNKNOWN });
                let shapes = self.shapes(first);
                operations::element_type(shapes.split_at(self.height - first).0)
            }
            Step::Next => match self.take_back().origin {
                Some(each) => match self.steps[each] {
                    Step::Each(plan) => plan.reduction.result_type(top.shape),
                    _ => Reduction::List.result_type(top.shape),
                },
                None => Ok(Shape::ANY),
            },
            _ => operations::condition_type(top.shape),
        }
    }

    const fn set_aside(&mut self, known: Known) {
        self.aside -= 1;
        self.room[self.aside] = known;
    }

    const fn take_back(&mut self) -> Known {
        self.aside += 1;
        self.room[self.aside - 1]
    }

    const fn field(
        field: Result<(Shape, Note), Mistake<'a>>,
        at: usize,
    ) -> Result<(Known, Note), Found<'a>> {
        match field {
            Ok((shape, note)) => Ok((Known::varying(shape), note)),
            Err(mistake) => Err((mistake, at)),
        }
    }

    const fn are_constant(&self, mut first: usize) -> bool {
        while first < self.height && self.room[first].is_constant {
            first += 1;
        }
        first == self.height
    }

    const fn shapes(&self, first: usize) -> [Shape; MOST_OPERANDS] {
        let (mut shapes, mut at) = ([Shape::ANY; MOST_OPERANDS], first);
        while at < self.height {
            shapes[at - first] = self.room[at].shape;
            at += 1;
        }
        shapes
    }

    const fn apply(&self, operation: Operation, first: usize) -> Result<Shape, Mistake<'a>> {
        operation.result_type(self.shapes(first).split_at(self.height - first).0)
    }

    /// A list may mix types, and then its elements are checked when the rule runs.
    const fn common_shape(&self, mut first: usize) -> Shape {
        let mut common = Shape::NULL;
        while first < self.height {
            common = if let Some(shape) = common.or(self.room[first].shape) {
                shape
            } else {
                Shape::ANY
            };
            first += 1;
        }
        common
    }

    const fn call(
        &self,
        name: &'a str,
        signature: Signature,
        first: usize,
    ) -> Result<Shape, Mistake<'a>> {
        let (count, mut at) = (self.height - first, 0);
        while at <= count {
            let wanted = match signature.parameters {
                Some(all) if all.len() != count => {
                    return Err(Mistake::Count(name, all.len(), count));
                }
                _ if at == count => break,
                Some(all) => all[at],
                None => Shape::FLOAT,
            };
            attempt!(check_argument(self.room[first + at].shape, wanted));
            at += 1;
        }
        Ok(signature.result)
    }

    /// The enum's type, if the other value is the name of one of its variants.
    const fn as_variant(&self, value: Known, other: Known) -> Option<Shape> {
        let (Some(Base::Enum(variants)), Some(origin)) = (value.shape.alone(), other.origin) else {
            return None;
        };
        match self.steps[origin] {
            Step::Literal(Literal::Text(name)) if variants.position(name).is_some() => {
                Some(value.shape)
            }
            _ => None,
        }
    }

    /// Checks the literals that a value is compared with, one by one.
    const fn check_variants(&self, operation: Operation, first: usize) -> Result<(), Found<'a>> {
        if !matches!(
            operation,
            Operation::Compare(Op::Equal | Op::NotEqual) | Operation::In | Operation::Contains
        ) {
            return Ok(());
        }
        let (a, b) = (self.room[first], self.room[first + 1]);
        let (is_a_whole, is_b_whole) =
            (matches!(operation, Operation::Contains), matches!(operation, Operation::In));
        attempt!(self.check_literals(a.shape, b, is_b_whole));
        self.check_literals(b.shape, a, is_a_whole)
    }

    /// `is_whole`: the literal is what `in` looks in.
    const fn check_literals(
        &self,
        other: Shape,
        literal: Known,
        is_whole: bool,
    ) -> Result<(), Found<'a>> {
        let Some(origin) = literal.origin else { return Ok(()) };
        let (mut at, end) = match self.steps[origin] {
            Step::List(count) => (origin, origin - count),
            _ if is_whole => return Ok(()),
            _ => (origin + 1, origin),
        };
        // From the back, for as long as each element is one step.
        let mut found = Ok(());
        while at > end {
            at -= 1;
            let Step::Literal(element) = self.steps[at] else { break };
            match (other.base, element) {
                (Base::Enum(variants), Literal::Text(name))
                    if variants.position(name).is_none() =>
                {
                    found = Err((Mistake::NoVariant(name, variants), at));
                }
                _ if is_whole => {
                    if let Err(mistake) = operations::equality_type(other, literal_shape(element)) {
                        found = Err((mistake, at));
                    }
                }
                _ => {}
            }
        }
        found
    }
}

const fn literal_shape(literal: Literal<&str>) -> Shape {
    match literal {
        Literal::Null => Shape::NULL,
        Literal::Bool(_) => Shape::BOOL,
        Literal::Integer(_) => Shape::INTEGER,
        Literal::Float(_) => Shape::FLOAT,
        Literal::Text(_) => Shape::TEXT,
    }
}

pub(super) const fn check_result(got: Shape, wanted: Shape) -> Result<(), Mistake<'static>> {
    if fits(got, wanted) { Ok(()) } else { Err(Mistake::Result(wanted, got)) }
}
