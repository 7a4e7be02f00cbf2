//! Handlers that do several steps at once.
//!
//! An interpreter's time goes to dispatch, so the common runs of steps each have a function of
//! their own. Each costs build time and size, so the list is short.

use super::runs::{self, FOR_OUTPUTS, FOR_VALUES};
use super::steps::{Handler, Instruction, Kind};
use crate::builtins::Real;

const NO_RUN: u16 = u16::MAX;
const EMPTY: Branch = Branch { from: u16::MAX, run: NO_RUN };

/// Runs, merged where they start alike. A branch lies where its parent and its step hash to.
struct Tree<const SIZE: usize>([Branch; SIZE]);

#[derive(Clone, Copy)]
struct Branch {
    /// The parent and the step.
    from: u16,
    /// The run that ends here.
    run: u16,
}

// Each size leaves about half the branches empty, so that a search is short.
static VALUE_TREE: Tree<512> = Tree::new(FOR_VALUES);
static OUTPUT_TREE: Tree<1024> = Tree::new(FOR_OUTPUTS);

impl<const SIZE: usize> Tree<SIZE> {
    const ROOT: usize = SIZE;

    const fn new(runs: &[&[Kind]]) -> Self {
        assert!((Self::ROOT + 1) * Kind::COUNT < EMPTY.from as usize);
        let (mut tree, mut run) = (Self([EMPTY; SIZE]), 0);
        while run < runs.len() {
            let (mut parent, mut steps) = (Self::ROOT, runs[run]);
            while let [step, rest @ ..] = steps {
                let (at, from) = tree.find(parent, *step);
                tree.0[at].from = from;
                (parent, steps) = (at, rest);
            }
            tree.0[parent].run = run as u16;
            run += 1;
        }
        tree
    }

    /// Where the branch is or would go, and what it comes from.
    #[inline(always)]
    const fn find(&self, parent: usize, step: Kind) -> (usize, u16) {
        let from = (parent * Kind::COUNT + step as usize) as u16;
        let mut at = ((from.wrapping_mul(40503) as u32 * SIZE as u32) >> u16::BITS) as usize;
        while self.0[at].from != from && self.0[at].from != EMPTY.from {
            at = (at + 1) % SIZE;
        }
        (at, from)
    }

    /// Gives the first instruction of each run its handler. Nothing may jump into the middle.
    #[inline]
    fn fuse<T>(&self, handlers: &[Handler<T>], mut instructions: &mut [Instruction<T>]) {
        while !instructions.is_empty() {
            let (mut state, mut longest, mut length) = (Self::ROOT, NO_RUN, 1);
            for (position, instruction) in instructions.iter().enumerate() {
                state = self.find(state, instruction.kind).0;
                match self.0[state] {
                    Branch { from: u16::MAX, .. } => break,
                    Branch { run: NO_RUN, .. } => {}
                    Branch { run, .. } => (longest, length) = (run, position + 1),
                }
            }
            if let Some(&handler) = handlers.get(usize::from(longest)) {
                instructions[0].handler = handler;
            }
            instructions = &mut instructions[length..];
        }
    }
}

pub(super) fn fuse_value<T: Real>(instructions: &mut [Instruction<T>]) {
    VALUE_TREE.fuse(runs::value_handlers(), instructions);
}

/// Only a program with gradients or systems links these handlers.
pub(super) fn fuse_outputs<T: Real>(instructions: &mut [Instruction<T>]) {
    OUTPUT_TREE.fuse(runs::output_handlers(), instructions);
}
