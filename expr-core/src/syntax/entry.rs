//! What the parsers put out.

use super::rule::{Kind, Meaning, Rule};
use crate::text::characters::twin;
use crate::text::names::{bare, key};
use crate::text::span::Span;
use alloc::vec::Vec;

/// What the parsers put out: an item that leaves its text in the source, so it costs no allocation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) kind: Kind,
    pub(crate) rule: Rule,
    /// Empty for an implied product.
    pub(crate) span: Span,
    /// All its text: with its operands, and any brackets around them.
    pub(crate) extent: Span,
    /// The number of operands, or for the parts of a conditional its depth.
    pub(crate) count: u32,
}

impl Entry {
    pub(crate) fn new(kind: Kind, rule: Rule, span: Span, count: u32) -> Self {
        Self { kind, rule, span, extent: span, count }
    }

    pub(crate) fn operands(&self) -> usize {
        match self.kind {
            Kind::Then | Kind::Else => 0,
            Kind::Conditional => 3,
            _ => self.count as usize,
        }
    }

    pub(crate) fn leaves_value(&self) -> bool {
        !matches!(self.kind, Kind::Then | Kind::Else | Kind::Bind | Kind::Definition)
    }

    /// The name of a variable, call, binding or counter.
    pub(crate) fn name<'a>(&self, text: &'a str) -> &'a str {
        bare(self.span.of(text))
    }

    pub(super) fn is_prefix_plus(&self, text: &str) -> bool {
        self.rule.meaning == Meaning::Unchanged || self.is_prefix(text, '+', Meaning::Unchanged)
    }

    /// Whether it is this sign before its operand, and no program has given it another meaning.
    pub(super) fn is_prefix(&self, text: &str, sign: char, usual: Meaning) -> bool {
        self.kind == Kind::Prefix
            && [Meaning::None, usual].contains(&self.rule.meaning)
            && self.span.of(text).chars().map(twin).eq([sign])
    }
}

/// The left side of a definition.
#[derive(Clone, Copy)]
pub(crate) struct Head<'a> {
    pub(crate) name: &'a Entry,
    /// `None` for an equation.
    pub(crate) parameters: Option<&'a [Entry]>,
    /// The parameter, if it defines a partial derivative.
    pub(crate) by: Option<&'a Entry>,
}

impl<'a> Head<'a> {
    /// `None` unless the entries are `a`, `f(x, y)` or `diff(f(x, y), x)`.
    pub(crate) fn read(entries: &'a [Entry], text: &str) -> Option<Self> {
        let is_name = |entry: &Entry| entry.kind == Kind::Name;
        let (call, by) = match entries {
            [name] if is_name(name) => return Some(Self { name, parameters: None, by: None }),
            [.., call, by, diff] if call.kind == Kind::Call && is_name(by) => {
                let is_diff =
                    diff.kind == Kind::Call && key(diff.name(text)).eq_ignore_ascii_case("diff");
                (is_diff.then_some(&entries[..entries.len() - 2])?, Some(by))
            }
            _ => (entries, None),
        };
        let (name, parameters) = call.split_last()?;
        let fits = name.kind == Kind::Call && name.operands() == parameters.len();
        (fits && parameters.iter().all(is_name)).then_some(Self {
            name,
            parameters: Some(parameters),
            by,
        })
    }
}

/// For each entry, the position at which its operands start.
pub(crate) fn starts(entries: &[Entry]) -> Vec<u32> {
    let (mut starts, mut stack) = (Vec::with_capacity(entries.len()), Vec::new());
    for (entry, position) in entries.iter().zip(0..) {
        let first = stack.len() - entry.operands();
        let start = stack.get(first).copied().unwrap_or(position);
        stack.truncate(first);
        stack.extend(entry.leaves_value().then_some(start));
        starts.push(start);
    }
    starts
}

/// The positions at which an entry's operands end, left to right.
pub(crate) fn operand_ends(entries: &[Entry], starts: &[u32], position: usize) -> Vec<usize> {
    let mut ends = alloc::vec![0; entries[position].operands()];
    let mut next = position;
    for end in ends.iter_mut().rev() {
        *end = next - if matches!(entries[next - 1].kind, Kind::Then | Kind::Else) { 2 } else { 1 };
        next = starts[*end] as usize;
    }
    ends
}
