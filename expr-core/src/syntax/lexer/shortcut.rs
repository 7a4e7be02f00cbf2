//! Reads the commonest tokens of the standard grammar straight from their bytes.
//!
//! It gives up wherever the next byte could change the reading. Debug builds check each of its
//! answers against the lexer proper.

use super::{Bracket, Token, TokenKind};
use crate::syntax::standard::SYMBOLS;
use crate::text::span::Span;
use alloc::borrow::Cow;

/// The row of an operator, which its length and its outer bytes tell from all others.
const fn row(sign: &[u8]) -> TokenKind {
    let mut row = 0;
    loop {
        if let Cow::Borrowed(spelling) = SYMBOLS[row].spelling {
            let spelling = spelling.as_bytes();
            let last = spelling.len() - 1;
            if sign.len() == last + 1 && (spelling[0] == sign[0] && spelling[last] == sign[last]) {
                return TokenKind::Symbol(row as u16);
            }
        }
        row += 1;
    }
}

/// The same for the tokens that plain arithmetic has no use for. `start` is past all blanks.
pub(super) fn rarer_token(bytes: &[u8], start: usize) -> Option<Token> {
    let may_go_on = |byte: u8| matches!(byte, b'<'..=b'>' | b'/' | b'*' | 0x80..);
    let word_goes_on =
        |byte: u8| byte.is_ascii_alphanumeric() || matches!(byte, b'_' | b'.' | b':' | 0x80..);
    let (kind, length) = match bytes[start..] {
        [b';', ..] => (TokenKind::Semicolon, 1),
        [b'[', ..] => (TokenKind::Open(Bracket::Square), 1),
        [b']', ..] => (TokenKind::Close(Bracket::Square), 1),
        [b'{', ..] => (TokenKind::Open(Bracket::Curly), 1),
        [b'}', ..] => (TokenKind::Close(Bracket::Curly), 1),
        [b'%', ..] => (const { row(b"%") }, 1),
        [b'&', b'&', ..] => (const { row(b"&&") }, 2),
        [b'|', b'|', ..] => (const { row(b"||") }, 2),
        [b'<', b'=', ..] => (const { row(b"<=") }, 2),
        [b'>', b'=', ..] => (const { row(b">=") }, 2),
        [b'=', b'=', next, ..] if !may_go_on(next) => (const { row(b"==") }, 2),
        [b'!', b'=', next, ..] if !may_go_on(next) => (const { row(b"!=") }, 2),
        [b'=', next, ..] if !may_go_on(next) => (TokenKind::Equals, 1),
        [b'!'] | [b'!', ..=b'<' | b'>'..0x80, ..] => (const { row(b"!") }, 1),
        [b'o', b'r', next, ..] if !word_goes_on(next) => (const { row(b"or") }, 2),
        [b'a', b'n', b'd', next, ..] if !word_goes_on(next) => (const { row(b"and") }, 3),
        [b'n', b'o', b't', next, ..] if !word_goes_on(next) => (const { row(b"not") }, 3),
        [0x80..=0xff, ..] => return None,
        _ => return token(bytes, start),
    };
    Some(Token { kind, span: Span::new(start, start + length) })
}

/// The same for typeset mathematics: its signs, `x²`, and names of one letter.
pub(super) fn typeset_token(text: &str, start: usize) -> Option<Token> {
    let mut rest = text[start..].chars();
    let (first, next) = (rest.next()?, rest.next().unwrap_or(' '));
    let is_apart = matches!(next, ' ' | '(' | ')' | ',' | '+' | '-' | '^' | '×' | '·' | '−');
    let ends_name = is_apart || matches!(next, '*' | '/' | '÷' | '²' | '³');
    let ends_sign = is_apart || next.is_ascii_alphanumeric() || matches!(next, 'α'..='ω');
    let kind = match first {
        'π' => TokenKind::Name,
        '√' => const { row("√".as_bytes()) },
        '≤' => const { row("≤".as_bytes()) },
        '≥' => const { row("≥".as_bytes()) },
        '≠' => const { row("≠".as_bytes()) },
        '−' => const { row(b"-") },
        '×' | '·' if ends_sign && !matches!(next, '×' | '·') => const { row(b"*") },
        '÷' if ends_sign && !matches!(next, '×' | '·') => const { row(b"/") },
        '²' | '³' if next.is_ascii() || is_apart => TokenKind::Superscript,
        'a'..='z' | 'A'..='Z' | 'α'..='ω' if ends_name => TokenKind::Name,
        _ => return None,
    };
    Some(Token { kind, span: Span::new(start, start + first.len_utf8()) })
}

/// The token at `start`, or after the spaces there.
#[inline(always)]
pub(crate) fn token(bytes: &[u8], mut start: usize) -> Option<Token> {
    let at = |position: usize| bytes.get(position).copied().unwrap_or(0);
    let end_of = |mut end: usize, accept: fn(u8) -> bool| {
        while end < bytes.len() && accept(bytes[end]) {
            end += 1;
        }
        end
    };
    let is_digit = |byte: u8| byte.is_ascii_digit();
    let is_in_name = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    start = end_of(start, |byte| byte == b' ');
    let Some(first) = bytes.get(start) else {
        return Some(Token { kind: TokenKind::End, span: Span::new(start, start) });
    };
    let mut end = start + 1;
    let kind = match first {
        b'(' => TokenKind::Open(Bracket::Round),
        b')' => TokenKind::Close(Bracket::Round),
        b',' => TokenKind::Comma,
        b'+' => const { row(b"+") },
        b'-' => const { row(b"-") },
        b'^' => const { row(b"^") },
        b'*' if at(end) == b'*' => {
            end += 1;
            const { row(b"**") }
        }
        b'<' | b'>' if matches!(at(end), b'<'..=b'>' | 0x80..) => return None,
        b'<' => const { row(b"<") },
        b'>' => const { row(b">") },
        b'?' => TokenKind::Question,
        b':' if !matches!(at(end), b'=' | 0x80..) => TokenKind::Colon,
        b'*' | b'/' if matches!(at(end), b'*' | b'/' | 0x80..) => return None,
        b'*' => const { row(b"*") },
        b'/' => const { row(b"/") },
        b'0'..=b'9' => {
            end = end_of(end, is_digit);
            if at(end) == b'.' && at(end + 1) != b'.' {
                end = end_of(end + 1, is_digit);
            }
            if at(end) | 0x20 == b'e' {
                let digits = end + 1 + usize::from(matches!(at(end + 1), b'+' | b'-'));
                end = if is_digit(at(digits)) { end_of(digits, is_digit) } else { end };
            }
            // One letter after a whole number is a factor, as in `2x`, and no suffix or prefix.
            let ends = |byte: u8| !is_in_name(byte) && !matches!(byte, b'.' | 0x80..);
            let is_factor = || {
                *first != b'0'
                    && bytes[start..end].iter().all(u8::is_ascii_digit)
                    && matches!(at(end) | 0x20, b'a'..=b'd' | b'f'..=b'z')
                    && ends(at(end + 1))
            };
            let may_go_on = !ends(at(end)) && !is_factor();
            (!may_go_on).then_some(TokenKind::Number)?
        }
        b'a'..=b'z' | b'A'..=b'Z' | b'_' => {
            end = end_of(end, is_in_name);
            let is_in_doubt = matches!(at(end), b'.' | b':' | 0x80..)
                || matches!(bytes.get(start..end), Some(b"and" | b"or" | b"not"));
            (!is_in_doubt).then_some(TokenKind::Name)?
        }
        _ => return None,
    };
    Some(Token { kind, span: Span::new(start, end) })
}
