//! Handlers that do several steps at once.
//!
//! An interpreter's time goes to dispatch, so the common runs of steps each have a function of
//! their own. Each costs build time and size, so the list is short.

use super::runs::{RUNS, handlers};
use super::steps::{Instruction, Kind};
use crate::builtins::Real;

/// Leaves about half the branches empty, so that a search is short.
const SIZE: usize = (2 * RUNS.len()).next_power_of_two();
const NO_RUN: u16 = u16::MAX;
const EMPTY: Branch = Branch { from: u16::MAX, run: NO_RUN };

/// The runs, merged where they start alike. A branch lies where its parent and its step hash to.
struct Tree([Branch; SIZE]);

#[derive(Clone, Copy)]
struct Branch {
    /// The parent and the step.
    from: u16,
    /// The run that ends here.
    run: u16,
}

impl Tree {
    /// Where the branch is or would go, and what it comes from.
    #[inline(always)]
    const fn find(&self, parent: usize, step: Kind) -> (usize, u16) {
        let from = (parent * Kind::COUNT + step as usize) as u16;
        let mut at = (from.wrapping_mul(40503) as usize * SIZE) >> u16::BITS;
        while self.0[at].from != from && self.0[at].from != EMPTY.from {
            at = (at + 1) % SIZE;
        }
        (at, from)
    }
}

const ROOT: usize = SIZE;

static TREE: Tree = {
    assert!((ROOT + 1) * Kind::COUNT < EMPTY.from as usize);
    let mut tree = Tree([EMPTY; SIZE]);
    let mut run = 0;
    while run < RUNS.len() {
        let (mut parent, mut steps) = (ROOT, RUNS[run]);
        while let [step, rest @ ..] = steps {
            let (at, from) = tree.find(parent, *step);
            tree.0[at].from = from;
            (parent, steps) = (at, rest);
        }
        tree.0[parent].run = run as u16;
        run += 1;
    }
    tree
};

/// Gives the first instruction of each run its handler. Nothing may jump into the middle.
pub(super) fn fuse<T: Real>(mut instructions: &mut [Instruction<T>]) {
    while !instructions.is_empty() {
        let (mut state, mut longest, mut length) = (ROOT, NO_RUN, 1);
        for (position, instruction) in instructions.iter().enumerate() {
            state = TREE.find(state, instruction.kind).0;
            match TREE.0[state] {
                Branch { from: u16::MAX, .. } => break,
                Branch { run: NO_RUN, .. } => {}
                Branch { run, .. } => (longest, length) = (run, position + 1),
            }
        }
        if let Some(&handler) = handlers().get(usize::from(longest)) {
            instructions[0].handler = handler;
        }
        instructions = &mut instructions[length..];
    }
}
