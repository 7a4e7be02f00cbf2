//! A formula's value and all its partial derivatives at once.

use crate::api::expr::{Compiled, Expr};
use crate::derive::gradient;
use crate::error::Error;
use crate::eval::scalar::Program;
use crate::graph::lower::Calls;
use alloc::{string::String, sync::Arc};
use core::fmt;

/// Computes a formula's value and all its partial derivatives, sharing the work between them.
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
    program: Arc<Program>,
}

impl Expr {
    /// Prepares the partial derivatives by all variables, in reverse mode.
    ///
    /// # Errors
    ///
    /// As for [`derivative`](Self::derivative), by any variable.
    pub fn gradient(&self) -> Result<Gradient, Error> {
        let Compiled { formula, text, .. } = &*self.0;
        let slots = formula.inputs.slots;
        let (mut builder, roots) = formula.graph.reopen(&[formula.root], Calls::All, false);
        let partials = gradient(&mut builder, roots[0], 0..slots as u32, &mut self.budget())
            .map_err(|error| error.within(text))?;
        let program = Program::new(&builder.graph, roots[0], &partials, self.functions());
        Ok(Gradient { expr: self.clone(), program: Arc::new(program) })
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
        self.expr.check_count(values.len(), "value")?;
        self.expr.check_count(partials.len(), "partial")?;
        Ok(self.program.eval_with_extras(values, partials))
    }
}

impl fmt::Debug for Gradient {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Gradient").field(&self.expr).finish()
    }
}
