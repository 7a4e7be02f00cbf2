//! Closures specialised on their operations and on where each operand lives.
//!
//! An interpreter's time goes to dispatch, so each closure here does two operations where it
//! can, and reads constants and slots without asking which they are. That takes about a thousand
//! small functions, which is why this is a feature that the macro crate leaves off.

use super::scalar::{Code, Compiler, Operand};
use crate::builtins::{Op, value};
use crate::graph::fold::exact_reciprocal;
use crate::graph::{Id, Node};
use alloc::boxed::Box;

/// An operand whose kind is known from its type.
trait Source: Send + Sync + 'static {
    fn get(&self, frame: &[f64]) -> f64;
}

impl Source for f64 {
    #[inline(always)]
    fn get(&self, _: &[f64]) -> f64 {
        *self
    }
}

impl Source for usize {
    #[inline(always)]
    fn get(&self, frame: &[f64]) -> f64 {
        frame[*self]
    }
}

impl Source for Code {
    #[inline(always)]
    fn get(&self, frame: &[f64]) -> f64 {
        self(frame)
    }
}

/// One of the functions in [`value`], each of which has a type of its own.
trait Value: Fn(f64, f64, f64) -> f64 + Send + Sync + Copy + 'static {}

impl<F: Fn(f64, f64, f64) -> f64 + Send + Sync + Copy + 'static> Value for F {}

/// Repeats `$body` for each kind of each operand.
macro_rules! by_kind {
    (=> $body:expr) => { $body };
    ($operand:ident $($rest:ident)* => $body:expr) => {
        match $operand {
            Operand::Constant($operand) => by_kind!($($rest)* => $body),
            Operand::Slot($operand) => by_kind!($($rest)* => $body),
            Operand::Code($operand) => by_kind!($($rest)* => $body),
        }
    };
}

/// Repeats `$body` with `$value` as each of the listed operations; `None` for any other.
macro_rules! by_op {
    ($op:expr, [$($name:ident)*], $value:ident => $body:expr) => {
        match $op {
            $(Op::$name => {
                let $value = value::$name;
                Some($body)
            })*
            _ => None,
        }
    };
}

macro_rules! by_arithmetic {
    ($op:expr, $value:ident => $body:expr) => {
        by_op!($op, [Add Sub Mul Div], $value => $body)
    };
}

/// A side of an arithmetic operation, before it is compiled.
#[derive(Clone, Copy)]
enum Side {
    Node(Id),
    Constant(f64),
}

impl Compiler<'_> {
    pub(super) fn fused(&self, id: Id) -> Option<Code> {
        if let Some((outer, left, right)) = self.arithmetic(id) {
            return self.arithmetic_code(outer, left, right);
        }
        let Node::Op(op, [x, y, _]) = self.graph.node(id) else { return None };
        match (op, self.graph.constant(y)) {
            (Op::WholePower, Some(2.0)) => self.unary(x, |x, _, _| value::WholePower(x, 2.0, 0.0)),
            (Op::WholePower, Some(3.0)) => self.unary(x, |x, _, _| value::WholePower(x, 3.0, 0.0)),
            _ if op.row().operands == 1 => self.common_unary(op, x),
            _ => self.common_binary(op, x, y),
        }
    }

    /// The node as `+`, `-`, `*` or `/`, if it is one.
    #[inline]
    fn arithmetic(&self, id: Id) -> Option<(Op, Side, Side)> {
        let Node::Op(op, [x, y, _]) = self.graph.node(id) else { return None };
        let (left, right) = (Side::Node(x), Side::Node(y));
        match (op, self.graph.constant(y)) {
            (Op::Div, Some(divisor)) if let Some(factor) = exact_reciprocal(divisor) => {
                Some((Op::Mul, left, Side::Constant(factor)))
            }
            (Op::Add | Op::Sub | Op::Mul | Op::Div, _) => Some((op, left, right)),
            (Op::WholePower, Some(2.0)) if self.slot(x).is_some() => Some((Op::Mul, left, left)),
            (Op::Neg, _) => Some((Op::Mul, left, Side::Constant(-1.0))),
            _ => None,
        }
    }

    /// The side as arithmetic that can be done in its user's closure.
    #[inline]
    fn inner(&self, side: Side) -> Option<(Op, Side, Side)> {
        match side {
            Side::Node(id) if self.slot(id).is_none() => self.arithmetic(id),
            _ => None,
        }
    }

    fn side(&self, side: Side) -> Operand {
        match side {
            Side::Node(id) => self.operand(id),
            Side::Constant(value) => Operand::Constant(value),
        }
    }

    fn arithmetic_code(&self, outer: Op, left: Side, right: Side) -> Option<Code> {
        if let Some((inner, a, b)) = self.inner(left) {
            left_pair(outer, inner, [a, b, right].map(|side| self.side(side)))
        } else if let Some((inner, b, c)) = self.inner(right) {
            right_pair(outer, inner, [left, b, c].map(|side| self.side(side)))
        } else {
            let operands = [self.side(left), self.side(right)];
            by_arithmetic!(outer, f => binary(f, operands))
        }
    }

    fn common_unary(&self, op: Op, x: Id) -> Option<Code> {
        by_op!(op, [Sqrt Sin Cos Tan Exp Ln Abs Tanh], f => self.unary(x, f))?
    }

    fn common_binary(&self, op: Op, x: Id, y: Id) -> Option<Code> {
        by_op!(
            op,
            [Pow WholePower Min Max Less LessOrEqual Greater GreaterOrEqual Equal NotEqual],
            f => binary(f, [self.operand(x), self.operand(y)])
        )
    }

    /// A function of one operand, with that operand's arithmetic in the same closure.
    fn unary(&self, x: Id, f: impl Value) -> Option<Code> {
        match self.inner(Side::Node(x)) {
            Some((inner, a, b)) => {
                let operands = [self.side(a), self.side(b)];
                by_arithmetic!(inner, g => binary(move |a, b, _| f(g(a, b, 0.0), 0.0, 0.0), operands))
            }
            None => Some(binary(f, [self.operand(x), Operand::Constant(0.0)])),
        }
    }
}

fn binary(f: impl Value, [a, b]: [Operand; 2]) -> Code {
    by_kind!(a b => Box::new(move |frame| f(a.get(frame), b.get(frame), 0.0)))
}

fn ternary(f: impl Value, [a, b, c]: [Operand; 3]) -> Code {
    by_kind!(a b c => Box::new(move |frame| f(a.get(frame), b.get(frame), c.get(frame))))
}

/// `(a inner b) outer c`
fn left_pair(outer: Op, inner: Op, operands: [Operand; 3]) -> Option<Code> {
    by_arithmetic!(outer, f => by_arithmetic!(inner, g => {
        ternary(move |a, b, c| f(g(a, b, 0.0), c, 0.0), operands)
    }))?
}

/// `a outer (b inner c)`
fn right_pair(outer: Op, inner: Op, [a, b, c]: [Operand; 3]) -> Option<Code> {
    if matches!(outer, Op::Add | Op::Mul) {
        return left_pair(outer, inner, [b, c, a]);
    }
    by_op!(outer, [Sub Div], f => by_arithmetic!(inner, g => {
        ternary(move |b, c, a| f(a, g(b, c, 0.0), 0.0), [b, c, a])
    }))?
}
