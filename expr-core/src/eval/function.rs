//! The user's own functions, behind one calling convention.

use crate::builtins::Real;
use crate::text::Shared;
use alloc::vec::Vec;
use core::fmt;

type Body = dyn Fn(&[f64]) -> f64 + Send + Sync;

/// A function whose argument count the parser has checked.
#[derive(Clone)]
pub(crate) struct UserFunction(Shared<Body>);

impl UserFunction {
    pub(crate) fn new(body: impl Fn(&[f64]) -> f64 + Send + Sync + 'static) -> Self {
        Self(Shared::new(body))
    }

    pub(crate) fn call(&self, arguments: &[f64]) -> f64 {
        (self.0)(arguments)
    }

    /// Calls it with so many arguments of either precision.
    #[inline]
    pub(crate) fn call_with<T: Real>(&self, count: usize, argument: impl Fn(usize) -> T) -> T {
        let (mut few, mut many) = ([0.0; 8], Vec::new());
        let arguments = few.get_mut(..count).unwrap_or_else(|| {
            many.resize(count, 0.0);
            &mut many
        });
        arguments.iter_mut().enumerate().for_each(|(at, value)| *value = argument(at).widened());
        T::nearest(self.call(arguments))
    }

    pub(crate) fn is(&self, other: &Self) -> bool {
        Shared::ptr_eq(&self.0, &other.0)
    }
}

impl fmt::Debug for UserFunction {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("UserFunction")
    }
}
