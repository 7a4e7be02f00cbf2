//! The mathematics that `core` and `std` lack.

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
}

macro_rules! special {
    ($float:ty: $($name:ident = $function:ident),*) => {
        impl Special for $float {
            $(#[inline] fn $name(x: Self) -> Self { libm::$function(x) })*
        }
    };
}

special!(f64: erf = erf, erfc = erfc, gamma = tgamma, lgamma = lgamma);
special!(f32: erf = erff, erfc = erfcf, gamma = tgammaf, lgamma = lgammaf);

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
pub(crate) fn whole_power(x: f64, n: f64) -> f64 {
    let power = power_chain(x, n.abs() as u32, |a, b| a * b);
    if n < 0.0 { 1.0 / power } else { power }
}

/// Any value but 0 and NaN is true.
#[inline]
pub(crate) fn is_true(x: f64) -> bool {
    x.abs() > 0.0
}

/// The position that a subscript names, if it is a whole number below `length`.
#[inline]
pub(crate) fn array_index(index: f64, length: usize) -> Option<usize> {
    let position = index as usize;
    (position < length && position as f64 == index).then_some(position)
}

/// Gives `f64` the methods that need `std`, from `libm`.
#[cfg(not(feature = "std"))]
macro_rules! float_methods {
    ($($method:ident($($other:ident)?) = $function:ident),* $(,)?) => {
        #[allow(dead_code, reason = "std's own methods win if a dependency links it")]
        pub(crate) trait Float {
            $(fn $method(self $(, $other: f64)?) -> f64;)*
        }

        impl Float for f64 {
            $(fn $method(self $(, $other: f64)?) -> f64 { libm::$function(self $(, $other)?) })*
        }
    };
}

#[cfg(not(feature = "std"))]
float_methods! {
    sqrt() = sqrt, cbrt() = cbrt, exp() = exp, exp2() = exp2, exp_m1() = expm1, ln() = log,
    log2() = log2, log10() = log10, ln_1p() = log1p, sin() = sin, cos() = cos, tan() = tan,
    asin() = asin, acos() = acos, atan() = atan, sinh() = sinh, cosh() = cosh, tanh() = tanh,
    asinh() = asinh, acosh() = acosh, atanh() = atanh, floor() = floor, ceil() = ceil,
    round() = round, trunc() = trunc, powf(y) = pow, hypot(y) = hypot, atan2(y) = atan2,
}
