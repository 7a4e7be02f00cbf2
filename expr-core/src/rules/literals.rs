//! The values of a rule's numbers and texts.

use super::step::Literal;
use crate::error::{Error, ErrorKind, Findings, Fix, Source, quoted};
use crate::resolve::number::plain_digits;
use crate::syntax::lexer::split_suffix;
use crate::text::{NameTable, span::Span};
use alloc::{string::String, vec::Vec};

/// An integer, unless it has a point or an exponent. `value` is what a formula would read.
pub(super) fn number(
    written: &str,
    value: f64,
    suffixes: &NameTable<f64>,
) -> Result<Literal<&'static str>, Error> {
    let digits = plain_digits(written, &NameTable::new());
    let (digits, radix) =
        digits.split_once(['x', 'X']).map_or((&*digits, 10), |(_, rest)| (rest, 16));
    let factor = suffixes.get(split_suffix(written).1).copied().unwrap_or(1.0);
    if !digits.chars().all(|digit| digit.is_digit(radix)) || factor % 1.0 != 0.0 || factor > 1e22 {
        return Ok(Literal::Float(value));
    }
    let exact =
        i128::from_str_radix(digits, radix).ok().and_then(|it| it.checked_mul(factor as i128));
    exact.map(Literal::Integer).ok_or_else(|| {
        Error::new(
            ErrorKind::InvalidNumber,
            format_args!("{} is too large for an integer", quoted(written)),
        )
        .with_hint("for a float, give it a point or an exponent")
    })
}

pub(super) fn negated(literal: Literal<&str>) -> Option<Literal<&str>> {
    match literal {
        Literal::Integer(value) => value.checked_neg().map(Literal::Integer),
        Literal::Float(value) => Some(Literal::Float(-value)),
        _ => None,
    }
}

/// What stands between the quotes, and where in the literal a backslash starts no escape. Such a
/// one stays.
pub(super) fn text(written: &str) -> Result<(String, Vec<usize>), Error> {
    let (mut text, mut strays) = (String::new(), Vec::new());
    let mut rest = &written[1..written.len() - 1];
    while let Some((before, after)) = rest.split_once('\\') {
        let (character, length) = match after.as_bytes().first() {
            Some(b'n') => ('\n', 1),
            Some(b'r') => ('\r', 1),
            Some(b't') => ('\t', 1),
            Some(&same @ (b'\\' | b'\'' | b'"')) => (same.into(), 1),
            _ => unicode(after)?.unwrap_or(('\\', 0)),
        };
        strays.extend((length == 0).then(|| written.len() - after.len() - 2));
        text.push_str(before);
        text.push(character);
        rest = &after[length..];
    }
    Ok((text + rest, strays))
}

/// `'\x41'` is `A` in other languages.
pub(super) fn refuse_backslashes(
    source: &Source,
    literal: Span,
    strays: &[usize],
    findings: &mut Findings,
) -> Result<(), Error> {
    let doubled = Vec::from_iter(
        strays
            .iter()
            .map(|at| Fix::new(Span::new(literal.start() + at, literal.start() + at + 1), r"\\")),
    );
    let (fix, first) = ([Fix::joined(&source.text, &doubled)], literal.start() + strays[0]);
    findings.refuse(source, &fix, || {
        let length = source.text[first..].chars().take(2).map(char::len_utf8).sum::<usize>();
        let escape = Span::new(first, first + length);
        let cause = alloc::format!("{} is no escape", quoted(escape.of(&source.text)));
        Error::new(ErrorKind::UnexpectedToken, cause)
            .at(escape)
            .with_hint(r#"write `\\` for a backslash; the escapes are `\n \r \t \\ \' \" \uXXXX`"#)
            .with_fixes(fix.clone())
    })
}

/// The character of `uXXXX`, or of a surrogate pair as JSON writes it, and the bytes that it takes.
fn unicode(escape: &str) -> Result<Option<(char, usize)>, Error> {
    let unit = |escape: &str| {
        let digits = escape.strip_prefix('u')?.get(..4).filter(|it| !it.starts_with('+'))?;
        u16::from_str_radix(digits, 16).ok()
    };
    let Some(first) = unit(escape) else { return Ok(None) };
    let second = escape[5..].strip_prefix('\\').and_then(unit);
    match char::decode_utf16([first].into_iter().chain(second)).next() {
        Some(Ok(character)) => Ok(Some((character, 6 * character.len_utf16() - 1))),
        _ => {
            let cause =
                alloc::format!("`\\u{first:04X}` is half of a surrogate pair, and no character");
            Err(Error::new(ErrorKind::UnexpectedToken, cause))
        }
    }
}
