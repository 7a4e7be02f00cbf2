//! Handlers that do several steps at once.
//!
//! An interpreter's time goes to dispatch, so the common runs of steps each have a function of
//! their own.

use super::runs::longest_run;
use super::steps::Instruction;
use crate::builtins::Real;

/// Gives the first instruction of each run its handler. Nothing may jump into the middle.
pub(super) fn fuse<T: Real>(mut instructions: &mut [Instruction<T>]) {
    while !instructions.is_empty() {
        let (handler, length) = longest_run(instructions).unwrap_or((instructions[0].handler, 1));
        instructions[0].handler = handler;
        instructions = &mut instructions[length..];
    }
}
