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
/// The most errors that one check reports.
pub(crate) const MOST_FINDINGS: usize = 100;

/// By default a text up to this size gets the least steps, which keep any call on it within a second
/// and 256 MiB. Each further byte earns more, up to the most.
const SHORT_TEXT: usize = 10_240;
const LEAST_EXPANSION: usize = 1 << 19;
const LEAST_DERIVATIVE_STEPS: usize = 1 << 17;
const STEPS_PER_BYTE: usize = 64;
const MOST_STEPS: usize = 1 << 22;

/// What folds away costs only its step. An operation that stays is compiled, copied and printed too.
const OPERATION_WEIGHT: usize = 8;
/// A large system's Jacobian may take so many times the steps of a derivative on top.
const JACOBIAN_FACTOR: usize = 8;

/// The steps that one formula may take.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Allowance {
    pub(crate) expansion: usize,
    /// What an operation counts as, where a constant counts as 1.
    operation_weight: usize,
    pub(crate) derivative_steps: usize,
    /// The most that a Jacobian may take beyond those.
    pub(crate) jacobian_steps: usize,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Limits {
    pub(crate) length: usize,
    pub(crate) depth: usize,
    /// These two grow with the text, unless they are set.
    pub(crate) derivative_steps: Option<usize>,
    pub(crate) expansion: Option<usize>,
    #[cfg(feature = "rules")]
    pub(crate) rule_steps: usize,
}

impl Limits {
    pub(crate) const DEFAULT: Self = Self {
        length: 4 << 20,
        depth: 10_000,
        derivative_steps: None,
        expansion: None,
        #[cfg(feature = "rules")]
        rule_steps: 1 << 22,
    };

    /// `size` is about the bytes of all that a formula was read from.
    pub(crate) fn allowance(&self, size: usize) -> Allowance {
        let earned = size.saturating_sub(SHORT_TEXT).saturating_mul(STEPS_PER_BYTE).min(MOST_STEPS);
        let by_default = |least: usize| (least + earned).min(MOST_STEPS);
        Allowance {
            expansion: self.expansion.unwrap_or(by_default(LEAST_EXPANSION)),
            operation_weight: if self.expansion.is_some() { 1 } else { OPERATION_WEIGHT },
            derivative_steps: self.derivative_steps.unwrap_or(by_default(LEAST_DERIVATIVE_STEPS)),
            jacobian_steps: self.derivative_steps.unwrap_or(earned).saturating_mul(JACOBIAN_FACTOR),
        }
    }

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
    operation_weight: usize,
    subject: &'static str,
    setter: &'static str,
}

impl Budget {
    /// For copying what has been paid for.
    pub(crate) const UNLIMITED: Self = Self::for_derivatives(usize::MAX);

    pub(crate) const fn for_derivatives(limit: usize) -> Self {
        let (subject, setter) = ("the derivative", "max_derivative_steps");
        Self { limit, steps: limit, room: Some(usize::MAX), operation_weight: 0, subject, setter }
    }

    /// `written` is the size of what is to be written out.
    pub(crate) fn for_expansion(allowance: Allowance, written: usize) -> Self {
        let Allowance { expansion: limit, operation_weight, .. } = allowance;
        let subject = "the formula, with its functions, ranges and vectors written out,";
        let room = written.saturating_mul(2 * operation_weight).saturating_add(limit + SPARE_NODES);
        Self {
            limit,
            steps: limit,
            room: Some(room),
            operation_weight,
            subject,
            setter: "max_expansion",
        }
    }

    /// The same with another number of steps, for a caller whose steps cost more.
    #[cfg(feature = "rules")]
    pub(crate) fn with_steps(self, steps: usize) -> Self {
        Self { steps, ..self }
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

    pub(crate) fn make_operation(&mut self) {
        self.make(self.operation_weight);
    }

    #[cold]
    fn exceeded(&self) -> Error {
        let cause = format!("{} is past the limit of {} steps", self.subject, self.limit);
        Error::new(ErrorKind::LimitExceeded, cause)
            .with_hint(format_args!("to allow it, raise the limit with `Parser::{}`", self.setter))
    }
}
