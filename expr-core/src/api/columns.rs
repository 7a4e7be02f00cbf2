//! Evaluation down columns of values.

use crate::api::expr::Expr;
use crate::error::Error;
use crate::eval::rows::check_lengths;

/// Rows in one thread's piece of work: enough to outweigh handing it over.
#[cfg(feature = "rayon")]
const ROWS_PER_TASK: usize = 4096;

impl Expr {
    /// Evaluates the formula for each row of `out`, given one column for each variable.
    ///
    /// A column of length 1 gives its value to every row. The results have the bits that
    /// [`eval`](Self::eval) gives, unless the parser was [`fast`](crate::Parser::fast). A user
    /// function runs once for each row that reaches it, but rows are interleaved.
    ///
    /// ```
    /// let mut out = [0.0; 3];
    /// expr_core::Expr::parse("a * x")?.eval_batch(&[&[2.0], &[1.0, 2.0, 3.0]], &mut out)?;
    /// assert_eq!(out, [2.0, 4.0, 6.0]);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the number of columns or the length of one is wrong. Then `out` is left untouched.
    pub fn eval_batch(&self, columns: &[&[f64]], out: &mut [f64]) -> Result<(), Error> {
        self.check_columns(columns, out)?;
        self.eval_rows(columns, 0, out);
        Ok(())
    }

    /// [`eval_batch`](Self::eval_batch) on rayon's threads, with the same results.
    #[cfg(feature = "rayon")]
    pub fn par_eval_batch(&self, columns: &[&[f64]], out: &mut [f64]) -> Result<(), Error> {
        use rayon::prelude::*;

        self.check_columns(columns, out)?;
        let tasks = out.par_chunks_mut(ROWS_PER_TASK).enumerate();
        tasks.for_each(|(task, out)| self.eval_rows(columns, task * ROWS_PER_TASK, out));
        Ok(())
    }

    fn check_columns(&self, columns: &[&[f64]], out: &[f64]) -> Result<(), Error> {
        self.check_count(columns.len(), "column")?;
        check_lengths(columns, self.variables(), out.len())
    }

    #[cfg(feature = "simd")]
    fn eval_rows(&self, columns: &[&[f64]], start: usize, out: &mut [f64]) {
        let program = self.0.columns.get_or_init(|| {
            let (formula, is_fast) = (&self.0.formula, self.0.parser.settings().is_fast);
            crate::eval::batch::Program::new(
                &formula.graph,
                formula.root,
                self.functions(),
                is_fast,
            )
        });
        program.run(columns, start, out);
    }

    #[cfg(not(feature = "simd"))]
    fn eval_rows(&self, columns: &[&[f64]], start: usize, out: &mut [f64]) {
        let mut values = alloc::vec::Vec::with_capacity(columns.len());
        for (result, row) in out.iter_mut().zip(start..) {
            values.clear();
            values.extend(columns.iter().map(|column| crate::eval::rows::value_at(column, row)));
            *result = self.0.program.eval(&values);
        }
    }
}
