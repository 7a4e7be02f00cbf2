//! Warnings that depend on spaces and brackets, which postfix does not keep.

use crate::builtins::Listed;
use crate::error::{Error, ErrorKind, Findings, Source, quoted, shortened};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Bracket, Lexer, Token, TokenKind};
use crate::syntax::shunting_yard::are_thousands;
use crate::text::names::key;
use crate::text::span::Span;
use alloc::{format, vec::Vec};
use core::fmt::Display;

/// The most tokens in a unit.
const LONGEST_UNIT: usize = 24;

pub(super) fn warning(
    source: &Source,
    span: Span,
    cause: impl Display,
    hint: impl Display,
) -> Error {
    source.own(Error::new(ErrorKind::Ambiguous, cause).at(span).with_hint(hint))
}

pub(super) fn in_tokens(grammar: &Grammar, source: &Source, findings: &mut Findings) {
    let text = &*source.text;
    let tokens = Lexer::new(grammar, text).tokens().flatten().collect::<Vec<_>>();
    let spelled = |token: Token| token.span.of(text);
    // For each open bracket: its commas inside what looks like a number, and whether another has a
    // space after it. Only then does the lack of one mean something.
    let mut lists: Vec<(Vec<&[Token]>, bool)> = Vec::new();
    for (position, token) in tokens.iter().enumerate() {
        let around = position.checked_sub(1).and_then(|before| tokens.get(before..position + 2));
        match (token.kind, around, lists.last_mut()) {
            (TokenKind::Open(_), ..) => lists.push((Vec::new(), false)),
            (
                TokenKind::Comma,
                Some(around @ &[left, comma, right]),
                Some((doubtful, has_spaces)),
            ) => {
                *has_spaces |= comma.span.end() < right.span.start();
                let touches =
                    left.span.end() == comma.span.start() && comma.span.end() == right.span.start();
                doubtful.extend(
                    (touches && are_thousands(spelled(left), spelled(right))).then_some(around),
                );
            }
            (TokenKind::Close(_), ..) => {
                for around in
                    lists.pop().filter(|list| list.1).map(|list| list.0).unwrap_or_default()
                {
                    let [left, right] = [around[0], around[2]].map(spelled);
                    let cause = "this comma separates arguments, not thousands";
                    findings.warn(|| {
                        warning(
                            source,
                            around[1].span,
                            cause,
                            format!("write `{left}_{right}` or `{left}, {right}`"),
                        )
                    });
                }
            }
            (TokenKind::Symbol(_), Some(&[left, _, right]), _)
                if left.kind == TokenKind::Number
                    && key(spelled(*token)) == "%"
                    && matches!(&*key(spelled(right)), "+" | "-") =>
            {
                let hint = "for per cent, write `/100`; for the remainder, put the signed number in brackets";
                findings.warn(|| {
                    warning(source, token.span, "`%` is the remainder here, not per cent", hint)
                });
            }
            (
                TokenKind::Superscript,
                Some(&[name, _, Token { kind: TokenKind::Open(_), .. }]),
                _,
            ) if Listed::exists(spelled(name)) => {
                let (word, power) = (spelled(name), shortened(spelled(*token)));
                let hint =
                    format!("write `{word}(…){power}` for the function, or `{word}{power} * (…)`");
                findings.warn(|| {
                    warning(
                        source,
                        name.span.join(token.span),
                        format!("`{word}` is a variable here"),
                        hint,
                    )
                });
            }
            _ => {}
        }
    }
}

/// Warns of `41 [mV]`, which is a product.
pub(super) fn units(grammar: &Grammar, source: &Source, findings: &mut Findings) {
    let text = &*source.text;
    let tokens: Vec<Token> = Lexer::new(grammar, text).tokens().flatten().collect();
    for (position, pair) in tokens.windows(2).enumerate() {
        let (TokenKind::Number, TokenKind::Open(bracket @ (Bracket::Square | Bracket::Curly))) =
            (pair[0].kind, pair[1].kind)
        else {
            continue;
        };
        let rest = &tokens[position + 1..];
        let Some(end) =
            rest.iter().take(LONGEST_UNIT).position(|it| it.kind == TokenKind::Close(bracket))
        else {
            continue;
        };
        let fits = |pair: &[Token]| match (pair[1].kind, &*key(pair[1].span.of(text))) {
            (TokenKind::Symbol(_), "-") => pair[0].span.of(text) == "^",
            (TokenKind::Symbol(_), sign) => matches!(sign, "*" | "/" | "^" | "%"),
            (TokenKind::Open(_), _) => {
                pair[0].kind != TokenKind::Name || pair[0].span.end() < pair[1].span.start()
            }
            (kind, _) => matches!(
                kind,
                TokenKind::Name | TokenKind::Number | TokenKind::Superscript | TokenKind::Close(_)
            ),
        };
        if rest[..end].windows(2).all(fits)
            && rest[..end].iter().any(|it| it.kind == TokenKind::Name)
        {
            let span = rest[0].span.join(rest[end].span);
            let cause = format!("{} is a factor here, not a unit", quoted(span.of(text)));
            findings.warn(|| {
                warning(source, span, cause, "leave a unit out; for a product, write `*` before it")
            });
        }
    }
}
