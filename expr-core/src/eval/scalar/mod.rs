//! The interpreter: threaded code for a stack machine whose stack lives in registers.
//!
//! Each instruction ends by calling the next, which an optimised build turns into a jump. Most
//! formulas are one such chain and touch no memory but the caller's values. Shared values are
//! *kept* in scratch memory. A long program is cut into segments, which bounds the call depth of
//! an unoptimised build.

mod compile;
#[cfg(feature = "fused")]
mod fusion;
mod plan;
mod steps;

use crate::builtins::math::is_true;
use crate::eval::function::UserFunction;
use alloc::{vec, vec::Vec};
use core::ops::Range;
use steps::{Handler, Instruction, run};

const FEW_KEPT: usize = 8;

#[derive(Default)]
pub(crate) struct Program {
    instructions: Vec<Instruction>,
    /// All segments but the last, which gives the result.
    segments: Vec<Segment>,
    last_segment: usize,
    /// How many values are kept.
    kept: usize,
    /// The first handler, if the program is one chain that keeps nothing, or only a few values.
    /// One test of these is all that stands before most evaluations.
    start_bare: Option<Handler>,
    start_small: Option<Handler>,
}

struct Segment {
    instructions: Range<usize>,
    /// Made if the segment's value, its guard, is true.
    call: Option<Call>,
}

struct Call {
    function: UserFunction,
    /// Where the arguments are kept. The result is kept right after them.
    arguments: Range<usize>,
}

impl Program {
    #[inline]
    pub(crate) fn eval(&self, inputs: &[f64]) -> f64 {
        match self.start_bare {
            Some(start) => run(start, &self.instructions, inputs, &mut [], &mut []),
            None => self.eval_keeping(inputs),
        }
    }

    /// Out of line, so that a caller's loop stays small.
    #[inline(never)]
    fn eval_keeping(&self, inputs: &[f64]) -> f64 {
        self.eval_with_extras(inputs, &mut [])
    }

    #[inline]
    pub(crate) fn eval_with_extras(&self, inputs: &[f64], extras: &mut [f64]) -> f64 {
        match self.start_small {
            Some(start) => run(start, &self.instructions, inputs, &mut [0.0; FEW_KEPT], extras),
            None => self.eval_large(inputs, extras),
        }
    }

    /// Scratch memory comes from the stack, unless the formula is huge.
    #[inline(never)]
    fn eval_large(&self, inputs: &[f64], extras: &mut [f64]) -> f64 {
        let kept: &mut [f64] = match self.kept {
            ..=32 => &mut [0.0; 32],
            33..=128 => &mut [0.0; 128],
            129..=1024 => &mut [0.0; 1024],
            _ => &mut vec![0.0; self.kept],
        };
        for Segment { instructions, call } in &self.segments {
            let instructions = &self.instructions[instructions.clone()];
            let value = run(instructions[0].handler, instructions, inputs, kept, extras);
            if let Some(Call { function, arguments }) = call
                && is_true(value)
            {
                kept[arguments.end] = function.call(&kept[arguments.clone()]);
            }
        }
        let last = &self.instructions[self.last_segment..];
        run(last[0].handler, last, inputs, kept, extras)
    }
}
