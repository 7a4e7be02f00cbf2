//! The vectors of each number type.

use crate::builtins::Real;
use alloc::vec::Vec;
use core::cell::Cell;
use fearless_simd::{SimdFloatElement, prelude::*};

/// A number type that has vectors.
#[allow(missing_docs)]
pub trait Lanes: Real + SimdFloatElement {
    type Vector<S: Simd>: SimdFloat<S, Element = Self>;

    /// Exchanges this thread's scratch memory for another.
    fn swap_scratch(scratch: Vec<Self>) -> Vec<Self>;
}

macro_rules! lanes {
    ($($float:ty: $vector:ident),*) => {$(
        impl Lanes for $float {
            type Vector<S: Simd> = S::$vector;

            #[inline]
            fn swap_scratch(scratch: Vec<Self>) -> Vec<Self> {
                std::thread_local!(static SCRATCH: Cell<Vec<$float>> = const { Cell::new(Vec::new()) });
                SCRATCH.try_with(|kept| kept.replace(scratch)).unwrap_or_default()
            }
        }
    )*};
}

lanes!(f64: f64s, f32: f32s);

#[inline(always)]
pub(super) fn store<S: Simd, T: Lanes>(accumulator: &[T::Vector<S>], values: &mut [T]) {
    let lanes = T::Vector::<S>::LEN;
    for (register, values) in
        accumulator.iter().zip(values[..accumulator.len() * lanes].chunks_exact_mut(lanes))
    {
        register.store_slice(values);
    }
}
