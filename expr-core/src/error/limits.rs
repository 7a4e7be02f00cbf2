//! Bounds on what a text may ask for. `docs/limits.md` explains each.

use crate::error::{Error, ErrorKind, counted};
use crate::text::span::Span;
use alloc::format;

/// No setting lifts the text or the derivatives past this, so that offsets and nodes fit 32 bits.
pub(crate) const CEILING: usize = 1 << 30;
/// No array may bring one parser's values past this many.
pub(crate) const MAX_ARRAY_VALUES: usize = 1 << 20;
/// Operations in native code. Compile time and the stack frame both grow with them.
#[cfg(feature = "jit")]
pub(crate) const MAX_NATIVE_OPERATIONS: usize = 10_000;

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) length: usize,
    pub(crate) depth: usize,
    pub(crate) derivative_steps: usize,
}

impl Limits {
    pub(crate) const DEFAULT: Self =
        Self { length: 4 << 20, depth: 10_000, derivative_steps: 1 << 22 };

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
