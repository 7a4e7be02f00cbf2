//! Evaluation down columns of values, for any number of outputs and either precision.

use super::compiled::Compiled;
#[cfg(not(feature = "simd"))]
pub(crate) use crate::builtins::Real as Lanes;
use crate::error::Error;
#[cfg(feature = "simd")]
pub(crate) use crate::eval::batch::Lanes;
use crate::eval::rows::{Rows, check_lengths, rows};
use crate::eval::scratch::with_copies;

/// Rows in one thread's piece of work: enough to outweigh handing it over.
#[cfg(feature = "rayon")]
pub(crate) const ROWS_PER_TASK: usize = 4096;
/// Rows that are set aside at a time when the output is also an input.
const ROWS_IN_PLACE: usize = 512;

impl<T: Lanes> Compiled<T> {
    /// Returns the number of rows.
    #[inline]
    fn check_columns(&self, columns: &[&[T]], outputs: &[&mut [T]]) -> Result<usize, Error> {
        self.check_count(columns.len(), "column")?;
        self.check_outputs(outputs.len())?;
        let rows = rows(outputs, columns)?;
        check_lengths(columns, self.variables(), rows).map(|()| rows)
    }

    pub(crate) fn eval_batch(
        &self,
        columns: &[&[T]],
        outputs: &mut [&mut [T]],
    ) -> Result<(), Error> {
        let count = self.check_columns(columns, outputs)?;
        self.run(
            1,
            |at| columns[at].len() == 1 && count > 1,
            Rows { columns, start: 0, outputs, count },
        );
        Ok(())
    }

    #[cfg(feature = "rayon")]
    pub(crate) fn par_eval_batch(
        &self,
        columns: &[&[T]],
        outputs: &mut [&mut [T]],
    ) -> Result<(), Error> {
        use alloc::vec::Vec;
        use rayon::prelude::*;

        let rows = self.check_columns(columns, outputs)?;
        let mut tasks: Vec<Vec<&mut [T]>> =
            (0..rows.div_ceil(ROWS_PER_TASK)).map(|_| Vec::new()).collect();
        for output in outputs {
            tasks
                .iter_mut()
                .zip(output.chunks_mut(ROWS_PER_TASK))
                .for_each(|(task, part)| task.push(part));
        }
        tasks.par_iter_mut().enumerate().for_each(|(task, outputs)| {
            let start = task * ROWS_PER_TASK;
            let count = ROWS_PER_TASK.min(rows - start);
            self.run(
                1,
                |at| columns[at].len() == 1 && rows > 1,
                Rows { columns, start, outputs, count },
            );
        });
        Ok(())
    }

    pub(crate) fn eval_in_place(&self, values: &mut [T], others: &[&[T]]) -> Result<(), Error> {
        self.check_count(others.len() + 1, "column")?;
        let rows = values.len();
        check_lengths(others, &self.variables()[1..], rows)?;
        let is_single = |at: usize| at > 0 && others[at - 1].len() == 1 && rows > 1;
        with_copies(rows.min(ROWS_IN_PLACE), T::default(), |aside| {
            for (part, start) in values.chunks_mut(ROWS_IN_PLACE).zip((0..).step_by(ROWS_IN_PLACE))
            {
                let count = part.len();
                aside[..count].copy_from_slice(part);
                with_copies(others.len() + 1, &aside[..count], |columns| {
                    for (at, &other) in (1..).zip(others) {
                        columns[at] = if is_single(at) { other } else { &other[start..] };
                    }
                    self.run(1, is_single, Rows { columns, start: 0, outputs: &mut [part], count });
                });
            }
        });
        Ok(())
    }

    /// Columns have so many `parts` in each row, and some inputs have one value for all rows.
    #[cfg(feature = "simd")]
    #[inline]
    pub(crate) fn run(
        &self,
        parts: usize,
        is_single: impl Fn(usize) -> bool,
        rows: Rows<'_, '_, T>,
    ) {
        let compile = |is_single: &[bool]| {
            let (graph, is_fast) = (&self.formula.graph, self.recipe.settings().is_fast);
            crate::eval::batch::Program::new(
                graph,
                &self.formula.roots,
                self.functions(),
                is_single,
                is_fast,
                parts,
            )
        };
        self.columns.with((0..self.formula.inputs.slots).map(&is_single), compile, |program| {
            program.run(rows)
        });
    }

    /// Without vector instructions, columns go row by row.
    #[cfg(not(feature = "simd"))]
    pub(crate) fn run(&self, parts: usize, _: impl Fn(usize) -> bool, rows: Rows<'_, '_, T>) {
        let Rows { columns, start, outputs, count } = rows;
        with_copies(parts * (columns.len() + outputs.len()), T::default(), |all| {
            let (values, results) = all.split_at_mut(parts * columns.len());
            for row in 0..count {
                for (input, value) in values.iter_mut().enumerate() {
                    *value = crate::eval::rows::input_at(columns, parts, input, start + row);
                }
                self.eval_row(values, results);
                for (output, result) in outputs.iter_mut().zip(results.chunks_exact(parts)) {
                    output[row * parts..][..parts].copy_from_slice(result);
                }
            }
        });
    }
}
