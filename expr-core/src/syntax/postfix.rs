//! A formula in postfix order, and its text.

use super::characters::twin;
use super::grammar::{Grammar, Meaning, Rule};
use super::tree::{Prefix, Tree};
use crate::builtins::{Function, Op};
use crate::names::{NameTable, key, spelling};
use crate::span::Span;
use alloc::{format, string::String, vec::Vec};
use core::{fmt, ops::Range};

/// What an [`Item`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A number, as it was written.
    Number,
    /// A variable, a constant or a bound name.
    Name,
    /// A string with its quotes, in a grammar that has [`quotes`](Grammar::quotes).
    String,
    /// An operator that stood before its operand.
    Prefix,
    /// An operator that stood between its operands.
    Infix,
    /// An operator or superscript that stood after its operand.
    Postfix,
    /// A call by name.
    Call,
    /// A subscript. Its operands are what it follows, then the indices.
    Subscript,
    /// `?1`: the condition is complete. If it is false, the first branch can be skipped.
    Then,
    /// `:1`: the first branch is complete. If it was taken, the second can be skipped.
    Else,
    /// `;1`: the end of a conditional. Its operands are the condition and both branches.
    Conditional,
    /// `=r`: gives its operand a name, and leaves nothing on the stack.
    Bind,
}

/// What the parsers put out: an item that leaves its text in the source, so it costs no allocation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Entry {
    pub(crate) kind: Kind,
    pub(crate) rule: Rule,
    /// Empty for an implied product.
    pub(crate) span: Span,
    /// The number of operands, or for the parts of a conditional its depth.
    pub(crate) count: u32,
}

impl Entry {
    pub(crate) fn operands(&self) -> usize {
        match self.kind {
            Kind::Then | Kind::Else => 0,
            Kind::Conditional => 3,
            _ => self.count as usize,
        }
    }

    pub(crate) fn leaves_value(&self) -> bool {
        !matches!(self.kind, Kind::Then | Kind::Else | Kind::Bind)
    }

    pub(super) fn is_prefix_plus(&self, text: &str) -> bool {
        self.is_prefix(text, '+')
    }

    fn is_prefix(&self, text: &str, sign: char) -> bool {
        self.kind == Kind::Prefix && self.span.of(text).chars().map(twin).eq([sign])
    }
}

/// An operand of a lazy operation that is followed by another, which may be skipped.
#[derive(Clone, Copy)]
pub(crate) struct Decider {
    pub(crate) op: Op,
    /// Which operand it is, from 0.
    pub(crate) operand: usize,
    /// The position of the next operand's last entry.
    #[cfg_attr(not(feature = "steps"), expect(dead_code))]
    pub(crate) next_end: usize,
    /// The position of the operation.
    pub(crate) parent: usize,
}

/// For each entry, whether it ends such an operand. Only `?:` marks those in the postfix itself.
pub(crate) fn deciding_operands(
    entries: &[Entry],
    called_op: impl Fn(&Entry) -> Option<Op>,
) -> Vec<Option<Decider>> {
    let mut deciders = alloc::vec![None; entries.len()];
    let mut ends: Vec<usize> = Vec::new();
    for (parent, entry) in entries.iter().enumerate() {
        let first = ends.len() - entry.operands();
        let op = match entry.rule.meaning {
            Meaning::Builtin(op) => Some(op),
            _ if entry.kind == Kind::Call => called_op(entry),
            _ => None,
        };
        if let Some(op) = op.filter(|op| op.is_lazy()) {
            for (operand, pair) in ends[first..].windows(2).enumerate() {
                deciders[pair[0]] = Some(Decider { op, operand, next_end: pair[1], parent });
            }
        }
        ends.truncate(first);
        ends.extend(entry.leaves_value().then_some(parent));
    }
    deciders
}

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

    /// An item that comes from no text.
    pub(crate) fn made(kind: Kind, rule: Rule, text: impl Into<String>, operands: usize) -> Self {
        let entry = Entry { kind, rule, span: Span::default(), count: operands as u32 };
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
            (Kind::Subscript, _) => "[]".into(),
            _ => spelling(written),
        };
        let count = entry.operands();
        let has_second_use = |text: &str| {
            let mut symbols = grammar.symbols.iter().filter(|symbol| symbol.suffix.is_some());
            symbols.any(|symbol| symbol.spelling == text || symbol.spelling == key(text))
        };
        let mark = match entry.kind {
            Kind::Prefix if entry.is_prefix(source, '-') || is_named_negation => Mark::Negation,
            Kind::Prefix if has_second_use(&text) => Mark::Prefix,
            Kind::Call if count != Function::usual_arguments(&text) || key(&text) == "neg" => {
                Mark::Count(count)
            }
            Kind::Subscript if count != 2 => Mark::Count(count - 1),
            Kind::Name if key(&text) == "neg" || grammar.is_standard && Function::exists(&text) => {
                Mark::Variable
            }
            _ => Mark::None,
        };
        Self { entry, text, mark }
    }
}

impl fmt::Display for Item {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (text, depth) = (&self.text, self.entry.count);
        match (self.kind(), self.mark) {
            (Kind::Then, _) => write!(f, "?{depth}"),
            (Kind::Else, _) => write!(f, ":{depth}"),
            (Kind::Conditional, _) => write!(f, ";{depth}"),
            (Kind::Bind, _) => write!(f, "={text}"),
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
        let mut called = NameTable::new();
        for call in entries.iter().filter(|entry| entry.kind == Kind::Call) {
            called.set(call.span.of(source), call.span);
        }
        let items = entries.iter().map(|&entry| {
            let mut item = Item::new(grammar, source, entry);
            if item.kind() == Kind::Name && called.get(&item.text).is_some() {
                item.mark = Mark::Variable;
            }
            item
        });
        Self { items: items.collect() }
    }

    /// The items in order. To evaluate them, keep a stack of your own values.
    pub fn items(&self) -> &[Item] {
        &self.items
    }

    /// The formula with each operation before its operands.
    pub fn prefix(&self) -> Prefix {
        Prefix(self.tree())
    }

    /// The formula as a tree.
    pub fn tree(&self) -> Tree {
        Tree::new(&self.items)
    }
}

impl fmt::Display for Postfix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_spaced(f, &self.items)
    }
}

pub(super) fn write_spaced(
    f: &mut fmt::Formatter<'_>,
    words: impl IntoIterator<Item = impl fmt::Display>,
) -> fmt::Result {
    for (position, word) in words.into_iter().enumerate() {
        write!(f, "{}{word}", if position == 0 { "" } else { " " })?;
    }
    Ok(())
}
