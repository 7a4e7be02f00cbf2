//! Evaluation down columns of values, for any number of outputs and either precision.

use super::compiled::Compiled;
#[cfg(not(feature = "simd"))]
pub(super) use crate::builtins::Real as Lanes;
use crate::error::Error;
#[cfg(feature = "simd")]
pub(super) use crate::eval::batch::Lanes;
use crate::eval::rows::{check_lengths, rows};
use alloc::vec::Vec;

/// Rows in one thread's piece of work: enough to outweigh handing it over.
#[cfg(feature = "rayon")]
pub(super) const ROWS_PER_TASK: usize = 4096;
/// Rows that are set aside at a time when the output is also an input.
const ROWS_IN_PLACE: usize = 1024;

/// Fills outputs with so many rows, from a row of the columns on.
#[cfg(feature = "rayon")]
pub(super) type Run<'a, T> = &'a (dyn Fn(&[&[T]], usize, &mut [&mut [T]], usize) + Sync);
#[cfg(not(feature = "rayon"))]
pub(super) type Run<'a, T> = &'a dyn Fn(&[&[T]], usize, &mut [&mut [T]], usize);

impl<T: Lanes> Compiled<T> {
    /// Returns the number of rows.
    fn check_columns(&self, columns: &[&[T]], outputs: &[&mut [T]]) -> Result<usize, Error> {
        self.check_count(columns.len(), "column")?;
        self.check_outputs(outputs.len())?;
        let rows = rows(outputs, columns)?;
        check_lengths(columns, self.variables(), rows).map(|()| rows)
    }

    pub(super) fn eval_batch(
        &self,
        columns: &[&[T]],
        outputs: &mut [&mut [T]],
    ) -> Result<(), Error> {
        let rows = self.check_columns(columns, outputs)?;
        self.with_program(1, &|at| columns[at].len() == 1 && rows > 1, &mut |run| {
            run(columns, 0, outputs, rows)
        });
        Ok(())
    }

    #[cfg(feature = "rayon")]
    pub(super) fn par_eval_batch(
        &self,
        columns: &[&[T]],
        outputs: &mut [&mut [T]],
    ) -> Result<(), Error> {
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
        self.with_program(1, &|at| columns[at].len() == 1 && rows > 1, &mut |run| {
            tasks.par_iter_mut().enumerate().for_each(|(task, outputs)| {
                let start = task * ROWS_PER_TASK;
                run(columns, start, outputs, ROWS_PER_TASK.min(rows - start));
            });
        });
        Ok(())
    }

    pub(super) fn eval_in_place(&self, values: &mut [T], others: &[&[T]]) -> Result<(), Error> {
        self.check_count(others.len() + 1, "column")?;
        let rows = values.len();
        check_lengths(others, &self.variables()[1..], rows)?;
        let is_single = |column: &[T]| column.len() == 1 && rows > 1;
        self.with_program(1, &|at| at > 0 && is_single(others[at - 1]), &mut |run| {
            let mut aside = [T::default(); ROWS_IN_PLACE];
            for (part, start) in values.chunks_mut(ROWS_IN_PLACE).zip((0..).step_by(ROWS_IN_PLACE))
            {
                let aside = &mut aside[..part.len()];
                aside.copy_from_slice(part);
                let (mut few, mut many) = ([&*aside; 16], Vec::new());
                let columns = few.get_mut(..=others.len()).unwrap_or_else(|| {
                    many.resize(others.len() + 1, &*aside);
                    &mut many
                });
                for (column, &other) in columns[1..].iter_mut().zip(others) {
                    *column = if is_single(other) { other } else { &other[start..] };
                }
                run(columns, 0, &mut [part], aside.len());
            }
        });
        Ok(())
    }

    /// Hands over the program for columns with so many numbers a row, where some inputs have one
    /// value for all rows.
    #[cfg(feature = "simd")]
    pub(super) fn with_program(
        &self,
        parts: usize,
        is_single: &dyn Fn(usize) -> bool,
        work: &mut dyn FnMut(Run<'_, T>),
    ) {
        let (formula, is_fast) = (&self.formula, self.recipe.settings().is_fast);
        self.columns.with(
            (0..formula.inputs.slots).map(is_single),
            |is_single| {
                crate::eval::batch::Program::new(
                    &formula.graph,
                    &formula.roots,
                    self.functions(),
                    is_single,
                    is_fast,
                    parts,
                )
            },
            |program| {
                work(&|columns, start, outputs, rows| {
                    program.run::<false>(columns, start, outputs, rows)
                })
            },
        );
    }

    /// Without vector instructions, columns go row by row.
    #[cfg(not(feature = "simd"))]
    pub(super) fn with_program(
        &self,
        parts: usize,
        _: &dyn Fn(usize) -> bool,
        work: &mut dyn FnMut(Run<'_, T>),
    ) {
        work(&|columns, start, outputs, rows| {
            let (mut values, mut results) = (
                Vec::with_capacity(columns.len()),
                alloc::vec![T::default(); parts * outputs.len()],
            );
            for row in 0..rows {
                values.clear();
                values.extend(
                    (0..parts * columns.len()).map(|input| {
                        crate::eval::rows::input_at(columns, parts, input, start + row)
                    }),
                );
                self.eval_row(&values, &mut results);
                for (output, result) in outputs.iter_mut().zip(results.chunks_exact(parts)) {
                    output[row * parts..][..parts].copy_from_slice(result);
                }
            }
        });
    }
}
