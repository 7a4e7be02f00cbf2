//! The value of a literal.

use crate::error::{Error, ErrorKind, quoted};
use crate::text::names::key;
use alloc::format;

/// The value of a literal that the lexer has checked, rounded once.
#[inline]
pub(super) fn value(written: &str, is_single: bool) -> Result<f64, Error> {
    let value = short_decimal(written)
        .filter(|_| !is_single)
        .unwrap_or_else(|| read_number(written, is_single));
    if value.is_finite() || written == "∞" {
        return Ok(value);
    }
    let float = if is_single { "f32" } else { "f64" };
    let cause = format!("{} is too large for {float}", quoted(written));
    Err(Error::new(ErrorKind::InvalidNumber, cause).with_hint("for infinity, write `∞` or `1/0`"))
}

/// Up to 15 digits and a power of ten are both exact, so their quotient is rounded once.
#[inline]
fn short_decimal(written: &str) -> Option<f64> {
    let (mut digits, mut scale, mut is_fraction) = (0_i64, 1_i64, false);
    for byte in (written.len() <= 15).then_some(written)?.bytes() {
        match byte {
            b'0'..=b'9' => {
                digits = 10 * digits + i64::from(byte - b'0');
                scale *= if is_fraction { 10 } else { 1 };
            }
            b'.' => is_fraction = true,
            b'_' => {}
            _ => return None,
        }
    }
    Some(if is_fraction { digits as f64 / scale as f64 } else { digits as f64 })
}

/// Infinite if it is too large.
fn read_number(written: &str, is_single: bool) -> f64 {
    let parse = |digits: &str| {
        if is_single { digits.parse::<f32>().map(f64::from).ok() } else { digits.parse().ok() }
    };
    parse(written).unwrap_or_else(|| {
        let mut digits = key(written).into_owned();
        digits.retain(|c| c != '_');
        match digits.split_once(['x', 'X']) {
            Some((_, hexadecimal)) => read_hexadecimal(hexadecimal, is_single),
            None => parse(&digits).unwrap_or(f64::INFINITY),
        }
    })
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
