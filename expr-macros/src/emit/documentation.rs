//! The documentation that a function gets from its formula, and that which it came with.

use proc_macro2::TokenStream;
use quote::{ToTokens, quote};
use syn::{Attribute, Expr, ExprLit, Lit, Meta};

/// The formula under a label, in a block that nothing in its text can end.
pub(super) fn of_formula(text: &str, attributes: &[Attribute]) -> TokenStream {
    let has_prose =
        attributes.iter().any(|it| it.path().is_ident("doc") && !matches!(it.meta, Meta::List(_)));
    // The first line is the function's summary, which a heading should not be.
    let label = if has_prose { "# Formula" } else { "The value of this formula." };
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    let lines: Vec<String> =
        text.trim().lines().map(|line| format!(" {}", as_plain(line.trim()))).collect();
    let section = format!("\n {label}\n\n {fence}text\n{}\n {fence}", lines.join("\n"));
    quote!(#[doc = #section])
}

/// An attribute as it has to be written again. rustdoc takes the margin off a block comment, but
/// can no longer tell that it was one.
pub(super) fn rewritten(attribute: &Attribute) -> TokenStream {
    let is_block =
        || attribute.pound_token.span.source_text().is_some_and(|it| it.starts_with("/**"));
    match attribute.meta.require_name_value().map(|it| &it.value) {
        Ok(Expr::Lit(ExprLit { lit: Lit::Str(comment), .. }))
            if attribute.path().is_ident("doc") && is_block() =>
        {
            let text = syn::LitStr::new(&without_margin(&comment.value()), comment.span());
            quote!(#[doc = #text])
        }
        _ => attribute.to_token_stream(),
    }
}

/// A block comment's lines, each after one space as those of `///` are.
fn without_margin(comment: &str) -> String {
    let (first, rest) = comment.split_once('\n').unwrap_or((comment, ""));
    let mut lines: Vec<&str> = rest.trim_end().lines().collect();
    let is_blank = |line: &&str| line.trim().is_empty();
    if lines.iter().all(|line| is_blank(line) || line.trim_start().starts_with('*')) {
        lines.iter_mut().for_each(|line| *line = line.split_once('*').unwrap_or_default().1);
    }
    let indent = |line: &&str| line.len() - line.trim_start_matches([' ', '\t']).len();
    let margin = lines.iter().filter(|line| !is_blank(line)).map(indent).min().unwrap_or(0);
    let lines = lines.iter().map(|line| line.get(margin..).unwrap_or_default());
    let first = Some(first.trim()).filter(|first| !first.is_empty());
    first.into_iter().chain(lines).map(|line| format!(" {line}")).collect::<Vec<_>>().join("\n")
}

/// A line of documentation in which nothing is markup.
pub(crate) fn as_prose(line: &str) -> String {
    let mut prose = String::from(" ");
    for (position, c) in as_plain(line).chars().enumerate() {
        let is_markup = "\\`*_[]<>#~|&".contains(c) || position == 0 && "-+=".contains(c);
        prose.extend(is_markup.then_some('\\').into_iter().chain([c]));
    }
    prose
}

/// rustc refuses what could reorder the text around it.
fn as_plain(line: &str) -> String {
    line.replace(
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'),
        " ",
    )
}
