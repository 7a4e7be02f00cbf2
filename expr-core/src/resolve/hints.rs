//! The errors for names that mean nothing, and what was probably meant.

use crate::builtins::{FUNCTIONS, Listed};
use crate::error::{
    Error, ErrorKind, Fix, counted, did_you_mean, listed, nearest, quoted, shortened,
};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{is_name, prefixed_name};
use crate::text::{names::key, span::Span};
use alloc::{format, string::String, string::ToString};
use core::ops::RangeInclusive;

/// What other systems call our functions. Only exact equivalents belong here.
const OTHER_NAMES: &[(&[&str], &str)] = &[
    (&["power", "powf", "powi"], "pow"),
    (&["fabs"], "abs"),
    (&["ceiling"], "ceil"),
    (&["average", "mean"], "avg"),
    (&["minimum"], "min"),
    (&["maximum"], "max"),
    (&["clip", "constrain"], "clamp"),
    (&["lg"], "log10"),
    (&["ld"], "log2"),
    (&["tg"], "tan"),
    (&["ctg", "cotan"], "cot"),
    (&["cosec"], "csc"),
    (&["arctg"], "atan"),
    (&["arctan2"], "atan2"),
    (&["arcsinh", "arsinh"], "asinh"),
    (&["arccosh", "arcosh"], "acosh"),
    (&["arctanh", "artanh"], "atanh"),
    (&["where", "iif", "ifelse", "ite"], "if"),
    (&["frac"], "fract"),
    (&["fix", "truncate"], "trunc"),
    (&["rem"], "fmod"),
    (&["modulo"], "mod"),
    (&["tgamma"], "gamma"),
    (&["gammaln", "loggamma", "lngamma"], "lgamma"),
    (&["psi"], "digamma"),
    (&["expit", "logistic"], "sigmoid"),
    (&["mix"], "lerp"),
    (&["product"], "prod"),
    (&["deg2rad", "to_radians"], "radians"),
    (&["rad2deg", "to_degrees"], "degrees"),
    (&["ln_1p"], "log1p"),
    (&["exp_m1"], "expm1"),
    (&["is_nan"], "isnan"),
    (&["logn"], "log"),
    (&["roundn"], "round"),
    (&["magnitude"], "norm"),
    (&["derivative"], "diff"),
    (&["interp1"], "interp"),
    (&["bitxor"], "xor"),
];

/// Functions of other systems that we lack. Spelling would suggest one with another value.
const MISSING: &[(&[&str], &str)] = &[
    (&["sqr"], "write `x^2` for the square, or `sqrt(x)` for the root"),
    (&["sq", "square"], "write `x^2`"),
    (&["cube"], "write `x^3`"),
    (&["root", "nthroot", "nroot"], "write `x^(1/n)`"),
    (&["rsqrt", "isqrt"], "write `1/sqrt(x)`, or `floor(sqrt(x))` for the whole root"),
    (&["inv", "recip"], "write `1/x`"),
    (&["exp10", "pow10"], "write `10^x`"),
    (&["pow2"], "write `2^x` or `x^2`"),
    (&["fact", "factorial"], "write `n!`"),
    (&["int"], "write `trunc(x)` to round toward 0, or `floor(x)` to round down"),
    (&["rint", "nint"], "write `round(x)`, whose halves go away from 0"),
    (&["coth"], "write `1/tanh(x)`"),
    (&["sech"], "write `1/cosh(x)`"),
    (&["csch"], "write `1/sinh(x)`"),
    (&["acot", "arccot"], "write `atan(1/x)`"),
    (&["asec", "arcsec"], "write `acos(1/x)`"),
    (&["acsc", "arccsc"], "write `asin(1/x)`"),
    (&["acoth"], "write `atanh(1/x)`"),
    (&["asech"], "write `acosh(1/x)`"),
    (&["acsch"], "write `asinh(1/x)`"),
    (&["sinc"], "write `x == 0 ? 1 : sin(x)/x`, with `pi*x` for the normalised one"),
    (&["sind", "cosd", "tand"], "angles are in radians; write `sin(radians(x))`"),
    (&["asind", "acosd", "atand", "atan2d"], "angles are in radians; write `degrees(asin(x))`"),
    (&["sinpi", "cospi"], "write `sin(pi * x)`"),
    (&["cis"], "write `exp(i * x)` in a complex formula"),
    (&["re", "im", "real", "imag", "arg", "conj"], "it belongs to complex formulas"),
    (&["logit"], "write `ln(p / (1 - p))`"),
    (&["relu"], "write `max(x, 0)`"),
    (&["remainder"], "write `x - y * round(x / y)`, or `mod(x, y)` for the sign of `y`"),
    (&["hypot3"], "write `norm([x, y, z])`"),
    (&["length"], "write `len(v)` to count, or `norm(v)` to measure"),
    (
        &[
            "igamma",
            "gammainc",
            "igammac",
            "gammaincc",
            "trigamma",
            "polygamma",
            "beta",
            "erfinv",
            "erfcinv",
            "erfi",
            "erfcx",
            "expi",
            "expn",
            "cosi",
            "sini",
            "ncdf",
            "normcdf",
            "logb",
            "ilogb",
            "ldexp",
            "frexp",
            "modf",
            "mode",
            "median",
            "cumsum",
            "cumprod",
            "rand",
            "random",
            "smootherstep",
            "slerp",
        ],
        "no built-in does this; define it, or add it as a function of your own",
    ),
];

/// Refuses `Math.PI` and `np.exp`, which would else be variables or unknown functions.
pub(crate) fn foreign_prefix(name: &str, span: Span) -> Option<Error> {
    let (_, last) = name.split_once('.').filter(|_| has_foreign_prefix(name))?;
    Some(prefixed_name(name, last, span))
}

pub(crate) fn has_foreign_prefix(name: &str) -> bool {
    matches!(name.split_once('.'), Some(("Math" | "math" | "np" | "numpy", _)))
}

/// Offers a name in place of the one that the error lies at.
pub(crate) fn with_meant(error: Error, meant: &str) -> Error {
    let tick = if is_name(&Grammar::standard(), meant) { "" } else { "`" };
    error.with_hint(did_you_mean(meant)).with_replacement(format_args!("{tick}{meant}{tick}"))
}

pub(super) fn unknown_variable(
    name: &str,
    span: Span,
    is_function: bool,
    parameters: &[String],
    others: &mut dyn Iterator<Item = &str>,
) -> Error {
    let cause = format!("unknown variable {}", quoted(name));
    let error = Error::new(ErrorKind::UnknownVariable, cause).at(span);
    let known = parameters.iter().map(String::as_str).chain(others.map(|other| other as &str));
    if is_function {
        error.with_hint(format_args!("it is a function; write `{}(…)`", shortened(name)))
    } else if let Some(meant) = nearest(name, known.chain(["pi"])) {
        with_meant(error, meant)
    } else if parameters.is_empty() {
        error.with_hint("this formula can have no variables")
    } else {
        error.with_hint(format_args!("the parameters are {}", listed(parameters)))
    }
}

pub(crate) fn wrong_count(name: &str, accepted: RangeInclusive<usize>, count: usize) -> Error {
    let takes = match accepted.into_inner() {
        (fewest, usize::MAX) => format!("at least {}", counted(fewest, "argument")),
        (fewest, most) if most == fewest => counted(fewest, "argument").to_string(),
        (fewest, most) => format!("{fewest} or {most} arguments"),
    };
    Error::new(
        ErrorKind::ArgumentCount,
        format_args!("{} takes {takes}, got {count}", quoted(name)),
    )
}

/// The error for a call that matches no function. `is_value` if the name is known as one.
pub(crate) fn bad_call(
    name: &str,
    (text, span): (&str, Span),
    count: usize,
    is_value: bool,
    users: &mut dyn Iterator<Item = &str>,
) -> Error {
    let accepted = Listed::named(name).map(Listed::arguments);
    if let Some(accepted) = accepted.reduce(|first, last| *first.start()..=*last.end()) {
        return wrong_count(name, accepted, count);
    } else if let Some(error) =
        foreign_prefix(name, span).or_else(|| unknown_prime(name, ErrorKind::UnknownFunction))
    {
        return error;
    } else if let Some((receiver, method)) =
        name.rsplit_once('.').filter(|(_, last)| Listed::exists(last))
    {
        let hint = call_instead(receiver, method, count);
        let opening =
            text[span.end()..].starts_with('(').then(|| Span::new(span.start(), span.end() + 1));
        let call = format!("{method}({receiver}{}", if count > 0 { ", " } else { "" });
        return Error::new(ErrorKind::UnexpectedToken, "formulas have no methods")
            .with_hint(hint)
            .with_fixes(opening.map(|opening| Fix::new(opening, call)));
    }
    let cause = format!("unknown function {}", quoted(name));
    let error = Error::new(ErrorKind::UnknownFunction, cause).at(span);
    let is_factor = is_value || name.chars().count() == 1;
    let lower = name.to_ascii_lowercase();
    let look_up = |table: &[(&[&str], &'static str)]| {
        table.iter().find(|(names, _)| names.contains(&&*lower)).map(|&(_, answer)| answer)
    };
    let known = users.map(|user| user as &str).chain(FUNCTIONS.iter().map(|row| row.name));
    if is_factor && count == 1 {
        error
            .with_hint(format_args!("to multiply, write `{} * (…)`", shortened(name)))
            .with_fixes([Fix::insert(span.end(), " * ")])
    } else if is_factor {
        error
    } else if let "and" | "or" | "not" = &*lower {
        error
            .with_hint(format_args!("`{lower}` is an operator, in lower case"))
            .with_fixes((lower == "not" && name != "not").then(|| Fix::new(span, "not")))
    } else if let Some(advice) = look_up(MISSING) {
        error.with_hint(advice)
    } else if let Some(meant) = look_up(OTHER_NAMES).or_else(|| nearest(name, known)) {
        with_meant(error, meant)
    } else {
        error
    }
}

/// The hint for a method that is one of our functions.
pub(crate) fn call_instead(receiver: &str, method: &str, arguments: usize) -> String {
    let rest = if arguments > 0 { ", …" } else { "" };
    format!("write `{}({}{rest})`", shortened(method), shortened(receiver))
}

/// The error for `x'` or `f'(x)` where nothing has that name.
pub(super) fn unknown_prime(name: &str, kind: ErrorKind) -> Option<Error> {
    let plain = key(name);
    let stem = shortened(plain.strip_suffix('\'')?.trim_end_matches('\''));
    let call = if kind == ErrorKind::UnknownFunction { "(x)" } else { "" };
    Some(Error::new(kind, format_args!("{} is not defined", quoted(name))).with_hint(format_args!(
        "for a derivative, write `diff({stem}{call}, x)`; for a name, define it or put it in backticks"
    )))
}
