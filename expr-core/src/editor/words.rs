//! Reads any text, also a broken one, as tokens, and finds the names that it defines.

use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Lexer, TokenKind};
use crate::text::characters::is_line_end;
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
    /// For a name that the text defines, the bytes from and to which it is visible.
    pub(super) scope: Option<(usize, usize)>,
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

    pub(super) fn ends_operand(&self) -> bool {
        self.name().is_some()
            || matches!(
                self.kind,
                Some(
                    TokenKind::Number
                        | TokenKind::String
                        | TokenKind::Field
                        | TokenKind::Close(_)
                        | TokenKind::Superscript
                )
            )
    }

    pub(super) fn is_visible_at(&self, cursor: usize) -> bool {
        self.scope.is_some_and(|(start, end)| (start..=end).contains(&cursor))
    }
}

pub(super) fn words<'a>(grammar: &'a Grammar, text: &'a str) -> Vec<Word<'a>> {
    let word = |(kind, span): (Option<TokenKind>, Span)| Word {
        kind,
        span,
        written: span.of(text),
        role: Role::Value,
        scope: None,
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
    find_scopes(text, &mut words);
    words
}

/// A `let` is visible after its statement, a parameter in its function, and a counter in the
/// element before its `for`. Equations are visible everywhere.
fn find_scopes(text: &str, words: &mut [Word<'_>]) {
    // The open brackets, and the names whose scope depends on where this statement ends.
    let (mut open, mut lets, mut parameters) = (Vec::new(), Vec::new(), Vec::new());
    let mut head_end = 0;
    for position in 0..=words.len() {
        let (word, before) =
            (words.get(position).copied(), position.checked_sub(1).map(|at| words[at]));
        let starts_line = word.zip(before).is_some_and(|(word, before)| {
            let may_start =
                matches!(word.kind, Some(TokenKind::Name | TokenKind::Number | TokenKind::Open(_)));
            open.is_empty()
                && may_start
                && before.ends_operand()
                && text[before.span.end()..word.span.start()].contains(is_line_end)
        });
        if starts_line || word.is_none_or(|word| word.kind == Some(TokenKind::Semicolon)) {
            let end = match (word, before) {
                (_, Some(before)) if starts_line => before.span.end(),
                (Some(word), _) => word.span.start(),
                (_, Some(last))
                    if open.is_empty()
                        && last.ends_operand()
                        && text[last.span.end()..].contains(is_line_end) =>
                {
                    last.span.end()
                }
                _ => text.len(),
            };
            lets.drain(..).for_each(|at: usize| words[at].scope = Some((end + 1, usize::MAX)));
            parameters.drain(..).for_each(|at: usize| words[at].scope = Some((head_end, end)));
        }
        let Some(word) = word else { break };
        match (word.kind, word.role, before.filter(|it| it.role == Role::Keyword)) {
            (Some(TokenKind::Open(_)), ..) => open.push(word.span.end()),
            (Some(TokenKind::Close(_)), ..) => _ = open.pop(),
            (_, Role::Function(end), _) => head_end = end,
            (_, Role::Defined, Some(keyword)) if keyword.written == "let" => lets.push(position),
            (_, Role::Defined, Some(keyword)) => {
                words[position].scope =
                    Some((open.last().copied().unwrap_or(0), keyword.span.start()))
            }
            (_, Role::Defined, None) => words[position].scope = Some((0, usize::MAX)),
            (Some(TokenKind::Name), Role::Value, _) if word.span.end() < head_end => {
                parameters.push(position)
            }
            _ => {}
        }
    }
}
