//! Handlers that do several steps at once.
//!
//! An interpreter's time goes to dispatch, so the common runs of steps each have a function of
//! their own. Each costs build time and size, so the list is short.

use super::runs::{RUNS, handlers};
use super::steps::{Instruction, KINDS};
use crate::builtins::Real;

/// One state for each start of a run, and one for no steps at all.
const STATES: usize = {
    let tree = Tree::<{ 3 * RUNS.len() }>::new();
    tree.states
};

/// The runs, merged where they start alike.
struct Tree<const N: usize> {
    /// The state after each kind of step; 0 if no run goes on so.
    next: [[u16; KINDS]; N],
    /// The run that ends in each state, or `u16::MAX`.
    runs: [u16; N],
    states: usize,
}

impl<const N: usize> Tree<N> {
    const fn new() -> Self {
        let mut tree = Self { next: [[0; KINDS]; N], runs: [u16::MAX; N], states: 1 };
        let mut run = 0;
        while run < RUNS.len() {
            let (mut state, mut kinds) = (0, RUNS[run]);
            while let [kind, rest @ ..] = kinds {
                if tree.next[state][*kind as usize] == 0 {
                    tree.next[state][*kind as usize] = tree.states as u16;
                    tree.states += 1;
                }
                (state, kinds) = (tree.next[state][*kind as usize] as usize, rest);
            }
            tree.runs[state] = run as u16;
            run += 1;
        }
        tree
    }
}

static TREE: Tree<STATES> = Tree::new();

/// Gives the first instruction of each run its handler. Nothing may jump into the middle.
pub(super) fn fuse<T: Real>(mut instructions: &mut [Instruction<T>]) {
    while !instructions.is_empty() {
        let (mut state, mut longest, mut length) = (0, u16::MAX, 1);
        for (position, instruction) in instructions.iter().enumerate() {
            state = usize::from(TREE.next[state][instruction.kind as usize]);
            if state == 0 {
                break;
            } else if TREE.runs[state] != u16::MAX {
                (longest, length) = (TREE.runs[state], position + 1);
            }
        }
        if let Some(&handler) = handlers().get(usize::from(longest)) {
            instructions[0].handler = handler;
        }
        instructions = &mut instructions[length..];
    }
}
