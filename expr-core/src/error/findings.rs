//! Lets one piece of code either stop at the first mistake, or note each and go on.

use super::limits::MOST_FINDINGS;
use super::{Error, ErrorKind};
use alloc::{format, vec::Vec};

/// The default stops at the first mistake.
#[derive(Default)]
pub(crate) struct Findings {
    pub(crate) goes_on: bool,
    pub(crate) errors: Vec<Error>,
    pub(crate) warnings: Vec<Error>,
}

impl Findings {
    /// `Ok` if the caller is to go on. A place is reported once, however often it is expanded.
    pub(crate) fn report(&mut self, error: Error) -> Result<(), Error> {
        if !self.goes_on || error.kind() == ErrorKind::LimitExceeded {
            return Err(error);
        }
        if self.errors.len() == MOST_FINDINGS {
            let cause = format!("there are more mistakes, past the limit of {MOST_FINDINGS}");
            return Err(Error::new(ErrorKind::LimitExceeded, cause));
        }
        let is_same =
            |known: &Error| (known.span(), known.origin()) == (error.span(), error.origin());
        if !self.errors.iter().any(is_same) {
            self.errors.push(error);
        }
        Ok(())
    }

    /// Past the limit the warning is not even made, since drawing it reads the whole text.
    pub(crate) fn warn(&mut self, warning: impl FnOnce() -> Error) {
        if self.warnings.len() < MOST_FINDINGS {
            self.warnings.push(warning().with_warning(true));
        }
    }

    /// All of them in text order, with any that have no place in the formula last.
    pub(crate) fn into_sorted(mut self) -> Vec<Error> {
        self.errors.append(&mut self.warnings);
        let place = |error: &Error| {
            error.span().filter(|_| error.origin().is_none()).map_or(usize::MAX, |span| span.start)
        };
        self.errors.sort_by_key(place);
        self.errors
    }
}
