//! A rule's constant patterns, each compiled once.

use super::context::Context;
use super::draft::Draft;
use super::operations::pattern::{Pattern, Priced};
use super::step::Step;
use crate::error::limits::Limits;
use crate::error::{Error, Findings, Place};
use crate::text::Shared;
use alloc::collections::BTreeMap;

/// `None` for a bad one.
pub(crate) struct Patterns<'a, 'd>(BTreeMap<&'a str, Option<(Priced, &'d Place)>>);

impl<'a, 'd> Patterns<'a, 'd> {
    /// All are paid for before any is built, so that a refusal is quick. Together they may take as
    /// many steps as an evaluation, or the default if that is more.
    pub(crate) fn priced(
        draft: &'d Draft<'a>,
        limits: &Limits,
        findings: &mut Findings,
    ) -> Result<Self, Error> {
        let (arena, mut patterns) = (bumpalo::Bump::new(), BTreeMap::new());
        let context = &mut Context::new(&arena, limits.rule_steps.max(Limits::DEFAULT.rule_steps));
        for (step, place) in draft.steps.iter().zip(&draft.places) {
            let Step::Matches(text) = *step else { continue };
            if !patterns.contains_key(text) {
                let priced = Priced::new(text, context).map(|priced| Some((priced, place)));
                let reported = |error| findings.report(place.mark(error)).map(|()| None);
                patterns.insert(text, priced.or_else(reported)?);
            }
        }
        Ok(Self(patterns))
    }

    pub(super) fn built(self) -> Result<BTreeMap<&'a str, Shared<Pattern>>, Error> {
        let good = self.0.into_iter().filter_map(|(text, priced)| Some((text, priced?)));
        good.map(|(text, (priced, place))| match priced.build() {
            Ok(pattern) => Ok((text, Shared::new(pattern))),
            Err(error) => Err(place.mark(error)),
        })
        .collect()
    }
}
