//! What takes a pass over the whole formula to know. Few formulas have a doubt that asks for it.

use crate::builtins::Op;
use crate::resolve::link::Linked;
use crate::resolve::step::Step;
use crate::syntax::entry::operand_ends;
use alloc::{collections::BTreeMap, collections::BTreeSet, vec, vec::Vec};

/// What an operation makes of an operand.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    /// The base of a power whose exponent varies.
    GrowingBase,
    Mask,
    Bound,
}

pub(super) struct Survey {
    /// For each statement, how many of its steps before each are not constant.
    varying_before: Vec<Vec<u32>>,
    /// By statement and position.
    pub(super) parts: BTreeMap<(usize, usize), Part>,
    /// The first slot of each variable that the formula's own texts read, and the parser's definitions.
    pub(super) inputs: [BTreeSet<u32>; 2],
}

impl Survey {
    pub(super) fn new(linked: &[Linked<'_>], order: &[usize]) -> Self {
        let varying_before = vec![Vec::new(); linked.len()];
        let mut survey =
            Self { varying_before, parts: BTreeMap::new(), inputs: Default::default() };
        for &statement in order {
            survey.count_varying(statement, &linked[statement]);
            survey.note_steps(statement, &linked[statement]);
        }
        survey
    }

    /// Whether the subtree that ends at a position holds anything but constants.
    pub(super) fn varies(&self, statement: usize, linked: &Linked<'_>, position: usize) -> bool {
        let (counts, offset) = (&self.varying_before[statement], linked.statement.body.start);
        counts.get(linked.text.starts[position] as usize - offset)
            != counts.get(position + 1 - offset)
    }

    fn count_varying(&mut self, statement: usize, linked: &Linked<'_>) {
        let mut counts = vec![0];
        for step in &linked.steps {
            let varies = match *step {
                Step::Value(other) => self.varying_before[other as usize].last() > Some(&0),
                Step::Input(_) | Step::Array(..) | Step::Local(_) => true,
                Step::User(_) | Step::Inline(_) | Step::Mistake => true,
                _ => false,
            };
            counts.push(counts[counts.len() - 1] + u32::from(varies));
        }
        self.varying_before[statement] = counts;
    }

    fn note_steps(&mut self, statement: usize, linked: &Linked<'_>) {
        for (position, &step) in linked.statement.body.clone().zip(&linked.steps) {
            if let Step::Input(slot) | Step::Array(slot, _) = step {
                self.inputs[usize::from(linked.is_borrowed)].insert(slot);
            }
            let (part, operands) = match step {
                Step::Op(Op::Pow) if self.varies(statement, linked, position - 1) => {
                    (Part::GrowingBase, 0..1)
                }
                Step::Op(op) if op.is_bitwise() => (Part::Mask, 0..2),
                Step::Range => (Part::Bound, 1..3),
                _ => continue,
            };
            let ends = operand_ends(&linked.text.entries, &linked.text.starts, position);
            for &end in ends.iter().take(operands.end).skip(operands.start) {
                let is_signed =
                    part != Part::GrowingBase && matches!(linked.step(end), Step::Op(Op::Neg));
                self.parts.insert((statement, end - usize::from(is_signed)), part);
            }
        }
    }
}
