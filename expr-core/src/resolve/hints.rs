//! The errors for names that mean nothing, and what was probably meant.

use crate::builtins::{FUNCTIONS, Listed};
use crate::error::{Error, ErrorKind, counted, listed, quoted, shortened, suggestion};
use crate::syntax::lexer::prefixed_name;
use crate::text::names::key;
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
pub(crate) fn foreign_prefix(name: &str) -> Option<Error> {
    let (prefix, last) = name.split_once('.')?;
    matches!(prefix, "Math" | "math" | "np" | "numpy").then(|| prefixed_name(name, last))
}

pub(super) fn unknown_variable(
    name: &str,
    is_function: bool,
    parameters: &[String],
    others: &mut dyn Iterator<Item = &str>,
) -> Error {
    let hint = if is_function {
        format!("it is a function; write `{}(…)`", shortened(name))
    } else if let Some(hint) = suggestion(
        name,
        parameters
            .iter()
            .map(String::as_str)
            .chain(others.map(|other| other as &str))
            .chain(["pi"]),
    ) {
        hint
    } else if parameters.is_empty() {
        "this formula can have no variables".into()
    } else {
        format!("the parameters are {}", listed(parameters))
    };
    Error::new(ErrorKind::UnknownVariable, format_args!("unknown variable {}", quoted(name)))
        .with_hint(hint)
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
    count: usize,
    is_value: bool,
    users: &mut dyn Iterator<Item = &str>,
) -> Error {
    let accepted = Listed::named(name).map(Listed::arguments);
    if let Some(accepted) = accepted.reduce(|first, last| *first.start()..=*last.end()) {
        return wrong_count(name, accepted, count);
    } else if let Some(error) =
        foreign_prefix(name).or_else(|| unknown_prime(name, ErrorKind::UnknownFunction))
    {
        return error;
    } else if let Some((receiver, method)) =
        name.rsplit_once('.').filter(|(_, last)| Listed::exists(last))
    {
        let hint = call_instead(receiver, method, count);
        return Error::new(ErrorKind::UnexpectedToken, "formulas have no methods").with_hint(hint);
    }
    let hint = if is_value || name.chars().count() == 1 {
        (count == 1).then(|| format!("to multiply, write `{} * (…)`", shortened(name)))
    } else {
        by_meaning(&name.to_ascii_lowercase()).or_else(|| {
            suggestion(
                name,
                users.map(|user| user as &str).chain(FUNCTIONS.iter().map(|row| row.name)),
            )
        })
    };
    Error::new(ErrorKind::UnknownFunction, format_args!("unknown function {}", quoted(name)))
        .with_optional_hint(hint)
}

/// The hint for a method that is one of our functions.
pub(crate) fn call_instead(receiver: &str, method: &str, arguments: usize) -> String {
    let rest = if arguments > 0 { ", …" } else { "" };
    format!("write `{}({}{rest})`", shortened(method), shortened(receiver))
}

fn by_meaning(name: &str) -> Option<String> {
    if let "and" | "or" | "not" = name {
        return Some(format!("`{name}` is an operator, in lower case"));
    }
    let look_up = |table: &[(&[&str], &'static str)]| {
        table.iter().find(|(names, _)| names.contains(&name)).map(|&(_, answer)| answer)
    };
    let ours = look_up(OTHER_NAMES).map(|ours| format!("did you mean `{ours}`?"));
    ours.or_else(|| look_up(MISSING).map(String::from))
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
