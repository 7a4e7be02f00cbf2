//! Keeps apart the names of an unquoted formula that `macro_rules!` keeps apart.
//!
//! Text has no hygiene, so `x` from a macro's body and `x` from its caller would become one
//! variable. Where both stand in the formula, the one that nothing in its own expansion binds gets
//! a name of its own. That is a capture, which rustc resolves where it was written.

use super::input::{Input, unraw};
use super::source::{Form, Source};
use expr_core::__private::{CollectVec, NameTable};
use proc_macro::Span;

/// Follows a name in the text, with the number of its expansion.
const MARK: &str = "__from_expansion";
const KEYWORDS: [&str; 10] = ["e", "pi", "PI", "π", "let", "for", "in", "and", "or", "not"];

/// A captured name as the user wrote it.
pub(crate) fn unmarked(name: &str) -> &str {
    name.split(MARK).next().unwrap_or(name)
}

/// Stable Rust shows a span's expansion only in its debug text.
fn expansion(span: Span) -> String {
    let shown = format!("{span:?}");
    shown.split_once(" bytes(").map_or("", |(expansion, _)| expansion).into()
}

/// What the formula does with one spelling.
#[derive(Default)]
struct Uses {
    /// The expansions that it stands in, in order of appearance.
    expansions: Vec<String>,
    /// The expansions that bind it.
    binders: Vec<String>,
    /// Whether it is a parameter or a named argument.
    is_declared: bool,
}

impl Uses {
    fn is_apart(&self, number: usize) -> bool {
        let is_bound = |expansion: &String| self.binders.contains(expansion);
        // With no rival in the formula, a name may mean a parameter that a wrapping macro declares.
        let has_rival = self.expansions.iter().any(is_bound) || number > 0 && !self.is_declared;
        has_rival && !is_bound(&self.expansions[number])
    }
}

/// The text's position in the list, which gets it if need be.
fn number_in(list: &mut Vec<String>, text: String) -> usize {
    list.iter().position(|known| *known == text).unwrap_or_else(|| {
        list.push(text);
        list.len() - 1
    })
}

pub(super) fn separate(source: &mut Source, input: &Input) {
    let Form::Unquoted(tokens) = &mut source.form else { return };
    let ends = tokens.iter().skip(1).map(|&(start, _)| start).chain([source.text.len()]);
    let words: Vec<&str> =
        tokens.iter().zip(ends).map(|(&(start, _), end)| &source.text[start..end]).collect_vec();
    let word = |position: usize| words.get(position).map_or("", |word| word.trim());
    let is_assignment = |position: usize| word(position) == "=" && word(position + 1) != "=";
    let is_parameter = |position: usize| {
        let next = (position + 1..).step_by(2).find(|&next| word(next) != ",").unwrap_or(position);
        word(next) == ")" && is_assignment(next + 1)
    };
    let parameters = input.parameters.iter().flatten().map(|parameter| &parameter.name);
    let mut names: NameTable<Uses> = NameTable::new();
    for name in parameters.chain(input.named.iter().map(|named| &named.name)) {
        let uses = names.entry(&unraw(name));
        uses.binders.push(expansion(name.span()));
        uses.is_declared = true;
    }
    // Each token's position among its name's expansions.
    let mut numbers = vec![None; words.len()];
    for (position, &(_, span)) in tokens.iter().enumerate() {
        let (name, before) = (word(position), word(position.wrapping_sub(1)));
        let is_field = before == "." && word(position.wrapping_sub(2)) != ".";
        let is_binding = before == "for" || is_assignment(position + 1) || is_parameter(position);
        let uses = names.entry(name);
        let is_builtin = KEYWORDS.contains(&name) && !uses.is_declared || word(position + 1) == "(";
        if name.starts_with(|c: char| c == '_' || c.is_alphabetic()) && !is_field && !is_builtin {
            if is_binding {
                number_in(&mut uses.binders, expansion(span));
            }
            numbers[position] = Some(number_in(&mut uses.expansions, expansion(span)));
        }
    }
    let mut text = String::new();
    for (position, (start, _)) in tokens.iter_mut().enumerate() {
        let name = word(position);
        *start = text.len();
        match numbers[position].filter(|&number| names.entry(name).is_apart(number)) {
            Some(number) => {
                text += &words[position].replacen(name, &format!("{name}{MARK}{number}"), 1)
            }
            None => text += words[position],
        }
    }
    source.text = text;
}
