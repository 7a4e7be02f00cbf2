//! The value of a literal.

use crate::error::{Error, ErrorKind, quoted};
use crate::syntax::lexer::split_suffix;
use crate::text::{NameTable, names::key};
use alloc::{format, string::String, vec::Vec};

/// The value of a literal that the lexer has checked, rounded once.
pub(crate) fn value(
    written: &str,
    suffixes: &NameTable<f64>,
    is_single: bool,
) -> Result<f64, Error> {
    let value = parse(written, is_single).unwrap_or_else(|| {
        let digits = plain_digits(written, suffixes);
        match digits.split_once(['x', 'X']) {
            Some((_, hexadecimal)) => read_hexadecimal(hexadecimal, is_single),
            None => parse(&digits, is_single).unwrap_or(f64::INFINITY),
        }
    });
    if value.is_finite() || written == "∞" {
        return Ok(value);
    }
    let float = if is_single { "f32" } else { "f64" };
    let cause = format!("{} is too large for {float}", quoted(written));
    Err(Error::new(ErrorKind::InvalidNumber, cause).with_hint("for infinity, write `∞`"))
}

fn parse(digits: &str, is_single: bool) -> Option<f64> {
    if is_single { digits.parse::<f32>().map(f64::from).ok() } else { digits.parse().ok() }
}

/// The same number in ASCII, with no underscores, and multiplied by its suffix.
pub(crate) fn plain_digits(written: &str, suffixes: &NameTable<f64>) -> String {
    let (digits, suffix) = split_suffix(written);
    let digits = key(digits).replace('_', "");
    suffixes.get(suffix).map_or_else(|| digits.clone(), |&factor| exact_product(&digits, factor))
}

/// A decimal as its digits, and the power of ten that scales them.
pub(crate) fn scientific(decimal: &str) -> (String, i64) {
    let (mantissa, exponent) = decimal.split_once(['e', 'E']).unwrap_or((decimal, "0"));
    let huge = if exponent.starts_with('-') { i32::MIN } else { i32::MAX };
    let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
    (
        [whole, fraction].concat(),
        i64::from(exponent.parse().unwrap_or(huge)) - fraction.len() as i64,
    )
}

/// Long multiplication by the factor's shortest decimal.
fn exact_product(decimal: &str, factor: f64) -> String {
    let ((digits, exponent), (factor, scale)) =
        (scientific(decimal), scientific(&format!("{factor:e}")));
    let (factor, mut carry): (u64, u64) =
        (factor.parse().expect("a float has 17 digits at most"), 0);
    let mut low = Vec::with_capacity(digits.len());
    for digit in digits.bytes().rev() {
        carry += u64::from(digit - b'0') * factor;
        low.push(char::from(b'0' + (carry % 10) as u8));
        carry /= 10;
    }
    format!("{carry}{}e{}", String::from_iter(low.iter().rev()), exponent + scale)
}

fn read_hexadecimal(digits: &str, is_single: bool) -> f64 {
    let digits = digits.trim_start_matches('0');
    let (head, tail) = digits.split_at(digits.len().min(32));
    // Of the digits past 128 bits, rounding needs to know only whether any is set.
    let sticky = u128::from(tail.contains(|digit| digit != '0'));
    let head = u128::from_str_radix(head, 16).unwrap_or(0) | sticky;
    if is_single {
        tail.bytes().fold(head as f32, |value, _| value * 16.0).into()
    } else {
        tail.bytes().fold(head as f64, |value, _| value * 16.0)
    }
}
