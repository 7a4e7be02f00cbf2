//! Finds where a number ends, and refuses what only looks like one.

use super::{Lexer, TokenKind};
use crate::error::{Error, ErrorKind, Fix, quoted, shortened};
use crate::syntax::grammar::Grammar;
use crate::text::characters::{continues_name, starts_name};
use crate::text::names::key;
use alloc::{format, string::String};

const RUST_SUFFIXES: [&str; 14] = [
    "f32", "f64", "i8", "i16", "i32", "i64", "i128", "isize", "u8", "u16", "u32", "u64", "u128",
    "usize",
];

/// A number's token as its digits and its suffix, which may be empty.
pub(crate) fn split_suffix(written: &str) -> (&str, &str) {
    static PLAIN: Grammar = Grammar::empty();
    let mut lexer = Lexer::new(&PLAIN, written);
    if written == "∞" || lexer.hexadecimal_follows().is_some() {
        return (written, "");
    }
    lexer.decimal();
    written.split_at(lexer.position)
}

impl Lexer<'_> {
    pub(super) fn number(&mut self) -> Result<TokenKind, Error> {
        let start = *self;
        if let Some(ahead) = self.hexadecimal_follows() {
            *self = ahead;
            if !self.digits(16) || self.point_follows() || self.peek().is_some_and(continues_name) {
                let hint = "`0x` starts a hexadecimal number; for a product, write `0 * x`";
                let product = Fix::insert(ahead.position - 1, " * ");
                let is_plain = self.text.as_bytes()[ahead.position - 1].is_ascii();
                return Err(start
                    .not_a_number(Some(hint.into()))
                    .with_fixes(is_plain.then_some(product)));
            }
            return Ok(TokenKind::Number);
        }
        let ends_in_point = self.decimal();
        if (self.point_follows() || self.peek().is_some_and(starts_name)) && !self.suffix() {
            self.check_tail(start, ends_in_point)?;
        }
        Ok(TokenKind::Number)
    }

    /// The place after `0x`.
    fn hexadecimal_follows(mut self) -> Option<Self> {
        (self.eat(|c| c == '0') && self.eat(|c| matches!(c, 'x' | 'X'))).then_some(self)
    }

    /// Returns whether the number ends in its point.
    fn decimal(&mut self) -> bool {
        self.digits(10);
        let ends_in_point = self.point_follows() && self.eat(|_| true) && !self.digits(10);
        !self.exponent() && ends_in_point
    }

    /// Moves past the name that comes next, if all of it is a suffix.
    fn suffix(&mut self) -> bool {
        let (suffixes, mut ahead) = (&self.grammar.suffixes, *self);
        let is_suffix = !suffixes.names().is_empty()
            && ahead.name().is_ok()
            && suffixes.contains(&self.text[self.position..ahead.position]);
        self.position = if is_suffix { ahead.position } else { self.position };
        is_suffix
    }

    /// Whether a point comes next that does not start a range's `..`.
    fn point_follows(&self) -> bool {
        self.peek() == Some('.') && !(self.grammar.is_standard && self.end_of("..").is_some())
    }

    /// Reads digits with underscores between them.
    fn digits(&mut self, radix: u32) -> bool {
        let is_digit = |c: char| c.is_digit(radix);
        if !self.eat_while(is_digit) {
            return false;
        }
        let mut ahead = *self;
        while ahead.eat_while(|c| c == '_') && ahead.eat_while(is_digit) {
            *self = ahead;
        }
        true
    }

    /// Reads an exponent if there is a whole one: `2e` is twice the constant.
    fn exponent(&mut self) -> bool {
        let mut ahead = *self;
        if !ahead.eat(|c| matches!(c, 'e' | 'E')) {
            return false;
        }
        ahead.eat(|c| matches!(c, '+' | '-'));
        let is_whole = ahead.digits(10);
        if is_whole {
            *self = ahead;
        }
        is_whole
    }

    /// Refuses what touches the number, unless it is plainly the second factor of a product.
    fn check_tail(self, start: Self, ends_in_point: bool) -> Result<(), Error> {
        let mut ahead = self;
        ahead.eat_while(continues_name);
        let literal = &self.text[start.position..self.position];
        let tail = key(&self.text[self.position..ahead.position]);
        if RUST_SUFFIXES.contains(&tail.trim_start_matches('_')) {
            let cause =
                format!("Rust's type suffixes are not part of a {}", self.grammar.subject());
            return Err(Error::new(ErrorKind::InvalidNumber, cause)
                .at(ahead.span_from(start.position))
                .with_hint(format_args!("write {}", quoted(literal)))
                .with_replacement(literal));
        }
        let is_other_base = key(literal) == "0"
            && matches!(tail.as_bytes(), [b'b' | b'B' | b'o' | b'O', b'0'..=b'9', ..]);
        let hint = if tail.is_empty() {
            return Err(start.with_more_points());
        } else if tail.starts_with('_') {
            Some("`_` may stand only between digits".into())
        } else if is_other_base {
            Some("numbers are decimal or hexadecimal".into())
        } else if ends_in_point && ahead.peek() == Some('(') {
            let subject = if self.grammar.is_rule() { "bare numbers" } else { "formulas" };
            Some(format!("{subject} have no methods; write `{}(…)`", shortened(&tail)))
        } else {
            return Ok(());
        };
        Err(start.not_a_number(hint))
    }

    /// The error for a second point, as in `1.000.000`.
    fn with_more_points(self) -> Error {
        let error = self.not_a_number(None);
        let literal = &self.text[error.span().unwrap_or_default()];
        let groups = || literal.split('.').skip(1);
        let is_group =
            |group: &str| group.len() == 3 && group.bytes().all(|byte| byte.is_ascii_digit());
        if literal.starts_with('.') || groups().count() < 2 || !groups().all(is_group) {
            return error;
        }
        let grouped = literal.replace('.', "_");
        error
            .with_hint(format_args!("separate thousands with `_`: {}", quoted(&grouped)))
            .with_replacement(grouped)
    }

    fn not_a_number(mut self, hint: Option<String>) -> Error {
        let start = self.position;
        self.eat_while(|c| c == '.' || continues_name(c));
        let span = self.span_from(start);
        let cause = format!("{} is not a number", quoted(span.of(self.text)));
        Error::new(ErrorKind::InvalidNumber, cause).at(span).with_optional_hint(hint)
    }
}
