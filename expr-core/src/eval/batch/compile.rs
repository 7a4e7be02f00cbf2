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
        let (steps, slots) = steps(&graph, &roots, functions, sources, is_fast, parts);
        let is_pure = graph.called_functions().next().is_none();
        Self { singles, steps, slots, parts, is_pure }
    }
}

/// The steps for the nodes that have no source yet, and the slots that they take.
fn steps(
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
    let (steps, free_slots) = (Vec::new(), Vec::new());
    let mut compiler = Compiler {
        graph,
        functions,
        is_fast,
        last_use,
        steps,
        slots: 0,
        accumulator: None,
        sources,
        free_slots,
    };
    let (mut skips, mut time) = (Vec::new(), 0);
    while let Some(&item) = items.get(time) {
        match item {
            #[cfg(feature = "complex")]
            Item::Node(id) if graph.operands(id).is_empty() => {
                time += compiler.parts(id, items.get(time + 1), time);
            }
            Item::Node(mut id) => {
                match items.get(time + 1) {
                    Some(&Item::Node(next))
                        if !outputs.contains_key(&id) && compiler.both(id, next, time) =>
                    {
                        (id, time) = (next, time + 1)
                    }
                    _ => compiler.node(id, time),
                }
                for output in outputs.remove(&id).unwrap_or_default() {
                    compiler.emit(id, Instruction::Output(output));
                }
            }
            Item::Branch { condition, holds } => {
                compiler.save(time, &[]);
                compiler.emit(condition, Instruction::SkipUnless { holds, distance: 0 });
                skips.push((compiler.steps.len() - 1, holds));
            }
            Item::End => {
                compiler.save(time, &[]);
                compiler.accumulator = None;
                if let Some((skip, holds)) = skips.pop() {
                    let distance = (compiler.steps.len() - skip - 1) as u32;
                    compiler.steps[skip] = Instruction::SkipUnless { holds, distance };
                }
            }
        }
        time += 1;
    }
    for (root, outputs) in outputs {
        outputs.into_iter().for_each(|output| compiler.emit(root, Instruction::Output(output)));
    }
    #[cfg(feature = "complex")]
    if let (2, &[real, imaginary]) = (parts, roots) {
        compiler.save(items.len(), &[real]);
        compiler.emit(imaginary, Instruction::OutputPairs(compiler.source(real)));
    }
    (compiler.steps, compiler.slots)
}

struct Compiler<'a> {
    graph: &'a Graph,
    functions: &'a [UserFunction],
    is_fast: bool,
    /// For each node, the position of the last item that reads it.
    last_use: Vec<usize>,
    steps: Vec<Instruction>,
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

        let is_swapped = match node {
            // Arithmetic can take the accumulator on either side.
            Node::Op(Op::Add | Op::Sub | Op::Mul | Op::Div, [_, y, _]) => {
                self.accumulator == Some(y)
            }
            _ => matches!(node, Node::Op(Op::Greater | Op::GreaterOrEqual, _)),
        };
        let is_square = matches!(node, Node::Op(Op::Mul, [x, y, _]) if x == y);
        let (first, rest) = match operands {
            [x, _] if is_square => (*x, &[][..]),
            [x, y] if is_swapped => (*y, core::slice::from_ref(x)),
            _ => (operands[0], &operands[1..]),
        };
        self.save(time, rest);
        let sources = rest.iter().map(|&operand| self.source(operand)).collect();
        self.emit(first, self.instruction(node, sources, is_swapped));
        self.finish(id, time);
    }

    /// Loads a part of a complex column, and the other too if it is next. Returns 1 if it is.
    #[cfg(feature = "complex")]
    fn parts(&mut self, id: Id, next: Option<&Item>, time: usize) -> usize {
        let Node::Input(input) = self.graph.node(id) else { unreachable!("constants are sources") };
        self.save(time, &[]);
        let slot = self.new_slot();
        self.steps.push(Instruction::LoadPairs { column: input / 2, slot });
        if input % 2 == 1 {
            self.free_slots.push(slot);
            self.accumulator = Some(id);
            return 0;
        }
        self.sources[id.index()] = Some(Source::Slot(slot));
        self.accumulator = match next {
            Some(&Item::Node(next)) if self.graph.node(next) == Node::Input(input + 1) => {
                Some(next)
            }
            _ => None,
        };
        self.accumulator.is_some().into()
    }

    /// Does two nodes in one step, if only the second reads the first and an instruction fits.
    fn both(&mut self, inner: Id, outer: Id, time: usize) -> bool {
        use Instruction::*;
        let (Node::Op(inner_op, [x, y, _]), Node::Op(outer_op, [left, right, _])) =
            (self.graph.node(inner), self.graph.node(outer))
        else {
            return false;
        };
        if self.last_use[inner.index()] != time + 1 || left == right {
            return false;
        }
        let other = if left == inner { right } else { left };
        let commutes = matches!(outer_op, Op::Add | Op::Mul);
        let applies_to_held = self.accumulator == Some(other) && (right == inner || commutes);
        let instruction: fn(Source, Source) -> Instruction = match (inner_op, outer_op) {
            (Op::Mul, Op::Add) if applies_to_held && x == y => |source, _| AddSquare(source),
            (Op::Mul, Op::Sub) if applies_to_held && x == y => |source, _| SubtractSquare(source),
            (Op::Mul, Op::Add) if applies_to_held => AddProduct,
            (Op::Mul, Op::Sub) if applies_to_held => SubtractProduct,
            (Op::Add, Op::Mul) if applies_to_held => MultiplyBySum,
            (Op::Sub, Op::Mul) if applies_to_held => MultiplyByDifference,
            (Op::Add, Op::Div) if applies_to_held => DivideBySum,
            (Op::Mul, Op::Add) if x != y => MultiplyThenAdd,
            (Op::Mul, Op::Sub) if x != y && left == inner => MultiplyThenSubtract,
            _ => return false,
        };
        let is_single = |id: Id| matches!(self.sources[id.index()], Some(Source::Single(_)));
        let (operand, sources) = match applies_to_held {
            true if inner_op != Op::Sub && is_single(y) => (other, [y, x]),
            true => (other, [x, y]),
            false if self.accumulator == Some(y) || is_single(x) => (y, [x, other]),
            false => (x, [y, other]),
        };
        self.save(time + 1, &sources);
        self.emit(operand, instruction(self.source(sources[0]), self.source(sources[1])));
        self.finish(inner, time);
        self.finish(outer, time + 1);
        true
    }

    fn instruction(&self, node: Node, sources: Vec<Source>, is_swapped: bool) -> Instruction {
        use Instruction::*;
        let operation = match node {
            Node::Op(op, _) => match (op, &sources[..]) {
                (Op::Add, &[source]) => return source.pick([AddSingle, AddColumn, AddSlot]),
                (Op::Sub, &[source]) if is_swapped => return SubtractFrom(source),
                (Op::Sub, &[source]) => {
                    return source.pick([SubtractSingle, SubtractColumn, SubtractSlot]);
                }
                (Op::Mul, &[source]) => {
                    return source.pick([MultiplySingle, MultiplyColumn, MultiplySlot]);
                }
                (Op::Mul, _) => return Square,
                (Op::Div, &[source]) if is_swapped => return DivideInto(source),
                (Op::Div, &[source]) => return Divide(source),
                (Op::Less | Op::Greater, &[source]) => return Less(source),
                (Op::LessOrEqual | Op::GreaterOrEqual, &[source]) => {
                    return LessOrEqual(source);
                }
                (Op::If, &[yes, no]) => return Select(yes, no),
                (Op::Neg, _) => return Negate,
                (Op::Abs, _) => return Abs,
                (Op::Sqrt, _) => return Sqrt,
                _ if self.is_fast && op.has_fast_version() => Operation::Fast(op, sources),
                _ => Operation::Builtin(op, sources),
            },
            Node::Element { first, length, .. } => {
                Operation::Element { first: first as usize, length: length as usize }
            }
            Node::Call(call) => {
                Operation::Call(self.functions[self.graph.call(call).0].clone(), sources)
            }
            Node::Table { table, query, .. } => {
                Operation::Table(self.graph.tables[table as usize].clone(), query)
            }
            _ => unreachable!("leaves are sources, and only macros have slices"),
        };
        InMemory(Box::new(operation))
    }

    fn source(&self, id: Id) -> Source {
        self.sources[id.index()].expect("a value is stored until its last use")
    }

    /// Applies an instruction to a node's value.
    fn emit(&mut self, operand: Id, instruction: Instruction) {
        use Instruction::{LoadColumn, LoadSingle, LoadSlot};
        if self.accumulator.replace(operand) != Some(operand) {
            self.steps.push(self.source(operand).pick([LoadSingle, LoadColumn, LoadSlot]));
        }
        self.steps.push(instruction);
    }

    /// Notes that the accumulator holds the node, and frees the slots that it was the last to read.
    fn finish(&mut self, id: Id, time: usize) {
        self.accumulator = Some(id);
        for operand in self.graph.operands(id).iter().map(|operand| operand.index()) {
            if let (Some(Source::Slot(slot)), true) =
                (self.sources[operand], self.last_use[operand] == time)
            {
                self.sources[operand] = None;
                self.free_slots.push(slot);
            }
        }
    }

    fn new_slot(&mut self) -> u32 {
        self.free_slots.pop().unwrap_or_else(|| {
            self.slots += 1;
            self.slots as u32 - 1
        })
    }

    /// Stores the accumulator if it is needed after this time, or now as one of the `operands`.
    fn save(&mut self, time: usize, operands: &[Id]) {
        let is_needed = |held: &Id| operands.contains(held) || self.last_use[held.index()] > time;
        let Some(held) =
            self.accumulator.filter(|held| self.sources[held.index()].is_none() && is_needed(held))
        else {
            return;
        };
        let slot = self.new_slot();
        self.sources[held.index()] = Some(Source::Slot(slot));
        self.steps.push(Instruction::Store(slot));
    }
}
