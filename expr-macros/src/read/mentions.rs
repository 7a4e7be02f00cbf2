//! Tells whether Rust code may read a variable, from its tokens alone.

use super::hygiene::unmarked;
use super::input::{flattened, is_punct, unraw};
use proc_macro2::{Delimiter, Spacing, TokenStream, TokenTree};

/// Whether the code names `variable`, a part of it, or the whole that it is a part of.
/// The variable is written as in a formula: `x`, `p.x`, `v[0]` or `Self::K`.
pub(super) fn mentions(code: &TokenStream, variable: &str) -> bool {
    let dotted = variable.split('[').next().unwrap_or(variable);
    let path: Vec<&str> =
        dotted.split(['.', ':']).filter(|it| !it.is_empty()).map(unmarked).collect();
    let mut pending = vec![code.clone()];
    while let Some(stream) = pending.pop() {
        let tokens = flattened(stream);
        if is_closure_over(&tokens, path.first().unwrap_or(&"")) {
            continue;
        }
        for (position, token) in tokens.iter().enumerate() {
            if let TokenTree::Group(group) = token {
                pending.push(group.stream());
            } else if starts_value(&tokens[..position]) && overlaps(&tokens[position..], &path) {
                return true;
            }
        }
    }
    false
}

fn is_named(token: &TokenTree, name: &str) -> bool {
    match token {
        TokenTree::Ident(word) => unraw(word) == name,
        other => matches!(other, TokenTree::Literal(index) if index.to_string() == name),
    }
}

/// Whether the tokens are a closure with a parameter of this name.
fn is_closure_over(tokens: &[TokenTree], name: &str) -> bool {
    let start = usize::from(tokens.first().is_some_and(|first| is_named(first, "move")));
    let mut parameters = tokens.iter().skip(start + 1).take_while(|it| !is_punct(it, '|'));
    let is_closure = tokens.get(start).is_some_and(|bar| is_punct(bar, '|'));
    is_closure && parameters.any(|it| is_named(it, name))
}

/// Whether a name after these tokens is no field, method or later part of a path.
fn starts_value(before: &[TokenTree]) -> bool {
    match before {
        [.., TokenTree::Punct(first), second]
            if first.spacing() == Spacing::Joint && is_punct(second, first.as_char()) =>
        {
            first.as_char() != ':'
        }
        [.., last] => !is_punct(last, '.'),
        [] => true,
    }
}

/// Whether the tokens start with the path, or with its beginning and then no other field.
fn overlaps(mut tokens: &[TokenTree], path: &[&str]) -> bool {
    for (depth, name) in path.iter().enumerate() {
        let [word, rest @ ..] = tokens else { return false };
        if !is_named(word, name) {
            let is_method = matches!(rest, [TokenTree::Group(it), ..] if it.delimiter() == Delimiter::Parenthesis);
            return depth > 0 && is_method;
        }
        if matches!(rest, [TokenTree::Punct(it), ..] if it.as_char() == ':' && it.spacing() == Spacing::Alone)
        {
            // It names a struct's field, or a new variable.
            return false;
        }
        let marks = rest.iter().take_while(|it| is_punct(it, '.') || is_punct(it, ':')).count();
        if marks == 0 || marks == 2 && is_punct(&rest[0], '.') {
            break;
        }
        tokens = &rest[marks..];
    }
    true
}
