//! Completions in a rule. A name that no type has is put at the cursor, and the check's complaint
//! about it tells which struct or enum is meant there.

use super::load::Language;
use super::mistake::Mistake;
use super::review::survey;
use super::shape::{Base, Declared, Shape};
use super::{load, message::Message, vocabulary};
use crate::editor::complete::{Completion, Extra, among, complete, settled};
use crate::editor::highlight::Class;
use crate::error::Findings;
use crate::resolve::scope::{Scope, Undeclared};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Lexer, TokenKind};
use alloc::{format, string::String, vec::Vec};
use core::ops::Range;

const PROBE: &str = "__at_the_cursor";

pub(crate) fn complete_rule(
    language: &Language<'_>,
    input: Shape,
    text: &str,
    cursor: usize,
) -> Vec<Completion> {
    let (grammar, cursor) = (language.grammar.for_rules(), settled(text, cursor));
    let is_letter = |c: char| unicode_ident::is_xid_continue(c);
    let word = text[..cursor].trim_end_matches(is_letter).len()
        ..text.len() - text[cursor..].trim_start_matches(is_letter).len();
    let owner = |span: &Range<usize>, closer: &str| {
        let probed = format!("{}{PROBE}{closer}{}", &text[..span.start], &text[span.end..]);
        owner_of_probe(language, input, &closed(&grammar, probed))
    };
    let around = Lexer::new(&grammar, text).tokens().find_map(|token| {
        let (span, is_closed) = match token {
            Ok(token) => (token.span, token.kind == TokenKind::String),
            Err(span) => (span, false),
        };
        let quote = text[span.start()..].get(..1).filter(|first| matches!(*first, "'" | "\""))?;
        let end = if is_closed { span.end() - 1 } else { word.end };
        (span.start() < cursor && cursor <= end)
            .then_some((span.start() + 1..end, if is_closed { "" } else { quote }))
    });
    if let Some((span, closer)) = around {
        let names = owner(&span, closer).map_or_else(Vec::new, names_of);
        return among(None, span.clone(), &text[span.start..cursor], &names);
    }
    if text[..word.start].ends_with('.') && !text[..word.start].ends_with("..") {
        let names = owner(&word, "").map_or_else(|| functions(language), names_of);
        return among(Some(&grammar), word.clone(), &text[word.start..cursor], &names);
    }
    let key = |path: &String| extra(path, Class::Variable, String::new(), "a declared key".into());
    let mut names = match input.base {
        _ if language.scope.undeclared == Undeclared::Refused => {
            language.scope.inputs.table.names().iter().map(key).collect()
        }
        Base::Record(record) => names_of(record),
        _ => Vec::new(),
    };
    let undeclared = if names.is_empty() { Undeclared::Variable } else { Undeclared::Refused };
    names.extend(
        vocabulary::LITERALS
            .map(|(name, _)| extra(name, Class::Constant, String::new(), "a literal".into())),
    );
    names.extend(functions(language));
    let scope = Scope { inputs: Default::default(), undeclared, ..language.scope.clone() };
    let mut offers = complete(&grammar, &scope, text, cursor, &names);
    offers.retain(|offer| {
        !matches!(
            (offer.text(), offer.class()),
            ("diff", Class::Function) | ("e" | "pi", Class::Constant)
        )
    });
    offers
}

/// The text with the brackets that are still to be typed.
fn closed(grammar: &Grammar, text: String) -> String {
    let mut closers = Vec::new();
    for token in Lexer::new(grammar, &text).tokens().flatten() {
        match token.kind {
            TokenKind::Open(_) => closers.push(if token.span.of(&text) == "[" { ']' } else { ')' }),
            TokenKind::Close(_) => _ = closers.pop(),
            _ => {}
        }
    }
    text + &String::from_iter(closers.iter().rev())
}

fn owner_of_probe(language: &Language<'_>, input: Shape, text: &str) -> Option<&'static Declared> {
    let (arena, (functions, names)) = (bumpalo::Bump::new(), load::functions(language));
    let findings = &mut Findings::going_on();
    let draft = load::draft(language, &names, text, input, &arena, findings).ok()?;
    survey(&draft, input, &functions).0.into_iter().find_map(|fact| match fact.mistake? {
        Mistake::NoField(PROBE, owner) | Mistake::NoVariant(PROBE, owner) => Some(owner),
        _ => None,
    })
}

fn extra(name: &str, class: Class, suffix: String, help: String) -> Extra {
    Extra { name: name.into(), class, suffix, help }
}

fn names_of(owner: &'static Declared) -> Vec<Extra> {
    let describe = |(position, name): (usize, &&str)| match owner.shapes.get(position) {
        Some(&shape) => extra(
            name,
            Class::Variable,
            String::new(),
            { Message::EMPTY }.shape(shape).as_str().into(),
        ),
        None => extra(name, Class::Constant, String::new(), format!("a variant of {}", owner.name)),
    };
    owner.names.iter().enumerate().map(describe).collect()
}

fn functions(language: &Language<'_>) -> Vec<Extra> {
    let own = language.rule_functions.iter().map(|(name, function)| {
        let count = function.signature.parameters.map_or(0, <[Shape]>::len);
        let parameters = ["a", "b", "c", "d", "e", "f"][..count].join(", ");
        extra(name, Class::Function, format!("({parameters})"), "a function of the program".into())
    });
    let builtin = |it: &vocabulary::Word| {
        extra(it.name, Class::Function, format!("({})", it.parameters), it.help.into())
    };
    own.chain(vocabulary::FUNCTIONS.iter().map(builtin)).collect()
}
