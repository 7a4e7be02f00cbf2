//! Writes a graph as the interpreter's instructions.

use super::plan::{Cost, Plan, plan};
use super::program::{Call, FEW_KEPT, Program, Segment};
use super::steps::{Instruction, Kind};
use crate::builtins::{Op, Real};
use crate::eval::function::UserFunction;
use crate::graph::fold::exact_reciprocal;
use crate::graph::{Graph, Id, Node};
use alloc::vec::Vec;

/// A segment ends after the first tree that brings it to this many instructions.
const SEGMENT_LENGTH: usize = 96;

/// The steps that combine the top of the stack with a leaf, a kept value, or the next one.
fn arithmetic(op: Op, is_swapped: bool) -> [Kind; 3] {
    use Kind::*;
    match (op, is_swapped) {
        (Op::Add, _) => [Add, AddKept, AddTop],
        (Op::Mul, _) => [Mul, MulKept, MulTop],
        (Op::Sub, false) => [Sub, SubKept, SubTop],
        (Op::Sub, true) => [SubFrom, SubFromKept, SubFromTop],
        (_, false) => [Div, DivKept, DivTop],
        (_, true) => [DivInto, DivIntoKept, DivIntoTop],
    }
}

/// The step that applies any other operation to operands on the stack.
fn on_stack(op: Op) -> Kind {
    macro_rules! own_steps {
        ($($name:ident)*) => {
            match op {
                $(Op::$name => Kind::$name,)*
                _ => [Kind::Unary, Kind::Binary, Kind::Ternary][op.row().operands - 1],
            }
        };
    }
    own_steps!(Sqrt Abs Min Max Less LessOrEqual Greater GreaterOrEqual Equal NotEqual And Or)
}

impl<T: Real> Program<T> {
    /// A program that writes all its results to a slice.
    pub(crate) fn of_outputs(graph: &Graph, roots: &[Id], functions: &[UserFunction]) -> Self {
        Self::with_extras(graph, None, roots, functions)
    }

    pub(crate) fn new(graph: &Graph, root: Id, functions: &[UserFunction]) -> Self {
        Self::with_extras(graph, Some(root), &[], functions)
    }

    /// A program that returns any `root`, and writes the `extras` to a slice.
    pub(crate) fn with_extras(
        graph: &Graph,
        root: Option<Id>,
        extras: &[Id],
        functions: &[UserFunction],
    ) -> Self {
        let mut roots = extras.iter().map(|&extra| unscaled(graph, extra).0).collect::<Vec<_>>();
        // A plain formula is spared the allocation.
        let Plan { costs, keeps_any, angles } = if roots.is_empty() {
            plan(graph, root.as_slice())
        } else {
            roots.extend(root);
            plan(graph, &roots)
        };
        let program = Self { instructions: Vec::with_capacity(graph.len() + 8), ..Self::default() };
        let mut compiler = Compiler { graph, costs, program, sealed: 0 };
        for id in graph.ids().take_while(|_| keeps_any) {
            match graph.node(id) {
                _ if !compiler.costs[id.index()].is_kept => {}
                Node::Op(Op::Sin | Op::Cos, [angle, ..]) => match angles.get(angle.index()) {
                    Some(&[Some(sine), Some(cosine)]) if id == sine.min(cosine) => {
                        compiler.sine_and_cosine(angle, sine, cosine)
                    }
                    Some([Some(_), Some(_)]) => {}
                    _ => compiler.statement(id, functions),
                },
                _ => compiler.statement(id, functions),
            }
        }
        for (&extra, position) in extras.iter().zip(0..) {
            let (id, scale) = unscaled(graph, extra);
            compiler.start_tree(id);
            compiler.emit(Kind::Extra, position, scale);
            compiler.end_long_segment();
        }
        match root.map(|root| (root, compiler.costs[root.index()])) {
            Some((_, Cost { is_kept: true, place, .. })) => compiler.emit(Kind::Return, place, 0.0),
            Some((root, _)) => compiler.load(root),
            // The last segment must not be empty.
            None if compiler.program.instructions.len() == compiler.program.last_segment => {
                compiler.with_constant(Kind::Load, 0.0)
            }
            None => {}
        }
        compiler.seal();
        let mut program = compiler.program;
        let start = program.segments.is_empty().then(|| program.instructions[0].handler);
        [program.start_bare, program.start_small] =
            [0, FEW_KEPT].map(|most| start.filter(|_| program.kept <= most));
        program
    }
}

/// A node as another times a number. Most partials end so, and `Extra` multiplies as it writes.
fn unscaled(graph: &Graph, id: Id) -> (Id, f64) {
    match graph.node(id) {
        Node::Op(Op::Neg, [x, ..]) => (x, -1.0),
        Node::Op(Op::Mul, [scale, x, _]) => {
            graph.constant(scale).map_or((id, 1.0), |scale| (x, scale))
        }
        _ => (id, 1.0),
    }
}

struct Compiler<'a, T> {
    graph: &'a Graph,
    costs: Vec<Cost>,
    program: Program<T>,
    /// The instructions before this one have their final handlers.
    sealed: usize,
}

impl<T: Real> Compiler<'_, T> {
    fn statement(&mut self, id: Id, functions: &[UserFunction]) {
        let mut call = None;
        if let Node::Call(number) = self.graph.node(id) {
            let (function, guard, arguments) = self.graph.call(number);
            let first = self.program.kept;
            for &argument in arguments {
                self.start_tree(argument);
                self.keep();
                self.end_long_segment();
            }
            self.start_tree(guard);
            let (function, arguments) = (functions[function].clone(), first..self.program.kept);
            call = Some(Call::User { function, arguments });
            self.program.kept += 1;
        } else if let Node::Table { table, query, operand } = self.graph.node(id) {
            self.start_tree(operand);
            let (table, result) = (self.graph.tables[table as usize].clone(), self.program.kept);
            call = Some(Call::Table { table, query, result });
            self.program.kept += 1;
        } else {
            let start = self.program.instructions.len();
            self.compute(id);
            self.drop_reload(start);
            self.keep();
        }
        self.costs[id.index()].place = self.program.kept as u32 - 1;
        if call.is_some() { self.end_segment(call) } else { self.end_long_segment() }
    }

    fn sine_and_cosine(&mut self, angle: Id, sine: Id, cosine: Id) {
        self.start_tree(angle);
        let first = self.program.kept as u32;
        (self.costs[sine.index()].place, self.costs[cosine.index()].place) = (first, first + 1);
        self.emit(Kind::SinAndCos, first, 0.0);
        self.program.kept += 1;
        self.keep();
        self.end_long_segment();
    }

    fn start_tree(&mut self, id: Id) {
        let start = self.program.instructions.len();
        self.load(id);
        self.drop_reload(start);
    }

    /// A tree that starts with the value just kept finds it still on the stack.
    fn drop_reload(&mut self, start: usize) {
        let instructions = &mut self.program.instructions;
        let Some(&[before, first]) = instructions.get(start.saturating_sub(1)..start + 1) else {
            return;
        };
        if start > self.sealed
            && (before.kind, first.kind, before.index) == (Kind::Keep, Kind::LoadKept, first.index)
        {
            instructions.remove(start);
        }
    }

    /// Pushes a node's value. Recurses no deeper than the plan's trees are large.
    fn load(&mut self, id: Id) {
        if !self.read(id, [Kind::Load, Kind::LoadKept]) {
            self.compute(id);
        }
    }

    /// Emits the step that reads a leaf, or the one that reads a kept value, if the node is either.
    #[inline]
    fn read(&mut self, id: Id, [on_leaf, on_kept]: [Kind; 2]) -> bool {
        let (kind, index, constant) = match self.graph.node(id) {
            Node::Constant(bits) => (on_leaf, u32::MAX, f64::from_bits(bits)),
            Node::Input(slot) => (on_leaf, slot, 0.0),
            _ if self.costs[id.index()].is_kept => (on_kept, self.costs[id.index()].place, 0.0),
            _ => return false,
        };
        self.emit(kind, index, constant);
        true
    }

    fn compute(&mut self, id: Id) {
        match self.graph.node(id) {
            Node::Op(op @ (Op::Add | Op::Sub | Op::Mul | Op::Div), [x, y, _]) => {
                self.arithmetic(op, x, y);
            }
            _ => self.other_operation(id),
        }
    }

    fn other_operation(&mut self, id: Id) {
        match self.graph.node(id) {
            Node::Op(Op::Neg, [x, ..]) => {
                self.load(x);
                self.with_constant(Kind::Mul, -1.0);
            }
            Node::Op(Op::WholePower, [x, n, _]) => {
                let n = self.graph.constant(n).expect("folding makes it, for a constant exponent");
                self.load(x);
                let kind = match n {
                    2.0 => Kind::Square,
                    3.0 => Kind::Cube,
                    _ => Kind::WholePower,
                };
                self.with_constant(kind, n);
            }
            Node::Op(Op::If, [condition, yes, no]) => self.conditional(condition, yes, no),
            Node::Op(op, _) => {
                self.graph.operands(id).iter().for_each(|&operand| self.load(operand));
                self.emit(on_stack(op.untagged()), op as u32, 0.0);
            }
            Node::Element { first, length, index } => {
                self.load(index);
                self.emit(Kind::Element, first, length.into());
            }
            _ => unreachable!("leaves are read, and calls and tables are kept"),
        }
    }

    fn arithmetic(&mut self, op: Op, x: Id, y: Id) {
        let [left, right] = [x, y].map(|id| self.costs[id.index()]);
        // The value kept last may still be on the stack.
        let is_swapped = (right.registers, right.place) > (left.registers, left.place);
        let (first, second) = if is_swapped { (y, x) } else { (x, y) };
        if !self.read(first, [Kind::Load, Kind::LoadKept]) {
            self.compute(first);
        }
        // These have the same bits, and the fewer kinds of step make runs that are more often fused.
        match (op, self.graph.constant(y)) {
            (Op::Sub, Some(term)) => return self.with_constant(Kind::Add, -term),
            (Op::Div, Some(divisor)) => {
                if let Some(factor) = exact_reciprocal(divisor) {
                    return self.with_constant(Kind::Mul, factor);
                }
            }
            _ => {}
        }
        let [on_leaf, on_kept, on_top] = arithmetic(op, is_swapped);
        if !self.read(second, [on_leaf, on_kept]) {
            self.compute(second);
            self.emit(on_top, 0, 0.0);
        }
    }

    fn conditional(&mut self, condition: Id, yes: Id, no: Id) {
        self.load(condition);
        let to_no = self.jump(Kind::JumpUnless);
        self.load(yes);
        let to_end = self.jump(Kind::Jump);
        self.land(to_no);
        self.load(no);
        self.land(to_end);
    }

    fn jump(&mut self, kind: Kind) -> usize {
        self.emit(kind, 0, 0.0);
        self.program.instructions.len() - 1
    }

    fn land(&mut self, jump: usize) {
        self.program.instructions[jump].index = (self.program.instructions.len() - jump - 1) as u32;
        self.seal();
    }

    fn keep(&mut self) {
        self.emit(Kind::Keep, self.program.kept as u32, 0.0);
        self.program.kept += 1;
    }

    fn end_long_segment(&mut self) {
        if self.program.instructions.len() - self.program.last_segment >= SEGMENT_LENGTH {
            self.end_segment(None);
        }
    }

    fn end_segment(&mut self, call: Option<Call>) {
        self.seal();
        let instructions = self.program.last_segment..self.sealed;
        self.program.segments.push(Segment { instructions, call });
        self.program.last_segment = self.sealed;
    }

    /// Ends a stretch that is entered only at its start.
    fn seal(&mut self) {
        #[cfg(feature = "fused")]
        super::fusion::fuse(&mut self.program.instructions[self.sealed..]);
        self.sealed = self.program.instructions.len();
    }

    fn with_constant(&mut self, kind: Kind, constant: f64) {
        self.emit(kind, u32::MAX, constant);
    }

    #[inline]
    fn emit(&mut self, kind: Kind, index: u32, constant: f64) {
        self.program.instructions.push(Instruction {
            handler: kind.handler(),
            kind,
            index,
            constant: T::nearest(constant),
        });
    }
}
