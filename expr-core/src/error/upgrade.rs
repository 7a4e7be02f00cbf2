//! Rewrites a text so that it says how earlier releases read it.

use super::{Error, Findings, Fix};
use alloc::{string::String, vec::Vec};

/// A change can bring another doubt to light, but no such chain is longer than this.
const MOST_ROUNDS: usize = 24;

pub(crate) struct Upgraded {
    pub(crate) text: String,
    /// What else was wrong with the text as it was given.
    mistakes: Vec<Error>,
}

impl Upgraded {
    /// `review` reads a text as far as its doubts.
    pub(crate) fn new(
        text: &str,
        review: impl Fn(&str, &mut Findings) -> Result<(), Error>,
    ) -> Self {
        let mut upgraded = Self { text: text.into(), mistakes: Vec::new() };
        for round in 0..MOST_ROUNDS {
            let mut findings =
                Findings { earlier_readings: Some(Vec::new()), ..Findings::going_on() };
            let last = review(&upgraded.text, &mut findings).err();
            let mut doubts = findings.earlier_readings.take().unwrap_or_default();
            if round == 0 {
                upgraded.mistakes = findings.into_sorted(last);
            }
            if doubts.is_empty() {
                break;
            }
            // Brackets wait until the tokens at their ends have stopped changing.
            if doubts.iter().any(|changes| changes.len() == 1) {
                doubts.retain(|changes| changes.len() == 1);
            }
            // An operation comes after its operands, and its bracket must open before theirs.
            let mut changes: Vec<Fix> = doubts.into_iter().rev().flatten().collect();
            changes.sort_by_key(|change| (change.span().start, change.span().end));
            upgraded.text = Fix::joined(&upgraded.text, &changes).apply(&upgraded.text);
        }
        upgraded
    }

    /// The text if it passes, and else the error, at its place in the given text where that is known.
    pub(crate) fn checked(
        self,
        check: impl FnOnce(&str) -> Result<(), Error>,
    ) -> Result<String, Error> {
        let Err(error) = check(&self.text) else { return Ok(self.text) };
        Err(self
            .mistakes
            .into_iter()
            .find(|given| given.message() == error.message())
            .unwrap_or(error))
    }
}
