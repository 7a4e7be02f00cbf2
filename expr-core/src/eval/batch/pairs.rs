//! Takes complex numbers apart on their way into the accumulator, and joins them on their way out.

use super::lanes::{self, Lanes};
use fearless_simd::prelude::*;

/// Fills the accumulator with one part of the first numbers. The last block goes through `spare`.
#[inline(always)]
pub(super) fn load<S: Simd, T: Lanes>(
    simd: S,
    accumulator: &mut [T::Vector<S>],
    pairs: &[T],
    part: u32,
    spare: &mut [T],
) {
    let length = T::Vector::<S>::LEN;
    let Some(pairs) = pairs.get(..2 * length * accumulator.len()) else {
        gather(&pairs[part as usize..], spare);
        for (register, values) in accumulator.iter_mut().zip(spare.chunks_exact(length)) {
            *register = T::Vector::<S>::from_slice(simd, values);
        }
        return;
    };
    macro_rules! unzip {
        ($half:ident) => {
            for (register, pairs) in accumulator.iter_mut().zip(pairs.chunks_exact(2 * length)) {
                let first = T::Vector::<S>::from_slice(simd, &pairs[..length]);
                *register = first.$half(T::Vector::<S>::from_slice(simd, &pairs[length..]));
            }
        };
    }
    if part == 0 { unzip!(unzip_low) } else { unzip!(unzip_high) }
}

/// Fills `pairs`, which is at most a block long.
#[inline(always)]
pub(super) fn store<S: Simd, T: Lanes>(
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
        let (first, second) = real.interleave(imaginary);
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
