//! Compiles a graph for an accumulator machine, whose accumulator is a block of rows held in
//! vector registers. A chain such as `a * b + c` then touches memory only for its inputs.

use crate::builtins::Op;
use crate::eval::function::UserFunction;
use crate::graph::{Graph, Id, Node};
use alloc::{boxed::Box, vec, vec::Vec};

/// Where an instruction finds a block of values.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Constant(f64),
    Column(u32),
    Slot(u32),
}

pub(super) enum Instruction {
    Load(Source),
    Store(u32),
    Add(Source),
    Subtract(Source),
    SubtractFrom(Source),
    Multiply(Source),
    Divide(Source),
    DivideInto(Source),
    Square,
    Negate,
    Abs,
    Sqrt,
    /// Anything else: the accumulator is the first operand, and goes through memory.
    InMemory(Box<Operation>),
}

pub(super) enum Operation {
    /// With its operands after the first.
    Builtin(Op, Vec<Source>),
    Fast(Op, Vec<Source>),
    /// The accumulator is the index.
    Element {
        first: usize,
        length: usize,
    },
    /// The accumulator is the guard.
    Call(UserFunction, Vec<Source>),
}

pub(crate) struct Program {
    pub(super) instructions: Vec<Instruction>,
    /// Blocks of scratch memory.
    pub(super) slots: usize,
}

impl Program {
    pub(crate) fn new(graph: &Graph, root: Id, functions: &[UserFunction], is_fast: bool) -> Self {
        let (graph, roots) = graph.lowered(&[root], false);
        let mut last_use = vec![None; graph.len()];
        for id in graph.ids() {
            graph
                .operands(id)
                .iter()
                .for_each(|operand| last_use[operand.index()] = Some(id.index()));
        }
        last_use[roots[0].index()] = Some(graph.len());
        let mut compiler = Compiler {
            graph: &graph,
            functions,
            is_fast,
            last_use,
            program: Self { instructions: Vec::new(), slots: 0 },
            accumulator: None,
            slot_of: vec![None; graph.len()],
            free_slots: Vec::new(),
        };
        for id in graph.ids().filter(|&id| !graph.operands(id).is_empty()) {
            compiler.node(id);
        }
        compiler.load(roots[0]);
        compiler.program
    }
}

struct Compiler<'a> {
    graph: &'a Graph,
    functions: &'a [UserFunction],
    is_fast: bool,
    /// For each node, the position of the last node that reads it.
    last_use: Vec<Option<usize>>,
    program: Program,
    /// The node whose value is in the accumulator.
    accumulator: Option<Id>,
    slot_of: Vec<Option<u32>>,
    free_slots: Vec<u32>,
}

impl Compiler<'_> {
    fn node(&mut self, id: Id) {
        let operands = self.graph.operands(id);
        let node = self.graph.node(id);
        // Arithmetic can take the accumulator on either side.
        let is_arithmetic = matches!(node, Node::Op(Op::Add | Op::Sub | Op::Mul | Op::Div, _));
        let is_swapped = is_arithmetic && self.accumulator == Some(operands[1]);
        let is_square = matches!(node, Node::Op(Op::Mul, [x, y, _]) if x == y);
        let (first, rest) = match operands {
            [x, _] if is_square => (*x, &[][..]),
            [x, y] if is_swapped => (*y, core::slice::from_ref(x)),
            _ => (operands[0], &operands[1..]),
        };
        if let Some(held) = self.accumulator
            && (rest.contains(&held) || self.last_use[held.index()] > Some(id.index()))
        {
            self.store(held);
        }
        self.load(first);
        let sources = rest.iter().map(|&operand| self.source(operand)).collect();
        let instruction = self.instruction(node, sources, is_swapped);
        self.program.instructions.push(instruction);
        self.accumulator = Some(id);
        for operand in
            operands.iter().filter(|operand| self.last_use[operand.index()] == Some(id.index()))
        {
            self.free_slots.extend(self.slot_of[operand.index()].take());
        }
    }

    fn instruction(&self, node: Node, sources: Vec<Source>, is_swapped: bool) -> Instruction {
        let operation = match node {
            Node::Op(op, _) => match (op, &sources[..]) {
                (Op::Add, &[source]) => return Instruction::Add(source),
                (Op::Sub, &[source]) if is_swapped => return Instruction::SubtractFrom(source),
                (Op::Sub, &[source]) => return Instruction::Subtract(source),
                (Op::Mul, &[source]) => return Instruction::Multiply(source),
                (Op::Mul, _) => return Instruction::Square,
                (Op::Div, &[source]) if is_swapped => return Instruction::DivideInto(source),
                (Op::Div, &[source]) => return Instruction::Divide(source),
                (Op::Neg, _) => return Instruction::Negate,
                (Op::Abs, _) => return Instruction::Abs,
                (Op::Sqrt, _) => return Instruction::Sqrt,
                _ if self.is_fast && op.has_fast_version() => Operation::Fast(op, sources),
                _ => Operation::Builtin(op, sources),
            },
            Node::Element { first, length, .. } => {
                Operation::Element { first: first as usize, length: length as usize }
            }
            Node::Call(call) => {
                Operation::Call(self.functions[self.graph.call(call).0].clone(), sources)
            }
            Node::Constant(_) | Node::Input(_) => unreachable!("leaves are sources"),
        };
        Instruction::InMemory(Box::new(operation))
    }

    fn source(&self, id: Id) -> Source {
        match self.graph.node(id) {
            Node::Constant(bits) => Source::Constant(f64::from_bits(bits)),
            Node::Input(column) => Source::Column(column),
            _ => Source::Slot(
                self.slot_of[id.index()].expect("a value is stored until its last use"),
            ),
        }
    }

    fn load(&mut self, id: Id) {
        if self.accumulator != Some(id) {
            self.program.instructions.push(Instruction::Load(self.source(id)));
        }
    }

    fn store(&mut self, id: Id) {
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.program.slots += 1;
            self.program.slots as u32 - 1
        });
        self.slot_of[id.index()] = Some(slot);
        self.program.instructions.push(Instruction::Store(slot));
    }
}
