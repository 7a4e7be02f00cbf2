//! The one list of functions by name: how each is called, what it stands for, and its help.

use super::table::Op::{self, *};
use crate::text::names::key;
use Function::*;
use core::ops::RangeInclusive;

/// What a call by name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Fixed(Op),
    /// The operation folded from the left over the arguments, or over one vector.
    Variadic(Op),
    /// A formula in the parameters, which is written out where it is called.
    Formula(&'static str),
    Average,
    Derivative,
    Piecewise,
    Dot,
    Cross,
    Length,
    Norm,
    Table(Curve),
}

/// How a table's values are joined.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Curve {
    /// Each holds up to the next knot.
    Steps,
    /// By straight lines.
    Linear,
    /// By a monotone cubic.
    Cubic,
    /// Linearly in each of two directions.
    Bilinear,
}

/// A row of the list.
#[derive(Debug)]
pub(crate) struct Listed {
    pub(crate) name: &'static str,
    pub(crate) parameters: &'static str,
    pub(crate) function: Function,
    #[cfg(feature = "editor")]
    pub(crate) help: &'static str,
}

macro_rules! functions {
    ($($name:literal $parameters:literal => $function:expr, $help:literal;)*) => {
        &[$(Listed {
            name: $name,
            parameters: $parameters,
            function: $function,
            #[cfg(feature = "editor")]
            help: $help,
        },)*]
    };
}

/// Reaches a built-in past a user's function of its name.
pub(crate) const BUILTIN_PREFIX: &str = "builtin.";

/// A name comes once for each number of arguments. The commonest are first.
pub(crate) static FUNCTIONS: &[Listed] = functions! {
    "sqrt" "x" => Fixed(Sqrt), "the square root";
    "sin" "x" => Fixed(Sin), "the sine";
    "cos" "x" => Fixed(Cos), "the cosine";
    "exp" "x" => Fixed(Exp), "e to the power x";
    "ln" "x" => Fixed(Ln), "the natural logarithm";
    "abs" "x" => Fixed(Abs), "the magnitude";
    "log" "x" => Fixed(Ln), "the natural logarithm";
    "log" "x, base" => Fixed(Log), "the logarithm to a base";
    "min" "x, …" => Variadic(Min), "the least";
    "max" "x, …" => Variadic(Max), "the greatest";
    "pow" "x, y" => Fixed(Pow), "x to the power y";
    "tan" "x" => Fixed(Tan), "the tangent";
    "if" "condition, a, b" => Fixed(If), "a if the condition is true, else b";
    "sum" "x, …" => Variadic(Add), "the sum";
    "avg" "x, …" => Average, "the mean";
    "diff" "f, x" => Derivative, "the exact derivative of f by x";
    "sign" "x" => Fixed(Sign), "−1, 0 or 1";
    "cbrt" "x" => Fixed(Cbrt), "the cube root";
    "exp2" "x" => Fixed(Exp2), "2 to the power x";
    "expm1" "x" => Fixed(Expm1), "exp(x) − 1, accurate near 0";
    "log2" "x" => Fixed(Log2), "the logarithm to base 2";
    "log10" "x" => Fixed(Log10), "the logarithm to base 10";
    "log1p" "x" => Fixed(Log1p), "ln(1 + x), accurate near 0";
    "hypot" "x, y" => Fixed(Hypot), "the distance of (x, y) from the origin";
    "asin" "x" => Fixed(Asin), "the inverse sine";
    "acos" "x" => Fixed(Acos), "the inverse cosine";
    "atan" "x" => Fixed(Atan), "the inverse tangent";
    "arcsin" "x" => Fixed(Asin), "the inverse sine";
    "arccos" "x" => Fixed(Acos), "the inverse cosine";
    "arctan" "x" => Fixed(Atan), "the inverse tangent";
    "atan2" "y, x" => Fixed(Atan2), "the angle of the point (x, y)";
    "sinh" "x" => Fixed(Sinh), "the hyperbolic sine";
    "cosh" "x" => Fixed(Cosh), "the hyperbolic cosine";
    "tanh" "x" => Fixed(Tanh), "the hyperbolic tangent";
    "asinh" "x" => Fixed(Asinh), "the inverse hyperbolic sine";
    "acosh" "x" => Fixed(Acosh), "the inverse hyperbolic cosine";
    "atanh" "x" => Fixed(Atanh), "the inverse hyperbolic tangent";
    "floor" "x" => Fixed(Floor), "the next whole number down";
    "ceil" "x" => Fixed(Ceil), "the next whole number up";
    "round" "x" => Fixed(Round), "the nearest whole number";
    "trunc" "x" => Fixed(Trunc), "the next whole number toward 0";
    "fract" "x" => Fixed(Fract), "what follows the decimal point";
    "mod" "x, y" => Fixed(Mod), "the remainder, with the sign of y";
    "clamp" "x, lo, hi" => Fixed(Clamp), "x held between the bounds";
    "degrees" "x" => Fixed(Degrees), "an angle in degrees, from radians";
    "radians" "x" => Fixed(Radians), "an angle in radians, from degrees";
    "erf" "x" => Fixed(Erf), "the error function";
    "erfc" "x" => Fixed(Erfc), "1 minus the error function";
    "gamma" "x" => Fixed(Gamma), "the gamma function";
    "lgamma" "x" => Fixed(Lgamma), "the logarithm of the gamma function's magnitude";
    "digamma" "x" => Fixed(Digamma), "the derivative of lgamma";
    "fmod" "x, y" => Fixed(Rem), "the remainder, with the sign of x";
    "sgn" "x" => Fixed(Sign), "−1, 0 or 1";
    "signum" "x" => Fixed(Signum), "−1 or 1, by the sign bit";
    "copysign" "x, y" => Fixed(Copysign), "x with the sign of y";
    "prod" "x, …" => Variadic(Mul), "the product";
    "piecewise" "value, condition, …, otherwise" => Piecewise,
        "the first value whose condition is true";
    "dot" "u, v" => Dot, "the dot product";
    "cross" "u, v" => Cross, "the cross product";
    "len" "v" => Length, "the number of elements";
    "norm" "v" => Norm, "the Euclidean length";
    "step" "x" => Formula("x >= 0"), "1 from 0 on, else 0";
    "step" "edge, x" => Formula("x >= edge"), "1 from the edge on, else 0";
    "heaviside" "x, at_zero" => Formula("x > 0 ? 1 : x < 0 ? 0 : x == 0 ? at_zero : x"),
        "0 below 0, and 1 above";
    "isnan" "x" => Formula("x != x"), "whether x is NaN";
    "isinf" "x" => Formula("abs(x) == ∞"), "whether x is infinite";
    "isfinite" "x" => Formula("abs(x) < ∞"), "whether x is neither infinite nor NaN";
    "cot" "x" => Formula("1 / tan(x)"), "the cotangent";
    "sec" "x" => Formula("1 / cos(x)"), "the secant";
    "csc" "x" => Formula("1 / sin(x)"), "the cosecant";
    "sigmoid" "x" => Formula("1 / (1 + exp(-x))"), "the logistic function";
    "lerp" "a, b, t" => Formula("let d = b - a; t < 0.5 ? a + t * d : b - (1 - t) * d"),
        "a at t = 0, b at t = 1, and linear in t";
    "smoothstep" "lo, hi, x" => Formula("let t = clamp((x - lo) / (hi - lo), 0, 1); t^2 * (3 - 2 * t)"),
        "a smooth step from 0 to 1";
    "round" "x, digits" => Fixed(RoundTo), "x rounded to so many decimals";
    "fmin" "x, …" => Variadic(Fmin), "the least that is not NaN";
    "fmax" "x, …" => Variadic(Fmax), "the greatest that is not NaN";
    "xor" "a, b" => Fixed(Xor), "the bits that are set in just one";
    "bit" "a, n" => Fixed(Bit), "bit n, counted from 0";
    "signed" "a, bits" => Fixed(Signed), "the low bits as two's complement";
    "interp" "x, xs, ys" => Table(Curve::Linear), "a table, joined by straight lines";
    "lookup" "x, xs, ys" => Table(Curve::Steps), "the value at the last knot up to x";
    "pchip" "x, xs, ys" => Table(Curve::Cubic), "a table, joined by a monotone cubic";
    "interp2" "x, y, xs, ys, zs" => Table(Curve::Bilinear), "a table of rows, joined linearly";
};

/// The operators that no function above stands for. These names exist only after the prefix, so
/// that a formula can still be printed where a program has replaced an operator.
static OPERATORS: &[Listed] = functions! {
    "neg" "x" => Fixed(Neg), "the standard operator";
    "add" "x, y" => Fixed(Add), "the standard operator";
    "sub" "x, y" => Fixed(Sub), "the standard operator";
    "mul" "x, y" => Fixed(Mul), "the standard operator";
    "div" "x, y" => Fixed(Div), "the standard operator";
    "less" "x, y" => Fixed(Less), "the standard operator";
    "less_or_equal" "x, y" => Fixed(LessOrEqual), "the standard operator";
    "greater" "x, y" => Fixed(Greater), "the standard operator";
    "greater_or_equal" "x, y" => Fixed(GreaterOrEqual), "the standard operator";
    "equal" "x, y" => Fixed(Equal), "the standard operator";
    "not_equal" "x, y" => Fixed(NotEqual), "the standard operator";
    "and" "x, y" => Fixed(And), "the standard operator";
    "or" "x, y" => Fixed(Or), "the standard operator";
    "not" "x" => Fixed(Not), "the standard operator";
    "bit_and" "x, y" => Fixed(BitAnd), "the standard operator";
    "bit_or" "x, y" => Fixed(BitOr), "the standard operator";
    "bit_not" "x" => Fixed(BitNot), "the standard operator";
    "shift_left" "x, y" => Fixed(ShiftLeft), "the standard operator";
    "shift_right" "x, y" => Fixed(ShiftRight), "the standard operator";
    "factorial" "x" => Fixed(Factorial), "the standard operator";
};

impl Listed {
    /// The functions of this name, whatever its case.
    pub(crate) fn named(name: &str) -> impl Iterator<Item = &'static Self> {
        let (name, operators) =
            name.strip_prefix(BUILTIN_PREFIX).map_or((name, &[][..]), |name| (name, OPERATORS));
        let name = key(name);
        FUNCTIONS.iter().chain(operators).filter(move |row| row.name.eq_ignore_ascii_case(&name))
    }

    /// The function that does what an operator does.
    pub(crate) fn of_operator(op: Op) -> Option<&'static Self> {
        FUNCTIONS.iter().chain(OPERATORS).find(|row| row.function == Fixed(op))
    }

    pub(crate) fn exists(name: &str) -> bool {
        Self::named(name).next().is_some()
    }

    /// The function that a call with `count` arguments means.
    pub(crate) fn find(name: &str, count: usize) -> Option<&'static Self> {
        Self::named(name).find(|row| row.arguments().contains(&count))
    }

    pub(crate) fn arguments(&self) -> RangeInclusive<usize> {
        let count = match self.function {
            Fixed(op) => op.row().operands,
            Variadic(_) | Average | Piecewise => return 1..=usize::MAX,
            _ => 1 + self.parameters.bytes().filter(|&byte| byte == b',').count(),
        };
        count..=count
    }
}

impl Op {
    /// What the function that does this operation is called.
    pub fn name(self) -> &'static str {
        let row = FUNCTIONS
            .iter()
            .find(|row| row.function == Fixed(self) || row.function == Variadic(self));
        match self {
            Re => "re",
            Im => "im",
            Conj => "conj",
            Modulus => "abs",
            Arg => "arg",
            Factorial => "!",
            BitAnd => "&",
            BitOr => "|",
            BitNot => "~",
            ShiftLeft => "<<",
            ShiftRight => ">>",
            RoundToOr => "round",
            _ => row.map_or("", |row| row.name),
        }
    }
}

pub(crate) fn constant(name: &str) -> Option<f64> {
    match &*key(name) {
        "pi" | "PI" | "π" => Some(core::f64::consts::PI),
        "e" => Some(core::f64::consts::E),
        _ => None,
    }
}

/// The same, with the words that are constants only where no variable can be inferred from them.
pub(crate) fn constant_or_word(name: &str) -> Option<f64> {
    match &*key(name) {
        "inf" | "Infinity" => Some(f64::INFINITY),
        "nan" | "NaN" => Some(f64::NAN),
        "true" => Some(1.0),
        "false" => Some(0.0),
        other => constant(other),
    }
}
