//! Lists of numbers as vectors and as look-up tables, in the order of operations that formulas use.

use super::{Computed, Operation, Typed, attempt, numbers, present};
use crate::builtins::standalone::double::knots;
use crate::builtins::{Curve, Op, pchip};
use crate::error::{Error, ErrorKind};
use crate::resolve::vectors::unequal_lengths;
use crate::rules::mistake::{A_LIST, Mistake, expected};
use crate::rules::value::{Items, Value};
use crate::rules::{context::Context, shape::Shape};
use bumpalo::Bump;

/// How many of the first operands are numbers. The rest are lists.
const fn numbers_of(operation: Operation) -> usize {
    if let Operation::Table(curve) = operation { curve.axes() } else { 0 }
}

pub(super) const fn result_type(operation: Operation, operands: &[Shape]) -> Typed {
    let mut at = 0;
    while at < operands.len() {
        let number = match operands[at].element() {
            _ if at < numbers_of(operation) => operands[at],
            Some(element) => element,
            None => return Err(Mistake::Expected(A_LIST, operands[at])),
        };
        attempt!(numbers::on_numbers(&[number], Shape::FLOAT));
        at += 1;
    }
    Ok(if matches!(operation, Operation::Cross) { Shape::FLOAT.list() } else { Shape::FLOAT })
}

/// A list that is read as floats. It remembers the last element that was none.
struct Floats<'a, 'c> {
    items: Items<'a>,
    arena: &'a Bump,
    stray: &'c core::cell::Cell<Option<Value<'a>>>,
}

impl Floats<'_, '_> {
    fn at(&self, index: usize) -> f64 {
        let value = self.items.at(index, self.arena);
        value.float().unwrap_or_else(|| {
            self.stray.set(Some(value));
            f64::NAN
        })
    }

    fn length(&self) -> usize {
        self.items.length()
    }
}

pub(super) fn compute<'a>(
    operation: Operation,
    operands: &[Value<'a>],
    context: &mut Context<'a>,
) -> Computed<'a> {
    let (point, lists) = operands.split_at(numbers_of(operation));
    let is_no_list = |list: &&Value<'_>| list.items().is_none() && list.absence().is_none();
    if let Some(other) = lists.iter().find(is_no_list) {
        return Err(expected(A_LIST, other));
    }
    present!(numbers::are_present(point)?);
    present!(lists.iter().find_map(Value::absence).map_or(Ok(()), Err));
    let (arena, stray) = (context.arena, &core::cell::Cell::new(None));
    let [u, v, w] = [0, 1, 2].map(|at| {
        let items = lists[at.min(lists.len() - 1)].items().unwrap_or(Items::Made(&[]));
        Floats { items, arena, stray }
    });
    let value = match operation {
        Operation::Table(curve) => {
            let [x, y] =
                [point[0], point[point.len() - 1]].map(|it| it.float().unwrap_or(f64::NAN));
            Curve::check_lengths(&[u.length(), v.length()][..curve.axes()], w.length())?;
            Value::Float(if x.is_nan() || y.is_nan() {
                f64::NAN
            } else {
                look_up(curve, [x, y], [&u, &v, &w]).unwrap_or(f64::NAN)
            })
        }
        _ if u.length() != v.length() => return Err(unequal_lengths(u.length(), v.length())),
        Operation::Cross if u.length() != 3 => {
            let cause = alloc::format!("`cross` takes vectors of 3 elements, got {}", u.length());
            return Err(Error::new(ErrorKind::InvalidVector, cause));
        }
        Operation::Cross => {
            let part = |[i, j]: [usize; 2]| Value::Float(u.at(i) * v.at(j) - u.at(j) * v.at(i));
            context.list(&[[1, 2], [2, 0], [0, 1]].map(part))?
        }
        _ => {
            context.spend(u.length())?;
            let products = (0..u.length()).map(|at| u.at(at) * v.at(at));
            let dot = products.reduce(|sum, product| sum + product).unwrap_or(0.0);
            Value::Float(if operation == Operation::Norm { norm(&u, dot) } else { dot })
        }
    };
    present!(numbers::are_present(stray.get().as_slice())?);
    Ok(value)
}

/// The root of the `square`, unless that has left the range of the floats.
fn norm(vector: &Floats<'_, '_>, square: f64) -> f64 {
    if square < f64::MIN_POSITIVE || square == f64::INFINITY {
        let elements = (0..vector.length()).map(|at| vector.at(at));
        elements.reduce(|a, b| Op::Hypot.apply([a, b, b])).map_or(0.0, f64::abs)
    } else {
        Op::Sqrt.apply([square; 3])
    }
}

/// Where a number lies along an axis.
struct Piece {
    start: usize,
    /// The next knot's position, or the same at the last.
    end: usize,
    /// How far along it the number is, unless that is outside the table.
    fraction: Option<f64>,
}

/// `None` unless the ends and the piece that was found rise.
fn piece(x: f64, xs: &Floats<'_, '_>) -> Option<Piece> {
    let (start, last) = (knots::search(x, xs.length(), |at| xs.at(at)) as usize, xs.length() - 1);
    let end = last.min(start + 1);
    let [low, x0, x1, high] = [0, start, end, last].map(|at| xs.at(at));
    let rises = low <= x0 && x1 <= high && low < high && xs.at(end - 1) < x1;
    let k = if (x1 - x0).is_finite() { 1.0 } else { 0.5 };
    let fraction = (x >= low && start < last).then(|| (x * k - x0 * k) / (x1 * k - x0 * k));
    rises.then_some(Piece { start, end, fraction })
}

/// Its start is `a`, whatever its end is.
fn blend(a: f64, b: f64, t: f64) -> f64 {
    if (b - a).is_finite() {
        a + (b - a) * t
    } else if t == 0.0 {
        a
    } else if a.is_infinite() || b.is_infinite() {
        a + b
    } else {
        a * (1.0 - t) + b * t
    }
}

fn look_up(curve: Curve, [x, y]: [f64; 2], [xs, ys, zs]: [&Floats<'_, '_>; 3]) -> Option<f64> {
    let Piece { start, end, fraction } = piece(x, xs)?;
    Some(match (curve, fraction) {
        (Curve::Bilinear, _) => {
            let column = piece(y, ys)?;
            let [above, below] = [start, end].map(|row| {
                let [a, b] = [column.start, column.end].map(|at| zs.at(row * ys.length() + at));
                blend(a, b, column.fraction.unwrap_or(0.0))
            });
            blend(above, below, fraction.unwrap_or(0.0))
        }
        (Curve::Steps, _) | (_, None) => ys.at(start),
        (Curve::Linear, Some(fraction)) => {
            let (x0, y0, y1) = (xs.at(start), ys.at(start), ys.at(end));
            let rise = (y1 - y0) / (xs.at(end) - x0);
            if rise.is_normal() { y0 + rise * (x - x0) } else { blend(y0, y1, fraction) }
        }
        (Curve::Cubic, Some(_)) => {
            let pchip::Piece { scale, unit, factors: [y0, a, b, c] } =
                pchip::piece(start, xs.length(), 1 - f64::MIN_EXP, |at| [xs.at(at), ys.at(at)]);
            let t = x * scale - xs.at(start) * scale;
            (((c * t + b) * t + a) * t + y0) * unit
        }
    })
}
