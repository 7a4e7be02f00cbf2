//! A formula as machine code.

use super::by_name::{Names, Runner};
use super::expr::Expr;
use crate::error::Error;
use crate::eval::native::{InRegisters, NativeCode};
use alloc::{string::String, vec::Vec};
use core::fmt;

/// A formula compiled to machine code. Clones share the code, and the last one frees it.
///
/// ```
/// let f = expr_core::Expr::parse("3 + 4 * x ^ 2")?.jit()?;
/// assert_eq!(f.eval(&[2.0])?, 19.0);
/// # Ok::<(), expr_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Jit {
    expr: Expr,
    code: NativeCode,
}

impl Expr {
    /// Compiles the formula to machine code, which gives the same bits.
    ///
    /// # Errors
    ///
    /// If Cranelift does not support this machine, the system refuses executable memory, or the
    /// formula has more than 2²¹ operations. The `Expr` works as before.
    pub fn jit(&self) -> Result<Jit, Error> {
        let formula = &self.0.formula;
        let code = NativeCode::new(
            &formula.graph,
            &formula.roots,
            formula.inputs.slots,
            self.0.functions(),
        )?;
        Ok(Jit { expr: self.clone(), code })
    }
}

impl Jit {
    /// As [`Expr::variables`].
    pub fn variables(&self) -> &[String] {
        self.expr.variables()
    }

    /// As [`Expr::eval`].
    #[inline]
    pub fn eval(&self, values: &[f64]) -> Result<f64, Error> {
        self.code.eval(values).ok_or_else(|| self.expr.0.wrong_count(values.len(), "value"))
    }

    /// As [`Expr::bind`]. The values reach the code in registers, unless the formula is very large,
    /// calls a function of yours or has a computed subscript.
    ///
    /// ```
    /// let f = expr_core::Expr::parse("y - x")?.jit()?.bind(["x", "y"])?;
    /// assert_eq!(f(1.0, 5.0), 4.0);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    pub fn bind<List: Names>(&self, names: List) -> Result<List::Closure, Error> {
        let (mut bound, formula) =
            (self.expr.bound(&Vec::from_iter(names.names()))?, &self.expr.0.formula);
        bound.runner = InRegisters::new(&formula.graph, formula.roots[0], &bound.slots)?
            .map_or_else(
                || Runner::Native(self.code.clone()),
                |code| Runner::InRegisters(code.into()),
            );
        Ok(List::close(bound))
    }

    /// As [`Expr::eval_batch`], whose vectors are wider than any that Cranelift has.
    pub fn eval_batch(&self, columns: &[&[f64]], out: &mut [f64]) -> Result<(), Error> {
        self.expr.eval_batch(columns, out)
    }
}

impl fmt::Debug for Jit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Jit").field(&self.expr).finish()
    }
}
