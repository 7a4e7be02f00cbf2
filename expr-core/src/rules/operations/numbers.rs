//! Arithmetic: exact on integers, and on floats by the built-in table.

use super::order::{PAST_INTEGERS, numeric_order};
use super::{Computed, Note, Typed, attempt, present};
use crate::builtins::{Op, Values};
use crate::error::{Error, ErrorKind};
use crate::rules::absence::Present;
use crate::rules::mistake::Mistake;
use crate::rules::shape::{Base, Shape};
use crate::rules::value::Value;

/// Whether it gives one of its operands.
const fn picks(op: Op) -> bool {
    matches!(op, Op::Min | Op::Max | Op::Fmin | Op::Fmax | Op::Clamp)
}

/// Whether it gives an integer for integers.
const fn is_exact(op: Op) -> bool {
    use Op::*;
    matches!(op, Add | Sub | Mul | Rem | Mod | Neg | Abs | Sign)
        || matches!(op, Floor | Ceil | Round | Trunc | RoundTo)
        || picks(op)
        || op.is_bitwise()
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn compute<'a>(op: Op, operands: &[Value<'a>]) -> Computed<'a> {
    compute_on(op, [&operands[0], &operands[operands.len() / 2], &operands[operands.len() - 1]])
}

/// An operation with fewer operands has its last one repeated.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn compute_on<'a>(op: Op, [x, y, z]: [&Value<'a>; 3]) -> Computed<'a> {
    if let (Some(x), Some(y), Some(z), true) = (x.integer(), y.integer(), z.integer(), is_exact(op))
    {
        return on_integers(op, x, y, z).map(Value::Integer);
    }
    let (Some(a), Some(b), Some(c)) = (x.float(), y.float(), z.float()) else {
        let absence = are_present(&[x.by_parts(), y.by_parts(), z.by_parts()])?.err();
        return Ok(absence.map_or(Value::MISSING, Value::unknown));
    };
    if picks(op) && !(a.is_nan() || b.is_nan() || c.is_nan()) {
        return Ok(pick(op, [x, y, z]));
    }
    Ok(Value::Float(match op {
        Op::Add => f64::Add(a, b, c),
        Op::Sub => f64::Sub(a, b, c),
        Op::Mul => f64::Mul(a, b, c),
        Op::Div if b == 0.0 && x.integer().and(y.integer()).is_some() => {
            return Err(zero_divisor());
        }
        Op::Div => f64::Div(a, b, c),
        Op::Fmin | Op::Fmax => return Ok(if b.is_nan() { x } else { y }.by_parts()),
        _ if op.is_bitwise() => {
            on_integers(op, whole(x.by_parts())?, whole(y.by_parts())?, 0)? as f64
        }
        _ if op.has_fast_version() || op == Op::Log => by_library(op, [a, b, c]),
        _ => op.apply([a, b, c]),
    }))
}

/// An integer beside a float is not rounded. Of equals it is the first, as in a formula.
#[cfg_attr(not(debug_assertions), inline(always))]
fn pick<'a>(op: Op, [x, y, z]: [&Value<'a>; 3]) -> Value<'a> {
    let exceeds = |a, b| numeric_order(a, b).flatten().is_some_and(|order| order.is_gt());
    let picked = match op {
        Op::Clamp if exceeds(x, z) || exceeds(y, z) => z,
        Op::Min | Op::Fmin if exceeds(x, y) => y,
        Op::Max | Op::Fmax | Op::Clamp if exceeds(y, x) => y,
        _ => x,
    };
    picked.by_parts()
}

/// An optimiser that saw a constant operand here would compute the call its own way.
#[inline(never)]
fn by_library(op: Op, operands: [f64; 3]) -> f64 {
    core::hint::black_box(op).apply(operands)
}

pub(super) const fn result_type(op: Op, operands: &[Shape]) -> Typed {
    attempt!(on_numbers(operands, Shape::FLOAT));
    let (mut result, mut at) = (if is_exact(op) { Shape::INTEGER } else { Shape::FLOAT }, 0);
    let mut is_single = picks(op) || matches!(op, Op::Neg | Op::Abs);
    while at < operands.len() {
        result = match (result.base, operands[at].base) {
            (Base::Float, _) | (_, Base::Float) => Shape::FLOAT,
            (_, Base::Any) => Shape::ANY,
            _ => result,
        };
        is_single &= operands[at].is_single;
        at += 1;
    }
    Ok(Shape { is_single, ..result })
}

/// The `result`, if all operands may be numbers.
pub(super) const fn on_numbers(operands: &[Shape], result: Shape) -> Typed {
    let mut at = 0;
    while at < operands.len() {
        if !operands[at].may_be_number() {
            return Err(Mistake::NoNumber(operands[at]));
        }
        at += 1;
    }
    Ok(result)
}

/// What is neither a number nor absent is a mistake.
pub(crate) fn are_present(operands: &[Value<'_>]) -> Result<Present<()>, Error> {
    match operands.iter().find(|it| it.absence().is_none() && it.float().is_none()) {
        Some(other) => Err(Mistake::NoNumber(other.shape()).into_error()),
        None => Ok(operands.iter().find_map(Value::absence).map_or(Ok(()), Err)),
    }
}

/// `^`, as a formula with the same constants computes it.
#[cfg_attr(not(debug_assertions), inline(always))]
pub fn power<'a>(note: Note, base: Value<'a>, exponent: Value<'a>) -> Computed<'a> {
    let Note::Power(has_base, has_exponent) = note else {
        return compute(Op::Pow, &[base, exponent]);
    };
    match Op::power(base.float().filter(|_| has_base), exponent.float().filter(|_| has_exponent)) {
        Op::Exp2 => compute(Op::Exp2, &[exponent]),
        op => compute(op, &[base, exponent]),
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn on_integers(op: Op, x: i128, y: i128, z: i128) -> Result<i128, Error> {
    let value = match op {
        Op::Add => x.checked_add(y),
        Op::Sub => x.checked_sub(y),
        Op::Mul => x.checked_mul(y),
        Op::Neg => x.checked_neg(),
        Op::Abs => x.checked_abs(),
        Op::Rem | Op::Mod if y == 0 => return Err(zero_divisor()),
        Op::Rem => Some(remainder(x, y)),
        Op::Mod => Some(match remainder(x, y) {
            rest if rest != 0 && (rest < 0) != (y < 0) => rest + y,
            rest => rest,
        }),
        Op::Sign => Some(x.signum()),
        Op::Min | Op::Fmin => Some(x.min(y)),
        Op::Max | Op::Fmax => Some(x.max(y)),
        Op::Clamp => Some(x.max(y).min(z)),
        Op::RoundTo => round(x, y),
        Op::BitAnd => Some(x & y),
        Op::BitOr => Some(x | y),
        Op::Xor => Some(x ^ y),
        Op::BitNot => Some(!x),
        Op::ShiftLeft => x.checked_mul(1 << within(y, 0, 63)?),
        Op::ShiftRight => Some(x >> within(y, 0, 63)?),
        Op::Bit => Some(x >> within(y, 0, 63)? & 1),
        Op::Signed => Some(x << (128 - within(y, 1, 64)?) >> (128 - y)),
        _ => Some(x),
    };
    value.ok_or_else(overflow)
}

/// Processors divide 64 bits themselves, and 128 only through a call.
#[inline(always)]
fn remainder(x: i128, y: i128) -> i128 {
    match (u64::try_from(x), u64::try_from(y)) {
        (Ok(x), Ok(y)) => (x % y).into(),
        _ => x.wrapping_rem(y),
    }
}

/// Halves go away from 0.
fn round(x: i128, digits: i128) -> Option<i128> {
    let zeros = digits.clamp(-39, 0).unsigned_abs() as u32;
    let Some(unit) = 10_i128.checked_pow(zeros) else { return Some(0) };
    let rest = x % unit;
    (x - rest).checked_add(if rest.abs() >= unit - rest.abs() { unit * rest.signum() } else { 0 })
}

/// `int(x)` and `div(a, b)`.
pub(super) fn truncate<'a>(operands: &[Value<'a>]) -> Computed<'a> {
    present!(are_present(operands)?);
    let (x, y) = (operands[0], operands.get(1).copied().unwrap_or(Value::Integer(1)));
    match (x.integer(), y.integer(), x.float().zip(y.float())) {
        (_, _, Some((_, 0.0))) => Err(zero_divisor()),
        (Some(x), Some(y), _) => x.checked_div(y).ok_or_else(overflow),
        (_, _, floats) => {
            let quotient = floats.map_or(f64::NAN, |(x, y)| x / y);
            whole(Value::Float(Op::Trunc.apply([quotient; 3])))
        }
    }
    .map(Value::Integer)
}

/// The integer that a float is, if there is one.
pub(super) fn exactly(float: f64) -> Option<i128> {
    let integer = float as i128;
    (integer as f64 == float && float < PAST_INTEGERS).then_some(integer)
}

/// A number that must be whole, as an integer.
pub(super) fn whole(number: Value<'_>) -> Result<i128, Error> {
    let float = number.float().unwrap_or(f64::NAN);
    match number.integer().or_else(|| exactly(float)) {
        Some(integer) => Ok(integer),
        None if float.is_finite() && float.abs() >= PAST_INTEGERS => Err(overflow()),
        None => Err(arithmetic(&format_args!("{float} is no whole number"))),
    }
}

#[inline(always)]
fn within(count: i128, least: i128, most: i128) -> Result<u32, Error> {
    #[cold]
    fn outside(count: i128, least: i128, most: i128) -> Error {
        arithmetic(&format_args!("a count of bits must be from {least} to {most}, got {count}"))
    }
    if (least..=most).contains(&count) {
        Ok(count as u32)
    } else {
        Err(outside(count, least, most))
    }
}

#[cold]
fn overflow() -> Error {
    arithmetic(&"the integer overflows 128 bits").with_hint("multiply by `1.0` to go on in floats")
}

#[cold]
fn zero_divisor() -> Error {
    arithmetic(&"an integer cannot be divided by 0")
}

fn arithmetic(cause: &dyn core::fmt::Display) -> Error {
    Error::new(ErrorKind::Arithmetic, cause)
}
