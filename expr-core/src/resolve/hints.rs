//! The errors for names that mean nothing, and what was probably meant.

use crate::builtins::{FUNCTIONS, Listed};
use crate::error::{Error, ErrorKind, counted, listed, quoted, shortened, suggestion, written};
use crate::syntax::lexer::prefixed_name;
use crate::text::names::{is_among, with_capitals};
use alloc::{format, string::String};
use core::ops::RangeInclusive;

/// What other systems call our functions, as `theirs:ours`. Only exact equivalents belong here.
const OTHER_NAMES: &str = "\
    power:pow powf:pow powi:pow fabs:abs ceiling:ceil average:avg mean:avg minimum:min \
    maximum:max fmin:min fmax:max clip:clamp constrain:clamp lg:log10 ld:log2 tg:tan ctg:cot \
    cotan:cot cosec:csc arctg:atan arctan2:atan2 arcsinh:asinh arccosh:acosh arctanh:atanh \
    arsinh:asinh arcosh:acosh artanh:atanh where:if iif:if ifelse:if ite:if frac:fract fix:trunc \
    truncate:trunc rem:fmod modulo:mod tgamma:gamma gammaln:lgamma loggamma:lgamma \
    lngamma:lgamma psi:digamma expit:sigmoid logistic:sigmoid mix:lerp product:prod \
    deg2rad:radians rad2deg:degrees to_radians:radians to_degrees:degrees ln_1p:log1p \
    exp_m1:expm1 is_nan:isnan logn:log roundn:round magnitude:norm derivative:diff ";

/// Functions of other systems that we lack. Spelling would suggest one with another value.
const MISSING: &str = "
    sqr: write `x^2` for the square, or `sqrt(x)` for the root
    sq square: write `x^2`
    cube: write `x^3`
    root nthroot nroot: write `x^(1/n)`
    rsqrt isqrt: write `1/sqrt(x)`, or `floor(sqrt(x))` for the whole root
    inv recip: write `1/x`
    exp10 pow10: write `10^x`
    pow2: write `2^x` or `x^2`
    fact factorial: write `n!`
    int: write `trunc(x)` to round toward 0, or `floor(x)` to round down
    rint nint: write `round(x)`, whose halves go away from 0
    coth: write `1/tanh(x)`
    sech: write `1/cosh(x)`
    csch: write `1/sinh(x)`
    acot arccot: write `atan(1/x)`
    asec arcsec: write `acos(1/x)`
    acsc arccsc: write `asin(1/x)`
    acoth: write `atanh(1/x)`
    asech: write `acosh(1/x)`
    acsch: write `asinh(1/x)`
    sinc: write `x == 0 ? 1 : sin(x)/x`, with `pi*x` for the normalised one
    sind cosd tand: angles are in radians; write `sin(radians(x))`
    asind acosd atand atan2d: angles are in radians; write `degrees(asin(x))`
    sinpi cospi: write `sin(pi * x)`
    cis: write `exp(i * x)` in a complex formula
    re im real imag arg conj: it belongs to complex formulas
    logit: write `ln(p / (1 - p))`
    relu: write `max(x, 0)`
    remainder: write `x - y * round(x / y)`, or `mod(x, y)` for the sign of `y`
    hypot3: write `norm([x, y, z])`
    length: write `len(v)` to count, or `norm(v)` to measure
    igamma gammainc igammac gammaincc trigamma polygamma beta erfinv erfcinv erfi erfcx \
         expi expn cosi sini ncdf normcdf logb ilogb ldexp frexp modf mode median cumsum \
         cumprod rand random smootherstep slerp: \
         no built-in does this; define it, or add it as a function of your own";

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

pub(super) fn wrong_count(name: &str, accepted: RangeInclusive<usize>, count: usize) -> Error {
    let takes = match accepted.into_inner() {
        (fewest, usize::MAX) => format!("at least {}", counted(fewest, "argument")),
        (fewest, most) if most == fewest => written(&counted(fewest, "argument")),
        (fewest, most) => format!("{fewest} or {most} arguments"),
    };
    Error::new(
        ErrorKind::ArgumentCount,
        format_args!("{} takes {takes}, got {count}", quoted(name)),
    )
}

/// The error for a call that matches no function. `is_value` if the name is known as one.
pub(super) fn bad_call(
    name: &str,
    count: usize,
    is_value: bool,
    users: &mut dyn Iterator<Item = &str>,
) -> Error {
    let accepted = Listed::named(name).map(Listed::arguments);
    if let Some(accepted) = accepted.reduce(|first, last| *first.start()..=*last.end()) {
        return wrong_count(name, accepted, count);
    } else if let Some(error) = foreign_prefix(name) {
        return error;
    } else if let Some((receiver, method)) =
        name.rsplit_once('.').filter(|(_, last)| Listed::exists(last))
    {
        let hint = format!(
            "write `{method}({}{})`",
            shortened(receiver),
            if count > 0 { ", …" } else { "" }
        );
        return Error::new(ErrorKind::UnexpectedToken, "formulas have no methods").with_hint(hint);
    }
    let hint = if is_value || name.chars().count() == 1 {
        (count == 1).then(|| format!("to multiply, write `{} * (…)`", shortened(name)))
    } else {
        by_meaning(&with_capitals(name, 0)).or_else(|| {
            suggestion(
                name,
                users.map(|user| user as &str).chain(FUNCTIONS.iter().map(|row| row.name)),
            )
        })
    };
    Error::new(ErrorKind::UnknownFunction, format_args!("unknown function {}", quoted(name)))
        .with_optional_hint(hint)
}

fn by_meaning(name: &str) -> Option<String> {
    if let "and" | "or" | "not" = name {
        return Some(format!("`{name}` is an operator, in lower case"));
    }
    match look_up(OTHER_NAMES, ' ', name) {
        Some(ours) => Some(format!("did you mean `{ours}`?")),
        None => look_up(MISSING, '\n', name).map(|hint| hint.trim_ascii_start().into()),
    }
}

/// What follows the colon, in the row that lists the name before it.
#[inline(never)]
fn look_up<'a>(table: &'a str, row_end: char, name: &str) -> Option<&'a str> {
    let mut rows = table.split(row_end).filter_map(|row| row.split_once(':'));
    rows.find(|(names, _)| is_among(name, names)).map(|(_, answer)| answer)
}
