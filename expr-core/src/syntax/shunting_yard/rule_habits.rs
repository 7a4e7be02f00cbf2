//! Other rule languages' words where an operator is due: `AND`, `contains`, `is null`, `between`.

use super::Yard;
use crate::error::{Error, ErrorKind, Fix, elided, quoted};
use crate::syntax::lexer::{Token, TokenKind};
use crate::syntax::standard::precedence::COMPARISON;
use crate::text::span::Span;
use alloc::format;

/// What stands for a word, once its case and underscores are left out.
#[derive(Clone, Copy)]
enum Ours {
    Operator(&'static str),
    Method(&'static str),
    Advice(&'static str),
}

fn ours(word: &str) -> Option<Ours> {
    Some(match &*word.replace('_', "").to_ascii_lowercase() {
        "and" => Ours::Operator("and"),
        "or" => Ours::Operator("or"),
        "in" => Ours::Operator("in"),
        "eq" => Ours::Operator("=="),
        "ne" => Ours::Operator("!="),
        "lt" => Ours::Operator("<"),
        "le" => Ours::Operator("<="),
        "gt" => Ours::Operator(">"),
        "ge" => Ours::Operator(">="),
        "contains" | "includes" => Ours::Method("contains"),
        "startswith" => Ours::Method("starts_with"),
        "endswith" => Ours::Method("ends_with"),
        "matches" => Ours::Method("matches"),
        "like" | "ilike" => {
            Ours::Advice("write `a.starts_with(…)`, `a.contains(…)` or `a.matches(…)`")
        }
        "is" => Ours::Advice("write `==` or `!=`, as in `a == null`"),
        "between" => Ours::Advice("write `a in low..=high`"),
        "xor" => Ours::Advice("write `a != b` for conditions, or `xor(a, b)` for bits"),
        "then" | "else" => Ours::Advice("write `condition ? a : b`"),
        _ => return None,
    })
}

impl Yard<'_> {
    /// Such a word is refused only before an operand, since else it may be a field.
    pub(super) fn refuse_foreign_word(&self) -> Result<(), Error> {
        if !self.lexer.grammar.is_rule() {
            return Ok(());
        }
        let mut ahead = self.lexer.tokens().map_while(Result::ok);
        let is_negated = self.text_of(self.token).eq_ignore_ascii_case("not");
        let word = if is_negated { ahead.next() } else { Some(self.token) };
        let Some((word, ours)) = word.and_then(|it| Some((it, ours(self.text_of(it))?))) else {
            return Ok(());
        };
        let Some(operand) = ahead.next().filter(|&next| self.starts_operand(next)) else {
            return Ok(());
        };
        // `2 xor(a, b)` is a product, which an upgrade spells out.
        let is_factor = self.previous.kind == TokenKind::Number
            && matches!(operand.kind, TokenKind::Open(_))
            && word.span.end() == operand.span.start();
        if is_factor && !matches!(ours, Ours::Operator(_)) {
            return Ok(());
        }
        let (text, span) = (self.lexer.text, self.token.span.join(word.span));
        let cause = format!("{} is not an operator", quoted(span.of(text)));
        let error = Error::new(ErrorKind::UnexpectedToken, cause).at(span);
        let not = if is_negated { "not " } else { "" };
        Err(match ours {
            Ours::Operator(ours) if is_negated && ours != "in" => return Ok(()),
            Ours::Operator(ours) => error
                .with_hint(format_args!("write `{not}{ours}`"))
                .with_replacement(format_args!("{not}{ours}")),
            Ours::Advice(advice) => error.with_hint(advice),
            Ours::Method(method) => {
                let left = Span::new(self.operand_start, self.previous.span.end());
                let is_whole = matches!(operand.kind, TokenKind::String | TokenKind::Name)
                    && ahead.next().is_none_or(|next| self.ends_comparison(next))
                    && self.top_operator().is_none_or(|top| top.precedence < COMPARISON);
                let argument = if is_whole { self.text_of(operand) } else { "…" };
                let call = format!("{not}{}.{method}({argument})", left.of(text));
                error
                    .with_hint(format_args!("write `{}`", elided(&call)))
                    .with_fixes(is_whole.then(|| Fix::new(left.join(operand.span), call)))
            }
        })
    }

    fn starts_operand(&self, token: Token) -> bool {
        use TokenKind::{Name, Number, Open, String, Symbol};
        match token.kind {
            Symbol(_) => matches!(self.text_of(token), "not" | "!"),
            kind => matches!(kind, Name | Number | String | Open(_)),
        }
    }

    fn ends_comparison(&self, token: Token) -> bool {
        use TokenKind::{Close, Colon, Comma, Question, Semicolon};
        matches!(token.kind, Close(_) | Colon | Comma | Question | Semicolon)
            || matches!(self.text_of(token), "and" | "or" | "&&" | "||" | "for")
    }
}
