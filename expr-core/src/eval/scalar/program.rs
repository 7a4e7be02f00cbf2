//! A formula as threaded code, and how that is run.

use super::steps::{Handler, Instruction, Kind, run};
use crate::builtins::Real;
use crate::eval::function::UserFunction;
use crate::eval::scratch::Scratch;
use crate::graph::{Query, Table};
use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

pub(super) const FEW_KEPT: usize = 8;

#[derive(Default)]
pub(crate) struct Program<T> {
    pub(super) instructions: Vec<Instruction<T>>,
    /// All segments but the last, which gives the result.
    pub(super) segments: Vec<Segment>,
    pub(super) last_segment: usize,
    /// How many values are kept.
    pub(super) kept: usize,
    /// The first handler, if the program is one chain that keeps nothing, or only a few values.
    /// One test of these is all that stands before most evaluations.
    pub(super) start_bare: Option<Handler<T>>,
    pub(super) start_small: Option<Handler<T>>,
    pub(super) scratch: Scratch<T>,
}

pub(super) struct Segment {
    pub(super) instructions: Range<usize>,
    pub(super) call: Option<Call>,
}

/// What is done with a segment's value.
pub(super) enum Call {
    /// The value is the guard. The arguments are kept, and the result is kept right after them.
    User { function: UserFunction, arguments: Range<usize> },
    /// The value is the operand.
    Table { table: Table, query: Query, result: usize },
}

impl<T: Real> Program<T> {
    /// The kinds of its steps, in the stretches that may be fused.
    pub(crate) fn stretches(&self) -> Vec<Vec<String>> {
        let mut ends: Vec<usize> = self.segments.iter().map(|it| it.instructions.end).collect();
        for (position, step) in self.instructions.iter().enumerate() {
            let is_jump = matches!(step.kind, Kind::Jump | Kind::JumpUnless);
            ends.extend(
                is_jump
                    .then_some([position + 1, position + 1 + step.index as usize])
                    .into_iter()
                    .flatten(),
            );
        }
        ends.extend([0, self.instructions.len()]);
        ends.sort();
        let name = |step: &Instruction<T>| format!("{:?}", step.kind);
        ends.windows(2)
            .map(|ends| self.instructions[ends[0]..ends[1]].iter().map(name).collect())
            .collect()
    }

    #[inline]
    pub(crate) fn eval(&self, inputs: &[T]) -> T {
        match self.start_bare {
            Some(start) => run(start, &self.instructions, inputs, &mut [], &mut []),
            None => self.eval_keeping(inputs),
        }
    }

    /// Out of line, so that a caller's loop stays small.
    #[inline(never)]
    fn eval_keeping(&self, inputs: &[T]) -> T {
        self.eval_with_extras(inputs, &mut [])
    }

    #[inline]
    pub(crate) fn eval_with_extras(&self, inputs: &[T], extras: &mut [T]) -> T {
        match self.start_small {
            Some(start) => {
                run(start, &self.instructions, inputs, &mut [T::default(); FEW_KEPT], extras)
            }
            None => self.eval_large(inputs, extras),
        }
    }

    /// Scratch memory comes from the stack, unless the formula is huge.
    #[inline(never)]
    fn eval_large(&self, inputs: &[T], extras: &mut [T]) -> T {
        let mut run = |kept: &mut [T]| self.run_segments(inputs, kept, extras);
        let zero = T::default();
        match self.kept {
            ..=32 => run(&mut [zero; 32]),
            33..=128 => run(&mut [zero; 128]),
            129..=1024 => run(&mut [zero; 1024]),
            _ => self.scratch.with(|| vec![zero; self.kept], run),
        }
    }

    fn run_segments(&self, inputs: &[T], kept: &mut [T], extras: &mut [T]) -> T {
        for Segment { instructions, call } in &self.segments {
            let instructions = &self.instructions[instructions.clone()];
            let value = run(instructions[0].handler, instructions, inputs, kept, extras);
            match call {
                Some(Call::User { function, arguments }) => {
                    let given = &mut kept[arguments.clone()];
                    kept[arguments.end] = match T::as_doubles(given) {
                        _ if !value.is_true() => T::default(),
                        Some(given) => T::nearest(function.call(given)),
                        None => function.call_with(given.len(), |at| given[at]),
                    };
                }
                Some(Call::Table { table, query, result }) => {
                    kept[*result] = T::nearest(query.answer(table, value.widened()))
                }
                None => {}
            }
        }
        let last = &self.instructions[self.last_segment..];
        run(last[0].handler, last, inputs, kept, extras)
    }
}
