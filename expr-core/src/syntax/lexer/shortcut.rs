//! Reads the commonest tokens of the standard grammar straight from ASCII bytes.
//!
//! It gives up wherever the next byte could change the reading. Debug builds check each of its
//! answers against the lexer proper.

use super::{Bracket, TokenKind};
use crate::syntax::standard::SYMBOLS;
use alloc::borrow::Cow;

/// The row of an operator that is one ASCII character.
const fn row(sign: u8) -> TokenKind {
    let mut row = 0;
    loop {
        match SYMBOLS[row].spelling {
            Cow::Borrowed(spelling) if matches!(spelling.as_bytes(), &[only] if only == sign) => {
                return TokenKind::Symbol(row as u16);
            }
            _ => row += 1,
        }
    }
}

/// The token that `bytes` starts with, and its length.
#[inline(always)]
pub(super) fn token(bytes: &[u8]) -> Option<(TokenKind, usize)> {
    let at = |position: usize| bytes.get(position).copied().unwrap_or(b' ');
    let end_of = |start: usize, accept: fn(u8) -> bool| {
        start + bytes[start..].iter().take_while(|&&byte| accept(byte)).count()
    };
    let is_in_name = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    let kind = match *bytes.first()? {
        b'(' => TokenKind::Open(Bracket::Round),
        b')' => TokenKind::Close(Bracket::Round),
        b',' => TokenKind::Comma,
        b'+' => const { row(b'+') },
        b'-' => const { row(b'-') },
        b'^' => const { row(b'^') },
        b'*' | b'/' if matches!(at(1), b'*' | b'/' | 0x80..) => return None,
        b'*' => const { row(b'*') },
        b'/' => const { row(b'/') },
        b'0'..=b'9' => {
            let mut end = end_of(1, |byte| byte.is_ascii_digit());
            if at(end) == b'.' {
                if at(end + 1) == b'.' {
                    return None;
                }
                end = end_of(end + 1, |byte| byte.is_ascii_digit());
            }
            let may_go_on = is_in_name(at(end)) || matches!(at(end), b'.' | 0x80..);
            return (!may_go_on).then_some((TokenKind::Number, end));
        }
        b'a'..=b'z' | b'A'..=b'Z' => {
            let end = end_of(1, is_in_name);
            let is_in_doubt = matches!(at(end), b'.' | b':' | 0x80..)
                || matches!(&bytes[..end], b"and" | b"or" | b"not");
            return (!is_in_doubt).then_some((TokenKind::Name, end));
        }
        _ => return None,
    };
    Some((kind, 1))
}
