//! Formulas on complex numbers, which run as a system of two real outputs.

use super::parser::Parser;
use super::system::System;
use crate::error::Error;
use crate::eval::rows::{Rows, check_lengths};
use crate::graph::Numbers;
use crate::graph::inputs::Inputs;
use crate::prepared::compiled::{not_a_variable, wrong_count};
use crate::prepared::recipe::{Change, Recipe};
use crate::prepared::settings::Notation;
use crate::resolve::complex::lower;
use crate::resolve::formula::Formula;
use crate::resolve::request::Wanted;
use crate::text::NameTable;
use crate::text::Shared;
use alloc::{format, string::String, vec::Vec};
use core::fmt;
use num_complex::Complex64;

/// A formula on complex numbers, ready to evaluate. Clones are cheap and share it.
///
/// ```
/// use expr_core::Complex64;
///
/// let f = expr_core::Parser::new().parse_complex("sqrt(z) + i")?;
/// assert_eq!(f.eval(&[Complex64::new(-4.0, 0.0)])?, Complex64::new(0.0, 3.0));
/// # Ok::<(), expr_core::Error>(())
/// ```
#[derive(Clone)]
pub struct ComplexExpr {
    /// The formula before lowering, and the names of its slots.
    written: Shared<(Formula, Vec<String>)>,
    parts: System,
}

impl Parser {
    /// Reads a formula in which every variable is complex, and `i` is the imaginary unit unless it
    /// is declared.
    pub fn parse_complex(&self, text: &str) -> Result<ComplexExpr, Error> {
        let recipe = Recipe::of_text(&self.settings, text, Notation::Infix)?;
        let formula = recipe.read(Numbers::Complex, Wanted::Number)?.formula;
        ComplexExpr::new(recipe, formula)
    }
}

impl ComplexExpr {
    fn new(recipe: Recipe, formula: Formula) -> Result<Self, Error> {
        let (graph, roots) = lower(&formula)?;
        // Nobody sees the parts as variables, so they need no names.
        let inputs = Inputs { slots: 2 * formula.inputs.slots, ..Inputs::default() };
        let parts = System::new(
            recipe,
            Formula {
                graph,
                roots,
                inputs,
                constants: NameTable::new(),
                allowance: formula.allowance,
            },
            Vec::new(),
        );
        let names = formula.inputs.slot_names();
        Ok(Self { written: Shared::new((formula, names)), parts })
    }

    /// As [`Expr::variables`](crate::Expr::variables).
    pub fn variables(&self) -> &[String] {
        &self.written.1
    }

    fn check_count(&self, count: usize, noun: &str) -> Result<(), Error> {
        if count == self.variables().len() {
            Ok(())
        } else {
            Err(wrong_count(self.variables(), count, noun))
        }
    }

    /// The value, given one value for each variable. Only a wrong count fails.
    pub fn eval(&self, values: &[Complex64]) -> Result<Complex64, Error> {
        self.check_count(values.len(), "value")?;
        let mut parts = [0.0; 2];
        self.parts.eval(bytemuck::cast_slice(values), &mut parts)?;
        Ok(Complex64::new(parts[0], parts[1]))
    }

    /// As [`Expr::eval_batch`](crate::Expr::eval_batch).
    pub fn eval_batch(&self, columns: &[&[Complex64]], out: &mut [Complex64]) -> Result<(), Error> {
        self.check_count(columns.len(), "column")?;
        check_lengths(columns, self.variables(), out.len())?;
        self.eval_rows(columns, 0, out);
        Ok(())
    }

    /// [`eval_batch`](Self::eval_batch) on rayon's threads, with the same results.
    #[cfg(feature = "rayon")]
    pub fn par_eval_batch(
        &self,
        columns: &[&[Complex64]],
        out: &mut [Complex64],
    ) -> Result<(), Error> {
        use crate::prepared::columns::ROWS_PER_TASK;
        use rayon::prelude::*;

        self.check_count(columns.len(), "column")?;
        check_lengths(columns, self.variables(), out.len())?;
        out.par_chunks_mut(ROWS_PER_TASK)
            .enumerate()
            .for_each(|(task, out)| self.eval_rows(columns, task * ROWS_PER_TASK, out));
        Ok(())
    }

    fn eval_rows(&self, columns: &[&[Complex64]], first_row: usize, out: &mut [Complex64]) {
        let parts = columns.iter().map(|column| bytemuck::cast_slice(column));
        let (parts, count): (Vec<&[f64]>, _) = (parts.collect(), out.len());
        let rows = Rows {
            columns: &parts,
            start: first_row,
            outputs: &mut [bytemuck::cast_slice_mut(out)],
            count,
        };
        self.parts.compiled.run(2, |part| columns[part / 2].len() == 1, rows);
    }

    /// The complex derivative by one variable, as a formula with the same variables.
    ///
    /// # Errors
    ///
    /// As for [`Expr::derivative`](crate::Expr::derivative), and if the variable reaches the result
    /// through `re`, `im`, `abs`, `arg` or `conj`.
    pub fn derivative(&self, variable: &str) -> Result<Self, Error> {
        let (formula, recipe) = (&self.written.0, &self.parts.compiled.recipe);
        let slot = formula
            .inputs
            .slot_of(variable)
            .ok_or_else(|| not_a_variable(self.variables(), variable))? as u32;
        Self::new(recipe.then(Change::Derivative(slot)), recipe.derivative(formula, slot)?)
    }

    /// The same formula, whose [`eval`](Self::eval) runs machine code.
    #[cfg(feature = "jit")]
    pub fn jit(&self) -> Result<Self, Error> {
        Ok(Self { parts: self.parts.jit()?, ..self.clone() })
    }
}

impl fmt::Display for ComplexExpr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.parts.compiled.recipe.printed(&self.written.0, &[]))
    }
}

impl fmt::Debug for ComplexExpr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ComplexExpr")
            .field("formula", &format!("{self}"))
            .field("variables", &self.variables())
            .finish()
    }
}
