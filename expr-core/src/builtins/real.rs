//! The number types that back ends compute in.

use super::table::{Op, Values};
use core::ops::{Add, Div, Mul, Neg, Sub};

/// `f64` or `f32`. Code that is generic over it is compiled only in programs that use it.
#[allow(missing_docs)]
pub trait Real:
    Values
    + Default
    + PartialOrd
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
    + Send
    + Sync
{
    fn nearest(value: f64) -> Self;
    fn widened(self) -> f64;
    /// The same slice, if this type is `f64`.
    fn as_doubles(values: &mut [Self]) -> Option<&mut [f64]>;
    fn as_doubles_to_read(values: &[Self]) -> Option<&[f64]>;

    /// Any value but 0 and NaN is true.
    #[inline(always)]
    fn is_true(self) -> bool {
        Self::Abs(self, self, self) > Self::default()
    }

    #[inline(always)]
    fn apply(op: Op, x: Self, y: Self, z: Self) -> Self {
        Self::FUNCTIONS[op as usize](x, y, z)
    }
}

macro_rules! real {
    ($($float:ty: |$values:pat_param| $doubles:expr),*) => {$(
        impl Real for $float {
            #[inline(always)]
            fn nearest(value: f64) -> Self { value as Self }

            #[inline(always)]
            fn widened(self) -> f64 { self.into() }

            #[inline(always)]
            fn as_doubles($values: &mut [Self]) -> Option<&mut [f64]> { $doubles }

            #[inline(always)]
            fn as_doubles_to_read($values: &[Self]) -> Option<&[f64]> { $doubles }
        }
    )*};
}

real!(f64: |values| Some(values), f32: |_| None);
