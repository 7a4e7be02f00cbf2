//! Reads any text, also a broken one, as tokens, and finds the names that it defines.

use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Lexer, TokenKind};
use crate::text::names::bare;
use crate::text::span::Span;
use alloc::vec::Vec;

#[derive(Clone, Copy)]
pub(super) struct Word<'a> {
    /// `None` for what is no token.
    pub(super) kind: Option<TokenKind>,
    pub(super) span: Span,
    pub(super) written: &'a str,
    pub(super) role: Role,
}

/// What the words around a name make it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Role {
    Value,
    Keyword,
    Called,
    /// The name in a `let`, an equation or a `for`.
    Defined,
    /// The name in a function's definition, whose left side ends at this byte.
    Function(usize),
}

impl<'a> Word<'a> {
    pub(super) fn name(&self) -> Option<&'a str> {
        (self.kind == Some(TokenKind::Name) && self.role != Role::Keyword)
            .then(|| bare(self.written))
    }
}

pub(super) fn words<'a>(grammar: &'a Grammar, text: &'a str) -> Vec<Word<'a>> {
    let word = |(kind, span): (Option<TokenKind>, Span)| Word {
        kind,
        span,
        written: span.of(text),
        role: Role::Value,
    };
    let tokens = Lexer::new(grammar, text).tokens();
    let mut words: Vec<Word<'a>> = tokens
        .map(|token| word(token.map_or_else(|span| (None, span), |it| (Some(it.kind), it.span))))
        .collect();
    let mut open = Vec::new();
    for position in 0..words.len() {
        let ahead =
            |distance: usize| words.get(position + distance).map(|word| (word.kind, word.written));
        let (Word { kind, written, span, .. }, next, third) = (words[position], ahead(1), ahead(2));
        let next = next.and_then(|(kind, _)| kind);
        match (kind, next) {
            (Some(TokenKind::Name), Some(TokenKind::Name))
                if written == "let"
                    || written == "for" && third.is_some_and(|(_, word)| word == "in") =>
            {
                (words[position].role, words[position + 1].role) = (Role::Keyword, Role::Defined);
                words[position + 2..]
                    .iter_mut()
                    .take((written == "for").into())
                    .for_each(|word| word.role = Role::Keyword);
            }
            (Some(TokenKind::Name), _) if words[position].role != Role::Value => {}
            (Some(TokenKind::Name), Some(TokenKind::Equals)) => {
                words[position].role = Role::Defined
            }
            (Some(TokenKind::Name), Some(TokenKind::Open(_)))
                if words[position + 1].written == "(" && written != "π" =>
            {
                words[position].role = Role::Called;
            }
            (Some(TokenKind::Open(_)), _) => open.push(position),
            (Some(TokenKind::Close(_)), _) => {
                let name = open
                    .pop()
                    .and_then(|open| open.checked_sub(1))
                    .filter(|_| next == Some(TokenKind::Equals));
                if let Some(name) = name.filter(|&name| {
                    words[name].role == Role::Called && words[name].written != "diff"
                }) {
                    words[name].role = Role::Function(span.end());
                }
            }
            _ => {}
        }
    }
    words
}
