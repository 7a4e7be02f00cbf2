//! Numbers as people write them elsewhere, which the yard refuses: `50%`, `1,050`, `3,14`, `1 1/2`.

use super::{Role, Stacked, Yard};
use crate::builtins::Op;
use crate::error::ErrorKind::{Ambiguous, MissingOperand, UnexpectedToken};
use crate::error::{Error, Fix, quoted, shortened};
use crate::syntax::lexer::{Lexer, TokenKind};
use crate::syntax::rule::{Kind, Meaning, Rule};
use crate::text::characters::twin;
use crate::text::{names::key, span::Span};
use alloc::{format, string::String, vec::Vec};

impl Yard<'_> {
    /// `50% + 1` would be read as `50 % (+1)`.
    #[inline]
    pub(super) fn refuse_per_cent(&self, rule: Rule) -> Result<(), Error> {
        if rule.meaning != Meaning::Builtin(Op::Rem)
            || self.previous.span.end() != self.token.span.start()
        {
            return Ok(());
        }
        let is_per_cent = reads_as_per_cent(self.lexer, self.previous.kind == TokenKind::Number);
        if is_per_cent { Err(self.per_cent(self.token.span)) } else { Ok(()) }
    }

    pub(super) fn per_cent(&self, sign: Span) -> Error {
        let text = self.lexer.text;
        let last = self.output.iter().rfind(|it| matches!(it.kind, Kind::Number | Kind::Name));
        let is_beside = |span: &Span| {
            text.get(span.end()..sign.start()).is_some_and(|gap| gap.trim().is_empty())
        };
        let operand = last.map(|last| last.span).filter(is_beside);
        Error::new(MissingOperand, "`%` is the remainder, not per cent, and an operand is missing")
            .at(sign)
            .with_hint("for per cent, write `/100`")
            .with_fixes(operand.map(|operand| hundredths(text, operand, sign)))
    }

    /// The fix that makes one number of two with a space between them, and its hint.
    pub(super) fn one_number(&self) -> Option<(String, Fix)> {
        let (left, right) = (self.text_of(self.previous), self.text_of(self.token));
        let mut ahead = self.lexer.tokens().map_while(Result::ok);
        let divides = ahead.next().is_some_and(|next| key(self.text_of(next)) == "/");
        if is_thousands_group(right) {
            let hint = format!("separate thousands with `_`: `{}_{right}`", shortened(left));
            let pair = self.previous.span.join(self.token.span);
            return Some((hint, Fix::new(pair, format_args!("{left}_{right}"))));
        }
        let below = ahead.next().filter(|below| divides && below.kind == TokenKind::Number)?;
        let sum = format!("({left} + {right}/{})", self.text_of(below));
        let hint = format!("for a mixed number, write {}", quoted(&sum));
        Some((hint, Fix::new(self.previous.span.join(below.span), sum)))
    }

    /// The digits on each side of the comma, if it stands inside what looks like one number.
    fn digits_around_comma(&self) -> Option<(Span, Span)> {
        let next = self.peek_token().filter(|_| self.previous.kind == TokenKind::Number)?;
        let touches = self.previous.span.end() == self.token.span.start()
            && self.token.span.end() == next.span.start();
        (touches && next.kind == TokenKind::Number).then_some((self.previous.span, next.span))
    }

    /// `max(1,050, x)` would have three arguments, and nobody writes 50 so.
    pub(super) fn refuse_thousands(&self) -> Result<(), Error> {
        if !self.is_standard() || self.lexer.peek() != Some('0') {
            return Ok(());
        }
        let Some((left, right)) = self.digits_around_comma() else { return Ok(()) };
        let text = self.lexer.text;
        if self.lexer.end_of("000").is_none() && !are_thousands(left.of(text), right.of(text)) {
            return Ok(());
        }
        Err(thousands_or_arguments(self.lexer, left, self.token.span))
    }

    pub(super) fn stray_comma(&self) -> Error {
        let text = self.lexer.text;
        let error = self.here(UnexpectedToken, "a comma outside a call");
        match self.stack.last() {
            Some(Stacked { role: Role::Question | Role::Range, .. }) => return self.left_open(),
            Some(group) if self.follows_in(group.entry.span) => {
                return self.list_after_in(error, group);
            }
            _ => {}
        }
        let Some((left, right)) = self.digits_around_comma() else {
            return error.with_hint("a vector is written `[a, b]`");
        };
        let replacing = |with: &str| Fix::new(left.join(right), with);
        let (digits, more) = (left.of(text), right.of(text));
        let decimals = format!("{}.{more}", digits.replace('.', "_"));
        let (shown, thousands) = (quoted(&decimals), format!("{digits}_{more}"));
        if digits.contains('.') {
            error.with_hint(format_args!("a point marks decimals, and `_` thousands: {shown}"))
        } else if is_thousands_group(&key(more)) {
            let hint =
                format!("write {} for thousands, or {shown} for decimals", quoted(&thousands));
            error.with_hint(hint).with_fixes([replacing(&thousands)])
        } else {
            error.with_hint(format_args!("decimals take a point: {shown}"))
        }
        .with_fixes((!more.contains('.')).then(|| replacing(&decimals)))
    }

    fn follows_in(&self, bracket: Span) -> bool {
        let before = self.lexer.text[..bracket.start()].trim_end().strip_suffix("in");
        before.is_some_and(|before| before.ends_with(char::is_whitespace))
    }

    /// `k in (1,2)` is another language's list, and has no decimal comma.
    fn list_after_in(&self, error: Error, group: &Stacked) -> Error {
        if !self.lexer.grammar.is_rule() {
            return error
                .with_hint("a formula counts through a range: write `for k in low..=high`");
        }
        let brackets = |close| [Fix::new(group.entry.span, "["), Fix::new(close, "]")];
        let fix = self
            .lexer
            .closing_bracket()
            .map(|close| Fix::joined(self.lexer.text, &brackets(close)));
        error.with_hint("a list is written `[a, b]`").with_fixes(fix)
    }
}

/// The fix that reads `15%` as per cent. The brackets keep it whole after `/` or `^`.
pub(crate) fn hundredths(text: &str, operand: Span, sign: Span) -> Fix {
    Fix::new(operand.join(sign), format_args!("({}/100)", operand.of(text)))
}

/// Whether two numbers with a comma between them could be one.
pub(crate) fn are_thousands(left: &str, right: &str) -> bool {
    let left = key(left);
    left.len() <= 3
        && left.bytes().all(|byte| byte.is_ascii_digit())
        && is_thousands_group(&key(right))
}

/// The error for `12,500` in a list. Its fixes take in all the groups that follow the `first`.
pub(crate) fn thousands_or_arguments(lexer: Lexer<'_>, first: Span, comma: Span) -> Error {
    let mut ahead = Lexer { position: first.end(), ..lexer };
    let mut end = first.end();
    while ahead.eat(|c| c == ',') {
        let start = ahead.position;
        let is_group = |span: Span| {
            span.start() == start
                && (end == first.end() || is_thousands_group(&key(span.of(lexer.text))))
        };
        match ahead.next_token() {
            Ok(next) if next.kind == TokenKind::Number && is_group(next.span) => {
                end = next.span.end()
            }
            _ => break,
        }
    }
    let whole = Span::new(first.start(), end);
    let groups: Vec<&str> = whole.of(lexer.text).split(|c| twin(c) == ',').collect();
    let readings = ["_", ", "].map(|separator| groups.join(separator));
    Error::new(Ambiguous, "this comma may separate thousands or arguments")
        .at(comma)
        .with_hint(format_args!("write {} or {}", quoted(&readings[0]), quoted(&readings[1])))
        .with_fixes(readings.map(|reading| Fix::new(whole, reading)))
}

fn is_thousands_group(number: &str) -> bool {
    let digits = number.split('.').next().unwrap_or(number);
    digits.len() == 3 && number.len() < 20 && digits.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether a sign comes next as it does in `50% + 1`. The lexer stands after the `%`.
fn reads_as_per_cent(mut ahead: Lexer<'_>, follows_number: bool) -> bool {
    ahead.skip_blanks();
    match ahead.peek() {
        Some('+') if follows_number => true,
        _ => ahead.eat(|c| matches!(c, '+' | '-')) && ahead.eat(char::is_whitespace),
    }
}
