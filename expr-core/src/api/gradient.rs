//! A formula's value and all its partial derivatives at once.

use super::expr::Expr;
use crate::derive::dense;
use crate::error::Error;
use crate::eval::scalar::Program;
use crate::graph::schedule::Calls;
use crate::prepared::compiled::Compiled;
use crate::text::Shared;
use alloc::{string::String, vec::Vec};
use core::fmt;

/// Computes a formula's value and all its partial derivatives, sharing the work between them.
/// For columns, native code or only some of the variables, see [`System`](crate::System).
///
/// ```
/// let gradient = expr_core::Expr::parse("x^2 * y")?.gradient()?;
/// let mut partials = [0.0; 2];
/// assert_eq!(gradient.eval(&[3.0, 2.0], &mut partials)?, 18.0);
/// assert_eq!(partials, [12.0, 9.0]);
/// # Ok::<(), expr_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Gradient {
    expr: Expr,
    pub(crate) program: Shared<Program<f64>>,
}

impl Expr {
    /// Prepares the partial derivatives by all variables, in reverse mode.
    ///
    /// # Errors
    ///
    /// As for [`derivative`](Self::derivative), by any variable.
    pub fn gradient(&self) -> Result<Gradient, Error> {
        let Compiled { formula, recipe, .. } = &*self.0;
        let slots = (0..formula.inputs.slots as u32).collect::<Vec<_>>();
        let ((mut builder, rows), mut partials) =
            (recipe.rows(formula, &slots, Calls::All, 0)?, Vec::new());
        let (root, row) = &rows[0];
        dense(&mut builder, row, &slots, &mut partials);
        let program =
            Program::with_extras(&builder.graph, Some(*root), &partials, self.0.functions());
        Ok(Gradient { expr: self.clone(), program: Shared::new(program) })
    }
}

impl Gradient {
    /// The variables, in the order of both the values and the partials.
    pub fn variables(&self) -> &[String] {
        self.expr.variables()
    }

    /// Returns the value and fills in the partials. Only a wrong count of either fails.
    #[inline]
    pub fn eval(&self, values: &[f64], partials: &mut [f64]) -> Result<f64, Error> {
        self.expr.0.check_count(values.len(), "value")?;
        self.expr.0.check_count(partials.len(), "partial")?;
        Ok(self.program.eval_with_extras(values, partials))
    }
}

impl fmt::Debug for Gradient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Gradient").field(&self.expr).finish()
    }
}
