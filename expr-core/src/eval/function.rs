//! The user's own functions, behind one calling convention.

use alloc::sync::Arc;
use core::fmt;

type Body = dyn Fn(&[f64]) -> f64 + Send + Sync;

/// A function whose argument count the parser has checked.
#[derive(Clone)]
pub(crate) struct UserFunction(Arc<Body>);

impl UserFunction {
    pub(crate) fn new(body: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Self {
        Self(Arc::new(body))
    }

    pub(crate) fn call(&self, arguments: &[f64]) -> f64 {
        (self.0)(arguments)
    }
}

impl fmt::Debug for UserFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("UserFunction")
    }
}
