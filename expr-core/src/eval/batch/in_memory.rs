//! The column machine's operations that take the accumulator through memory.

use super::lanes::Lanes;
use super::memory::Memory;
use super::program::Operation;
use super::{kernels, tables};
use crate::builtins::math::array_index;
use crate::builtins::{Op, Real};
use crate::eval::rows::input_at;
use fearless_simd::prelude::*;

/// Out of line, so that the machine's loop keeps its registers.
#[inline(never)]
pub(super) fn apply<S: Simd, T: Lanes>(
    simd: S,
    operation: &Operation,
    memory: &Memory<'_, T>,
    x: &mut [T],
    [second, third]: [&mut [T]; 2],
) {
    if let Operation::Table(table, query) = operation {
        return tables::apply(table, *query, x);
    }
    let (Operation::Builtin(op, sources) | Operation::Fast(op, sources)) = operation else {
        return row_by_row(operation, memory, &mut x[..memory.rows], T::Vector::<S>::LEN);
    };
    if let (Operation::Fast(..), []) = (operation, &sources[..]) {
        return kernels::apply(simd, *op, x, second);
    }
    simd.vectorize(
        #[inline(always)]
        || {
            let y = memory.lanes(sources.first(), x.len(), second);
            let z = memory.lanes(sources.get(1), x.len(), third);
            // One loop for each of the operations that are a few instructions, so each vectorises.
            macro_rules! cheap {
                ($($name:ident)*) => {
                    match op {
                        $(Op::$name => for ((x, &y), &z) in x.iter_mut().zip(y).zip(z) { *x = T::$name(*x, y, z) },)*
                        _ if matches!(operation, Operation::Fast(..)) => kernels::apply(simd, *op, x, y),
                        _ => call_library(*op, &mut x[..memory.rows], y, z),
                    }
                };
            }
            cheap! {
                Equal NotEqual Not And Or Min Max Fmin Fmax Clamp Sign
                Copysign Floor Ceil Round Trunc Fract HalfPower Degrees Radians
            }
        },
    );
}

/// A call to the math library is the same on every instruction set.
#[inline(never)]
fn call_library<T: Real>(op: Op, x: &mut [T], y: &[T], z: &[T]) {
    let function = T::FUNCTIONS[op as usize];
    x.iter_mut().zip(y).zip(z).for_each(|((x, &y), &z)| *x = function(*x, y, z));
}

#[inline(never)]
fn row_by_row<T: Lanes>(operation: &Operation, memory: &Memory<'_, T>, x: &mut [T], lanes: usize) {
    for (lane, value) in x.iter_mut().enumerate() {
        *value = match operation {
            Operation::Element { first, length } => match array_index(value.widened(), *length) {
                Some(offset) => input_at(
                    memory.columns,
                    memory.parts,
                    first + offset,
                    memory.row_in(lane, lanes),
                ),
                None => T::nearest(f64::NAN),
            },
            Operation::Call(function, sources) if value.is_true() => {
                function.call_with(sources.len(), |at| memory.lane(sources[at], lane))
            }
            _ => T::default(),
        };
    }
}
