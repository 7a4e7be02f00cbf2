//! Reads the slopes in the table of operations.

use crate::builtins::{self, Function, Listed, Op};
use crate::lists::CollectVec;
use crate::syntax::entry::Entry;
use crate::syntax::grammar::Grammar;
use crate::syntax::rule::{Kind, Meaning};
use crate::syntax::shunting_yard::{Options, convert};
use alloc::vec::Vec;

const VALID: &str = "the table's slopes are tested";

/// An item of a slope's formula, in postfix order.
#[derive(Clone, Copy)]
pub(super) enum Item {
    /// The derivative that the chain rule brings.
    Change,
    Operand(usize),
    Result,
    Constant(f64),
    Op(Op),
}

pub(super) struct Slope {
    pub(super) formula: Vec<Item>,
    /// A condition, and whether it must hold for the slope to count.
    pub(super) restriction: Option<(Vec<Item>, bool)>,
}

/// Reads each operation's slopes once: for the whole program, or without `std` for one derivative.
#[derive(Default)]
pub(super) struct Slopes {
    #[cfg(not(feature = "std"))]
    known: Vec<(Op, alloc::rc::Rc<[Slope]>)>,
}

impl Slopes {
    #[cfg(feature = "std")]
    pub(super) fn of(&mut self, op: Op) -> &'static [Slope] {
        use {builtins::TABLE, std::sync::OnceLock};
        static KNOWN: [OnceLock<Vec<Slope>>; TABLE.len()] =
            [const { OnceLock::new() }; TABLE.len()];
        KNOWN[op as usize].get_or_init(|| slopes(op))
    }

    #[cfg(not(feature = "std"))]
    pub(super) fn of(&mut self, op: Op) -> alloc::rc::Rc<[Slope]> {
        let position = self.known.iter().position(|(known, _)| *known == op).unwrap_or_else(|| {
            self.known.push((op, slopes(op).into()));
            self.known.len() - 1
        });
        self.known[position].1.clone()
    }
}

fn slopes(op: Op) -> Vec<Slope> {
    op.row().slopes.split_terminator(';').map(slope).collect_vec()
}

fn slope(text: &str) -> Slope {
    // A search for a word would link 4 kB more.
    for (formula, rest) in (0..text.len()).filter_map(|at| text.split_at_checked(at)) {
        let holds = rest.starts_with(" if ");
        if let Some(condition) = rest.strip_prefix(if holds { " if " } else { " unless " }) {
            return Slope { formula: items(formula), restriction: Some((items(condition), holds)) };
        }
    }
    Slope { formula: items(text), restriction: None }
}

#[inline(never)]
fn items(text: &str) -> Vec<Item> {
    let entries = convert(&Grammar::standard(), text, &Options::default(), None).expect(VALID);
    entries.iter().map(|entry| item(entry, entry.span.of(text)).expect(VALID)).collect_vec()
}

fn item(entry: &Entry, word: &str) -> Option<Item> {
    Some(match (entry.kind, entry.rule.meaning) {
        (Kind::Number, _) => Item::Constant(word.parse().ok()?),
        (Kind::Name, _) => match word {
            "d" => Item::Change,
            "r" => Item::Result,
            "x" => Item::Operand(0),
            "y" => Item::Operand(1),
            "z" => Item::Operand(2),
            _ => Item::Constant(builtins::constant(word)?),
        },
        (_, Meaning::Builtin(op)) => Item::Op(op),
        _ => match Listed::find(word, entry.operands())?.function {
            Function::Fixed(op) => Item::Op(op),
            _ => return None,
        },
    })
}
