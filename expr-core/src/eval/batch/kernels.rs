//! Runs fast mode's functions down a block.
//!
//! A lane outside the range that a function is accurate on goes to the exact scalar function,
//! alone, so a row's result never depends on its neighbours. `f32` is computed as `f64` and rounded.

use super::instruction_sets::level;
use super::vector_inverses::{acos, acosh, asin, asinh, atan2, atanh, cbrt, cosh, erf, sinh};
use super::vector_math::{
    Doubles, LARGEST_ANGLE, Mask, cos, exp, exp2, expm1, has_fused_multiply_add,
    is_positive_and_normal, ln, log, log1p, pow, sin, splat, tan, tanh,
};
use crate::builtins::{Op, Real};
use core::f64::consts::{LOG2_E, LOG10_2, LOG10_E};
use fearless_simd::{dispatch, prelude::*};

/// Replaces each `x` with the fast version of `op`. The length is a multiple of 16.
pub(crate) fn apply_fast<T: Real>(op: Op, x: &mut [T], y: &[T]) {
    dispatch!(level(), simd => apply(simd, op, x, y));
}

/// The same on a given instruction set.
#[inline(always)]
pub(super) fn apply<S: Simd, T: Real>(simd: S, op: Op, x: &mut [T], y: &[T]) {
    if let (Some(x), Some(y)) = (T::as_doubles(x), T::as_doubles_to_read(y)) {
        return on_doubles(simd, op, x, y);
    }
    for (x, y) in x.chunks_mut(64).zip(y.chunks(64)) {
        let (mut wide_x, mut wide_y) = ([0.0; 64], [0.0; 64]);
        for ((wide_x, wide_y), (x, y)) in wide_x.iter_mut().zip(&mut wide_y).zip(x.iter().zip(y)) {
            (*wide_x, *wide_y) = (x.widened(), y.widened());
        }
        on_doubles(simd, op, &mut wide_x[..x.len()], &wide_y);
        x.iter_mut().zip(&wide_x).for_each(|(x, &wide)| *x = T::nearest(wide));
    }
}

/// Each function has a frame of its own, since a debug build would give one frame room for all.
#[inline(never)]
fn on_doubles<S: Simd>(simd: S, op: Op, x: &mut [f64], y: &[f64]) {
    macro_rules! kernels {
        ($($name:ident $(if $applies:expr)? => |$simd:pat_param, $x:ident, $y:pat_param| $kernel:expr,)*) => {
            match op {
                $(Op::$name $(if $applies)? => each_vector(simd, op, x, y, #[inline(always)] |$simd, $x, $y| $kernel),)*
                _ => x.iter_mut().zip(y).for_each(|(x, &y)| *x = op.apply([*x, y, 0.0])),
            }
        };
    }
    kernels! {
        Exp => |s, x, _| (exp(s, x), everywhere(s)),
        Exp2 => |s, x, _| (exp2(s, x), everywhere(s)),
        Expm1 => |s, x, _| (expm1(s, x), x.abs().simd_lt(700.0)),
        Ln => |s, x, _| (ln(s, x, splat(s, 0.0)), is_positive_and_normal::<S>(x)),
        Log2 => |s, x, _| (log(s, x, 1.0, LOG2_E), is_positive_and_normal::<S>(x)),
        Log10 => |s, x, _| (log(s, x, LOG10_2, LOG10_E), is_positive_and_normal::<S>(x)),
        Log1p => |s, x, _| (log1p(s, x), is_positive_and_normal::<S>(x + 1.0)),
        Pow if has_fused_multiply_add(simd) => |s, x, y| pow(s, x, y),
        Cbrt => |s, x, _| (cbrt(s, x), is_positive_and_normal::<S>(x.abs())),
        Hypot => |_, x, y| (x.mul_add(x, y * y).sqrt(), is_moderate::<S>(x.mul_add(x, y * y))),
        Erf => |s, x, _| (erf(s, x), x.simd_eq(x)),
        Sin => |s, x, _| (sin(s, x), x.abs().simd_lt(LARGEST_ANGLE)),
        Cos => |s, x, _| (cos(s, x), x.abs().simd_lt(LARGEST_ANGLE)),
        Tan => |s, x, _| (tan(s, x), x.abs().simd_lt(LARGEST_ANGLE / 2.0)),
        Asin => |s, x, _| (asin(s, x), x.abs().simd_le(1.0)),
        Acos => |s, x, _| (acos(s, x), x.abs().simd_le(1.0)),
        Atan => |s, x, _| (atan2(s, x, splat(s, 1.0)), x.simd_eq(x)),
        Atan2 => |s, x, y| (atan2(s, x, y), is_moderate::<S>(x.abs() + y.abs())),
        Sinh => |s, x, _| (sinh(s, x), x.abs().simd_lt(700.0)),
        Cosh => |s, x, _| (cosh(s, x), x.abs().simd_lt(700.0)),
        Tanh => |s, x, _| (tanh(s, x), x.simd_eq(x)),
        Asinh => |s, x, _| (asinh(s, x), x.abs().simd_lt(1e150)),
        Acosh => |s, x, _| (acosh(s, x), x.simd_ge(1.0) & x.simd_lt(1e150)),
        Atanh => |s, x, _| (atanh(s, x), x.abs().simd_lt(1.0)),
    }
}

#[inline(always)]
fn everywhere<S: Simd>(simd: S) -> Mask<S> {
    Mask::<S>::splat(simd, true)
}

#[inline(always)]
fn is_moderate<S: Simd>(x: Doubles<S>) -> Mask<S> {
    x.simd_gt(1e-290) & x.simd_lt(1e300)
}

/// The kernel gives its values, and in which lanes they are accurate.
#[inline(never)]
fn each_vector<S: Simd>(
    simd: S,
    op: Op,
    x: &mut [f64],
    y: &[f64],
    kernel: impl Fn(S, Doubles<S>, Doubles<S>) -> (Doubles<S>, Mask<S>),
) {
    simd.vectorize(
        #[inline(always)]
        || {
            for (x, y) in
                x.chunks_exact_mut(Doubles::<S>::LEN).zip(y.chunks_exact(Doubles::<S>::LEN))
            {
                let (value, is_accurate) = kernel(
                    simd,
                    Doubles::<S>::from_slice(simd, x),
                    Doubles::<S>::from_slice(simd, y),
                );
                if is_accurate.all_true() {
                    value.store_slice(x);
                } else {
                    mend(op, x, y, is_accurate.select(value, splat(simd, f64::NAN)).as_slice());
                }
            }
        },
    );
}

/// Takes the kernel's values, and the scalar function's where the kernel has NaN.
#[cold]
#[inline(never)]
fn mend(op: Op, x: &mut [f64], y: &[f64], kernel: &[f64]) {
    for ((x, &y), &value) in x.iter_mut().zip(y).zip(kernel) {
        *x = if value.is_nan() { op.apply([*x, y, 0.0]) } else { value };
    }
}
