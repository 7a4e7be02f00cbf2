//! Runs linked statements on the machine: inlines functions, counts through ranges, and keeps
//! track of which branch a call lies in. A list of tasks stands in for recursion.

use super::link::Linked;
use super::machine::{Machine, Operand, Value};
use super::outline::Role;
use super::step::Step;
use crate::builtins::{Function, Op};
use crate::error::{Error, ErrorKind, Findings};
use crate::graph::{Id, Numbers};
use crate::syntax::entry::operand_ends;
use crate::syntax::rule::Meaning;
use crate::text::span::Span;
use alloc::{vec, vec::Vec};

/// An entry, by its statement and its position in the text.
#[derive(Clone, Copy)]
struct At {
    statement: usize,
    position: usize,
}

#[derive(Clone, Copy)]
enum Task {
    /// Puts the value of the subtree that ends here on the stack.
    Read(At),
    /// The same, once its operands are there.
    Apply(At),
    /// Enters the branch in which the operand so far below the top is as stated.
    Guard {
        depth: usize,
        holds: bool,
    },
    /// Narrows the guard to one condition for all elements.
    GuardAll,
    Unguard(usize),
    /// Exchanges the top two operands.
    Swap,
    /// Ends an inlined function, whose caller's locals start at `frame`.
    Return {
        call: At,
        frame: usize,
    },
    /// The next turn of a range, whose elements lie on the stack from `first`.
    Count {
        range: At,
        next: f64,
        end: f64,
        first: usize,
        was_counting: bool,
    },
}

/// Is told the node that an entry of the formula's own text stands for, where it has just one.
pub(crate) type Watch<'a> = &'a mut dyn FnMut(usize, Id);

/// What is known of a statement before it runs.
#[derive(Clone, Default)]
struct Survey {
    /// How many of its steps before each need a task. Empty if none does.
    tasks_before: Vec<u32>,
    /// For a function, the steps that one call takes at least.
    size: usize,
    /// For a function, the parameters that it differentiates by.
    held: Vec<usize>,
}

pub(super) struct Expander<'a> {
    pub(super) machine: Machine<'a>,
    linked: &'a [Linked<'a>],
    pub(super) findings: &'a mut Findings,
    pub(super) watch: Option<Watch<'a>>,
    pub(super) values: Vec<Value>,
    /// For a typed formula, where each node was written and the condition under which it is reached.
    pub(super) origins: Vec<(Span, Option<Id>)>,
    surveys: Vec<Survey>,
    /// Whether any argument has been held, so that the graph must be copied before it is used.
    pub(super) has_holds: bool,
    /// The bounds of each range that has been started.
    pub(super) bounds: Vec<[f64; 2]>,
    /// In `f32`, the bounds that `f64` gave, so that a vector has one length in both.
    pub(super) wide_bounds: Vec<[f64; 2]>,
    has_guards: bool,
    locals: Vec<Value>,
    frame: usize,
    /// How many functions and ranges are being written out.
    depth: usize,
    tasks: Vec<Task>,
}

impl<'a> Expander<'a> {
    /// `order` has each statement after those that it needs.
    pub(super) fn new(
        machine: Machine<'a>,
        linked: &'a [Linked<'a>],
        order: &[usize],
        findings: &'a mut Findings,
    ) -> Self {
        // Which branch an operand lies in shows only through these.
        let shows_branches =
            |step: &Step| matches!(step, Step::User(_) | Step::Range | Step::Vector);
        let has_guards = machine.builder.graph.numbers == Numbers::Typed
            || linked.iter().flat_map(|it| &it.steps).any(shows_branches);
        let mut expander = Self {
            machine,
            linked,
            findings,
            watch: None,
            values: vec![Value::Mistake; linked.len()],
            origins: Vec::new(),
            surveys: vec![Survey::default(); linked.len()],
            has_holds: false,
            bounds: Vec::new(),
            wide_bounds: Vec::new(),
            has_guards,
            locals: Vec::new(),
            frame: 0,
            depth: 0,
            tasks: Vec::new(),
        };
        order.iter().for_each(|&statement| expander.survey(statement));
        expander
    }

    fn survey(&mut self, statement: usize) {
        let linked = &self.linked[statement];
        let needs_task = |step: &Step| match step {
            Step::Inline(_) | Step::Range | Step::User(_) => true,
            Step::Op(op) => self.has_guards && op.is_lazy(),
            Step::Builtin(row) => self.has_guards && row.function == Function::Piecewise,
            _ => false,
        };
        if linked.steps.iter().any(needs_task) {
            let counts = linked.steps.iter().scan(0, |count, step| {
                *count += u32::from(needs_task(step));
                Some(*count)
            });
            self.surveys[statement].tasks_before =
                core::iter::once(0).chain(counts).collect::<Vec<_>>();
        }
        if !matches!(linked.statement.role, Role::Function | Role::Partial(_)) {
            return;
        }
        for (position, &step) in linked.statement.body.clone().zip(&linked.steps) {
            let size = if let Step::Inline(callee) = step {
                self.surveys[callee as usize].size
            } else {
                1
            };
            self.surveys[statement].size = self.surveys[statement].size.saturating_add(size);
            if matches!(step, Step::Builtin(row) if row.function == Function::Derivative) {
                let variables =
                    (linked.text.starts[position - 1] as usize..position).map(|at| linked.step(at));
                let is_subscripted = matches!(linked.step(position - 1), Step::Subscript);
                for variable in variables.take(if is_subscripted { 1 } else { usize::MAX }) {
                    self.surveys[statement].held.extend(if let Step::Local(local) = variable {
                        Some(local as usize)
                    } else {
                        None
                    });
                }
            }
        }
    }

    /// The value of a statement, given its arguments.
    pub(super) fn run(&mut self, statement: usize, arguments: Vec<Value>) -> Result<Value, Error> {
        (self.locals, self.frame) = (arguments, 0);
        self.read(self.last_of(statement))?;
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Read(at) => self.read(at)?,
                Task::Apply(at) => self.apply(at)?,
                Task::Guard { depth, holds } => self.guard(depth, holds)?,
                Task::GuardAll => {
                    let guard = self.machine.guards[self.machine.guards.len() - 1];
                    let any = self.machine.any(guard)?;
                    self.machine.guards.push(Value::Scalar(any));
                }
                Task::Unguard(count) => {
                    self.machine.guards.truncate(self.machine.guards.len() - count)
                }
                Task::Swap => {
                    let top = self.machine.stack.len() - 1;
                    self.machine.stack.swap(top - 1, top);
                }
                Task::Return { call, frame } => {
                    self.locals.truncate(core::mem::replace(&mut self.frame, frame));
                    self.depth -= 1;
                    let top = self.machine.stack.len() - 1;
                    self.machine.stack[top].entry = call.position as u32;
                    self.observe(call);
                }
                Task::Count { range, next, end, first, was_counting } => {
                    self.count(range, next, end, first, was_counting)?
                }
            }
        }
        let Linked { text, statement, .. } = self.linked[statement];
        self.machine
            .builder
            .budget
            .foresee(0)
            .map_err(|error| text.blame(error, statement.body.end - 1))?;
        Ok(self.machine.stack.pop().map_or(Value::Mistake, |operand| operand.value))
    }

    fn last_of(&self, statement: usize) -> At {
        At { statement, position: self.linked[statement].statement.body.end - 1 }
    }

    fn operands(&self, at: At) -> Vec<At> {
        let text = self.linked[at.statement].text;
        operand_ends(&text.entries, &text.starts, at.position)
            .into_iter()
            .map(|position| At { position, ..at })
            .collect::<Vec<_>>()
    }

    fn read(&mut self, at: At) -> Result<(), Error> {
        let linked = &self.linked[at.statement];
        let (start, offset) =
            (linked.text.starts[at.position] as usize, linked.statement.body.start);
        let counts = &self.surveys[at.statement].tasks_before;
        if counts.get(start - offset) == counts.get(at.position + 1 - offset) {
            return (start..=at.position)
                .try_for_each(|position| self.apply(At { position, ..at }));
        }
        let (step, operands, first_task) =
            (linked.step(at.position), self.operands(at), self.tasks.len());
        let is_element_wise = match step {
            Step::Op(_) | Step::Power(_) | Step::User(_) => true,
            Step::Builtin(row) => {
                operands.len() > 1
                    && !matches!(
                        row.function,
                        Function::Dot | Function::Cross | Function::Derivative | Function::Table(_)
                    )
            }
            _ => false,
        };
        let mixes_elements =
            !is_element_wise && matches!(self.machine.guards.last(), Some(Value::Vector(..)));
        let tasks = &mut self.tasks;
        tasks.extend(mixes_elements.then_some(Task::GuardAll));
        let guarded = |depth, holds, operand| {
            [Task::Guard { depth, holds }, Task::Read(operand), Task::Unguard(1)]
        };
        match step {
            Step::Range => {
                tasks.extend_from_slice(&[Task::Read(operands[1]), Task::Read(operands[2])])
            }
            Step::Op(op) if op.is_lazy() && self.has_guards => {
                tasks.push(Task::Read(operands[0]));
                tasks.extend(guarded(0, op != Op::Or, operands[1]));
                tasks.extend(
                    operands.get(2).into_iter().flat_map(|&otherwise| guarded(1, false, otherwise)),
                );
            }
            // Each condition is read before the value that is written in front of it.
            Step::Builtin(row) if row.function == Function::Piecewise && self.has_guards => {
                let pairs = operands.chunks_exact(2);
                for pair in pairs.clone() {
                    tasks.push(Task::Read(pair[1]));
                    tasks.extend(guarded(0, true, pair[0]));
                    tasks.extend_from_slice(&[Task::Swap, Task::Guard { depth: 0, holds: false }]);
                }
                tasks.extend(pairs.remainder().iter().copied().map(Task::Read));
                tasks.push(Task::Unguard(pairs.len()));
            }
            _ => tasks.extend(operands.into_iter().map(Task::Read)),
        }
        tasks.push(Task::Apply(at));
        tasks.extend(mixes_elements.then_some(Task::Unguard(1)));
        tasks[first_task..].reverse();
        Ok(())
    }

    fn guard(&mut self, depth: usize, holds: bool) -> Result<(), Error> {
        let machine = &mut self.machine;
        let condition = machine.stack[machine.stack.len() - 1 - depth].value;
        let mut outer = machine.guards.last().copied();
        // A vector under a condition of another length is refused later, or reduced on the way.
        if let Some(guard) =
            outer.filter(|&guard| machine.length(guard) != machine.length(condition))
        {
            outer = Some(if machine.length(condition).is_some() {
                Value::Scalar(machine.any(guard)?)
            } else {
                guard
            });
        }
        let length = machine.length(condition).or(outer.and_then(|outer| machine.length(outer)));
        machine.builder.budget.spend(length.unwrap_or(0) / 2)?;
        let guard = |index| {
            let mut node = machine.element(condition, index);
            if !holds {
                node = machine.builder.op(Op::Not, &[node]);
            }
            outer.map_or(node, |outer| {
                let outer = machine.element(outer, index);
                machine.builder.op(Op::And, &[outer, node])
            })
        };
        let nodes = (0..length.unwrap_or(1)).map(guard).collect::<Vec<_>>();
        let guard = if length.is_some() { machine.store(&nodes) } else { Value::Scalar(nodes[0]) };
        self.note_origins(Span::default());
        self.machine.guards.push(guard);
        Ok(())
    }

    fn apply(&mut self, at: At) -> Result<(), Error> {
        let linked = &self.linked[at.statement];
        let (text, step) = (linked.text, linked.step(at.position));
        let entry = &text.entries[at.position];
        let first =
            self.machine.stack.len() - if let Step::Range = step { 2 } else { entry.operands() };
        let push = |machine: &mut Machine<'_>, value| {
            machine.stack.push(Operand { value, entry: at.position as u32 })
        };
        let result = self.machine.builder.budget.spend(usize::from(self.depth > 0)).and_then(
            |()| match step {
                Step::Local(local) => {
                    push(&mut self.machine, self.locals[self.frame + local as usize]);
                    Ok(())
                }
                Step::Value(statement) => {
                    push(&mut self.machine, self.values[statement as usize]);
                    Ok(())
                }
                Step::Inline(function) => self.inline(at, function as usize, first),
                Step::Range => self.start_range(at, first),
                _ => self.machine.apply(step, text, at.position),
            },
        );
        self.note_origins(entry.span);
        match result {
            Ok(()) if !matches!(step, Step::Inline(_) | Step::Range | Step::Nothing) => {
                self.observe(at)
            }
            Ok(()) => {}
            Err(error) => self.fail(at, first, error)?,
        }
        Ok(())
    }

    fn fail(&mut self, at: At, first: usize, error: Error) -> Result<(), Error> {
        // Noting a mistake takes time too, and a range may repeat it.
        let text = self.linked[at.statement].text;
        let cost = if self.depth > 0 { text.source.text.len() } else { 0 };
        self.findings.report(text.blame(error, at.position))?;
        self.machine.replace(first, Value::Mistake, at.position);
        self.machine.builder.budget.spend(cost)
    }

    fn observe(&mut self, at: At) {
        if let (Some(watch), 0, Some(Operand { value: Value::Scalar(node), .. })) =
            (&mut self.watch, self.depth, self.machine.stack.last())
        {
            if !self.linked[at.statement].is_borrowed {
                watch(at.position, *node);
            }
        }
    }

    fn note_origins(&mut self, span: Span) {
        if self.machine.builder.graph.numbers == Numbers::Typed {
            let guard = match self.machine.guards.last() {
                Some(&Value::Scalar(guard)) => Some(guard),
                _ => None,
            };
            self.origins.resize(self.machine.builder.graph.len(), (span, guard));
        }
    }

    fn inline(&mut self, call: At, function: usize, first: usize) -> Result<(), Error> {
        self.machine.builder.budget.foresee(self.surveys[function].size)?;
        let frame = core::mem::replace(&mut self.frame, self.locals.len());
        self.locals.extend(self.machine.stack.drain(first..).map(|operand| operand.value));
        for number in 0..self.surveys[function].held.len() {
            let local = self.frame + self.surveys[function].held[number];
            if let Some(&argument) = self.locals.get(local) {
                self.locals[local] = self.hold(argument)?;
            }
        }
        self.depth += 1;
        self.tasks
            .extend_from_slice(&[Task::Return { call, frame }, Task::Read(self.last_of(function))]);
        Ok(())
    }

    /// Makes an argument a node of its own, so that `diff` by the parameter means the parameter.
    fn hold(&mut self, argument: Value) -> Result<Value, Error> {
        let machine = &mut self.machine;
        if machine.length(argument).is_none() && !matches!(argument, Value::Scalar(_)) {
            return Ok(argument);
        }
        self.has_holds = true;
        let mut nodes = machine.nodes(argument)?;
        nodes.iter_mut().for_each(|node| *node = machine.builder.op(Op::Hold, &[*node]));
        Ok(if let Value::Scalar(_) = argument {
            Value::Scalar(nodes[0])
        } else {
            machine.store(&nodes)
        })
    }

    fn start_range(&mut self, range: At, first: usize) -> Result<(), Error> {
        let text = self.linked[range.statement].text;
        let (mut bounds, wide) = ([0.0; 2], self.wide_bounds.get(self.bounds.len()));
        for (at, (bound, operand)) in
            bounds.iter_mut().zip(&self.machine.stack[first..]).enumerate()
        {
            let known = match operand.value {
                _ if wide.is_some() => wide.map(|wide| wide[at]),
                Value::Scalar(node) => self.machine.builder.graph.constant(node),
                Value::Mistake => {
                    self.machine.replace(first, Value::Mistake, range.position);
                    return Ok(());
                }
                _ => None,
            };
            *bound = known.filter(|bound| bound % 1.0 == 0.0 && bound.abs() < 9e15).ok_or_else(|| {
                Error::new(ErrorKind::InvalidVector, "a range's bound must be a constant whole number")
                    .at(text.entries[operand.entry as usize].span)
                    .with_hint("a vector's length is fixed when the text is read: use numbers, `len(v)` or another counter")
            })?;
        }
        self.bounds.push(bounds);
        let end =
            bounds[1] + f64::from(text.entries[range.position].rule.meaning == Meaning::Inclusive);
        let element = self.operands(range)[0].position;
        let size = element + 1 - text.starts[element] as usize;
        self.machine.builder.budget.foresee(((end - bounds[0]) as usize).saturating_mul(size))?;
        self.machine.stack.truncate(first);
        let was_counting = core::mem::replace(&mut self.machine.is_counting, true);
        self.locals.push(Value::Mistake);
        self.depth += 1;
        self.tasks.push(Task::Count { range, next: bounds[0], end, first, was_counting });
        Ok(())
    }

    fn count(
        &mut self,
        range: At,
        next: f64,
        end: f64,
        first: usize,
        was_counting: bool,
    ) -> Result<(), Error> {
        self.locals.pop();
        let has_failed = self.machine.stack[first..]
            .last()
            .is_some_and(|last| matches!(last.value, Value::Mistake));
        if next < end && !has_failed {
            self.locals.push(Value::Scalar(self.machine.builder.constant(next)));
            let again = Task::Count { range, next: next + 1.0, end, first, was_counting };
            self.tasks.extend_from_slice(&[again, Task::Read(self.operands(range)[0])]);
            return Ok(());
        }
        (self.depth, self.machine.is_counting) = (self.depth - 1, was_counting);
        match self.machine.gather(self.linked[range.statement].text, first) {
            Ok(vector) => self.machine.replace(first, vector, range.position),
            Err(error) => self.fail(range, first, error)?,
        }
        Ok(())
    }
}
