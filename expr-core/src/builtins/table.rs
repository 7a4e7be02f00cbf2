//! The one table of operations. Every back end, the macros and the derivatives read it.
//!
//! A row is `Op |operands| value => math, branches, [one slope for each operand]`.
//!
//! The *value* is compiled here, and its text is the Rust code that the macros emit where Rust has
//! no operator for it. So it names its operands `x`, `y` and `z`, starts its locals with `__`, and
//! calls only methods that both `std` and `num_traits::Float` have. The prefix `lib_` marks those
//! that need a math library, and the macros drop it.
//!
//! *Math* says what the value calls, and *branches* about how many branches and calls it compiles to.
//!
//! A *slope* is a formula for the derivative by that operand, times `d`, the derivative that the
//! chain rule brings. `r` is the operation's own result. No slopes: no derivative.

use super::math::{LONGEST_CHAIN, Library, Special, whole_power};
use Slope::{Always, Flat, Unless, Where};

/// A row of the table.
pub(crate) struct Builtin {
    #[cfg_attr(not(test), expect(dead_code))]
    pub(crate) op: Op,
    pub(crate) operands: usize,
    math: Math,
    pub(crate) branches: u8,
    pub(crate) slopes: &'static [Slope],
}

/// What an operation's value calls.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Math {
    /// Nothing that `core` lacks.
    Plain,
    /// A function of the math library that has one right result, as `sqrt` and `floor` have.
    Exact,
    /// One whose last bit differs between libraries.
    Rounded,
    /// The value is one call of a function of this crate's `Special`.
    Special,
    /// The value is one call into a standalone module.
    Standalone,
}

/// The derivative by one operand.
#[derive(Clone, Copy)]
pub(crate) enum Slope {
    /// The operand acts only through steps.
    Flat,
    Always(&'static str),
    /// A formula and its condition. Elsewhere it contributes nothing, not even a NaN.
    Where(&'static str, &'static str),
    Unless(&'static str, &'static str),
}

impl Op {
    #[inline]
    pub(crate) fn row(self) -> &'static Builtin {
        &TABLE[self as usize]
    }

    /// What its value calls.
    pub fn math(self) -> Math {
        self.row().math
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

    /// What `x^y` is where an operand is a constant. Optimisers compute these forms their own way,
    /// so the language defines them. `Exp2` takes the exponent alone.
    pub(crate) fn power(base: Option<f64>, exponent: Option<f64>) -> Self {
        match (base, exponent) {
            (_, Some(n)) if n.abs() <= LONGEST_CHAIN && n == f64::from(n as i32) => {
                Self::WholePower
            }
            (_, Some(0.5)) => Self::HalfPower,
            (Some(2.0), _) => Self::Exp2,
            _ => Self::Pow,
        }
    }

    /// The operation with the same value, for one that tells derivatives something more.
    pub(crate) fn untagged(self) -> Self {
        if self == Self::AtPole { Self::Equal } else { self }
    }

    /// Whether it compares two numbers.
    pub const fn is_comparison(self) -> bool {
        use Op::*;
        matches!(self, Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual)
    }

    /// Whether its value is a truth.
    pub const fn is_condition(self) -> bool {
        self.is_comparison() || matches!(self, Self::And | Self::Or | Self::Not)
    }

    /// Whether it works on the bits of whole numbers.
    pub const fn is_bitwise(self) -> bool {
        use Op::*;
        matches!(self, BitAnd | BitOr | BitNot | Xor | ShiftLeft | ShiftRight | Bit | Signed)
    }

    /// Whether the first operand decides which of the others are evaluated.
    pub(crate) fn is_lazy(self) -> bool {
        matches!(self, Self::If | Self::And | Self::Or)
    }
}

// The values end up in users' crates, so they avoid what clippy has a lint for, such as `x == y`.
builtins! {
    Sqrt |x| x.lib_sqrt() => Exact, 0, [Always("d / (2 * r)")];
    Sin |x| x.lib_sin() => Rounded, 1, [Always("d * cos(x)")];
    Cos |x| x.lib_cos() => Rounded, 1, [Always("-d * sin(x)")];
    Exp |x| x.lib_exp() => Rounded, 1, [Always("d * r")];
    Ln |x| x.lib_ln() => Rounded, 1, [Always("d / x")];
    Abs |x| x.abs() => Plain, 0, [Always("d * sign(x)")];
    Sign |x| if x > 0.0 { 1.0 } else if x < 0.0 { -1.0 } else { x } => Plain, 2, [Flat];
    Cbrt |x| x.lib_cbrt() => Rounded, 1, [Always("d / (3 * r^2)")];
    Exp2 |x| x.lib_exp2() => Rounded, 1, [Always("ln(2) * d * r")];
    Expm1 |x| x.lib_exp_m1() => Rounded, 1, [Always("d * exp(x)")];
    Log |x, y|
        if ::core::cmp::PartialEq::eq(&y, &2.0) {
            x.lib_log2()
        } else if ::core::cmp::PartialEq::eq(&y, &10.0) {
            x.lib_log10()
        } else {
            let __above = x.lib_ln();
            __above / y.lib_ln()
        }
        => Rounded, 2, [Always("d / (x * ln(y))"), Always("-d * r / (y * ln(y))")];
    Log2 |x| x.lib_log2() => Rounded, 1, [Always("d / (x * ln(2))")];
    Log10 |x| x.lib_log10() => Rounded, 1, [Always("d / (x * ln(10))")];
    Log1p |x| x.lib_ln_1p() => Rounded, 1, [Always("d / (1 + x)")];
    Pow |x, y| x.lib_powf(y)
        => Rounded, 1, [Unless("y * x^(y - 1) * d", "y == 0"), Unless("d * r * ln(x)", "x == 0 and y > 0")];
    Hypot |x, y| x.lib_hypot(y) => Rounded, 1, [Always("d * (x / r)"), Always("d * (y / r)")];
    Tan |x| x.lib_tan() => Rounded, 1, [Always("d / cos(x)^2")];
    Asin |x| x.lib_asin() => Rounded, 1, [Always("d / sqrt(1 - x^2)")];
    Acos |x| x.lib_acos() => Rounded, 1, [Always("-d / sqrt(1 - x^2)")];
    Atan |x| x.lib_atan() => Rounded, 1, [Always("d / (1 + x^2)")];
    // Dividing twice keeps the slope finite where `x^2 + y^2` would overflow.
    Atan2 |x, y| x.lib_atan2(y)
        => Rounded, 1, [Always("d * (y / hypot(x, y)) / hypot(x, y)"), Always("-d * (x / hypot(x, y)) / hypot(x, y)")];
    Sinh |x| x.lib_sinh() => Rounded, 1, [Always("d * cosh(x)")];
    Cosh |x| x.lib_cosh() => Rounded, 1, [Always("d * sinh(x)")];
    Tanh |x| x.lib_tanh() => Rounded, 1, [Always("d / cosh(x)^2")];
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
    } => Rounded, 1, [Always("d / hypot(x, 1)")];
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
        => Rounded, 2, [Always("d / (sqrt(x - 1) * sqrt(x + 1))")];
    Atanh |x| (0.5 * (2.0 * x.abs() / (1.0 - x.abs())).lib_ln_1p()).copysign(x)
        => Rounded, 1, [Always("d / (1 - x^2)")];
    Signum |x| x.signum() => Plain, 1, [Flat];
    // The sign of a NaN differs between back ends, so it must not show.
    Copysign |x, y| if y.is_nan() { y } else { x.copysign(y) } => Plain, 1, [Always("d * sign(x) * signum(y)"), Flat];
    Floor |x| x.lib_floor() => Exact, 1, [Flat];
    Ceil |x| x.lib_ceil() => Exact, 1, [Flat];
    Round |x| x.lib_round() => Exact, 1, [Flat];
    Trunc |x| x.lib_trunc() => Exact, 1, [Flat];
    RoundTo |x, y| decimal::round(x, y) => Standalone, 1, [Flat, Flat];
    Fract |x| x - x.lib_trunc() => Exact, 1, [Always("d")];
    Mod |x, y| {
        let __rest = x % y;
        if __rest == 0.0 {
            __rest.copysign(y)
        } else if (__rest < 0.0) == (y < 0.0) {
            __rest
        } else {
            __rest + y
        }
    } => Plain, 2, [Always("d"), Always("-d * round((x - r) / y)")];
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
        => Plain, 6, [Where("d", "y <= x and x <= z"), Where("d", "x < y and y <= z"), Where("d", "x > z or y > z")];
    Degrees |x| x.to_degrees() => Plain, 1, [Always("degrees(1) * d")];
    Radians |x| x.to_radians() => Plain, 1, [Always("radians(1) * d")];
    Erf |x| Special::erf(x) => Special, 1, [Always("2 / sqrt(pi) * d * exp(-x^2)")];
    Erfc |x| Special::erfc(x) => Special, 1, [Always("-2 / sqrt(pi) * d * exp(-x^2)")];
    Gamma |x| Special::gamma(x) => Special, 1, [Always("d * r * digamma(x)")];
    Lgamma |x| Special::lgamma(x) => Special, 1, [Always("d * digamma(x)")];
    Digamma |x| Special::digamma(x) => Special, 1, [];
    If |x, y, z| if x.abs() > 0.0 { y } else { z } => Plain, 1, [Flat, Where("d", "x"), Unless("d", "x")];
    // On a tie the slope is the mean of both.
    Min |x, y| if x <= y || x.is_nan() { x } else { y }
        => Plain, 2, [Where("d * if(x == y, 0.5, 1)", "x <= y"), Unless("d * if(x == y, 0.5, 1)", "x < y")];
    Max |x, y| if x >= y || x.is_nan() { x } else { y }
        => Plain, 2, [Where("d * if(x == y, 0.5, 1)", "x >= y"), Unless("d * if(x == y, 0.5, 1)", "x > y")];
    Fmin |x, y| if x <= y || y.is_nan() { x } else { y }
        => Plain, 2, [Where("d * if(x == y, 0.5, 1)", "x <= y or y != y"), Unless("d * if(x == y, 0.5, 1)", "x < y or y != y")];
    Fmax |x, y| if x >= y || y.is_nan() { x } else { y }
        => Plain, 2, [Where("d * if(x == y, 0.5, 1)", "x >= y or y != y"), Unless("d * if(x == y, 0.5, 1)", "x > y or y != y")];
    Xor |x, y| bits::xor(x, y) => Standalone, 1, [Flat, Flat];
    Bit |x, y| bits::bit(x, y) => Standalone, 1, [Flat, Flat];
    Signed |x, y| bits::signed(x, y) => Standalone, 1, [Flat, Flat];

    // Operators. Their spellings and precedence are in `syntax::standard`.
    Add |x, y| x + y => Plain, 0, [Always("d"), Always("d")];
    Sub |x, y| x - y => Plain, 0, [Always("d"), Always("-d")];
    Mul |x, y| x * y => Plain, 0, [Always("d * y"), Always("x * d")];
    Div |x, y| x / y => Plain, 0, [Always("d / y"), Always("-(d / y * r)")];
    Rem |x, y| x % y => Plain, 1, [Always("d"), Always("-d * round((x - r) / y)")];
    Neg |x| -x => Plain, 0, [Always("-d")];
    Less |x, y| if x < y { 1.0 } else { 0.0 } => Plain, 1, [Flat, Flat];
    LessOrEqual |x, y| if x <= y { 1.0 } else { 0.0 } => Plain, 1, [Flat, Flat];
    Greater |x, y| if x > y { 1.0 } else { 0.0 } => Plain, 1, [Flat, Flat];
    GreaterOrEqual |x, y| if x >= y { 1.0 } else { 0.0 } => Plain, 1, [Flat, Flat];
    Equal |x, y| if (x >= y) & (x <= y) { 1.0 } else { 0.0 } => Plain, 1, [Flat, Flat];
    NotEqual |x, y| if (x >= y) & (x <= y) { 0.0 } else { 1.0 } => Plain, 1, [Flat, Flat];
    Not |x| if x.abs() > 0.0 { 0.0 } else { 1.0 } => Plain, 1, [Flat];
    And |x, y| if x.abs() > 0.0 && y.abs() > 0.0 { 1.0 } else { 0.0 } => Plain, 2, [Flat, Flat];
    Or |x, y| if x.abs() > 0.0 || y.abs() > 0.0 { 1.0 } else { 0.0 } => Plain, 2, [Flat, Flat];
    BitAnd |x, y| bits::and(x, y) => Standalone, 1, [Flat, Flat];
    BitOr |x, y| bits::or(x, y) => Standalone, 1, [Flat, Flat];
    BitNot |x| bits::not(x) => Standalone, 1, [Flat];
    ShiftLeft |x, y| bits::shift_left(x, y) => Standalone, 1, [Flat, Flat];
    ShiftRight |x, y| bits::shift_right(x, y) => Standalone, 1, [Flat, Flat];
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
        => Plain, 4, [];

    // What `x^y` is for some constant `y`: see `Op::power`. `graph::lower` turns `WholePower`
    // into multiplications, so its value is never emitted.
    WholePower |x, y| whole_power(x, y) => Plain, 1, [Always("y * x^(y - 1) * d"), Flat];
    HalfPower |x, y| if x == Self::NEG_INFINITY { Self::INFINITY } else { x.lib_sqrt().abs() }
        => Exact, 1, [Always("d / (2 * r)"), Flat];

    // `==`, where a slope tests a part that has a pole for overflow.
    AtPole |x, y| if x == y { 1.0 } else { 0.0 } => Plain, 1, [Flat, Flat];
    // A subscript of a Rust operand in a macro.
    Index |x| x => Plain, 1, [Flat];
    // `round(x, y)` in a typed formula, with its value `z` for a type that is no primitive float.
    RoundToOr |x, y, z| decimal::round(x, y) => Standalone, 1, [Flat, Flat, Flat];

    // No back end sees these. `Hold` keeps a function's argument apart from its equals while `diff`
    // works by it. The rest belong to complex formulas, with their values on real numbers.
    Hold |x| x => Plain, 1, [Always("d")];
    Imaginary |x| Self::NAN => Plain, 1, [Flat];
    Re |x| x => Plain, 1, [];
    Im |x| 0.0 => Plain, 1, [];
    Conj |x| x => Plain, 1, [];
    Modulus |x| x.abs() => Plain, 1, [];
    Arg |x| Self::lib_atan2(0.0, x) => Rounded, 1, [];
}
