//! Bounds on what a text may ask for. `docs/limits.md` explains each.

use crate::error::{Error, ErrorKind, counted};
use crate::text::span::Span;
use alloc::format;

/// No setting lifts the text or the derivatives past this, so that offsets and nodes fit 32 bits.
pub(crate) const CEILING: usize = 1 << 30;
/// No array may bring one parser's values past this many.
pub(crate) const MAX_ARRAY_VALUES: usize = 1 << 20;
/// Operations in native code, whose memory and compile time grow with them.
#[cfg(feature = "jit")]
pub(crate) const MAX_NATIVE_OPERATIONS: usize = 1 << 21;
/// The most errors, and the most warnings, that one check reports.
pub(crate) const MOST_FINDINGS: usize = 100;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) length: usize,
    pub(crate) depth: usize,
    pub(crate) derivative_steps: usize,
    pub(crate) expansion: usize,
}

impl Limits {
    pub(crate) const DEFAULT: Self =
        Self { length: 4 << 20, depth: 10_000, derivative_steps: 1 << 22, expansion: 1 << 22 };

    pub(crate) fn check_length(&self, text: &str) -> Result<(), Error> {
        if text.len() <= self.length {
            return Ok(());
        }
        let message = format!(
            "the formula is {} bytes long, past the limit of {} bytes",
            text.len(),
            self.length
        );
        Err(Error::new(ErrorKind::LimitExceeded, message).with_hint("`Parser::max_length` sets it"))
    }

    #[cold]
    pub(crate) fn too_deep(&self, bracket: Span) -> Error {
        let message =
            format!("brackets are nested past the limit of {}", counted(self.depth, "level"));
        Error::new(ErrorKind::LimitExceeded, message)
            .at(bracket)
            .with_hint("name inner parts with `let`; `Parser::max_depth` sets the limit")
    }
}

/// The work that something may still do, where it can grow far faster than its text.
pub(crate) struct Budget {
    limit: usize,
    left: usize,
    subject: &'static str,
    setter: &'static str,
}

impl Budget {
    pub(crate) fn for_derivatives(limit: usize) -> Self {
        Self { limit, left: limit, subject: "the derivative", setter: "max_derivative_steps" }
    }

    pub(crate) fn for_expansion(limit: usize) -> Self {
        let subject = "the formula, with its functions, ranges and vectors written out,";
        Self { limit, left: limit, subject, setter: "max_expansion" }
    }

    /// Fails if so many steps would be too many.
    #[inline]
    pub(crate) fn foresee(&self, steps: usize) -> Result<(), Error> {
        if steps <= self.left { Ok(()) } else { Err(self.exceeded()) }
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Error> {
        self.foresee(steps)?;
        self.left -= steps;
        Ok(())
    }

    #[cold]
    #[inline(never)]
    fn exceeded(&self) -> Error {
        let cause = format!("{} is past the limit of {} steps", self.subject, self.limit);
        Error::new(ErrorKind::LimitExceeded, cause)
            .with_hint(format_args!("`Parser::{}` sets it", self.setter))
    }
}
