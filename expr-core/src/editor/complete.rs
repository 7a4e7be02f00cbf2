//! Offers the names that could stand at a cursor, and tells which call the cursor is in.

use super::highlight::Class;
use super::words::{Role, Word, words};
use crate::builtins::{self, FUNCTIONS, Listed};
use crate::graph::inputs::Shape;
use crate::resolve::outline;
use crate::resolve::scope::{Constant, Scope, Undeclared};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{TokenKind, is_name};
use crate::syntax::rule::Kind;
use crate::text::NameTable;
use crate::text::characters::is_line_end;
use crate::text::names::key;
use alloc::{borrow::Cow, format, string::String, vec::Vec};
use core::ops::Range;

/// A name that could stand at the cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Completion {
    text: String,
    span: Range<usize>,
    signature: String,
    help: Cow<'static, str>,
    class: Class,
}

impl Completion {
    /// What to put in place of the [`span`](Self::span): the name, in backticks if it needs them.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes to replace: the name that the cursor is in, or an empty range at the cursor.
    pub fn span(&self) -> Range<usize> {
        self.span.clone()
    }

    /// How it is used: `clamp(x, lo, hi)`, `v[3]`, or just the name.
    pub fn signature(&self) -> &str {
        &self.signature
    }

    /// One line on what it is.
    pub fn help(&self) -> &str {
        &self.help
    }

    /// Whether it is a variable, a constant or a function.
    pub fn class(&self) -> Class {
        self.class
    }
}

/// A name that the scope does not know of, such as a rule's field.
#[cfg_attr(not(feature = "rules"), allow(dead_code))]
pub(crate) struct Extra {
    pub(crate) name: String,
    pub(crate) class: Class,
    /// What follows the name in its signature.
    pub(crate) suffix: String,
    pub(crate) help: String,
}

/// Collects the names that fit, the user's own before the built-in ones.
struct Offers<'a> {
    /// `None` inside quotes, where a name stands as it is.
    grammar: Option<&'a Grammar>,
    span: Range<usize>,
    /// How well a name fits, from 0 for the best.
    rank: &'a dyn Fn(&str) -> Option<usize>,
    ranked: [Vec<Completion>; 5],
    /// The names of values, and those of functions.
    seen: [NameTable<()>; 2],
}

impl Offers<'_> {
    fn add(
        &mut self,
        name: &str,
        class: Class,
        describe: impl FnOnce() -> (String, Cow<'static, str>),
    ) {
        let seen = &mut self.seen[usize::from(class == Class::Function)];
        let Some(rank) = (self.rank)(name).filter(|_| seen.get(name).is_none()) else { return };
        seen.push(name, ());
        let text = if self.grammar.is_none_or(|grammar| is_name(grammar, name)) {
            name.into()
        } else {
            format!("`{name}`")
        };
        let (suffix, help) = describe();
        self.ranked[rank].push(Completion {
            signature: format!("{text}{suffix}"),
            text,
            span: self.span.clone(),
            help,
            class,
        });
    }

    fn add_extras(&mut self, extras: &[Extra]) {
        for Extra { name, class, suffix, help } in extras {
            self.add(name, *class, || (suffix.clone(), help.clone().into()));
        }
    }

    fn add_all(
        mut self,
        scope: &Scope,
        text: &str,
        words: &[Word<'_>],
        extras: &[Extra],
    ) -> Vec<Completion> {
        let own = self.span.start;
        let is_open = scope.undeclared != Undeclared::Refused;
        let mut bound = NameTable::new();
        words
            .iter()
            .filter(|word| word.scope.is_some())
            .filter_map(Word::name)
            .for_each(|name| bound.set(name, ()));
        for word in words {
            match (
                word.name()
                    .filter(|_| word.span.start() != own || matches!(word.role, Role::Function(_))),
                word.role,
            ) {
                (Some(name), Role::Function(end)) => {
                    self.add(name, Class::Function, || {
                        (text[word.span.end()..end].trim().into(), "defined in this formula".into())
                    });
                }
                (Some(name), Role::Defined) if word.is_visible_at(own) => {
                    self.add(name, Class::Variable, || {
                        (String::new(), "defined in this formula".into())
                    })
                }
                (Some(name), Role::Value) if word.is_visible_at(own) => {
                    self.add(name, Class::Variable, || {
                        (String::new(), "a function's parameter".into())
                    })
                }
                _ => {}
            }
        }
        self.add_extras(extras);
        self.add_declared(scope);
        for word in words
            .iter()
            .filter(|word| is_open && word.role == Role::Value && word.span.start() != own)
        {
            if let Some(name) = word
                .name()
                .filter(|name| builtins::constant(name).is_none() && !bound.contains(name))
            {
                self.add(name, Class::Variable, || (String::new(), "a variable".into()));
            }
        }
        for (name, help) in [("pi", "3.14159…, half a turn"), ("e", "2.71828…, the base of ln")]
        {
            self.add(name, Class::Constant, || (String::new(), help.into()));
        }
        for row in FUNCTIONS {
            self.add(row.name, Class::Function, || {
                (format!("({})", row.parameters), row.help.into())
            });
        }
        self.ranked.concat()
    }

    fn add_declared(&mut self, scope: &Scope) {
        for (name, input) in scope.inputs.table.names().iter().zip(scope.inputs.table.values()) {
            self.add(name, Class::Variable, || match input.shape {
                Shape::Array(length) => (format!("[{length}]"), "an array".into()),
                _ => (String::new(), "a variable".into()),
            });
        }
        for (name, &address) in
            scope.definitions.names.names().iter().zip(scope.definitions.names.values())
        {
            let (text, statement) =
                (&scope.definitions.texts[address.0], scope.definitions.statement(address));
            let is_function = statement.role == outline::Role::Function;
            self.add(name, if is_function { Class::Function } else { Class::Variable }, || {
                let parameters: Vec<&str> =
                    statement.parameters.clone().map(|position| text.name(position)).collect();
                (
                    if is_function {
                        format!("({})", parameters.join(", "))
                    } else {
                        String::new()
                    },
                    "defined by the program".into(),
                )
            });
        }
        for (name, value) in scope.constants.names().iter().zip(scope.constants.values()) {
            self.add(name, Class::Constant, || match value {
                Constant::Number(value) => {
                    (String::new(), format!("the constant {value:?}").into())
                }
                Constant::Vector(values) => {
                    (format!("[{}]", values.len()), "a constant vector".into())
                }
            });
        }
        for (name, target) in scope.aliases.iter() {
            let parameters = Listed::named(target).next().map_or("…", |row| row.parameters);
            self.add(name, Class::Function, || {
                (format!("({parameters})"), format!("the same as {target}").into())
            });
        }
        let functions = scope.functions.names().iter().zip(scope.functions.values());
        for (name, signature) in functions.filter(|(_, signature)| signature.kind == Kind::Call) {
            self.add(name, Class::Function, || {
                let parameters = ["a", "b", "c", "d", "e", "f"]
                    .get(..*signature.arguments.end())
                    .unwrap_or(&["a", "…"])
                    .join(", ");
                (format!("({parameters})"), "a function of the program".into())
            });
        }
    }
}

fn offers<'a>(
    grammar: Option<&'a Grammar>,
    span: Range<usize>,
    rank: &'a dyn Fn(&str) -> Option<usize>,
) -> Offers<'a> {
    Offers { grammar, span, rank, ranked: Default::default(), seen: Default::default() }
}

/// The nearest place at or before the cursor that lies between two characters.
pub(crate) fn settled(text: &str, cursor: usize) -> usize {
    (0..=cursor.min(text.len())).rfind(|&at| text.is_char_boundary(at)).unwrap_or(0)
}

pub(crate) fn complete(
    grammar: &Grammar,
    scope: &Scope,
    text: &str,
    cursor: usize,
    extras: &[Extra],
) -> Vec<Completion> {
    let (cursor, words) = (settled(text, cursor), words(grammar, text));
    let before = &words[..words.partition_point(|word| word.span.start() < cursor)];
    let gap = &text[before.last().map_or(0, |last| last.span.end().min(cursor))..cursor];
    let is_word = |word: &Word<'_>| {
        word.written.starts_with(|c: char| c == '`' || c == '_' || c.is_alphabetic())
    };
    let span = match before {
        _ if gap.rsplit(is_line_end).next().is_some_and(|line| line.contains(['#', '＃'])) => {
            return Vec::new();
        }
        // A quote that is still open runs to the end of its line, which is more than the name.
        [.., last] if gap.is_empty() && is_word(last) => {
            last.span.start()..if last.kind.is_some() { last.span.end() } else { cursor }
        }
        [.., name, dot]
            if gap.is_empty()
                && dot.written == "."
                && is_word(name)
                && name.span.end() == dot.span.start() =>
        {
            name.span.start()..cursor
        }
        [.., last] if last.ends_operand() && !gap.contains(is_line_end) => return Vec::new(),
        _ => cursor..cursor,
    };
    let rank = ranking(text[span.start..cursor].trim_matches('`'));
    offers(Some(grammar), span, &rank).add_all(scope, text, &words, extras)
}

/// The `extras` alone.
#[cfg(feature = "rules")]
pub(crate) fn among(
    grammar: Option<&Grammar>,
    span: Range<usize>,
    typed: &str,
    extras: &[Extra],
) -> Vec<Completion> {
    let rank = ranking(typed);
    let mut offers = offers(grammar, span, &rank);
    offers.add_extras(extras);
    offers.ranked.concat()
}

fn ranking(typed: &str) -> impl Fn(&str) -> Option<usize> {
    let typed = key(typed);
    let lowercase = typed.to_lowercase();
    move |name: &str| {
        let name = key(name);
        if name.starts_with(&*typed) {
            return Some(usize::from(name.len() > typed.len()));
        }
        let name =
            if name.contains(char::is_uppercase) { name.to_lowercase().into() } else { name };
        let starts_part = |at: usize| name[..at].ends_with(['.', '_', ' ']);
        let rank = |(at, _)| {
            if at == 0 {
                2
            } else if starts_part(at) {
                3
            } else {
                4
            }
        };
        name.match_indices(&lowercase)
            .map(rank)
            .min()
            .filter(|&rank| rank < 4 || lowercase.len() > 1)
    }
}

pub(crate) fn call_at(
    grammar: &Grammar,
    scope: &Scope,
    text: &str,
    cursor: usize,
) -> Option<(Completion, usize)> {
    let (cursor, words) = (settled(text, cursor), words(grammar, text));
    // Each open bracket, with the commas in it so far.
    let mut open: Vec<(usize, usize)> = Vec::new();
    for (position, word) in
        words.iter().enumerate().take_while(|(_, word)| word.span.end() <= cursor)
    {
        match word.kind {
            Some(TokenKind::Open(_)) => open.push((position, 0)),
            Some(TokenKind::Close(_)) => _ = open.pop(),
            Some(TokenKind::Comma) => {
                open.last_mut().into_iter().for_each(|(_, commas)| *commas += 1)
            }
            _ => {}
        }
    }
    let (word, argument) = open.iter().rev().find_map(|&(bracket, commas)| {
        let word = words[..bracket].last()?;
        matches!(word.role, Role::Called | Role::Function(_)).then_some((word, commas))
    })?;
    let name = word.name()?;
    let rank = |known: &str| {
        (key(known) == key(name) || Listed::exists(name) && known.eq_ignore_ascii_case(name))
            .then(|| usize::from(known != name))
    };
    let mut call = offers(Some(grammar), word.span.range(), &rank)
        .add_all(scope, text, &words, &[])
        .into_iter()
        .find(|it| it.class == Class::Function)?;
    // Of `log`'s two forms, show the one that has this argument.
    let mut forms = Listed::named(name);
    if forms
        .next()
        .is_some_and(|first| first.help == call.help && *first.arguments().end() <= argument)
    {
        if let Some(row) = forms.next() {
            (call.signature, call.help) =
                (format!("{}({})", row.name, row.parameters), row.help.into());
        }
    }
    Some((call, argument))
}
