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
    #[cfg(feature = "rules")]
    pub(crate) rule_steps: usize,
}

impl Limits {
    pub(crate) const DEFAULT: Self = Self {
        length: 4 << 20,
        depth: 10_000,
        derivative_steps: 1 << 22,
        expansion: 1 << 22,
        #[cfg(feature = "rules")]
        rule_steps: 1 << 22,
    };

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

    pub(crate) fn too_deep(&self, bracket: Span) -> Error {
        let message =
            format!("brackets are nested past the limit of {}", counted(self.depth, "level"));
        Error::new(ErrorKind::LimitExceeded, message)
            .at(bracket)
            .with_hint("name inner parts with `let`; `Parser::max_depth` sets the limit")
    }
}

/// A name costs a step for so many bytes.
const BYTES_PER_STEP: usize = 32;
/// The nodes that even the lowest limits leave to the built-ins that are written out as formulas.
const SPARE_NODES: usize = 1 << 16;

/// The work that something may still do, where it can grow far faster than its text.
///
/// It bounds time, in steps, and memory, in the nodes and vector elements that are made. A graph's
/// builder counts every node, so no feature has to remember to.
#[derive(Clone, Copy)]
pub(crate) struct Budget {
    limit: usize,
    steps: usize,
    /// The nodes and elements that may still be made. `None` once there have been too many.
    room: Option<usize>,
    subject: &'static str,
    setter: &'static str,
}

impl Budget {
    /// For copying what has been paid for.
    pub(crate) const UNLIMITED: Self = Self::for_derivatives(usize::MAX);

    pub(crate) const fn for_derivatives(limit: usize) -> Self {
        let (subject, setter) = ("the derivative", "max_derivative_steps");
        Self { limit, steps: limit, room: Some(usize::MAX), subject, setter }
    }

    /// `written` is the size of what is to be written out, and `derived` what `diff` may add.
    pub(crate) fn for_expansion(limit: usize, written: usize, derived: usize) -> Self {
        let subject = "the formula, with its functions, ranges and vectors written out,";
        let room = (limit + derived).saturating_add(written.saturating_mul(2) + SPARE_NODES);
        Self { limit, steps: limit, room: Some(room), subject, setter: "max_expansion" }
    }

    /// Fails if so many steps would be too many, or too much has been made.
    pub(crate) fn foresee(&self, steps: usize) -> Result<(), Error> {
        if steps <= self.steps && self.room.is_some() { Ok(()) } else { Err(self.exceeded()) }
    }

    pub(crate) fn spend(&mut self, steps: usize) -> Result<(), Error> {
        self.foresee(steps)?;
        self.steps -= steps;
        Ok(())
    }

    /// Pays for so many names of about this length.
    pub(crate) fn spend_on_names(&mut self, count: usize, bytes: usize) -> Result<(), Error> {
        self.spend(count.saturating_mul(bytes / BYTES_PER_STEP))
    }

    /// Whether so many nodes or elements may be made. If not, every later step fails.
    pub(crate) fn make(&mut self, count: usize) -> bool {
        self.room = self.room.and_then(|room| room.checked_sub(count));
        self.room.is_some()
    }

    #[cold]
    fn exceeded(&self) -> Error {
        let cause = format!("{} is past the limit of {} steps", self.subject, self.limit);
        Error::new(ErrorKind::LimitExceeded, cause)
            .with_hint(format_args!("`Parser::{}` sets it", self.setter))
    }
}
