//! Complex arithmetic on vectors in which real and imaginary parts take turns, as in memory.
//!
//! Quotient and root follow `resolve/complex/formulas.rs` step by step, for the same bits.

use super::lanes::Lanes;
use super::pairs::{blend, exchange, swap};
use crate::builtins::Op;
use fearless_simd::prelude::*;

#[inline(always)]
pub(super) fn product<S: Simd, T: Lanes>(
    simd: S,
    z: T::Vector<S>,
    w: T::Vector<S>,
) -> T::Vector<S> {
    let [real, imaginary] = exchange::<S, T>(simd, [w, w]);
    let (straight, crossed) = (z * real, swap::<S, T>(z) * imaginary);
    blend::<S, T>(simd, straight - crossed, straight + crossed)
}

/// Two vectors at a time take fewer instructions than their products would.
#[inline(always)]
pub(super) fn square<S: Simd, T: Lanes>(simd: S, accumulator: &mut [T::Vector<S>]) {
    for vectors in accumulator.chunks_exact_mut(2) {
        let [x, y] = exchange::<S, T>(simd, [vectors[0], vectors[1]]);
        [vectors[0], vectors[1]] = exchange::<S, T>(simd, [x * x - y * y, x * y + x * y]);
    }
}

/// Divides a block by the `divisors`, takes its root, or multiplies it by `i`.
#[inline(never)]
pub(super) fn apply<S: Simd, T: Lanes>(simd: S, op: Op, block: &mut [T], divisors: &[T]) {
    simd.vectorize(
        #[inline(always)]
        || {
            let length = 2 * T::Vector::<S>::LEN;
            for (z, w) in block.chunks_exact_mut(length).zip(divisors.chunks_exact(length)) {
                let [x, y] = parts::<S, T>(simd, z);
                let result = match op {
                    Op::Div => quotient::<S, T>(simd, [x, y], parts::<S, T>(simd, w)),
                    Op::Sqrt => root::<S, T>(simd, [x, y]),
                    _ => [-y, x],
                };
                let [first, second] = exchange::<S, T>(simd, result);
                first.store_slice(&mut z[..length / 2]);
                second.store_slice(&mut z[length / 2..]);
            }
        },
    );
}

type Parts<S, T> = [<T as Lanes>::Vector<S>; 2];

#[inline(always)]
fn parts<S: Simd, T: Lanes>(simd: S, pairs: &[T]) -> Parts<S, T> {
    let (first, second) = pairs.split_at(T::Vector::<S>::LEN);
    exchange::<S, T>(
        simd,
        [T::Vector::<S>::from_slice(simd, first), T::Vector::<S>::from_slice(simd, second)],
    )
}

/// A number in every lane, for the caller's `S` and `T`.
macro_rules! all {
    ($simd:ident, $value:expr) => {
        T::Vector::<S>::splat($simd, T::nearest($value))
    };
}

#[inline(always)]
fn quotient<S: Simd, T: Lanes>(simd: S, [x, y]: Parts<S, T>, [c, d]: Parts<S, T>) -> Parts<S, T> {
    const UP: f64 = f64::from_bits((1023 + 108) << 52);
    let (above, below) = (x.abs() + y.abs(), c.abs() + d.abs());
    let is_plain = (above + below).simd_le(all!(simd, 1e150))
        & above.simd_ge(all!(simd, 1e-150))
        & (c * d).abs().simd_ge(all!(simd, 1e-300));
    let (u, v) = if is_plain.all_true() {
        (c, d)
    } else {
        let is_tiny = above.simd_lt(all!(simd, 1e-290)) | below.simd_lt(all!(simd, 1e-290));
        let is_huge = (above + below).simd_gt(all!(simd, 1e307));
        let large =
            is_tiny.select(all!(simd, UP), is_huge.select(all!(simd, 0.25), all!(simd, 1.0)));
        let is_wide = c.abs().simd_ge(d.abs());
        let small = is_wide.select(d, c) / is_wide.select(c, d) * large;
        let (u, v) = (is_wide.select(large, small), is_wide.select(small, large));
        (is_plain.select(c, u), is_plain.select(d, v))
    };
    let divisor = c * u + d * v;
    [(x * u + y * v) / divisor, (y * u - x * v) / divisor]
}

#[inline(always)]
fn root<S: Simd, T: Lanes>(simd: S, [x, y]: Parts<S, T>) -> Parts<S, T> {
    const UP: f64 = f64::from_bits((1023 + 300) << 52);
    let (size, infinity) = (x.abs() + y.abs(), all!(simd, f64::INFINITY));
    let (is_huge, is_tiny) = (size.simd_gt(all!(simd, 1e150)), size.simd_lt(all!(simd, 1e-150)));
    let placed = |large: T::Vector<S>, small: T::Vector<S>| {
        let is_right = x.simd_ge(all!(simd, 0.0));
        [is_right.select(large, small), is_right.select(small, large).copysign(y)]
    };
    // What is left of the steps below where nothing needs scaling.
    if (size.simd_le(all!(simd, 1e150)) & size.simd_ge(all!(simd, 1e-150))).all_true() {
        let large = ((x.abs() + (x * x + y * y).sqrt()) * all!(simd, 0.5)).sqrt();
        return placed(large, y.abs() / (large + large));
    }
    let root =
        is_huge.select(all!(simd, 1.0 / UP), is_tiny.select(all!(simd, UP), all!(simd, 1.0)));
    let reciprocal =
        is_huge.select(all!(simd, UP), is_tiny.select(all!(simd, 1.0 / UP), all!(simd, 1.0)));
    let (a, b) = (x.abs() * (root * root), y.abs() * (root * root));
    let is_infinite = b.simd_ge(infinity);
    let large = ((a + (a * a + b * b).sqrt()) * all!(simd, 0.5)).sqrt() * reciprocal;
    let large = is_infinite.select(infinity, large);
    let small = is_infinite.select(infinity, y.abs() / (large + large));
    let small = size.simd_le(all!(simd, 0.0)).select(all!(simd, 0.0), small);
    placed(large, small)
}
