//! Lets one piece of code either stop at the first mistake, or note each and go on.

use super::limits::MOST_FINDINGS;
use super::{Error, ErrorKind, Fix, Origin, Source};
use alloc::{format, vec::Vec};

/// The default stops at the first mistake.
#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) goes_on: bool,
    pub(crate) errors: Vec<Error>,
    /// In an upgrade, for each doubt the changes that spell out how earlier releases read it.
    pub(super) earlier_readings: Option<Vec<Vec<Fix>>>,
}

impl Findings {
    pub(crate) fn going_on() -> Self {
        Self { goes_on: true, ..Self::default() }
    }

    /// `Ok` if the caller is to go on. A place is reported once, however often it is expanded.
    pub(crate) fn report(&mut self, error: Error) -> Result<(), Error> {
        if !self.goes_on || error.kind() == ErrorKind::LimitExceeded {
            return Err(error);
        }
        if self.errors.len() == MOST_FINDINGS {
            let cause = format!("there are more mistakes, past the limit of {MOST_FINDINGS}");
            return Err(Error::new(ErrorKind::LimitExceeded, cause));
        }
        let start = |error: &Error| error.span().map(|span| span.start);
        let is_same =
            |known: &Error| (start(known), known.origin()) == (start(&error), error.origin());
        if !self.errors.iter().any(is_same) {
            self.errors.push(error);
        }
        Ok(())
    }

    /// Reports text that has several readings. The `earlier` changes keep the one that it used to
    /// have. An upgrade takes those, and does not even make the error, which reads the whole text.
    pub(crate) fn refuse(
        &mut self,
        source: &Source,
        earlier: &[Fix],
        error: impl FnOnce() -> Error,
    ) -> Result<(), Error> {
        if source.origin == Origin::Formula && self.amend(earlier) {
            return Ok(());
        }
        self.report(source.own(error()))
    }

    /// Whether this is an upgrade, and has taken these changes to its text.
    pub(crate) fn amend(&mut self, earlier: &[Fix]) -> bool {
        let changes = self.earlier_readings.as_mut().filter(|_| !earlier.is_empty());
        changes.map(|changes| changes.push(earlier.to_vec())).is_some()
    }

    #[cfg(feature = "rules")]
    pub(crate) fn is_upgrade(&self) -> bool {
        self.earlier_readings.is_some()
    }

    /// Whether an upgrade has already found something to change.
    pub(crate) fn has_changes(&self) -> bool {
        self.earlier_readings.as_ref().is_some_and(|changes| !changes.is_empty())
    }

    /// All of them in text order, with any that have no place in the formula last. `last` is the
    /// mistake that ended the search, if one did.
    pub(crate) fn into_sorted(mut self, last: Option<Error>) -> Vec<Error> {
        self.errors.extend(last);
        let place = |error: &Error| {
            error.span().filter(|_| error.origin().is_none()).map_or(usize::MAX, |span| span.start)
        };
        self.errors.sort_by_key(place);
        self.errors
    }
}
