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
    let values = &mut values[..accumulator.len() * lanes];
    for (at, register) in accumulator.iter().enumerate() {
        register.store_slice(&mut values[at * lanes..][..lanes]);
    }
}

/// A block's vector by its position. Loops count the registers and call this: over a `zip` the
/// optimiser can lose the count, and then keeps the accumulator in memory.
#[inline(always)]
pub(super) fn load<S: Simd, T: Lanes>(simd: S, block: &[T], at: usize) -> T::Vector<S> {
    let lanes = T::Vector::<S>::LEN;
    T::Vector::<S>::from_slice(simd, &block[at * lanes..][..lanes])
}
