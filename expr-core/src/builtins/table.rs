//! The one table of operations. Every back end, the macros and the derivatives read it.
//!
//! A row is `Op |operands| value => [one slope for each operand]`.
//!
//! The *value* is compiled here, and its text is the Rust code that the macros emit. So it names
//! its operands `x`, `y` and `z`, starts its locals with `__`, and calls only methods that both
//! `std` and `num_traits::Float` have. The prefix `lib_` marks those that need a math library, and the
//! macros drop it.
//!
//! A *slope* is a formula for the derivative by that operand, times `d`, the derivative that the
//! chain rule brings. `r` is the operation's own result. A slope that ends in `if …` or
//! `unless …` contributes nothing elsewhere, not even a NaN. No slopes: no derivative.

use super::math::{Library, Special, whole_power};

/// A row of the table.
pub(crate) struct Builtin {
    #[cfg_attr(not(test), expect(dead_code))]
    pub(crate) op: Op,
    pub(crate) operands: usize,
    /// Each ends in `;`. One text is far smaller in a program than a list of them.
    pub(crate) slopes: &'static str,
    /// For each operand, whether its slope is 0.
    pub(crate) flat: [bool; 3],
}

const fn flat(slopes: &[&str]) -> [bool; 3] {
    let (mut flat, mut operand) = ([false; 3], 0);
    while operand < slopes.len() {
        flat[operand] = matches!(slopes[operand].as_bytes(), b"0");
        operand += 1;
    }
    flat
}

impl Op {
    #[inline]
    pub(crate) fn row(self) -> &'static Builtin {
        &TABLE[self as usize]
    }

    pub(crate) fn apply(self, [x, y, z]: [f64; 3]) -> f64 {
        f64::FUNCTIONS[self as usize](x, y, z)
    }

    /// Whether fast mode has a vector version.
    pub fn has_fast_version(self) -> bool {
        use Op::*;
        matches!(self, Exp | Exp2 | Expm1 | Ln | Log2 | Log10 | Log1p | Pow | Cbrt | Hypot | Erf)
            || matches!(self, Sin | Cos | Tan | Asin | Acos | Atan | Atan2)
            || matches!(self, Sinh | Cosh | Tanh | Asinh | Acosh | Atanh)
    }

    /// Whether the first operand decides which of the others are evaluated.
    pub(crate) fn is_lazy(self) -> bool {
        matches!(self, Self::If | Self::And | Self::Or)
    }
}

// The values end up in users' crates, so they avoid what clippy has a lint for, such as `x == y`.
builtins! {
    Sqrt |x| x.lib_sqrt() => ["d / (2 * r)"];
    Sin |x| x.lib_sin() => ["d * cos(x)"];
    Cos |x| x.lib_cos() => ["-d * sin(x)"];
    Exp |x| x.lib_exp() => ["d * r"];
    Ln |x| x.lib_ln() => ["d / x"];
    Abs |x| x.abs() => ["d * sign(x)"];
    Sign |x| if x > 0.0 { 1.0 } else if x < 0.0 { -1.0 } else { x } => ["0"];
    Cbrt |x| x.lib_cbrt() => ["d / (3 * r^2)"];
    Exp2 |x| x.lib_exp2() => ["ln(2) * d * r"];
    Expm1 |x| x.lib_exp_m1() => ["d * exp(x)"];
    Log |x, y|
        if ::core::cmp::PartialEq::eq(&y, &2.0) {
            x.lib_log2()
        } else if ::core::cmp::PartialEq::eq(&y, &10.0) {
            x.lib_log10()
        } else {
            let __above = x.lib_ln();
            __above / y.lib_ln()
        }
        => ["d / (x * ln(y))", "-d * r / (y * ln(y))"];
    Log2 |x| x.lib_log2() => ["d / (x * ln(2))"];
    Log10 |x| x.lib_log10() => ["d / (x * ln(10))"];
    Log1p |x| x.lib_ln_1p() => ["d / (1 + x)"];
    Pow |x, y| x.lib_powf(y)
        => ["y * x^(y - 1) * d unless y == 0", "d * r * ln(x) unless x == 0 and y > 0"];
    Hypot |x, y| x.lib_hypot(y) => ["d * (x / r)", "d * (y / r)"];
    Tan |x| x.lib_tan() => ["d / cos(x)^2"];
    Asin |x| x.lib_asin() => ["d / sqrt(1 - x^2)"];
    Acos |x| x.lib_acos() => ["-d / sqrt(1 - x^2)"];
    Atan |x| x.lib_atan() => ["d / (1 + x^2)"];
    // Dividing twice keeps the slope finite where `x^2 + y^2` would overflow.
    Atan2 |x, y| x.lib_atan2(y)
        => ["d * (y / hypot(x, y)) / hypot(x, y)", "-d * (x / hypot(x, y)) / hypot(x, y)"];
    Sinh |x| x.lib_sinh() => ["d * cosh(x)"];
    Cosh |x| x.lib_cosh() => ["d * sinh(x)"];
    Tanh |x| x.lib_tanh() => ["d / cosh(x)^2"];
    // `std` computes these three from short formulas that overflow or cancel.
    Asinh |x| {
        let __size = x.abs();
        (if __size > 1e8 {
            __size.lib_ln() + 0.6931471805599453
        } else {
            let __square = __size * __size;
            (__size + __square / (1.0 + (1.0 + __square).lib_sqrt())).lib_ln_1p()
        })
        .copysign(x)
    } => ["d / hypot(x, 1)"];
    Acosh |x|
        if x > 1e8 {
            x.lib_ln() + 0.6931471805599453
        } else if x >= 1.0 {
            let __past = x - 1.0;
            let __square = __past * __past;
            (__past + (__past + __past + __square).lib_sqrt()).lib_ln_1p()
        } else {
            Self::NAN
        }
        => ["d / (sqrt(x - 1) * sqrt(x + 1))"];
    Atanh |x| (0.5 * (2.0 * x.abs() / (1.0 - x.abs())).lib_ln_1p()).copysign(x)
        => ["d / (1 - x^2)"];
    Signum |x| x.signum() => ["0"];
    // The sign of a NaN differs between back ends, so it must not show.
    Copysign |x, y| if y.is_nan() { y } else { x.copysign(y) } => ["d * sign(x) * signum(y)", "0"];
    Floor |x| x.lib_floor() => ["0"];
    Ceil |x| x.lib_ceil() => ["0"];
    Round |x| x.lib_round() => ["0"];
    Trunc |x| x.lib_trunc() => ["0"];
    Fract |x| x - x.lib_trunc() => ["d"];
    Mod |x, y| {
        let __rest = x % y;
        if __rest == 0.0 {
            __rest.copysign(y)
        } else if (__rest < 0.0) == (y < 0.0) {
            __rest
        } else {
            __rest + y
        }
    } => ["d", "-d * round((x - r) / y)"];
    Clamp |x, y, z|
        if x.is_nan() || y.is_nan() || z.is_nan() {
            Self::NAN
        } else if x > z || y > z {
            z
        } else if x < y {
            y
        } else {
            x
        }
        => ["d if y <= x and x <= z", "d if x < y and y <= z", "d if x > z or y > z"];
    Degrees |x| x.to_degrees() => ["degrees(1) * d"];
    Radians |x| x.to_radians() => ["radians(1) * d"];
    Erf |x| Special::erf(x) => ["2 / sqrt(pi) * d * exp(-x^2)"];
    Erfc |x| Special::erfc(x) => ["-2 / sqrt(pi) * d * exp(-x^2)"];
    Gamma |x| Special::gamma(x) => ["d * r * digamma(x)"];
    Lgamma |x| Special::lgamma(x) => ["d * digamma(x)"];
    Digamma |x| Special::digamma(x) => [];
    If |x, y, z| if x.abs() > 0.0 { y } else { z } => ["0", "d if x", "d unless x"];
    Min |x, y| if x <= y || x.is_nan() { x } else { y }
        => ["d if x <= y", "d unless x <= y"];
    Max |x, y| if x >= y || x.is_nan() { x } else { y }
        => ["d if x >= y", "d unless x >= y"];

    // Operators. Their spellings and precedence are in `syntax::standard`.
    Add |x, y| x + y => ["d", "d"];
    Sub |x, y| x - y => ["d", "-d"];
    Mul |x, y| x * y => ["d * y", "x * d"];
    Div |x, y| x / y => ["d / y", "-(d / y * r)"];
    Rem |x, y| x % y => ["d", "-d * round((x - r) / y)"];
    Neg |x| -x => ["-d"];
    Less |x, y| if x < y { 1.0 } else { 0.0 } => ["0", "0"];
    LessOrEqual |x, y| if x <= y { 1.0 } else { 0.0 } => ["0", "0"];
    Greater |x, y| if x > y { 1.0 } else { 0.0 } => ["0", "0"];
    GreaterOrEqual |x, y| if x >= y { 1.0 } else { 0.0 } => ["0", "0"];
    Equal |x, y| if ::core::cmp::PartialEq::eq(&x, &y) { 1.0 } else { 0.0 } => ["0", "0"];
    NotEqual |x, y| if ::core::cmp::PartialEq::eq(&x, &y) { 0.0 } else { 1.0 } => ["0", "0"];
    Not |x| if x.abs() > 0.0 { 0.0 } else { 1.0 } => ["0"];
    And |x, y| if x.abs() > 0.0 && y.abs() > 0.0 { 1.0 } else { 0.0 } => ["0", "0"];
    Or |x, y| if x.abs() > 0.0 || y.abs() > 0.0 { 1.0 } else { 0.0 } => ["0", "0"];
    Factorial |x|
        if x >= 0.0 && x % 1.0 == 0.0 {
            let (mut __product, mut __factor) = (1.0, 2.0);
            while __factor <= x && __product < Self::INFINITY {
                (__product, __factor) = (__product * __factor, __factor + 1.0);
            }
            __product
        } else {
            Self::NAN
        }
        => [];

    // What `x^y` is for some constant `y`: see `graph::fold`. `graph::lower` turns `WholePower`
    // into multiplications, so its value is never emitted.
    WholePower |x, y| whole_power(x, y) => ["y * x^(y - 1) * d", "0"];
    HalfPower |x, y| if x == Self::NEG_INFINITY { Self::INFINITY } else { x.lib_sqrt().abs() }
        => ["d / (2 * r)", "0"];

    // No back end sees these. `Hold` keeps a function's argument apart from its equals, by the
    // number `y`, while `diff` works by it. The rest belong to complex formulas, with the values
    // that they have on real numbers.
    Hold |x, y| x => ["d", "0"];
    Imaginary |x| Self::NAN => ["0"];
    Re |x| x => [];
    Im |x| 0.0 => [];
    Conj |x| x => [];
    Modulus |x| x.abs() => [];
    Arg |x| Self::lib_atan2(0.0, x) => [];
}
