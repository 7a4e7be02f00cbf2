//! Runs a rule that was loaded at run time.

use super::absence::{Absence, Present};
use super::context::Context;
use super::draft::Draft;
use super::field::Field;
use super::function::Erased;
use super::gap::{Gap, written_null};
use super::keys::Keys;
use super::load::{self, Language};
use super::operations::{self, Lazy, Loop, Manner, Note, Operation};
use super::result::Outcome;
use super::review::review;
use super::shape::Shape;
use super::step::{Fallback, Literal, Step, literal_list};
use super::value::{List, Value};
use crate::builtins::Op;
use crate::error::{Error, Findings, Place, Source};
use alloc::{boxed::Box, string::String, vec, vec::Vec};
use bumpalo::Bump;

type Constant = Literal<Box<str>>;

impl List for Vec<Constant> {
    fn length(&self) -> usize {
        self.len()
    }

    fn at<'a>(&'a self, index: usize, _: &'a Bump) -> Value<'a> {
        self.get(index).map_or(Value::MISSING, Literal::value)
    }
}

/// A step with its jumps and names resolved.
#[repr(u8)]
enum Action {
    Constant(Constant),
    Constants(Vec<Constant>),
    Name(Box<str>, Note),
    Member(Box<str>, Note),
    Load(usize),
    Apply(Operation, Note, usize),
    /// The commonest operations. Here each is compiled for itself, as it is in a built rule.
    Compare(Op),
    CompareWith(Op, Constant),
    Binary(Op),
    BinaryWith(Op, Constant),
    InConstants(Vec<Constant>),
    Power(Note),
    #[cfg(feature = "regex")]
    Matches(crate::text::Shared<operations::pattern::Pattern>),
    List(usize),
    Call(Erased, usize),
    Jump(usize),
    /// With the position of the second branch. Before that stands the jump to its end.
    JumpUnless(usize),
    Settle(Lazy, usize),
    Join(Lazy),
    /// With the position of its `Next`.
    Each(Loop, usize),
    Filter,
    Next,
}

struct Instruction {
    action: Action,
    /// Where on the stack its first operand lies, and its value goes.
    slot: usize,
    /// What an absence that it finds will name.
    step: u32,
    place: Place,
}

pub(crate) struct Program {
    pub(crate) text: Box<str>,
    pub(crate) variables: Vec<String>,
    instructions: Vec<Instruction>,
    /// The most values on the stack at once, and where the result is left.
    height: usize,
    last: usize,
    result: Place,
    gaps: Vec<(Gap, Source)>,
    most_steps: usize,
}

impl Program {
    /// `shapes` are those of the input and of the result.
    pub(crate) fn load(
        language: &Language<'_>,
        text: &str,
        shapes: [Shape; 2],
        findings: &mut Findings,
    ) -> Result<Self, Error> {
        let (arena, (functions, names)) = (Bump::new(), load::functions(language));
        let draft = load::draft(language, &names, text, shapes[0], &arena, findings)?;
        #[cfg(feature = "regex")]
        let patterns = super::patterns::Patterns::priced(&draft, &language.scope.limits, findings)?;
        let keys = Keys::of(language.scope);
        let notes = review(&draft, shapes, &functions, keys.as_ref(), findings)?;
        #[cfg(feature = "regex")]
        let patterns = patterns.built()?;
        let with_source = |gap: Gap| (gap, draft.places[gap.step as usize].source().clone());
        let gaps = draft.gaps().into_iter().map(with_source).collect();
        let Draft { steps, places, result, .. } = draft;
        let variables = load::variables(&steps, &notes).into_iter().map(String::from).collect();
        let most_steps = language.scope.limits.rule_steps;
        let mut program = Self {
            text: text.into(),
            variables,
            instructions: Vec::with_capacity(steps.len()),
            height: 0,
            last: 0,
            result,
            gaps,
            most_steps,
        };
        let (mut open, mut height) = (Vec::new(), 0);
        for (at, ((&step, &note), place)) in steps.iter().zip(&notes).zip(places).enumerate() {
            let (taken, leaves_value) = step.effect();
            let slot = height - taken;
            height = slot + usize::from(leaves_value);
            let action = match step {
                Step::Literal(literal) => Some(Action::Constant(owned(literal))),
                Step::Name(_, Fallback::Constant(value)) if note == Note::Constant => {
                    Some(Action::Constant(Literal::Float(value)))
                }
                Step::Name(name, _) => Some(Action::Name(name.into(), note)),
                Step::Member(name) => Some(Action::Member(name.into(), note)),
                Step::Load(from) => Some(Action::Load(from)),
                Step::Discard(count) => Some(Action::Load(slot + count)),
                Step::Apply(operation, count) if note != Note::None => {
                    Some(Action::Apply(operation, note, count))
                }
                Step::Apply(operation, count) => {
                    Some(program.operation(operation, count, steps[at - 1]))
                }
                Step::Power => Some(Action::Power(note)),
                #[cfg(feature = "regex")]
                Step::Matches(text) => patterns.get(text).cloned().map(Action::Matches),
                Step::List(count) if literal_list(&steps, at).is_some() => {
                    Some(program.take_constants(count))
                }
                Step::List(count) => Some(Action::List(count)),
                Step::Call(_, function, count) => {
                    Some(Action::Call(functions[function].clone(), count))
                }
                _ => program.structure(step, &mut open),
            };
            let step = if step.may_find_absence() { at as u32 } else { Absence::UNPLACED };
            let instruction = |action| Instruction { action, slot, step, place };
            program.instructions.extend(action.map(instruction));
            program.last = slot;
        }
        program.height = program.instructions.iter().map(|it| it.slot + 1).max().unwrap_or(1);
        Ok(program)
    }

    /// A last operand that is written out goes into the action.
    fn operation(&mut self, operation: Operation, count: usize, before: Step<'_>) -> Action {
        let is_written = matches!(before, Step::Literal(_) | Step::List(_));
        let last =
            self.instructions.last().map(|it| &it.action).filter(|_| is_written && count == 2);
        let fused = match (operation, last) {
            (Operation::Compare(op), Some(Action::Constant(it))) => {
                Action::CompareWith(op, it.clone())
            }
            (Operation::Number(op), Some(Action::Constant(it))) => {
                Action::BinaryWith(op, it.clone())
            }
            (Operation::In, Some(Action::Constants(all))) => Action::InConstants(all.clone()),
            (Operation::Compare(op), _) => return Action::Compare(op),
            (Operation::Number(op), _) if count == 2 => return Action::Binary(op),
            _ => return Action::Apply(operation, Note::None, count),
        };
        self.instructions.pop();
        fused
    }

    fn take_constants(&mut self, count: usize) -> Action {
        let elements = self.instructions.drain(self.instructions.len() - count..);
        let constant =
            |it: Instruction| if let Action::Constant(it) = it.action { it } else { Literal::Null };
        Action::Constants(elements.map(constant).collect())
    }

    /// `open` has the instructions whose targets are still to come.
    fn structure(&mut self, step: Step<'_>, open: &mut Vec<usize>) -> Option<Action> {
        let here = self.instructions.len();
        if let Step::Else | Step::End | Step::Join(_) | Step::Next(_) = step {
            if let Action::Jump(target)
            | Action::JumpUnless(target)
            | Action::Settle(_, target)
            | Action::Each(_, target) = &mut self.instructions[open.pop()?].action
            {
                *target = here + usize::from(matches!(step, Step::Else | Step::Join(_)));
            }
        }
        let opener = match step {
            Step::If => Action::JumpUnless(0),
            Step::Else => Action::Jump(0),
            Step::Unless(operator) => Action::Settle(operator, 0),
            Step::Each(plan) => Action::Each(plan, 0),
            Step::Filter => return Some(Action::Filter),
            Step::Join(operator) => return Some(Action::Join(operator)),
            Step::Next(_) => return Some(Action::Next),
            _ => return None,
        };
        open.push(here);
        Some(opener)
    }

    pub(crate) fn eval<R: Outcome>(&self, input: &impl Field) -> Result<R, Error> {
        const FEW: usize = 6;
        const MANY: usize = 128;
        let arena = Bump::default();
        let mut context = Context::new(&arena, self.most_steps);
        let input = input.value(&arena);
        let (mut few, mut many, mut most);
        let stack: &mut [Value<'_>] = if self.height <= FEW {
            few = [Value::NULL; FEW];
            &mut few
        } else if self.height <= MANY {
            many = [Value::NULL; MANY];
            &mut many
        } else {
            most = vec![Value::NULL; self.height];
            &mut most
        };
        _ = self.run(0, &input, stack, &mut context)?;
        let missing = |absence| self.missing(absence, R::WANTED);
        R::from_result(stack[self.last].by_parts(), &mut context, missing)
            .map_err(|error| self.result.mark(error))
    }

    #[cold]
    fn missing(&self, absence: Absence, wanted: Shape) -> Error {
        match self.gaps.binary_search_by_key(&absence.step(), |(gap, _)| gap.step) {
            Ok(found) => self.gaps[found].0.error(absence, &self.gaps[found].1, wanted),
            Err(_) => written_null(),
        }
    }

    /// Runs to the end of the rule or of a loop's turn. `true` unless a filter has ended the turn.
    fn run<'a>(
        &'a self,
        mut next: usize,
        input: &Value<'a>,
        stack: &mut [Value<'a>],
        context: &mut Context<'a>,
    ) -> Result<Present<bool>, Error> {
        while let Some(Instruction { action, slot, step, place }) = self.instructions.get(next) {
            let (slot, here) = (*slot, |error| place.mark(error));
            next += 1;
            macro_rules! set {
                ($result:expr) => {
                    set!($result, Value::by_parts)
                };
                ($result:expr, $store:expr) => {
                    match $result {
                        Ok(ref value) => stack[slot] = $store(value),
                        Err(error) => return Err(here(error)),
                    }
                };
            }
            let (placed, decided) = (|it: &Value<'a>| it.placed(*step), |&it| Value::of_truth(it));
            match action {
                Action::Constant(constant) => stack[slot] = constant.value(),
                Action::Name(name, note) => {
                    set!(operations::member(input, name, *note, context), placed)
                }
                Action::Member(name, note) => {
                    set!(operations::member(&stack[slot], name, *note, context), placed)
                }
                Action::Load(from) => stack[slot] = stack[*from].placed(*step),
                Action::Compare(op) => {
                    let operands = [&stack[slot], &stack[slot + 1]];
                    set!(operations::compare(*op, operands, Manner::EXACT, context), decided)
                }
                Action::CompareWith(op, constant) => {
                    let operands = [&stack[slot], &constant.value()];
                    set!(operations::compare(*op, operands, Manner::EXACT, context), decided)
                }
                Action::Binary(op) => {
                    set!(operations::binary(*op, &stack[slot], &stack[slot + 1], context))
                }
                Action::BinaryWith(op, constant) => {
                    set!(operations::binary(*op, &stack[slot], &constant.value(), context))
                }
                Action::InConstants(all) => {
                    let list = Value::List(all);
                    set!(operations::is_in(&stack[slot], &list, Note::None, context), decided)
                }
                Action::Jump(target) => next = *target,
                Action::JumpUnless(target) => {
                    match operations::truth(&stack[slot]).map_err(here)? {
                        Ok(true) => {}
                        Ok(false) => next = *target,
                        Err(absence) => (stack[slot], next) = (Value::unknown(absence), target - 1),
                    }
                }
                Action::Settle(operator, target) => {
                    if operations::settles(*operator, &stack[slot]).map_err(here)? {
                        next = *target;
                    }
                }
                Action::Join(operator) => {
                    set!(operations::join(*operator, &stack[slot], &stack[slot + 1]))
                }
                Action::Filter => match operations::truth(&stack[slot]).map_err(here)? {
                    Ok(true) => {}
                    otherwise => return Ok(otherwise),
                },
                Action::Next => break,
                Action::Each(plan, end) => {
                    let first = core::mem::replace(&mut next, end + 1);
                    let Instruction { step, place, .. } = &self.instructions[*end];
                    let result = self.each(*plan, first, input, stack, context);
                    stack[slot] = result.map_err(|error| place.mark(error))?.placed(*step);
                }
                _ => set!(call(action, &stack[slot..], context), placed),
            }
        }
        Ok(Ok(true))
    }

    #[inline(never)]
    fn each<'a>(
        &'a self,
        plan: Loop,
        first: usize,
        input: &Value<'a>,
        stack: &mut [Value<'a>],
        context: &mut Context<'a>,
    ) -> Result<Value<'a>, Error> {
        let slot = self.instructions[first - 1].slot;
        let source = [stack[slot].by_parts(), stack[slot + plan.operands() - 1].by_parts()];
        operations::each(
            plan,
            &source,
            context,
            #[inline(always)]
            |element, context| {
                stack[slot] = element.by_parts();
                let is_kept = self.run(first, input, stack, context)?;
                Ok(is_kept.map(|is_kept| is_kept.then(|| stack[slot + 1].by_parts())))
            },
        )
    }
}

/// The other actions, out of line so that the loop keeps its registers.
#[inline(never)]
fn call<'a>(
    action: &'a Action,
    operands: &[Value<'a>],
    context: &mut Context<'a>,
) -> Result<Value<'a>, Error> {
    match action {
        Action::Constants(constants) => Ok(Value::List(constants)),
        Action::Apply(operation, note, count) => {
            operation.apply(*note, &operands[..*count], context)
        }
        Action::Power(note) => operations::power(*note, operands[0], operands[1]),
        #[cfg(feature = "regex")]
        Action::Matches(pattern) => pattern.search(&operands[0], context),
        Action::List(count) => context.list(&operands[..*count]),
        Action::Call(function, count) => function.call(&operands[..*count], context),
        _ => unreachable!("`run` does the other actions itself"),
    }
}

fn owned(literal: Literal<&str>) -> Constant {
    match literal {
        Literal::Null => Literal::Null,
        Literal::Bool(value) => Literal::Bool(value),
        Literal::Integer(value) => Literal::Integer(value),
        Literal::Float(value) => Literal::Float(value),
        Literal::Text(text) => Literal::Text(text.into()),
    }
}
