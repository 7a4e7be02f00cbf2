//! The interpreter: a formula as trees of closures, run in order over a frame of values.
//!
//! The frame holds the inputs, then one slot for each statement. Most formulas are a single tree
//! and need no frame but the caller's values.

use crate::builtins::Op;
use crate::function::UserFunction;
use crate::graph::schedule::{Place, TREE_DEPTH, places};
use crate::graph::{Graph, Id, Node};
use crate::math::{array_index, is_true};
use alloc::{boxed::Box, vec, vec::Vec};

pub(super) type Code = Box<dyn Fn(&[f64]) -> f64 + Send + Sync>;

/// Where a closure gets one of its operands.
pub(super) enum Operand {
    Constant(f64),
    Slot(usize),
    Code(Code),
}

impl Operand {
    #[inline(always)]
    pub(super) fn get(&self, frame: &[f64]) -> f64 {
        match self {
            Self::Constant(value) => *value,
            Self::Slot(slot) => frame[*slot],
            Self::Code(code) => code(frame),
        }
    }
}

pub(crate) struct Program {
    result: Code,
    statements: Vec<Code>,
    /// Further results: a gradient's partials.
    extras: Vec<Operand>,
}

impl Program {
    pub(crate) fn new(
        graph: &Graph,
        result: Id,
        extras: &[Id],
        inputs: usize,
        functions: &[UserFunction],
    ) -> Self {
        let is_statement = |id, is_shared| is_shared && !is_cheap(graph, id);
        let places = match extras {
            [] => places(graph, &[result], TREE_DEPTH, is_statement),
            _ => places(graph, &[&[result], extras].concat(), TREE_DEPTH, is_statement),
        };
        let mut compiler = Compiler { graph, functions, slots: Vec::new() };
        let mut statements = Vec::new();
        for id in graph.ids().filter(|id| places[id.index()] == Place::Statement) {
            statements.push(compiler.code(id));
            compiler.slots.resize(graph.len(), None);
            compiler.slots[id.index()] = Some((inputs + statements.len() - 1) as u32);
        }
        let result = match compiler.operand(result) {
            Operand::Code(code) => code,
            leaf => Box::new(move |frame: &[f64]| leaf.get(frame)),
        };
        Self { result, statements, extras: extras.iter().map(|&id| compiler.operand(id)).collect() }
    }

    #[inline]
    pub(crate) fn eval(&self, inputs: &[f64]) -> f64 {
        if self.statements.is_empty() {
            (self.result)(inputs)
        } else {
            self.eval_with_extras(inputs, &mut [])
        }
    }

    pub(crate) fn eval_with_extras(&self, inputs: &[f64], extras: &mut [f64]) -> f64 {
        if self.statements.is_empty() {
            return self.results(inputs, extras);
        }
        with_scratch(inputs.len() + self.statements.len(), |frame| {
            frame[..inputs.len()].copy_from_slice(inputs);
            for (statement, slot) in self.statements.iter().zip(inputs.len()..) {
                frame[slot] = statement(frame);
            }
            self.results(frame, extras)
        })
    }

    #[inline(always)]
    fn results(&self, frame: &[f64], extras: &mut [f64]) -> f64 {
        for (extra, operand) in extras.iter_mut().zip(&self.extras) {
            *extra = operand.get(frame);
        }
        (self.result)(frame)
    }
}

/// Lends `length` values: from the stack, unless the formula is huge.
#[inline(always)]
fn with_scratch(length: usize, run: impl FnOnce(&mut [f64]) -> f64) -> f64 {
    #[inline(never)]
    fn large(length: usize, run: impl FnOnce(&mut [f64]) -> f64) -> f64 {
        match length {
            ..=128 => run(&mut [0.0; 128][..length]),
            129..=1024 => run(&mut [0.0; 1024][..length]),
            _ => run(&mut vec![0.0; length]),
        }
    }
    if length <= 24 { run(&mut [0.0; 24][..length]) } else { large(length, run) }
}

/// Whether computing a shared node again costs less than a statement would.
fn is_cheap(graph: &Graph, id: Id) -> bool {
    let is_leaf = |&id: &Id| graph.operands(id).is_empty();
    matches!(graph.node(id), Node::Op(Op::Add | Op::Sub | Op::Mul | Op::Div | Op::WholePower, _))
        && graph.operands(id).iter().all(is_leaf)
}

pub(super) struct Compiler<'a> {
    pub(super) graph: &'a Graph,
    functions: &'a [UserFunction],
    /// For each node, its slot in the frame if it is a statement. Empty until there is one.
    slots: Vec<Option<u32>>,
}

impl Compiler<'_> {
    pub(super) fn slot(&self, id: Id) -> Option<usize> {
        match self.graph.node(id) {
            Node::Input(slot) => Some(slot as usize),
            _ => self.slots.get(id.index()).copied().flatten().map(|slot| slot as usize),
        }
    }

    pub(super) fn operand(&self, id: Id) -> Operand {
        match (self.graph.constant(id), self.slot(id)) {
            (Some(value), _) => Operand::Constant(value),
            (_, Some(slot)) => Operand::Slot(slot),
            _ => Operand::Code(self.code(id)),
        }
    }

    /// The closure that computes a node. It recurses no deeper than the schedule's trees.
    fn code(&self, id: Id) -> Code {
        #[cfg(feature = "fused")]
        if let Some(code) = self.fused(id) {
            return code;
        }
        match self.graph.node(id) {
            Node::Op(op, operands) => self.operation(op, operands),
            Node::Element { first, length, index } => {
                let index = self.operand(index);
                Box::new(move |frame| {
                    let offset = array_index(index.get(frame), length as usize);
                    offset.map_or(f64::NAN, |offset| frame[first as usize + offset])
                })
            }
            Node::Call(call) => self.call(call),
            Node::Constant(_) | Node::Input(_) => unreachable!("leaves are operands, not code"),
        }
    }

    fn operation(&self, op: Op, [x, y, z]: [Id; 3]) -> Code {
        let (x, value) = (self.operand(x), op.row().value);
        if op.row().operands == 1 {
            return Box::new(move |frame| value(x.get(frame), 0.0, 0.0));
        }
        let y = self.operand(y);
        match op {
            Op::And => {
                Box::new(move |frame| (is_true(x.get(frame)) && is_true(y.get(frame))).into())
            }
            Op::Or => {
                Box::new(move |frame| (is_true(x.get(frame)) || is_true(y.get(frame))).into())
            }
            _ if op.row().operands == 2 => {
                Box::new(move |frame| value(x.get(frame), y.get(frame), 0.0))
            }
            Op::If => {
                let z = self.operand(z);
                Box::new(
                    move |frame| if is_true(x.get(frame)) { y.get(frame) } else { z.get(frame) },
                )
            }
            _ => {
                let z = self.operand(z);
                Box::new(move |frame| value(x.get(frame), y.get(frame), z.get(frame)))
            }
        }
    }

    fn call(&self, call: u32) -> Code {
        let (function, guard, arguments) = self.graph.call(call);
        let (function, guard) = (self.functions[function].clone(), self.operand(guard));
        let arguments: Vec<Operand> = arguments.iter().map(|&id| self.operand(id)).collect();
        Box::new(move |frame| {
            if !is_true(guard.get(frame)) {
                return 0.0;
            }
            with_scratch(arguments.len(), |values| {
                for (value, argument) in values.iter_mut().zip(&arguments) {
                    *value = argument.get(frame);
                }
                function.call(values)
            })
        })
    }
}
