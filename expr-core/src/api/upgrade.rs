//! Carries stored text over from earlier releases.

use super::outputs_line::split_outputs;
use super::parser::Parser;
use crate::error::{Error, ErrorKind};
use crate::graph::Numbers;
use alloc::string::String;

impl Parser {
    /// Rewrites a formula, a system or definitions that an earlier release accepted and this one
    /// finds ambiguous, so that the text says what that release read. The variables keep their
    /// order, and text that is accepted comes back as it is.
    ///
    /// ```
    /// let parser = expr_core::Parser::new();
    /// assert_eq!(parser.upgrade("min(x, 12,500)")?, "min(x, 12, 500)");
    /// assert_eq!(parser.upgrade("a * (1 - e^2)")?, "a * (1 - exp(1)^2)");
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If this parser refuses the text all the same: for a mistake, or for a limit that it names.
    pub fn upgrade(&self, text: &str) -> Result<String, Error> {
        self.settings().check()?;
        let (_, formulas) = split_outputs(text);
        self.settings().scope.limits.check_length(formulas)?;
        let upgraded = self.settings().upgraded(formulas, Numbers::Double);
        let upgraded = upgraded.checked(|text| self.read_somehow(text))?;
        Ok([&text[..text.len() - formulas.len()], &upgraded].concat())
    }

    /// A stored text does not say which call is to read it.
    fn read_somehow(&self, text: &str) -> Result<(), Error> {
        let Err(error) = self.parse_system(text) else { return Ok(()) };
        let is_read = match error.kind() {
            ErrorKind::Empty => {
                error.span() != Some(0..0) && self.clone().define(text).settings().check().is_ok()
            }
            #[cfg(feature = "complex")]
            ErrorKind::UnknownFunction | ErrorKind::UnknownVariable => {
                self.parse_complex(text).is_ok()
            }
            _ => false,
        };
        if is_read { Ok(()) } else { Err(error) }
    }
}
