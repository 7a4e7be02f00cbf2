//! Finds every mistake in a text at once.

use super::parser::Parser;
use crate::error::{Error, Findings, Origin};
use crate::graph::Numbers;
use crate::resolve::outline::Text;
use crate::resolve::request::{Request, Wanted};
use crate::syntax::shunting_yard::convert_all;
use alloc::{vec, vec::Vec};

impl Parser {
    /// Every mistake in a formula, in the order of the text.
    ///
    /// There is one exactly when [`parse`](Self::parse) fails. One that only follows from another
    /// is left out, and it stops after 100.
    ///
    /// ```
    /// let parser = expr_core::Parser::new().parameters(["x", "speed"]);
    /// let found = parser.check("sinn(x) + sped * log(2, x)");
    /// let spans: Vec<_> = found.iter().map(|error| error.span().unwrap()).collect();
    /// assert_eq!(spans, [0..4, 10..14, 17..20]);
    /// ```
    #[must_use]
    pub fn check(&self, text: &str) -> Vec<Error> {
        self.findings(text, Wanted::Number)
    }

    /// As [`check`](Self::check), for a text that [`parse_system`](Self::parse_system) is to read.
    #[must_use]
    pub fn check_system(&self, text: &str) -> Vec<Error> {
        self.findings(text, Wanted::Outputs)
    }

    fn findings(&self, text: &str, wanted: Wanted) -> Vec<Error> {
        let settings = self.settings();
        let (grammar, scope) = (&settings.grammar, &settings.scope);
        let mut findings = Findings::going_on();
        let result = settings.source(text, Origin::Formula).and_then(|source| {
            let entries = convert_all(grammar, text, &settings.options(), &mut findings)?;
            Request {
                grammar,
                scope,
                numbers: Numbers::Double,
                wanted,
                findings: &mut findings,
                watch: None,
            }
            .resolve(vec![Text::new(source, entries)])
        });
        findings.into_sorted(result.err())
    }
}
