//! The mathematics that `core` and `std` lack.

use core::ops::{Div, Mul};

/// The functions that `std` lacks, in both precisions. Macro expansions call them too.
pub trait Special {
    /// The error function.
    fn erf(x: Self) -> Self;
    /// One minus the error function.
    fn erfc(x: Self) -> Self;
    /// The gamma function.
    fn gamma(x: Self) -> Self;
    /// The logarithm of the gamma function's magnitude.
    fn lgamma(x: Self) -> Self;
    /// The derivative of `lgamma`.
    fn digamma(x: Self) -> Self;
}

macro_rules! special {
    ($float:ty: $($name:ident = $function:ident),*) => {
        impl Special for $float {
            $(#[inline] fn $name(x: Self) -> Self { libm::$function(x) })*

            #[inline]
            fn digamma(x: Self) -> Self { digamma(x.into()) as Self }
        }
    };
}

special!(f64: erf = erf, erfc = erfc, gamma = tgamma, lgamma = lgamma);
special!(f32: erf = erff, erfc = erfcf, gamma = tgammaf, lgamma = lgammaf);

/// Reflects a negative argument, steps up to 10, and sums Stirling's series there. That would
/// cancel around the one positive root, so Taylor's series serves there.
fn digamma(x: f64) -> f64 {
    const ROOT: [f64; 2] = [1.4616321449683622, 9.549995429965697e-17];
    const AROUND_ROOT: [f64; 16] = [
        0.9676722454476212,
        -0.4427631689835921,
        0.258499760955651,
        -0.16394270544240652,
        0.10782405069126237,
        -0.07219956125645471,
        0.04880428816414311,
        -0.03316112647484736,
        0.022597648232218104,
        -0.01542476590494896,
        0.010538791616612175,
        -0.007204534386356869,
        0.004926781395729853,
        -0.003369801655439328,
        0.002305126326734928,
        -0.0015769367714301972,
    ];
    /// Bernoulli's numbers over their index: B₂/2, B₄/4, …
    const STIRLING: [f64; 7] = [
        1.0 / 12.0,
        -1.0 / 120.0,
        1.0 / 252.0,
        -1.0 / 240.0,
        1.0 / 132.0,
        -691.0 / 32760.0,
        1.0 / 12.0,
    ];
    let series = |terms: &[f64], t: f64| terms.iter().rev().fold(0.0, |sum, term| (sum + term) * t);
    if x < 0.0 {
        let (turns, pi) = (x - x.lib_round(), core::f64::consts::PI);
        return if turns == 0.0 {
            f64::NAN
        } else {
            digamma(1.0 - x) - pi / (pi * turns).lib_tan()
        };
    }
    let offset = x - ROOT[0] - ROOT[1];
    if offset.abs() < 0.15 {
        return series(&AROUND_ROOT, offset);
    }
    let (mut far, mut steps) = (x, 0.0);
    while far < 10.0 {
        (far, steps) = (far + 1.0, steps + 1.0 / far);
    }
    far.lib_ln() - 0.5 / far - series(&STIRLING, 1.0 / (far * far)) - steps
}

/// The largest `|n|` for which `x^n` is a chain of multiplications.
pub(crate) const LONGEST_CHAIN: f64 = 16.0;

/// The chain that defines `x^n` for `n >= 1`: square and multiply, from the lowest bit of `n`.
#[inline]
pub(crate) fn power_chain<T: Copy>(x: T, n: u32, mut multiply: impl FnMut(T, T) -> T) -> T {
    let mut square = x;
    let mut product = None;
    let mut bits = n;
    while bits > 1 {
        if bits & 1 == 1 {
            product = Some(product.map_or(square, |product| multiply(product, square)));
        }
        square = multiply(square, square);
        bits >>= 1;
    }
    product.map_or(square, |product| multiply(product, square))
}

#[inline]
pub(crate) fn whole_power<T>(x: T, n: T) -> T
where
    T: Copy + From<u8> + Into<f64> + Mul<Output = T> + Div<Output = T>,
{
    let n: f64 = n.into();
    let power = power_chain(x, n.abs() as u32, |a, b| a * b);
    if n == 0.0 {
        T::from(1)
    } else if n < 0.0 {
        T::from(1) / power
    } else {
        power
    }
}

/// Any value but 0 and NaN is true.
#[inline]
pub(crate) fn is_true(x: f64) -> bool {
    x.abs() > 0.0
}

/// The position that a subscript names, if it is a whole number below `length`.
#[inline]
pub(crate) fn array_index(index: f64, length: usize) -> Option<usize> {
    // Adding this leaves a whole number in the low bits, faster than a cast that must saturate.
    const SHIFT: f64 = (1_u64 << 52) as f64;
    let shifted = index + SHIFT;
    let position = shifted.to_bits().wrapping_sub(SHIFT.to_bits());
    (position < length as u64 && shifted - SHIFT == index).then_some(position as usize)
}

/// The math library: the platform's with `std`, and else `libm`. The methods have names of their
/// own, since those of `std` would win as soon as any other crate links it.
macro_rules! library {
    ($($name:ident($($other:ident)?) = $method:ident $double:ident $single:ident;)*) => {
        pub(crate) trait Library {
            $(fn $name(self $(, $other: Self)?) -> Self;)*
        }

        library!(@for f64 $($name($($other)?) $method $double)*);
        library!(@for f32 $($name($($other)?) $method $single)*);
    };
    (@for $float:ident $($name:ident($($other:ident)?) $method:ident $function:ident)*) => {
        impl Library for $float {
            $(#[inline(always)]
            fn $name(self $(, $other: Self)?) -> Self {
                #[cfg(feature = "std")]
                return self.$method($($other)?);
                #[cfg(not(feature = "std"))]
                return libm::$function(self $(, $other)?);
            })*
        }
    };
}

library! {
    lib_sqrt() = sqrt sqrt sqrtf;
    lib_cbrt() = cbrt cbrt cbrtf;
    lib_exp() = exp exp expf;
    lib_exp2() = exp2 exp2 exp2f;
    lib_exp_m1() = exp_m1 expm1 expm1f;
    lib_ln() = ln log logf;
    lib_log2() = log2 log2 log2f;
    lib_log10() = log10 log10 log10f;
    lib_ln_1p() = ln_1p log1p log1pf;
    lib_sin() = sin sin sinf;
    lib_cos() = cos cos cosf;
    lib_tan() = tan tan tanf;
    lib_asin() = asin asin asinf;
    lib_acos() = acos acos acosf;
    lib_atan() = atan atan atanf;
    lib_sinh() = sinh sinh sinhf;
    lib_cosh() = cosh cosh coshf;
    lib_tanh() = tanh tanh tanhf;
    lib_floor() = floor floor floorf;
    lib_ceil() = ceil ceil ceilf;
    lib_round() = round round roundf;
    lib_trunc() = trunc trunc truncf;
    lib_powf(y) = powf pow powf;
    lib_hypot(y) = hypot hypot hypotf;
    lib_atan2(y) = atan2 atan2 atan2f;
}
