//! Takes complex numbers apart on their way into the accumulator, and joins them on their way out.
//!
//! Two vectors of pairs exchange their odd and even lanes, which is the cheapest of shuffles. It
//! leaves the rows out of order, and done again it puts them back. A last, short block keeps its
//! order.

use super::lanes::{self, Lanes};
use fearless_simd::prelude::*;

/// The even lanes of one vector and the odd lanes of another.
#[inline(always)]
fn blend<S: Simd, T: Lanes>(simd: S, even: T::Vector<S>, odd: T::Vector<S>) -> T::Vector<S> {
    T::Vector::<S>::from_fn(
        simd,
        #[inline(always)]
        |at| [even.as_slice(), odd.as_slice()][at % 2][at],
    )
}

/// Lets the two parts of each number change places.
#[inline(always)]
fn swap<S: Simd, T: Lanes>(pairs: T::Vector<S>) -> T::Vector<S> {
    pairs.slide_within_blocks::<1>(pairs)
}

#[inline(always)]
fn exchange<S: Simd, T: Lanes>(simd: S, [a, b]: [T::Vector<S>; 2]) -> [T::Vector<S>; 2] {
    [blend::<S, T>(simd, a, swap::<S, T>(b)), blend::<S, T>(simd, swap::<S, T>(a), b)]
}

/// The row that a lane of a whole block holds, with vectors of this length.
pub(super) fn row_in(lane: usize, length: usize) -> usize {
    lane - lane % length + lane % length / 2 + lane % 2 * length / 2
}

/// Puts the real parts of at most a block of `pairs` into `real`, and the others into the
/// accumulator.
#[inline(always)]
pub(super) fn split<S: Simd, T: Lanes>(
    simd: S,
    pairs: &[T],
    real: &mut [T],
    accumulator: &mut [T::Vector<S>],
    spare: &mut [T],
) {
    let length = T::Vector::<S>::LEN;
    let real = &mut real[..length * accumulator.len()];
    if pairs.len() != 2 * real.len() {
        gather(pairs, real);
        gather(&pairs[1..], spare);
        for (register, values) in accumulator.iter_mut().zip(spare.chunks_exact(length)) {
            *register = T::Vector::<S>::from_slice(simd, values);
        }
        return;
    }
    for (position, register) in accumulator.iter_mut().enumerate() {
        let first = T::Vector::<S>::from_slice(simd, &pairs[2 * position * length..][..length]);
        let second =
            T::Vector::<S>::from_slice(simd, &pairs[(2 * position + 1) * length..][..length]);
        let parts = exchange::<S, T>(simd, [first, second]);
        parts[0].store_slice(&mut real[position * length..][..length]);
        *register = parts[1];
    }
}

/// Fills at most a block of `pairs`.
#[inline(always)]
pub(super) fn join<S: Simd, T: Lanes>(
    simd: S,
    real: &[T],
    imaginary: &[T::Vector<S>],
    pairs: &mut [T],
    spare: &mut [T],
) {
    let length = T::Vector::<S>::LEN;
    if pairs.len() != 2 * length * imaginary.len() {
        lanes::store::<S, T>(imaginary, spare);
        return scatter(real, spare, pairs);
    }
    for (position, &imaginary) in imaginary.iter().enumerate() {
        let real = T::Vector::<S>::from_slice(simd, &real[position * length..][..length]);
        let [first, second] = exchange::<S, T>(simd, [real, imaginary]);
        first.store_slice(&mut pairs[2 * position * length..][..length]);
        second.store_slice(&mut pairs[(2 * position + 1) * length..][..length]);
    }
}

/// Every second value, and then the first again as padding.
#[cold]
#[inline(never)]
fn gather<T: Copy>(values: &[T], block: &mut [T]) {
    for (row, value) in block.iter_mut().enumerate() {
        *value = *values.get(2 * row).unwrap_or(&values[0]);
    }
}

#[cold]
#[inline(never)]
fn scatter<T: Copy>(real: &[T], imaginary: &[T], pairs: &mut [T]) {
    for (row, pair) in pairs.chunks_exact_mut(2).enumerate() {
        pair.copy_from_slice(&[real[row], imaginary[row]]);
    }
}
