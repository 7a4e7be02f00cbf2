//! Formulas in `f32`.

use super::expr::Expr;
use super::system::System;
use crate::error::Error;
use crate::graph::Numbers;
use crate::prepared::compiled::Compiled;
use crate::text::Shared;
use alloc::string::String;
use core::fmt;

/// An [`Expr`] that computes in `f32`, with the bits of the `f32` macros.
///
/// ```
/// let f = expr_core::Expr::parse("x / 3")?.to_f32()?;
/// assert_eq!(f.eval(&[1.0])?, 1.0_f32 / 3.0);
/// # Ok::<(), expr_core::Error>(())
/// ```
#[derive(Clone)]
pub struct ExprF32(Shared<Compiled<f32>>);

/// A [`System`] that computes in `f32`, with the bits of the `f32` macros.
#[derive(Clone)]
pub struct SystemF32(Shared<Compiled<f32>>, Shared<[String]>);

impl Expr {
    /// The same formula in `f32`. Your own functions still compute in `f64`, and are rounded.
    ///
    /// # Errors
    ///
    /// If a number in the text is too large for `f32`, or two knots of a table become one.
    pub fn to_f32(&self) -> Result<ExprF32, Error> {
        let recipe = &self.0.recipe;
        Ok(ExprF32(Compiled::of_value(recipe.clone(), recipe.follow(Numbers::Single)?)))
    }
}

impl System {
    /// As [`Expr::to_f32`].
    pub fn to_f32(&self) -> Result<SystemF32, Error> {
        let recipe = &self.compiled.recipe;
        Ok(SystemF32(
            Compiled::of_outputs(recipe.clone(), recipe.follow(Numbers::Single)?),
            self.outputs.clone(),
        ))
    }
}

impl ExprF32 {
    /// As [`Expr::variables`].
    pub fn variables(&self) -> &[String] {
        self.0.variables()
    }

    /// As [`Expr::eval`].
    #[inline]
    pub fn eval(&self, values: &[f32]) -> Result<f32, Error> {
        self.0.eval(values)
    }

    /// As [`Expr::eval_batch`].
    pub fn eval_batch(&self, columns: &[&[f32]], out: &mut [f32]) -> Result<(), Error> {
        self.0.eval_batch(columns, &mut [out])
    }

    /// As [`Expr::par_eval_batch`].
    #[cfg(feature = "rayon")]
    pub fn par_eval_batch(&self, columns: &[&[f32]], out: &mut [f32]) -> Result<(), Error> {
        self.0.par_eval_batch(columns, &mut [out])
    }

    /// As [`Expr::eval_in_place`].
    pub fn eval_in_place(&self, values: &mut [f32], others: &[&[f32]]) -> Result<(), Error> {
        self.0.eval_in_place(values, others)
    }
}

impl SystemF32 {
    /// As [`System::variables`].
    pub fn variables(&self) -> &[String] {
        self.0.variables()
    }

    /// As [`System::outputs`].
    pub fn outputs(&self) -> &[String] {
        &self.1
    }

    /// As [`System::eval`].
    #[inline]
    pub fn eval(&self, values: &[f32], outputs: &mut [f32]) -> Result<(), Error> {
        self.0.eval_outputs(values, outputs)
    }

    /// As [`System::eval_batch`].
    pub fn eval_batch(&self, columns: &[&[f32]], outputs: &mut [&mut [f32]]) -> Result<(), Error> {
        self.0.eval_batch(columns, outputs)
    }

    /// As [`System::par_eval_batch`].
    #[cfg(feature = "rayon")]
    pub fn par_eval_batch(
        &self,
        columns: &[&[f32]],
        outputs: &mut [&mut [f32]],
    ) -> Result<(), Error> {
        self.0.par_eval_batch(columns, outputs)
    }
}

impl fmt::Debug for ExprF32 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ExprF32").field("variables", &self.variables()).finish_non_exhaustive()
    }
}

impl fmt::Debug for SystemF32 {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("SystemF32").field("variables", &self.variables()).finish_non_exhaustive()
    }
}
