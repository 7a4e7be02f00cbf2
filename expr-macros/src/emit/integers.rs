//! Finds the operations on integers that would go wrong if the integers became floats first.
//!
//! Two timestamps can be one float. So a difference, comparison or remainder of integers that the
//! float may not hold is taken in integer arithmetic, and only its result is rounded.

use crate::read::types::Element;
use crate::read::{Call, Job};
use expr_core::__private::{Code, FIRST_PART, Graph, Id, Node, Op, Origin, Shape};

/// No larger tree is written out again on integers.
const LARGEST_TREE: usize = 16;
/// A subscript is written several times over, so it must be small.
const LARGEST_SUBSCRIPT: usize = 4;
/// What a 128-bit integer, or one of unknown type, is checked to stay below inside a tree. It
/// leaves room for a factor of 10⁹.
pub(super) const CHECKED_RANGE: f64 = 1e27;
/// Well within an `i128`.
pub(super) const WIDEST_RANGE: f64 = 1e37;

/// A node that is an integer, or is one if its leaves turn out to be.
#[derive(Clone, Copy)]
pub(super) struct Whole {
    /// The largest magnitude that it can have, and that anything in its tree can.
    range: f64,
    pub(super) peak: f64,
    /// Its value, if that is written in the call.
    pub(super) constant: Option<i128>,
    /// Whether only rustc knows the type of one of its leaves.
    pub(super) is_unknown: bool,
    /// Whether it is known that it can be negative.
    pub(super) is_signed: bool,
    /// Whether it reads a column of `batch!`.
    has_column: bool,
    size: usize,
}

impl Whole {
    const UNKNOWN: Self = Self { is_unknown: true, ..Self::leaf(CHECKED_RANGE, false) };

    const fn leaf(range: f64, is_signed: bool) -> Self {
        let (constant, is_unknown, has_column) = (None, false, false);
        Self { range, peak: range, constant, is_unknown, is_signed, has_column, size: 1 }
    }

    fn constant(value: i128) -> Option<Self> {
        let range = value.unsigned_abs() as f64;
        (range <= WIDEST_RANGE)
            .then(|| Self { constant: Some(value), ..Self::leaf(range, value < 0) })
    }

    fn of_float(value: f64) -> Option<Self> {
        Self::constant(value as i128).filter(|_| value % 1.0 == 0.0)
    }

    pub(super) fn is_leaf(self) -> bool {
        self.size == 1
    }

    /// Whether it is a leaf that has to be held to [`CHECKED_RANGE`].
    pub(super) fn is_unbounded(self) -> bool {
        self.is_leaf() && self.constant.is_none() && self.range >= CHECKED_RANGE
    }
}

pub(super) struct Integers {
    wholes: Vec<Option<Whole>>,
    is_exact: Vec<bool>,
    /// Whether each node lies in the tree of an exact one.
    is_read: Vec<bool>,
}

impl Integers {
    pub(super) fn find(call: &Call, code: &Code) -> Self {
        let (graph, exact_range) = (&code.graph, call.signature.exact_range());
        let (mut wholes, mut is_exact) = (Vec::<Option<Whole>>::new(), Vec::new());
        let mut sizes = Vec::<usize>::new();
        for id in graph.ids() {
            let operands = graph.operands(id);
            sizes.push(operands.iter().fold(1, |size, it| sizes[it.index()].saturating_add(size)));
            let pair = || Some([wholes[operands[0].index()]?, wholes[operands.last()?.index()]?]);
            let (whole, needs_exactness) = match graph.node(id) {
                Node::Constant(bits) => (Whole::of_float(f64::from_bits(bits)), false),
                Node::Input(slot @ ..FIRST_PART) => {
                    (variable(call, call.plan.owner(slot).0), false)
                }
                Node::Element { first, index, .. } if sizes[index.index()] <= LARGEST_SUBSCRIPT => {
                    (variable(call, call.plan.owner(first).0), false)
                }
                Node::Call(number) => {
                    let is_operand = graph.call(number).0 >= call.input.named.len();
                    let is_primitive = call.job != Job::Columns && call.signature.generic.is_none();
                    ((is_operand && is_primitive).then_some(Whole::UNKNOWN), false)
                }
                Node::Op(Op::If | Op::Clamp, _) => (choice(graph, &wholes, id), false),
                Node::Op(op, _) => pair().map_or((None, false), |pair| {
                    (operation(op, pair), would_go_wrong(op, pair, exact_range))
                }),
                _ => (None, false),
            };
            wholes.push(whole);
            is_exact.push(needs_exactness);
        }
        let mut is_read = is_exact.clone();
        for id in graph.ids().rev() {
            if is_read[id.index()] && matches!(graph.node(id), Node::Op(..)) {
                graph.operands(id).iter().for_each(|operand| is_read[operand.index()] = true);
            }
        }
        Self { wholes, is_exact, is_read }
    }

    /// The operands of a node that is computed on integers.
    pub(super) fn exact(&self, code: &Code, id: Id) -> Option<[Whole; 2]> {
        let operands = Some(code.graph.operands(id)).filter(|_| self.is_exact[id.index()])?;
        Some([self.whole(operands[0])?, self.whole(operands[1])?])
    }

    /// Whether a node is computed on the integers of a column.
    pub(super) fn reads_column(&self, code: &Code, id: Id) -> bool {
        self.exact(code, id).is_some_and(|operands| operands.iter().any(|it| it.has_column))
    }

    /// The nodes in their order, less those that only such nodes need.
    pub(super) fn outside_columns(&self, code: &Code) -> Vec<Id> {
        let (graph, mut is_needed) = (&code.graph, vec![false; code.graph.len()]);
        code.results.iter().for_each(|result| is_needed[result.index()] = true);
        for id in graph.ids().rev() {
            is_needed[id.index()] |= matches!(graph.node(id), Node::Call(_));
            if is_needed[id.index()] && !self.reads_column(code, id) {
                graph.operands(id).iter().for_each(|operand| is_needed[operand.index()] = true);
            }
        }
        graph.ids().filter(|id| is_needed[id.index()]).collect()
    }

    pub(super) fn whole(&self, id: Id) -> Option<Whole> {
        self.wholes[id.index()]
    }

    pub(super) fn is_read(&self, id: Id) -> bool {
        self.is_read[id.index()]
    }
}

/// A variable, or an element of it.
fn variable(call: &Call, position: usize) -> Option<Whole> {
    let variable = &call.plan.variables[position];
    if let Origin::Named(argument) = variable.origin {
        if let Some(digits) = call.input.named[argument].bare_number() {
            return digits
                .parse()
                .map_or_else(|_| Whole::of_float(digits.parse().ok()?), Whole::constant);
        }
    }
    if variable.origin != Origin::Parameter {
        let is_primitive = variable.shape == Shape::Scalar && call.signature.generic.is_none();
        return is_primitive.then_some(Whole::UNKNOWN);
    }
    let leaf = match call.signature.types.get(position)?.element {
        Element::Integer { bits, is_signed } => Whole::leaf(
            2_f64.powi((bits - u32::from(is_signed)) as i32).min(CHECKED_RANGE),
            is_signed,
        ),
        Element::Bool => Whole::leaf(1.0, false),
        _ => return None,
    };
    Some(Whole { has_column: call.job == Job::Columns, ..leaf })
}

/// `clamp`, or a conditional on integers. Either is one of its operands, as the greatest would be.
fn choice(graph: &Graph, wholes: &[Option<Whole>], id: Id) -> Option<Whole> {
    let operands = graph.operands(id);
    let first = match (graph.node(id), graph.node(operands[0])) {
        (Node::Op(Op::If, _), Node::Op(op, _)) if op.is_comparison() => graph.operands(operands[0]),
        _ => &operands[..1],
    };
    let mut all = first.iter().chain(&operands[1..]).map(|it| wholes[it.index()]);
    let start = all.next()??;
    all.try_fold(start, |greatest, next| operation(Op::Max, [greatest, next?]))
}

/// An operation on one operand has it twice.
fn operation(op: Op, [left, right]: [Whole; 2]) -> Option<Whole> {
    let range = match op {
        Op::Add | Op::Sub => left.range + right.range,
        Op::Mul => left.range * right.range,
        Op::Rem | Op::Mod => right.range,
        Op::Neg | Op::Abs | Op::Min | Op::Max | Op::Fmin | Op::Fmax => left.range.max(right.range),
        _ => return None,
    };
    let size = 1 + left.size + if matches!(op, Op::Neg | Op::Abs) { 0 } else { right.size };
    (range <= WIDEST_RANGE && size <= LARGEST_TREE).then_some(Whole {
        range,
        peak: range.max(left.peak).max(right.peak),
        constant: None,
        is_unknown: left.is_unknown || right.is_unknown,
        is_signed: left.is_signed || right.is_signed || matches!(op, Op::Sub | Op::Neg),
        has_column: left.has_column || right.has_column,
        size,
    })
}

/// Whether floats could give a result that is off by more than its last bit or two.
fn would_go_wrong(op: Op, pair @ [left, right]: [Whole; 2], exact_range: f64) -> bool {
    let is_wide = |it: &Whole| it.range > exact_range;
    // Nothing cancels beside a small number. A narrow column beside a capture, which is most likely
    // a float, counts as one and so keeps its vector loop.
    let has_unknown = left.is_unknown || right.is_unknown;
    let is_small = |it: &Whole| {
        (it.constant.is_some() || it.has_column && has_unknown) && it.range < exact_range / 2.0
    };
    let may_cancel = pair.iter().any(is_wide) && !pair.iter().any(is_small);
    match op {
        Op::Sub => may_cancel,
        Op::Add => may_cancel && (left.is_signed || right.is_signed),
        Op::Rem | Op::Mod => is_wide(&left) && right.constant != Some(0),
        // Rounding keeps an integer on its side of any that the float holds, but for the last.
        _ => op.is_comparison() && may_cancel && pair.iter().all(|it| it.range >= exact_range),
    }
}
