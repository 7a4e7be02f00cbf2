//! A formula in postfix order, and its text.

use super::entry::{Entry, Head, starts};
use super::grammar::Grammar;
use super::postfix_reader::{bare_arguments, is_counted};
use super::rule::{Kind, Meaning, Rule};
use super::shunting_yard::{Options, convert};
use crate::builtins::{Listed, Op};
use crate::error::Error;
use crate::text::NameTable;
use crate::text::names::{bare, key, spelling};
use crate::text::span::Span;
use alloc::{format, string::String, vec::Vec};
use core::{fmt, ops::Range};

/// What is added to an item's text so that postfix can be read back.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Mark {
    None,
    /// `neg`
    Negation,
    /// `!_`
    Prefix,
    /// `max/3`
    Count(usize),
    /// `$gamma`
    Variable,
}

/// One operand or operation. It displays as it does in postfix text: `neg`, `max/3`, `?1`.
#[derive(Clone, Debug)]
pub struct Item {
    pub(crate) entry: Entry,
    text: String,
    mark: Mark,
}

impl Item {
    /// What the item is.
    pub fn kind(&self) -> Kind {
        self.entry.kind
    }

    /// The token as it was spelled. An implied product is `*`; a subscript is its two brackets.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of the source that it came from; empty for an implied product.
    pub fn span(&self) -> Range<usize> {
        self.entry.span.range()
    }

    /// How many values it takes from the stack.
    pub fn operands(&self) -> usize {
        self.entry.operands()
    }

    /// What stands between a range's bounds.
    pub(crate) fn dots(&self) -> &'static str {
        if self.entry.rule.meaning == Meaning::Inclusive { "..=" } else { ".." }
    }

    /// An item that comes from no text.
    pub(crate) fn made(kind: Kind, rule: Rule, text: impl Into<String>, operands: usize) -> Self {
        let entry = Entry::new(kind, rule, Span::default(), operands as u32);
        Self { entry, text: text.into(), mark: Mark::None }
    }

    pub(crate) fn new(grammar: &Grammar, source: &str, entry: Entry) -> Self {
        let written = entry.span.of(source);
        let is_named_negation =
            entry.rule.meaning == Meaning::Builtin(Op::Neg) && key(written) == "neg";
        let text = match (entry.kind, entry.rule.meaning) {
            (Kind::String, _) => written.into(),
            (Kind::Infix, _) if written.is_empty() => "*".into(),
            (Kind::Prefix, _) if is_named_negation => "-".into(),
            (Kind::Subscript, Meaning::Brackets(open, close)) => {
                format!("{}{}", grammar.symbol(open).spelling, grammar.symbol(close).spelling)
            }
            (Kind::Subscript | Kind::Vector, _) => "[]".into(),
            _ => spelling(written),
        };
        let count = entry.operands();
        let has_second_use = |text: &str| {
            let rows = [grammar.row_with_key(text), grammar.row_with_key(&key(text))];
            rows.into_iter().flatten().any(|row| grammar.symbols[row].suffix.is_some())
        };
        let mark = match entry.kind {
            Kind::Prefix
                if entry.is_prefix(source, '-', Meaning::Builtin(Op::Neg)) || is_named_negation =>
            {
                Mark::Negation
            }
            Kind::Prefix if has_second_use(&text) => Mark::Prefix,
            Kind::Call if needs_count(grammar, bare(&text), count) => Mark::Count(count),
            Kind::Subscript if count != 2 => Mark::Count(count - 1),
            Kind::Name
                if key(&text) == "neg"
                    || grammar.marked_prefix(&text).is_some()
                    || grammar.is_standard && bare_arguments(&text).is_some() =>
            {
                Mark::Variable
            }
            _ => Mark::None,
        };
        Self { entry, text, mark }
    }
}

/// Whether the reader would take the bare name for a variable, or for a call of another count.
fn needs_count(grammar: &Grammar, name: &str, count: usize) -> bool {
    let usual = bare_arguments(name);
    let is_variable = grammar.is_standard
        && usual.is_none()
        && (is_counted(name) || Listed::find(name, count).is_some());
    is_variable || count != usual.unwrap_or(1) || key(name) == "neg"
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (text, depth) = (&self.text, self.entry.count);
        match (self.kind(), self.mark) {
            (Kind::Then, _) => write!(f, "?{depth}"),
            (Kind::Else, _) => write!(f, ":{depth}"),
            (Kind::Conditional, _) => write!(f, ";{depth}"),
            (Kind::Bind, _) => write!(f, "={text}"),
            (Kind::Vector, _) => write!(f, "[{depth}]"),
            (Kind::Range, _) => write!(f, "{}{text}", self.dots()),
            (_, Mark::None) => f.write_str(text),
            (_, Mark::Negation) => f.write_str("neg"),
            (_, Mark::Prefix) => write!(f, "{text}_"),
            (_, Mark::Count(count)) => write!(f, "{text}/{count}"),
            (_, Mark::Variable) => write!(f, "${text}"),
        }
    }
}

/// A formula in postfix order: operands before their operation, nothing folded.
///
/// ```
/// let postfix = expr_core::syntax::Grammar::standard().to_postfix("A + B * C")?;
/// assert_eq!(postfix.to_string(), "A B C * +");
/// assert_eq!(postfix.prefix().to_string(), "+ A * B C");
/// assert_eq!(postfix.tree().root().item().text(), "+");
/// # Ok::<(), expr_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Postfix {
    items: Vec<Item>,
}

impl Postfix {
    pub(crate) fn new(grammar: &Grammar, source: &str, entries: &[Entry]) -> Self {
        // Each function that is called, and whether the text defines it.
        let mut called = NameTable::<bool>::new();
        let mut firsts = Vec::new();
        for (position, entry) in entries.iter().enumerate() {
            if entry.kind == Kind::Call {
                called.entry(entry.name(source));
            } else if entry.kind == Kind::Definition {
                if firsts.is_empty() {
                    firsts = starts(entries);
                }
                let left = &entries[firsts[position] as usize..firsts[position - 1] as usize];
                if let Some(head) =
                    Head::read(left, source).filter(|head| head.parameters.is_some())
                {
                    called.set(head.name.name(source), true);
                }
            }
        }
        let items = entries.iter().map(|&entry| {
            let mut item = Item::new(grammar, source, entry);
            match (item.kind(), called.get(bare(&item.text))) {
                (Kind::Name, Some(_)) => item.mark = Mark::Variable,
                (Kind::Call, Some(true)) => item.mark = Mark::Count(entry.operands()),
                _ => {}
            }
            item
        });
        Self { items: items.collect::<Vec<_>>() }
    }

    /// The items in order. To evaluate them, keep a stack of your own values.
    pub fn items(&self) -> &[Item] {
        &self.items
    }
}

impl Grammar {
    /// Runs the shunting yard. It checks syntax alone: any name may be a variable or a function.
    pub fn to_postfix(&self, text: &str) -> Result<Postfix, Error> {
        let entries = convert(self, text, &Options::default(), None)?;
        Ok(Postfix::new(self, text, &entries))
    }
}

impl fmt::Display for Postfix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_spaced(f, &self.items)
    }
}

pub(crate) fn write_spaced(
    f: &mut fmt::Formatter<'_>,
    words: impl IntoIterator<Item = impl fmt::Display>,
) -> fmt::Result {
    for (position, word) in words.into_iter().enumerate() {
        write!(f, "{}{word}", if position == 0 { "" } else { " " })?;
    }
    Ok(())
}
