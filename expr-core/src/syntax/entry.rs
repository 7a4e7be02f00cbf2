//! What the parsers put out.

use super::rule::{Kind, Meaning, Rule};
use crate::builtins::Op;
use crate::text::characters::twin;
use crate::text::span::Span;
use alloc::vec::Vec;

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

    pub(super) fn is_prefix(&self, text: &str, sign: char) -> bool {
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
