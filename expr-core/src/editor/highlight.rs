//! Tells what each part of a text is, for colouring.

use super::words::{Role, words};
use crate::resolve::scope::Scope;
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::TokenKind;
use crate::text::NameTable;
use crate::text::characters::is_line_end;
use alloc::vec::Vec;
use core::ops::Range;

/// What a part of a text is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// `1.5`, `0xFF`, or a superscript.
    Number,
    /// A variable, or a name that the text or the parser defines.
    Variable,
    /// `pi`, or a constant of the parser's.
    Constant,
    /// The name in a call.
    Function,
    /// `+`, `?`, `=` and the like.
    Operator,
    /// `let`, `for`, `in`, and operators that are words.
    Keyword,
    /// A bracket of any kind.
    Bracket,
    /// `,` or `;`.
    Separator,
    /// From `#` to the end of the line.
    Comment,
    /// What is no part of the language.
    Invalid,
}

pub(crate) fn highlight(
    grammar: &Grammar,
    scope: &Scope,
    text: &str,
) -> Vec<(Range<usize>, Class)> {
    let words = words(grammar, text);
    let mut defined = NameTable::<()>::new();
    words
        .iter()
        .filter(|word| word.role == Role::Defined)
        .filter_map(|word| word.name())
        .for_each(|name| defined.set(name, ()));
    let (mut parts, mut end) = (Vec::with_capacity(words.len()), 0);
    for (position, word) in words.iter().enumerate() {
        comments(text, end..word.span.start(), &mut parts);
        let before_bracket = words.get(position + 1).is_some_and(|next| next.written == "[");
        let class = match (word.kind, word.role, word.name()) {
            (_, Role::Keyword, _) => Class::Keyword,
            (_, Role::Called | Role::Function(_), _) => Class::Function,
            (.., Some(name))
                if before_bracket
                    && scope.is_called_in_brackets(word.written)
                    && defined.get(name).is_none() =>
            {
                Class::Function
            }
            (.., Some(name)) => {
                let is_hidden = defined.get(name).is_some()
                    || scope.inputs.table.get(name).is_some()
                    || scope.definitions.names.get(name).is_some();
                let is_constant = scope.constants.get(name).is_some()
                    || scope.builtin_constant(word.written).is_some();
                if is_constant && !is_hidden { Class::Constant } else { Class::Variable }
            }
            (Some(TokenKind::Number | TokenKind::Superscript), ..) => Class::Number,
            (Some(TokenKind::Open(_) | TokenKind::Close(_)), ..) => Class::Bracket,
            (Some(TokenKind::Comma | TokenKind::Semicolon), ..) => Class::Separator,
            (Some(_), ..) if word.written.starts_with(char::is_alphabetic) => Class::Keyword,
            (Some(_), ..) => Class::Operator,
            (None, ..) => Class::Invalid,
        };
        parts.push((word.span.range(), class));
        end = word.span.end();
    }
    comments(text, end..text.len(), &mut parts);
    parts
}

/// Adds the comments in a gap between two tokens.
fn comments(text: &str, mut gap: Range<usize>, parts: &mut Vec<(Range<usize>, Class)>) {
    while let Some(offset) = text[gap.clone()].find(['#', '＃']) {
        let start = gap.start + offset;
        gap.start = text[start..gap.end].find(is_line_end).map_or(gap.end, |length| start + length);
        parts.push((start..gap.start, Class::Comment));
    }
}
