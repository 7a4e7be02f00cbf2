//! Finds the operations on integers that would go wrong if the integers became floats first.
//!
//! Two timestamps can be one float. So a difference, comparison or remainder of integers that the
//! float may not hold is taken in integer arithmetic, and only its result is rounded.

use crate::read::Call;
use crate::read::types::Element;
use expr_core::__private::{Caret, FIRST_PART, Graph, Id, Leaf, Node, Op, Origin, Shape};

/// The largest tree of captures that is written out again on integers. Most are of floats.
const LARGEST_TREE: usize = 16;
/// What an integer of unknown type is checked to stay below inside a tree. It leaves room for a
/// factor of 10⁹.
pub(super) const CHECKED_RANGE: f64 = 1e27;
/// Well within an `i128`.
pub(super) const LONG_RANGE: f64 = 1e37;

/// A node that is an integer, or is one if its leaves turn out to be.
#[derive(Clone, Copy, Default)]
pub(super) struct Whole {
    /// The largest magnitude that it can have, and that anything in its tree can.
    pub(super) range: f64,
    pub(super) peak: f64,
    /// Its value, if that is written in the call.
    pub(super) constant: Option<i128>,
    /// Whether only rustc knows the type of one of its leaves.
    pub(super) is_unknown: bool,
    /// Whether it is known that it can be negative.
    pub(super) is_signed: bool,
    /// Whether an element that it reads may be missing, or a divisor be 0.
    pub(super) may_fail: bool,
    has_parameter: bool,
    operations: usize,
}

impl Whole {
    fn leaf(range: f64) -> Self {
        Self { range, peak: range, ..Self::default() }
    }

    fn unknown() -> Self {
        Self { is_unknown: true, ..Self::leaf(CHECKED_RANGE) }
    }

    fn constant(value: i128) -> Self {
        let leaf = Self::leaf(value.unsigned_abs() as f64);
        Self { constant: Some(value), is_signed: value < 0, ..leaf }
    }

    fn of_float(value: f64) -> Option<Self> {
        (value % 1.0 == 0.0 && value.abs() <= LONG_RANGE).then(|| Self::constant(value as i128))
    }

    /// Whether it is made of integer parameters, and so is an integer for certain.
    pub(super) fn is_declared(self) -> bool {
        self.has_parameter && !self.is_unknown
    }

    pub(super) fn may_be_zero(self) -> bool {
        self.constant.is_none_or(|it| it == 0)
    }

    /// How many operations are written where it is read. What is declared can be a statement.
    fn size(self) -> usize {
        if self.is_declared() { 1 } else { 1 + self.operations }
    }
}

pub(super) struct Integers {
    wholes: Vec<Option<Whole>>,
    is_exact: Vec<bool>,
    /// Whether each node is a subscript that the float could round to another element.
    is_wide_subscript: Vec<bool>,
    /// Whether each node lies in the tree of an exact one, or of such a subscript.
    is_read: Vec<bool>,
    /// Whether each node would be written several times over, unless it were a statement.
    is_repeated: Vec<bool>,
}

impl Integers {
    pub(super) fn find(call: &Call, graph: &Graph) -> Self {
        let (mut wholes, none) = (Vec::<Option<Whole>>::new(), vec![false; graph.len()]);
        let (mut is_exact, exact_range) = (none.clone(), call.signature.exact_range());
        for id in graph.ids() {
            if let (Node::Op(op, _), [left, right]) = (graph.node(id), graph.operands(id)) {
                let pair = wholes[left.index()].zip(wholes[right.index()]);
                is_exact[id.index()] =
                    pair.is_some_and(|pair| would_go_wrong(op, pair.into(), exact_range));
            }
            wholes.push(whole(call, graph, &wholes, id));
        }
        let mut is_wide_subscript = none.clone();
        // No slice is too long for an `f64`.
        if call.signature.exact_bits() < f64::MANTISSA_DIGITS {
            for id in subscripts(call, graph) {
                is_wide_subscript[id.index()] =
                    wholes[id.index()].is_some_and(|it| it.range > exact_range);
            }
        }
        let (is_read, is_repeated) = (is_wide_subscript.clone(), none);
        let mut integers = Self { wholes, is_exact, is_wide_subscript, is_read, is_repeated };
        graph.ids().rev().for_each(|id| integers.mark_operands(graph, id));
        integers
    }

    fn mark_operands(&mut self, graph: &Graph, id: Id) {
        let may_fail = self.wide_subscript(id).is_some_and(|it| it.may_fail);
        let mut repeated = Vec::from_iter(may_fail.then_some(id));
        if let Some(pair) = self.exact(graph, id) {
            graph.operands(id).iter().for_each(|it| self.is_read[it.index()] = true);
            let is_checked =
                matches!(graph.node(id), Node::Op(Op::Rem | Op::Mod, _)) && pair[1].may_be_zero();
            // The floats stand in where the integers fail.
            if is_checked || pair.iter().any(|it| it.may_fail) {
                repeated.extend(graph.operands(id));
            }
        }
        if self.is_read[id.index()] {
            integer_operands(graph, id).iter().for_each(|it| self.is_read[it.index()] = true);
            match graph.node(id) {
                Node::Op(Op::If, [first, ..]) | Node::Element { index: first, .. } => {
                    repeated.push(first);
                }
                Node::Op(Op::Rem | Op::Mod, [_, divisor, _]) => repeated.push(divisor),
                Node::Op(op, _) if op.is_condition() => repeated.push(id),
                _ => {}
            }
        }
        for id in repeated.into_iter().filter(|&id| !graph.operands(id).is_empty()) {
            self.is_repeated[id.index()] = true;
        }
    }

    /// The operands of a node that is computed on integers.
    pub(super) fn exact(&self, graph: &Graph, id: Id) -> Option<[Whole; 2]> {
        let operands = Some(graph.operands(id)).filter(|_| self.is_exact[id.index()])?;
        Some([self.whole(operands[0])?, self.whole(operands[1])?])
    }

    /// Whether a node is computed on integer parameters, and is no part of a larger such tree.
    pub(super) fn is_outermost(&self, graph: &Graph, id: Id) -> bool {
        let pair = self.exact(graph, id).filter(|_| !self.is_read(id));
        pair.is_some_and(|pair| pair.iter().any(|it| it.has_parameter))
    }

    /// A subscript that is computed on integers.
    pub(super) fn wide_subscript(&self, id: Id) -> Option<Whole> {
        self.whole(id).filter(|_| self.is_wide_subscript[id.index()])
    }

    pub(super) fn whole(&self, id: Id) -> Option<Whole> {
        self.wholes[id.index()]
    }

    pub(super) fn is_read(&self, id: Id) -> bool {
        self.is_read[id.index()]
    }

    pub(super) fn is_repeated(&self, id: Id) -> bool {
        self.is_repeated[id.index()]
    }

    fn read(&self) -> impl Iterator<Item = Whole> {
        self.wholes.iter().zip(&self.is_read).filter_map(|(it, &is_read)| it.filter(|_| is_read))
    }

    /// The largest magnitude that any of the integer arithmetic can meet.
    pub(super) fn peak(&self) -> f64 {
        self.read().map(|it| it.peak).fold(0.0, f64::max)
    }

    /// About how many branches that arithmetic has: one for each rounding, and for each wide step.
    pub(super) fn branch_count(&self) -> usize {
        let exact = self.is_exact.iter().filter(|&&is_exact| is_exact);
        exact.count() + self.read().filter(|it| it.peak > LONG_RANGE).count()
    }

    /// Whether any of it may depend on a parameter.
    pub(super) fn may_vary(&self) -> bool {
        self.read().any(|it| it.has_parameter) || self.is_repeated.contains(&true)
    }
}

/// The integers that an integer is computed from. A leaf has none, and a condition is a leaf.
fn integer_operands(graph: &Graph, id: Id) -> &[Id] {
    match graph.node(id) {
        Node::Op(Op::If, _) => &graph.operands(id)[1..],
        Node::Op(op, _) if !op.is_condition() => graph.operands(id),
        _ => &[],
    }
}

pub(super) fn is_leaf(graph: &Graph, id: Id) -> bool {
    integer_operands(graph, id).is_empty()
}

/// The carets whose operands may both be integers. A `bool` is none, nor is a number in the call.
pub(super) fn doubtful_carets(call: &Call) -> impl Iterator<Item = &Caret> {
    let may_be_integer = |&leaf: &Leaf| {
        let whole = match leaf {
            Leaf::Input(slot) => variable(call, call.plan.owner(slot).0),
            Leaf::Call(function) => result(call, function),
        };
        whole.is_some_and(|it| it.constant.is_none() && it.range > 1.0)
    };
    call.plan.carets.iter().filter(move |caret| caret.operands.iter().all(may_be_integer))
}

/// The nodes that say which element of an array or of an operand to read.
fn subscripts(call: &Call, graph: &Graph) -> impl Iterator<Item = Id> {
    graph.ids().flat_map(|id| match graph.node(id) {
        Node::Element { index, .. } => vec![index],
        Node::Call(number) => {
            let (function, _, arguments) = graph.call(number);
            let marked = arguments.iter().zip(call.are_subscripts(function));
            marked.filter_map(|(&id, is_subscript)| is_subscript.then_some(id)).collect()
        }
        _ => Vec::new(),
    })
}

fn whole(call: &Call, graph: &Graph, wholes: &[Option<Whole>], id: Id) -> Option<Whole> {
    match graph.node(id) {
        Node::Constant(bits) => Whole::of_float(f64::from_bits(bits)),
        Node::Input(slot @ ..FIRST_PART) => variable(call, call.plan.owner(slot).0),
        Node::Element { first, .. } => {
            Some(Whole { may_fail: true, ..variable(call, call.plan.owner(first).0)? })
        }
        Node::Call(number) => result(call, graph.call(number).0),
        Node::Op(op, _) if op.is_condition() => Some(Whole::leaf(1.0)),
        Node::Op(op, _) => {
            let operands = integer_operands(graph, id).iter().map(|it| wholes[it.index()]);
            operation(op, &operands.collect::<Option<Vec<_>>>()?)
        }
        _ => None,
    }
}

/// What a function gives. A named one gives the float, and an operand any number.
fn result(call: &Call, function: usize) -> Option<Whole> {
    (function >= call.input.named.len()).then(|| Whole { may_fail: true, ..Whole::unknown() })
}

/// A variable, or an element of it.
fn variable(call: &Call, position: usize) -> Option<Whole> {
    let variable = &call.plan.variables[position];
    if let Origin::Named(argument) = variable.origin {
        if let Some(digits) = call.input.named[argument].bare_number() {
            let integer = digits.parse().ok().map(Whole::constant);
            return integer.or_else(|| Whole::of_float(digits.parse().ok()?));
        }
    }
    if variable.origin != Origin::Parameter {
        return (variable.shape == Shape::Scalar).then(Whole::unknown);
    }
    let (bits, is_signed) = match call.signature.types.get(position)?.element {
        Element::Integer { bits, is_signed } => (bits - u32::from(is_signed), is_signed),
        Element::Bool => (0, false),
        _ => return None,
    };
    let (leaf, may_fail) = (Whole::leaf(2_f64.powi(bits as i32)), variable.shape == Shape::Slice);
    Some(Whole { is_signed, may_fail, has_parameter: true, ..leaf })
}

fn operation(op: Op, operands: &[Whole]) -> Option<Whole> {
    use Op::*;
    let any = |holds: fn(&Whole) -> bool| operands.iter().any(holds);
    let (ranges, last) = (operands.iter().map(|it| it.range), operands.last()?);
    let range = match op {
        Add | Sub => ranges.sum(),
        Mul => ranges.product(),
        Rem | Mod => last.range,
        Neg | Abs | Min | Max | Fmin | Fmax | Clamp | If | Index => ranges.fold(0.0, f64::max),
        _ => return None,
    };
    let may_divide_by_zero = matches!(op, Rem | Mod) && last.may_be_zero();
    let whole = Whole {
        range,
        peak: operands.iter().map(|it| it.peak).fold(range, f64::max),
        constant: None,
        is_unknown: any(|it| it.is_unknown),
        is_signed: any(|it| it.is_signed) || matches!(op, Sub | Neg),
        may_fail: any(|it| it.may_fail) || may_divide_by_zero,
        has_parameter: any(|it| it.has_parameter),
        operations: operands.iter().map(|it| it.size()).sum(),
    };
    // Captures alone never bring in the code for wide integers, which floats would have to carry.
    let is_plain = range <= LONG_RANGE || any(|it| it.peak > LONG_RANGE);
    (whole.is_declared() || is_plain && whole.size() <= LARGEST_TREE).then_some(whole)
}

/// Whether floats could give a result that is off by more than its last bit or two.
fn would_go_wrong(op: Op, pair @ [left, right]: [Whole; 2], exact_range: f64) -> bool {
    let is_wide = |it: &Whole| it.range > exact_range;
    // Nothing cancels beside a small number. So a narrow parameter counts as one beside a capture,
    // which is most likely a float.
    let has_unknown = left.is_unknown || right.is_unknown;
    let is_small = |it: &Whole| (!it.has_parameter || has_unknown) && it.range < exact_range / 2.0;
    let may_cancel = pair.iter().any(is_wide) && !pair.iter().any(is_small);
    match op {
        Op::Sub => may_cancel,
        Op::Add => may_cancel && (left.is_signed || right.is_signed),
        Op::Rem | Op::Mod => is_wide(&left) && right.constant != Some(0),
        // Rounding keeps an integer on its side of any that the float holds, but for the last.
        _ => op.is_comparison() && may_cancel && pair.iter().all(|it| it.range >= exact_range),
    }
}
