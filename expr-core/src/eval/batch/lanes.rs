//! The vectors of each number type.

use crate::builtins::Real;
use fearless_simd::{SimdFloatElement, prelude::*};

/// A number type that has vectors.
#[allow(missing_docs)]
pub trait Lanes: Real + SimdFloatElement {
    type Vector<S: Simd>: SimdFloat<S, Element = Self>;
    /// A block of rows with the widest vectors. Narrower ones use its start.
    type Block: Copy + AsRef<[Self]> + AsMut<[Self]>;
    const ZEROS: Self::Block;
}

impl Lanes for f64 {
    type Vector<S: Simd> = S::f64s;
    type Block = [Self; 128];
    const ZEROS: Self::Block = [0.0; 128];
}

impl Lanes for f32 {
    type Vector<S: Simd> = S::f32s;
    type Block = [Self; 256];
    const ZEROS: Self::Block = [0.0; 256];
}

#[inline(always)]
pub(super) fn store<S: Simd, T: Lanes>(accumulator: &[T::Vector<S>], values: &mut [T]) {
    let lanes = T::Vector::<S>::LEN;
    for (register, values) in
        accumulator.iter().zip(values[..accumulator.len() * lanes].chunks_exact_mut(lanes))
    {
        register.store_slice(values);
    }
}
