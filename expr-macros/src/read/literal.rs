//! The values of Rust's literals. The compiler hands over only their spelling, which it has checked.

use proc_macro::Literal;

/// `None` unless it is a string with no suffix.
pub(crate) fn string_value(literal: &Literal) -> Option<String> {
    let written = literal.to_string();
    if let Some(raw) = written.strip_prefix('r') {
        return between_quotes(raw.trim_matches('#')).map(String::from);
    }
    let (mut rest, mut value) = (between_quotes(&written)?, String::new());
    while let Some(backslash) = rest.find('\\') {
        value += &rest[..backslash];
        let (kind, after) = rest[backslash + 1..].split_at_checked(1)?;
        let meant;
        (meant, rest) = match kind {
            "x" => (Some(character(after.get(..2)?)?), &after[2..]),
            "u" => {
                let end = after.find('}')?;
                (Some(character(after.get(1..end)?)?), &after[end + 1..])
            }
            "\n" | "\r" => (None, after.trim_start_matches([' ', '\t', '\n', '\r'])),
            "n" => (Some('\n'), after),
            "r" => (Some('\r'), after),
            "t" => (Some('\t'), after),
            "0" => (Some('\0'), after),
            _ => (kind.chars().next(), after),
        };
        value.extend(meant);
    }
    Some(value + rest)
}

fn between_quotes(text: &str) -> Option<&str> {
    text.strip_prefix('"')?.strip_suffix('"')
}

fn character(hexadecimal: &str) -> Option<char> {
    char::from_u32(u32::from_str_radix(&hexadecimal.replace('_', ""), 16).ok()?)
}

pub(crate) struct Number {
    /// In base ten, and such that a suffix may follow.
    pub(crate) digits: String,
    pub(crate) has_suffix: bool,
}

pub(crate) fn number_value(literal: &Literal) -> Option<Number> {
    let written = literal.to_string().replace('_', "");
    let radix = match written.as_bytes() {
        [b'0', b'x', ..] => 16,
        [b'0', b'o', ..] => 8,
        [b'0', b'b', ..] => 2,
        [b'0'..=b'9', ..] => 10,
        _ => return None,
    };
    let starts_suffix = |c: char| matches!(c, 'i' | 'u' | 'f') && !c.is_digit(radix);
    let bare = &written[..written.find(starts_suffix).unwrap_or(written.len())];
    let digits = match radix {
        10 => bare.parse::<f64>().ok().map(|_| bare.strip_suffix('.').unwrap_or(bare).into())?,
        _ => u128::from_str_radix(&bare[2..], radix).ok()?.to_string(),
    };
    Some(Number { digits, has_suffix: bare.len() < written.len() })
}
