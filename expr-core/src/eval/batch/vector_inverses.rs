//! Fast mode's inverse circular functions, hyperbolic functions, cube root and error function.
//!
//! The polynomials are Chebyshev fits on the stated ranges, worked out to 60 digits with mpmath's
//! `chebyfit`.

use super::vector_math::{
    Doubles, Mask, ROUNDER, log1p, moderate_exp, polynomial, power_of_two, splat, split_exponent,
};
use core::f64::consts::{FRAC_PI_2, FRAC_PI_4, PI};
use fearless_simd::prelude::*;

/// What π/2 lacks as an `f64`.
const HALF_PI_TAIL: f64 = 6.123_233_995_736_766e-17;
/// `1/3!, 1/5!, …`: `sinh(x) = x + x³ P(x²)`.
const SINH_SERIES: [f64; 8] = [
    1.0 / 6.0,
    1.0 / 120.0,
    1.0 / 5_040.0,
    1.0 / 362_880.0,
    1.0 / 39_916_800.0,
    1.0 / 6_227_020_800.0,
    1.0 / 1_307_674_368_000.0,
    1.0 / 355_687_428_096_000.0,
];
/// `atan(z) = z + z³ P(z²)`, up to ½.
const ATAN_FIT: [f64; 14] = [
    -0.3333333333333333,
    0.19999999999999968,
    -0.14285714285706202,
    0.11111111110278944,
    -0.0909090904607358,
    0.07692306240562284,
    -0.06666636087824868,
    0.05881913328517996,
    -0.05258718904277028,
    0.04729953834332562,
    -0.041833386159884724,
    0.03398634344047341,
    -0.021682234961125823,
    0.007656295362176976,
];
/// `asin(z) = z + z³ P(z²)`, up to ½.
const ASIN_FIT: [f64; 14] = [
    0.16666666666666666,
    0.07500000000000118,
    0.044642857142551895,
    0.03038194447553234,
    0.02237215744350722,
    0.017352816540325496,
    0.01396378001220357,
    0.011566459612121669,
    0.009621842970100282,
    0.009319560794767446,
    0.0030448799094556773,
    0.019554513336123378,
    -0.01924167174674304,
    0.02961201126495512,
];
/// `erf(x) = x + x P(x²)`, up to 1.
const ERF_FIT: [f64; 12] = [
    0.12837916709551256,
    -0.37612638903183543,
    0.11283791670945006,
    -0.02686617064323777,
    0.0052239776071164225,
    -0.0008548325975389692,
    0.00012055294904839707,
    -1.492473690741966e-05,
    1.6447424703317362e-06,
    -1.6208483801871705e-07,
    1.3720064546777686e-08,
    -7.795898827002142e-10,
];
/// `erfc(x) = exp(-x²) P((x - 2) / (x + 2))`, from 1 to 6.
const ERFC_FIT: [f64; 16] = [
    0.2553956763105057,
    -0.4271858474139585,
    0.24165819424248763,
    -0.07897858101571269,
    0.0037328924016564484,
    0.006997461739200575,
    -0.0008471431229415333,
    -0.0009819771114740715,
    4.355265359817883e-05,
    0.00017436477257256738,
    2.7560352756678313e-05,
    -2.7640727821912852e-05,
    -1.4166339069117108e-05,
    1.859427387429402e-06,
    4.146302183268488e-06,
    -2.22812957637235e-07,
];
/// The cube root from 0.35 to 2.9, to three digits.
const CBRT_FIT: [f64; 6] = [
    0.4315805006996402,
    0.9699786128598317,
    -0.6199409501684571,
    0.28043026557623957,
    -0.06805293863757661,
    0.006676088474195911,
];

/// The angle of (x, y), for two numbers whose larger magnitude is far from 0 and infinity.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn atan2<S: Simd>(simd: S, y: Doubles<S>, x: Doubles<S>) -> Doubles<S> {
    let is_steep = y.abs().simd_gt(x.abs());
    let (small, large) = (is_steep.select(x, y).abs(), is_steep.select(y, x).abs());
    let is_far = (small + small).simd_gt(large);
    let z = is_far.select(small - large, small) / is_far.select(small + large, large);
    let near = (z * z * z).mul_add(polynomial(simd, z * z, &ATAN_FIT), z);
    let angle = is_far.select((near + HALF_PI_TAIL / 2.0) + FRAC_PI_4, near);
    let is_behind = x.simd_lt(0.0);
    let turned = is_behind.select(angle, -angle) + HALF_PI_TAIL;
    is_steep
        .select(turned + FRAC_PI_2, is_behind.select((-angle + 2.0 * HALF_PI_TAIL) + PI, angle))
        .copysign(y)
}

/// Whether `|x|` is past ½, and the arcsine of `|x|`, or if it is, of `sqrt((1 - |x|) / 2)`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn reduced_asin<S: Simd>(simd: S, x: Doubles<S>) -> (Mask<S>, Doubles<S>) {
    let is_far = x.abs().simd_gt(0.5);
    let square = is_far.select(x.abs().mul_add(-0.5, 0.5), x * x);
    let z = is_far.select(square.sqrt(), x.abs());
    (is_far, (z * square).mul_add(polynomial(simd, square, &ASIN_FIT), z))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn asin<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let (is_far, angle) = reduced_asin(simd, x);
    is_far.select(angle.mul_add(-2.0, FRAC_PI_2) + HALF_PI_TAIL, angle).copysign(x)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn acos<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let (is_far, angle) = reduced_asin(simd, x);
    let far = x.simd_lt(0.0).select(angle.mul_add(-2.0, 2.0 * HALF_PI_TAIL) + PI, angle + angle);
    is_far.select(far, (-angle.copysign(x) + HALF_PI_TAIL) + FRAC_PI_2)
}

/// This and `cosh` are for a magnitude below 700.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn sinh<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let grown = moderate_exp(simd, x.abs());
    let near = (x * x * x).mul_add(polynomial(simd, x * x, &SINH_SERIES), x);
    x.abs().simd_lt(1.0).select(near, grown.mul_add(0.5, splat(simd, -0.5) / grown)).copysign(x)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn cosh<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let grown = moderate_exp(simd, x.abs());
    grown.mul_add(0.5, splat(simd, 0.5) / grown)
}

/// This and `acosh` are for a number whose square is finite.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn asinh<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let square = x * x;
    log1p(simd, x.abs() + square / ((square + 1.0).sqrt() + 1.0)).copysign(x)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn acosh<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let past = x - 1.0;
    log1p(simd, past + (past + past + past * past).sqrt())
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn atanh<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    (log1p(simd, (x.abs() + x.abs()) / (-x.abs() + 1.0)) * 0.5).copysign(x)
}

/// A rough fit, then a step of Halley's method and one of Newton's. For a normal number.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn cbrt<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let (k, m) = split_exponent::<S>(x.abs());
    let third = k.mul_add(1.0 / 3.0, ROUNDER);
    let a = m * power_of_two::<S>((third - ROUNDER).mul_add(-3.0, k) + ROUNDER);
    let rough = polynomial(simd, a, &CBRT_FIT);
    let cube = rough * rough * rough;
    let close = rough * (cube + a + a) / (cube + cube + a);
    let root = close - (close * close).mul_add(close, -a) / (close * close * 3.0);
    (root * power_of_two::<S>(third)).copysign(x)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn erf<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let near = x.mul_add(polynomial(simd, x * x, &ERF_FIT), x);
    let is_near = x.abs().simd_lt(1.0);
    if is_near.all_true() {
        return near;
    }
    let size = x.abs().simd_gt(6.0).select(splat(simd, 6.0), x.abs());
    let rest = moderate_exp(simd, -(size * size))
        * polynomial(simd, (size - 2.0) / (size + 2.0), &ERFC_FIT);
    is_near.select(near, (-rest + 1.0).copysign(x))
}
