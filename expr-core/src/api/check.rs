//! Finds every mistake and warning in a text at once.

use super::parser::Parser;
use crate::error::{Error, Findings, Origin};
use crate::graph::Numbers;
use crate::resolve::outline::Text;
use crate::resolve::request::{Request, Wanted};
use crate::syntax::shunting_yard::convert_all;
use alloc::{vec, vec::Vec};

impl Parser {
    /// Every mistake and [warning](Error::is_warning) in a formula, in the order of the text.
    ///
    /// There is a mistake among them exactly when [`parse`](Self::parse) fails. One that only
    /// follows from another is left out. It stops after 100 mistakes, and gives up to 100 warnings.
    ///
    /// ```
    /// let parser = expr_core::Parser::new().parameters(["x", "speed"]);
    /// let found = parser.check("sinn(x) + sped * log(2, x)");
    /// let spans: Vec<_> = found.iter().map(|item| (item.span().unwrap(), item.is_warning())).collect();
    /// assert_eq!(spans, [(0..4, false), (10..14, false), (17..20, true)]);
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
        let mut findings = Findings { goes_on: true, ..Findings::default() };
        let result = settings.source(text, Origin::Formula).and_then(|source| {
            let entries = settings
                .with_options(|options| convert_all(grammar, text, options, &mut findings))?;
            Request {
                grammar,
                scope,
                numbers: Numbers::Double,
                wanted,
                findings: &mut findings,
                warns: true,
                watch: None,
            }
            .resolve(vec![Text::new(source, entries)])
        });
        self.listed(findings, result.err())
    }

    /// `last` is the mistake that ended the search, if one did.
    pub(super) fn listed(&self, mut findings: Findings, last: Option<Error>) -> Vec<Error> {
        findings.errors.extend(last);
        let denies = self.settings.denies_warnings;
        findings
            .into_sorted()
            .into_iter()
            .map(|item| if denies { item.with_warning(false) } else { item })
            .collect()
    }
}
