//! Writes a graph as the column machine's instructions.

use super::order::{Item, order};
use super::program::{Instruction, Operation, Program, Single, Source};
use crate::builtins::{Op, Real};
use crate::eval::function::UserFunction;
use crate::graph::{Graph, Id, Node};
use alloc::{boxed::Box, collections::BTreeMap, vec, vec::Vec};

impl<T: Real> Program<T> {
    /// `is_single` tells for each input whether it has one value for all rows.
    pub(crate) fn new(
        graph: &Graph,
        roots: &[Id],
        functions: &[UserFunction],
        is_single: &[bool],
        is_fast: bool,
        parts: usize,
    ) -> Self {
        let (graph, roots) = graph.lowered(roots);
        let mut singles = Vec::new();
        let mut sources: Vec<Option<Source>> = Vec::with_capacity(graph.len());
        for id in graph.ids() {
            let position = |operand: &Id| match sources[operand.index()] {
                Some(Source::Single(position)) => Some(position),
                _ => None,
            };
            let single = match graph.node(id) {
                Node::Constant(bits) => Some(Single::Constant(T::nearest(f64::from_bits(bits)))),
                Node::Input(column) if is_single[column as usize] => Some(Single::Column(column)),
                Node::Op(op, operands)
                    if graph.operands(id).iter().all(|operand| position(operand).is_some()) =>
                {
                    Some(Single::Op(op, operands.map(|operand| position(&operand).unwrap_or(0))))
                }
                _ => None,
            };
            sources.push(match graph.node(id) {
                _ if single.is_some() => Some(Source::Single(singles.len() as u32)),
                Node::Input(column) if parts == 1 => Some(Source::Column(column)),
                _ => None,
            });
            singles.extend(single);
        }
        let (instructions, slots) =
            instructions(&graph, &roots, functions, sources, is_fast, parts);
        Self { singles, instructions, slots, parts }
    }
}

/// The instructions for the nodes that have no source yet, and the slots that they take.
fn instructions(
    graph: &Graph,
    roots: &[Id],
    functions: &[UserFunction],
    sources: Vec<Option<Source>>,
    is_fast: bool,
    parts: usize,
) -> (Vec<Instruction>, usize) {
    let items = order(graph, roots, &|id| sources[id.index()].is_none());
    let mut last_use = vec![0; graph.len()];
    for (time, item) in items.iter().enumerate() {
        if let Item::Node(id) = *item {
            graph.operands(id).iter().for_each(|operand| last_use[operand.index()] = time);
        }
    }
    let mut outputs: BTreeMap<Id, Vec<u32>> = BTreeMap::new();
    for (&root, output) in roots.iter().zip(0..) {
        if parts == 1 {
            outputs.entry(root).or_default().push(output);
        } else {
            last_use[root.index()] = items.len();
        }
    }
    let (instructions, free_slots) = (Vec::new(), Vec::new());
    let mut compiler = Compiler {
        graph,
        functions,
        is_fast,
        last_use,
        instructions,
        slots: 0,
        accumulator: None,
        sources,
        free_slots,
    };
    let mut skips = Vec::new();
    for (time, &item) in items.iter().enumerate() {
        match item {
            #[cfg(feature = "complex")]
            Item::Node(id) if graph.operands(id).is_empty() => compiler.part(id, time),
            Item::Node(id) => {
                compiler.node(id, time);
                compiler
                    .instructions
                    .extend(outputs.remove(&id).into_iter().flatten().map(Instruction::Output));
            }
            Item::Branch { condition, holds } => {
                compiler.save(time, &[]);
                compiler.load(condition);
                skips.push((compiler.instructions.len(), holds));
                compiler.instructions.push(Instruction::SkipUnless { holds, distance: 0 });
            }
            Item::End => {
                compiler.save(time, &[]);
                compiler.accumulator = None;
                if let Some((skip, holds)) = skips.pop() {
                    let distance = (compiler.instructions.len() - skip - 1) as u32;
                    compiler.instructions[skip] = Instruction::SkipUnless { holds, distance };
                }
            }
        }
    }
    for (root, outputs) in outputs {
        compiler.load(root);
        compiler.instructions.extend(outputs.into_iter().map(Instruction::Output));
    }
    #[cfg(feature = "complex")]
    if let (2, &[real, imaginary]) = (parts, roots) {
        compiler.save(items.len(), &[real]);
        compiler.load(imaginary);
        compiler.instructions.push(Instruction::OutputPairs(compiler.source(real)));
    }
    (compiler.instructions, compiler.slots)
}

struct Compiler<'a> {
    graph: &'a Graph,
    functions: &'a [UserFunction],
    is_fast: bool,
    /// For each node, the position of the last item that reads it.
    last_use: Vec<usize>,
    instructions: Vec<Instruction>,
    slots: usize,
    /// The node whose value is in the accumulator.
    accumulator: Option<Id>,
    sources: Vec<Option<Source>>,
    free_slots: Vec<u32>,
}

impl Compiler<'_> {
    fn node(&mut self, id: Id, time: usize) {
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
        self.save(time, rest);
        self.load(first);
        let sources = rest.iter().map(|&operand| self.source(operand)).collect();
        let instruction = self.instruction(node, sources, is_swapped);
        self.instructions.push(instruction);
        self.accumulator = Some(id);
        for operand in operands.iter().filter(|operand| self.last_use[operand.index()] == time) {
            if let Some(Source::Slot(slot)) = self.sources[operand.index()] {
                self.sources[operand.index()] = None;
                self.free_slots.push(slot);
            }
        }
    }

    #[cfg(feature = "complex")]
    fn part(&mut self, id: Id, time: usize) {
        let Node::Input(input) = self.graph.node(id) else { unreachable!("constants are sources") };
        self.save(time, &[]);
        self.instructions.push(Instruction::LoadPart { column: input / 2, part: input % 2 });
        self.accumulator = Some(id);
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
                (Op::If, &[yes, no]) => return Instruction::Select(yes, no),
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
        self.sources[id.index()].expect("a value is stored until its last use")
    }

    fn load(&mut self, id: Id) {
        if self.accumulator.replace(id) != Some(id) {
            self.instructions.push(Instruction::Load(self.source(id)));
        }
    }

    /// Stores the accumulator if it is needed after this time, or now as one of the `operands`.
    fn save(&mut self, time: usize, operands: &[Id]) {
        let is_needed = |held: &Id| operands.contains(held) || self.last_use[held.index()] > time;
        let Some(held) =
            self.accumulator.filter(|held| self.sources[held.index()].is_none() && is_needed(held))
        else {
            return;
        };
        let slot = self.free_slots.pop().unwrap_or_else(|| {
            self.slots += 1;
            self.slots as u32 - 1
        });
        self.sources[held.index()] = Some(Source::Slot(slot));
        self.instructions.push(Instruction::Store(slot));
    }
}
