//! Prepares a rule's postfix for the linker that formulas use.
//!
//! To the lexer `order.note.trim` is one name. Here it falls into a name, fields and a method,
//! unless the program has defined it whole. What the linker does not know is marked as a rule's.

use super::vocabulary;
use crate::resolve::outline::Text;
use crate::resolve::scope::Scope;
use crate::syntax::entry::{Entry, Head, starts};
use crate::syntax::rule::{Kind, Meaning, Rule, Sign};
use crate::text::{NameTable, span::Span};
use alloc::{vec, vec::Vec};

pub(super) struct Names<'a> {
    scope: &'a Scope,
    rule_functions: &'a NameTable<()>,
    values: NameTable<()>,
    functions: NameTable<()>,
}

impl<'a> Names<'a> {
    pub(super) fn new<'t>(
        scope: &'a Scope,
        rule_functions: &'a NameTable<()>,
        texts: impl Iterator<Item = &'t Text>,
    ) -> Self {
        let mut names =
            Self { scope, rule_functions, values: NameTable::new(), functions: NameTable::new() };
        texts.for_each(|text| names.add_defined(text));
        names
    }

    /// The names of the functions that the texts define.
    pub(super) fn into_taken(self) -> NameTable<()> {
        self.functions
    }

    fn add_defined(&mut self, text: &Text) {
        let mut firsts = Vec::new();
        for (position, entry) in text.entries.iter().enumerate() {
            if entry.kind == Kind::Bind {
                self.values.set(text.name(position), ());
            } else if entry.kind == Kind::Definition {
                if firsts.is_empty() {
                    firsts = starts(&text.entries);
                }
                let left = &text.entries[firsts[position] as usize..firsts[position - 1] as usize];
                let Some(head) = Head::read(left, &text.source.text) else { continue };
                let table =
                    if head.parameters.is_some() { &mut self.functions } else { &mut self.values };
                table.set(head.name.name(&text.source.text), ());
                for parameter in head.parameters.unwrap_or_default() {
                    self.values.set(parameter.name(&text.source.text), ());
                }
            }
        }
    }

    /// Whether the linker knows the function.
    fn is_linked(&self, name: &str) -> bool {
        let name = if self.functions.contains(name) { name } else { self.scope.unaliased(name) };
        self.functions.contains(name)
            || self.scope.functions.contains(name) && !self.rule_functions.contains(name)
    }

    pub(super) fn is_function(&self, name: &str) -> bool {
        self.is_linked(name)
            || self.rule_functions.contains(name)
            || self.scope.aliases.contains(name)
            || vocabulary::is_builtin(name)
    }

    /// The entries of a dotted name: the longest start that is defined, or else the first part.
    fn path(&self, source: &str, span: Span, entries: &mut Vec<Entry>) {
        const MOST_PARTS_DEFINED: usize = 8;
        let written = span.of(source);
        let mut ends: Vec<usize> = dots(written).chain([written.len()]).collect();
        let is_defined = |&end: &usize| {
            self.values.contains(&written[..end]) || self.scope.constants.contains(&written[..end])
        };
        let defined = match is_defined(&written.len()) {
            true => ends.len() - 1,
            false => ends.iter().take(MOST_PARTS_DEFINED).rposition(is_defined).unwrap_or(0),
        };
        ends.drain(..defined);
        let part = |start: usize, end: usize| Span::new(span.start() + start, span.start() + end);
        let is_literal = vocabulary::literal(&written[..ends[0]]).is_some();
        let rule = if is_literal { marked(Meaning::OfRules(Sign::Word)) } else { Rule::NONE };
        entries.push(Entry::new(Kind::Name, rule, part(0, ends[0]), 0));
        entries.extend(ends.windows(2).map(|ends| Entry {
            kind: Kind::Postfix,
            rule: marked(Meaning::Field),
            span: part(ends[0] + 1, ends[1]),
            extent: part(0, ends[1]),
            count: 1,
        }));
    }

    pub(super) fn prepare(&self, text: Text) -> Text {
        let (source, firsts, mut old) = (&*text.source.text, starts(&text.entries), text.entries);
        // What each method follows, by the position of its first argument. Inner calls come first.
        let mut receivers: Vec<Vec<Span>> = vec![Vec::new(); old.len()];
        for (entry, &first) in old.iter_mut().zip(&firsts) {
            let is_open = matches!(entry.rule.meaning, Meaning::None | Meaning::Method);
            if entry.kind == Kind::Call && is_open {
                let dot = dots(entry.span.of(source)).last();
                if let Some(dot) = dot.filter(|_| !self.is_function(entry.name(source))) {
                    let (start, dot) = (entry.span.start(), entry.span.start() + dot);
                    receivers[first as usize].push(Span::new(start, dot));
                    (entry.span, entry.count) =
                        (Span::new(dot + 1, entry.span.end()), entry.count + 1);
                }
            }
            if entry.kind == Kind::String
                || entry.kind == Kind::Call && is_open && !self.is_linked(entry.name(source))
            {
                entry.rule = marked(Meaning::OfRules(Sign::Word));
            }
        }
        let mut entries = Vec::with_capacity(old.len());
        for (entry, receivers) in old.into_iter().zip(receivers) {
            receivers.into_iter().rev().for_each(|span| self.path(source, span, &mut entries));
            if entry.kind == Kind::Name && entry.rule.meaning != Meaning::Mistake {
                self.path(source, entry.span, &mut entries);
                if let Some(last) = entries.last_mut() {
                    last.extent = entry.extent;
                    if last.rule.meaning == Meaning::None
                        && entry.rule.meaning == Meaning::AcrossLines
                    {
                        last.rule = entry.rule;
                    }
                }
            } else {
                entries.push(entry);
            }
        }
        Text::new(text.source, entries)
    }
}

/// The dots of a name that is not in backticks.
fn dots(written: &str) -> impl Iterator<Item = usize> {
    let is_quoted = written.starts_with('`');
    written.match_indices('.').map(|(at, _)| at).filter(move |_| !is_quoted)
}

fn marked(meaning: Meaning) -> Rule {
    Rule { meaning, ..Rule::NONE }
}
