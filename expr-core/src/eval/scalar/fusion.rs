//! Handlers that do several steps at once.
//!
//! An interpreter's time goes to dispatch, so the common runs of steps each have a function of
//! their own. Each costs build time and size, so the list is short.

use super::runs::{RUNS, handlers};
use super::steps::{Instruction, Kind};
use crate::builtins::Real;

/// Leaves most branches empty, so that a search is short.
const SIZE: usize = (4 * RUNS.len()).next_power_of_two();
const NO_RUN: u16 = u16::MAX;

/// The runs, merged where they start alike. A branch lies where its parent and its step hash to.
struct Tree([Branch; SIZE]);

#[derive(Clone, Copy)]
struct Branch {
    parent: u16,
    /// `None` where there is no branch.
    step: Option<Kind>,
    /// The run that ends here.
    run: u16,
}

impl Tree {
    /// Where the branch is, or would go.
    #[inline(always)]
    const fn find(&self, parent: usize, step: Kind) -> usize {
        let mut at = (parent * 43 + step as usize * 7) % SIZE;
        while let Branch { parent: known, step: Some(known_step), .. } = self.0[at] {
            if known as usize == parent && known_step as u8 == step as u8 {
                break;
            }
            at = (at + 1) % SIZE;
        }
        at
    }
}

const ROOT: usize = SIZE;

static TREE: Tree = {
    let mut tree = Tree([Branch { parent: 0, step: None, run: NO_RUN }; SIZE]);
    let mut run = 0;
    while run < RUNS.len() {
        let (mut parent, mut steps) = (ROOT, RUNS[run]);
        while let [step, rest @ ..] = steps {
            let at = tree.find(parent, *step);
            tree.0[at] = Branch { parent: parent as u16, step: Some(*step), run: tree.0[at].run };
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
            state = TREE.find(state, instruction.kind);
            match TREE.0[state] {
                Branch { step: None, .. } => break,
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
