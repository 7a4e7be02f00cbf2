//! Reads the slopes in the table of operations.

use crate::builtins::{self, Function, Listed, Op};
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
    let read = |slope: &builtins::Slope| {
        let (formula, restriction) = match *slope {
            builtins::Slope::Flat => ("0", None),
            builtins::Slope::Always(formula) => (formula, None),
            builtins::Slope::Where(formula, condition) => (formula, Some((items(condition), true))),
            builtins::Slope::Unless(formula, condition) => {
                (formula, Some((items(condition), false)))
            }
        };
        Slope { formula: items(formula), restriction }
    };
    op.row().slopes.iter().map(read).collect()
}

fn items(text: &str) -> Vec<Item> {
    let entries = convert(&Grammar::standard(), text, &Options::default(), None).expect(VALID);
    entries.iter().map(|entry| item(entry, entry.span.of(text)).expect(VALID)).collect::<Vec<_>>()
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
