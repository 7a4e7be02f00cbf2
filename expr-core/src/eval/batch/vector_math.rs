//! Fast mode's exponentials, logarithms, sines and powers, a whole vector at a time. Each reduces
//! its argument to a small range and sums a series there. Only `pow` needs `mul_add` to be fused.
//!
//! A debug build does not inline them, since it would give every vector of every step its own room.

use core::f64::consts::{FRAC_1_PI, FRAC_1_SQRT_2, FRAC_2_PI, LN_2, LOG2_E};
use fearless_simd::prelude::*;

/// Eight lanes on any machine. Where that is several registers, their steps alternate, and none
/// waits for its own last one.
pub(super) type Doubles<S> = fearless_simd::f64x8<S>;
pub(super) type Mask<S> = fearless_simd::mask64x8<S>;

/// Adding this rounds to a whole number, and leaves that number in the low bits.
pub(super) const ROUNDER: f64 = 1.5 * (1_u64 << 52) as f64;
/// ln 2 and π as sums. All parts but the last end in zeros, so their multiples are exact.
const LN_2_PARTS: [f64; 2] = [0.693_147_180_559_208_2, 7.371_002_565_167_799e-13];
const PI_PARTS: [f64; 4] = [
    3.141_592_653_468_251_2,
    1.215_420_101_260_793_2e-10,
    4.044_532_497_422_333e-21,
    1.695_685_532_073_78e-31,
];
/// Below this, the number of half turns fits the zeros in [`PI_PARTS`].
pub(super) const LARGEST_ANGLE: f64 = 3e6;
const TWO_THIRDS_PARTS: [f64; 2] = [2.0 / 3.0, 3.700_743_415_417_188e-17];

/// `exp(r) = 1 + r + r² P(r)`, up to ½ ln 2. `benches/fit_polynomials.py` prints this and the next.
const EXP_FIT: [f64; 10] = [
    0.5000000000000001,
    0.16666666666666669,
    0.041666666666624136,
    0.008333333333330063,
    0.001388888891720967,
    0.00019841269863050506,
    2.4801521302241082e-05,
    2.7557268464831627e-06,
    2.7620085455018414e-07,
    2.510038319586702e-08,
];
/// `sin(r) = r - r³ P(r²)`, up to ½ π.
const SIN_FIT: [f64; 8] = [
    0.16666666666666666,
    -0.008333333333333316,
    0.00019841269841254971,
    -2.7557319219162273e-06,
    2.5052107616873647e-08,
    -1.6058977304519656e-10,
    7.643970043159376e-13,
    -2.731441604451164e-15,
];
/// Below this, `exp` is a normal number.
const LARGEST_EXPONENT: f64 = 708.0;
/// Nine levels of Lambert's continued fraction: `tanh(x) = x - x³ A(x²) / (C + x² B(x²))`.
const TANH_ABOVE: [f64; 4] = [11_486_475.0, 810_810.0, 12_870.0, 44.0];
const TANH_BELOW: [f64; 4] = [16_216_200.0, 945_945.0, 13_860.0, 45.0];
const TANH_CONSTANT: f64 = 34_459_425.0;
/// `2/5, 2/7, …`: `2 atanh(s) = 2s + 2s³/3 + s⁵ P(s²)`.
const ATANH_SERIES: [f64; 10] = {
    let mut series = [0.0; 10];
    let mut term = 0;
    while term < series.len() {
        series[term] = 2.0 / (5 + 2 * term) as f64;
        term += 1;
    }
    series
};

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn has_fused_multiply_add<S: Simd>(simd: S) -> bool {
    let almost_one = splat(simd, 1.0 + f64::EPSILON);
    almost_one.mul_add(almost_one, -(almost_one * almost_one))[0] != 0.0
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn splat<S: Simd>(simd: S, value: f64) -> Doubles<S> {
    Doubles::<S>::splat(simd, value)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn is_positive_and_normal<S: Simd>(x: Doubles<S>) -> Mask<S> {
    x.simd_ge(f64::MIN_POSITIVE) & x.simd_le(f64::MAX)
}

/// Horner's rule on the even and odd terms side by side, which halves its latency.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn polynomial<S: Simd>(simd: S, x: Doubles<S>, series: &[f64]) -> Doubles<S> {
    let square = x * x;
    let last = series.len() - 2;
    let (mut even, mut odd) = (splat(simd, series[last]), splat(simd, series[last + 1]));
    for pair in series[..last].rchunks_exact(2) {
        (even, odd) = (even.mul_add(square, pair[0]), odd.mul_add(square, pair[1]));
    }
    odd.mul_add(x, even)
}

/// `2^n`, from `n + ROUNDER`.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn power_of_two<S: Simd>(rounded: Doubles<S>) -> Doubles<S> {
    Doubles::<S>::from_bits((rounded.to_bits() + 1023) << 52)
}

/// `n + ROUNDER` and `p` such that `exp(x + tail) = 2^n (1 + p)`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn reduced_exp<S: Simd>(
    simd: S,
    x: Doubles<S>,
    tail: Option<Doubles<S>>,
) -> (Doubles<S>, Doubles<S>) {
    let rounded = x.mul_add(LOG2_E, ROUNDER);
    let n = rounded - ROUNDER;
    let coarse = n.mul_add(-LN_2_PARTS[0], x);
    let r = match tail {
        Some(tail) => coarse + n.mul_add(-LN_2_PARTS[1], tail),
        None => n.mul_add(-LN_2_PARTS[1], coarse),
    };
    (rounded, (r * r).mul_add(polynomial(simd, r, &EXP_FIT), r))
}

/// For a magnitude below [`LARGEST_EXPONENT`].
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn moderate_exp<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let (rounded, p) = reduced_exp(simd, x, None);
    Doubles::<S>::from_bits((p + 1.0).to_bits() + (rounded.to_bits() << 52))
}

/// Both ways give a moderate lane the same bits.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn exp<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    if x.abs().simd_lt(LARGEST_EXPONENT).all_true() {
        return moderate_exp(simd, x);
    }
    let x = x.abs().simd_gt(800.0).select(splat(simd, 800.0).copysign(x), x);
    let (rounded, p) = reduced_exp(simd, x, None);
    scaled::<S>(rounded, p)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn exp2<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let x = x.abs().simd_gt(1100.0).select(splat(simd, 1100.0).copysign(x), x);
    let rounded = x + ROUNDER;
    let r = (x - (rounded - ROUNDER)) * LN_2;
    scaled::<S>(rounded, (r * r).mul_add(polynomial(simd, r, &EXP_FIT), r))
}

/// For a magnitude below 700.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn expm1<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let (rounded, p) = reduced_exp(simd, x, None);
    let scale = power_of_two::<S>(rounded);
    scale.mul_add(p, scale - 1.0).copysign(x)
}

/// `2^n (1 + p)`. Scaling in two halves reaches subnormals and infinity with one rounding.
#[cfg_attr(not(debug_assertions), inline(always))]
fn scaled<S: Simd>(rounded: Doubles<S>, p: Doubles<S>) -> Doubles<S> {
    let half = (rounded - ROUNDER).mul_add(0.5, ROUNDER);
    (p + 1.0) * power_of_two::<S>(half) * power_of_two::<S>(rounded - half + ROUNDER)
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn tanh<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let magnitude = x.abs().min(20.0);
    let (rounded, p) = reduced_exp(simd, magnitude + magnitude, None);
    let scale = power_of_two::<S>(rounded);
    // Either way it is an exact start less a smaller quotient, whose rounding then counts little.
    let (is_small, square) = (magnitude.simd_lt(0.75), x * x);
    let above = is_small
        .select(magnitude * square * polynomial(simd, square, &TANH_ABOVE), splat(simd, 2.0));
    let below = polynomial(simd, square, &TANH_BELOW).mul_add(square, TANH_CONSTANT);
    let below = is_small.select(below, scale.mul_add(p, scale + 1.0));
    (is_small.select(magnitude, splat(simd, 1.0)) - above / below).copysign(x)
}

/// `k` and `m` such that `x = 2^k m`, with `m` between √½ and √2.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn split_exponent<S: Simd>(x: Doubles<S>) -> (Doubles<S>, Doubles<S>) {
    let shifted = x.to_bits() + (1_f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let k = Doubles::<S>::from_bits((shifted >> 52) | ROUNDER.to_bits()) - (ROUNDER + 1023.0);
    (k, Doubles::<S>::from_bits((shifted & ((1 << 52) - 1)) + FRAC_1_SQRT_2.to_bits()))
}

/// `k`, `f` and a small rest such that `ln(x) = k ln 2 + f + rest`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn reduced_ln<S: Simd>(simd: S, x: Doubles<S>) -> (Doubles<S>, Doubles<S>, Doubles<S>) {
    let (k, m) = split_exponent::<S>(x);
    let f = m - 1.0;
    let s = f / (m + 1.0);
    let square = s * s;
    let series = square * polynomial(simd, square, &ATANH_SERIES[..8]).mul_add(square, 2.0 / 3.0);
    // `2s` is `f - s f`, in which the larger part is exact.
    (k, f, s * (series - f))
}

/// `ln(x) + tail`, for a tail that is far smaller.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn ln<S: Simd>(simd: S, x: Doubles<S>, tail: Doubles<S>) -> Doubles<S> {
    let (k, f, rest) = reduced_ln(simd, x);
    k.mul_add(LN_2_PARTS[0], f + (k.mul_add(LN_2_PARTS[1], tail) + rest))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn log1p<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let sum = x + 1.0;
    ln(simd, sum, (x - (sum - 1.0)) / sum).copysign(x)
}

/// The logarithm to a base, given those of 2 and of e to that base.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn log<S: Simd>(simd: S, x: Doubles<S>, of_two: f64, of_e: f64) -> Doubles<S> {
    let (k, f, rest) = reduced_ln(simd, x);
    k.mul_add(of_two, f.mul_add(of_e, rest * of_e))
}

/// `exp(y ln x)`, with the logarithm carried in two parts, since `y` multiplies its error.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn pow<S: Simd>(simd: S, x: Doubles<S>, y: Doubles<S>) -> (Doubles<S>, Mask<S>) {
    let (k, m) = split_exponent::<S>(x);
    let f = m - 1.0;
    let (divisor, divisor_tail) = ordered_sum::<S>(splat(simd, 2.0), f);
    let inverse = divisor.recip();
    let s = f * inverse;
    let s_tail = (-s).mul_add(divisor_tail, (-s).mul_add(divisor, f)) * inverse;

    let (square, square_tail) = exact_product::<S>(s, s);
    let (cube, cube_tail) = exact_product::<S>(square, s);
    let (third, third_tail) = exact_product::<S>(cube, splat(simd, TWO_THIRDS_PARTS[0]));
    let third_tail = square_tail.mul_add(s, cube_tail).mul_add(TWO_THIRDS_PARTS[0], third_tail);
    let rest = square.mul_add(polynomial(simd, square, &ATANH_SERIES), TWO_THIRDS_PARTS[1]);
    // The slope of `2 atanh(s)` carries `s_tail` into the sum.
    let slope = square.mul_add(square + 1.0, 1.0) * 2.0;
    let small = cube.mul_add(rest, s_tail.mul_add(slope, third_tail));

    let (sum, first_tail) = ordered_sum::<S>(s + s, third);
    let (sum, second_tail) = ordered_sum::<S>(k * LN_2_PARTS[0], sum);
    let tail = k.mul_add(LN_2_PARTS[1], first_tail + second_tail) + small;
    let (logarithm, tail) = ordered_sum::<S>(sum, tail);

    let (exponent, exponent_tail) = exact_product::<S>(y, logarithm);
    let is_accurate = is_positive_and_normal::<S>(x) & exponent.abs().simd_lt(800.0);
    let (rounded, p) = reduced_exp(simd, exponent, Some(y.mul_add(tail, exponent_tail)));
    (scaled::<S>(rounded, p), is_accurate)
}

/// The rounded sum and its error, if `large` is 0 or at least as large as `small`.
#[cfg_attr(not(debug_assertions), inline(always))]
fn ordered_sum<S: Simd>(large: Doubles<S>, small: Doubles<S>) -> (Doubles<S>, Doubles<S>) {
    let sum = large + small;
    (sum, small - (sum - large))
}

/// The rounded product and its error.
#[cfg_attr(not(debug_assertions), inline(always))]
fn exact_product<S: Simd>(a: Doubles<S>, b: Doubles<S>) -> (Doubles<S>, Doubles<S>) {
    let product = a * b;
    (product, a.mul_add(b, -product))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn sin<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let rounded = x.abs().mul_add(FRAC_1_PI, ROUNDER);
    let value = reduced_sin(simd, x.abs(), rounded - ROUNDER, rounded);
    Doubles::<S>::from_bits(value.to_bits() ^ (x.to_bits() & (1 << 63)))
}

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn cos<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let rounded = x.abs().mul_add(FRAC_1_PI, 0.5) + ROUNDER;
    reduced_sin(simd, x.abs(), rounded - ROUNDER - 0.5, rounded)
}

/// Lambert's fraction serves `tan` too, with the sign of the square changed.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn tan<S: Simd>(simd: S, x: Doubles<S>) -> Doubles<S> {
    let rounded = x.abs().mul_add(FRAC_2_PI, ROUNDER);
    let half_turns = (rounded - ROUNDER) * -0.5;
    let coarse = half_turns.mul_add(PI_PARTS[0], x.abs());
    let r = half_turns.mul_add(PI_PARTS[1], coarse);
    let mut tail = half_turns.mul_add(PI_PARTS[1], coarse - r);
    for &part in &PI_PARTS[2..] {
        tail = half_turns.mul_add(part, tail);
    }
    let square = r * r;
    let below = polynomial(simd, -square, &TANH_BELOW).mul_add(-square, TANH_CONSTANT);
    let cubic = r * square * polynomial(simd, -square, &TANH_ABOVE) / below;
    let value = r + tail.mul_add(square.mul_add(square + 1.0, 1.0), cubic);
    let is_even = Doubles::<S>::from_bits((rounded.to_bits() << 63) | 1_f64.to_bits()).simd_gt(0.0);
    let value = is_even.select(value, splat(simd, -1.0) / value);
    Doubles::<S>::from_bits(value.to_bits() ^ (x.to_bits() & (1 << 63)))
}

/// `sin(x - half_turns π)`, negated where the whole number in `rounded` is odd.
#[cfg_attr(not(debug_assertions), inline(always))]
fn reduced_sin<S: Simd>(
    simd: S,
    x: Doubles<S>,
    half_turns: Doubles<S>,
    rounded: Doubles<S>,
) -> Doubles<S> {
    let mut r = x;
    for part in PI_PARTS {
        r = half_turns.mul_add(-part, r);
    }
    let square = r * r;
    let value = (-(r * square)).mul_add(polynomial(simd, square, &SIN_FIT), r);
    // Rounding may pass 1 near a peak, and then `asin` of the result would be NaN.
    let value = value.min(1.0).max(-1.0);
    Doubles::<S>::from_bits(value.to_bits() ^ (rounded.to_bits() << 63))
}
