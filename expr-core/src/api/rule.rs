//! `Rule`, and the parser's calls for it.

use super::parser::Parser;
use crate::error::{Error, Findings, Upgraded};
use crate::prepared::settings::{SharedSettings, check_name};
use crate::rules::built::shapes;
use crate::rules::field::Fields;
use crate::rules::function::{Erased, RuleFunction};
use crate::rules::interpret::Program;
use crate::rules::result::RuleResult;

use crate::rules::operations::Note;
use crate::rules::step::Step;
use crate::text::Shared;
use alloc::{string::String, vec::Vec};
use core::{fmt, str::FromStr};

/// A formula over a program's own data `T`, which gives an `R`.
///
/// It is written into the source with `expr_macros::rule!`, or loaded from text. Either way its
/// names and types have been checked, and it gives the same result or the same error.
///
/// ```
/// use std::collections::BTreeMap;
///
/// let rule: expr_core::Rule<BTreeMap<String, u32>, bool> = "(apples ?? 0) + (pears ?? 0) > 2".parse()?;
/// assert!(rule.eval(&BTreeMap::from([("pears".into(), 3)]))?);
/// assert_eq!(rule.variables(), ["apples", "pears"]);
/// # Ok::<(), expr_core::Error>(())
/// ```
pub struct Rule<T: Fields, R>(Body<T, R>);

type Compiled<T, R> = for<'a> fn(&<T as Fields>::At<'a>) -> Result<R, Error>;

enum Body<T: Fields, R> {
    Built(&'static Listing, Compiled<T, R>),
    Loaded(Shared<Loaded>),
}

struct Loaded {
    program: Program,
    /// What tells whether the text alone can be stored.
    #[cfg_attr(not(feature = "serde"), expect(dead_code))]
    settings: SharedSettings,
}

/// What a built rule can tell about itself.
#[allow(missing_docs)]
pub struct Listing {
    pub text: &'static str,
    pub steps: &'static [Step<'static>],
    pub notes: &'static [Note],
}

/// The rule that `rule!` has written.
pub const fn built<T: Fields, R>(listing: &'static Listing, run: Compiled<T, R>) -> Rule<T, R> {
    Rule(Body::Built(listing, run))
}

impl<T: Fields, R: RuleResult> Rule<T, R> {
    /// The result for an input, which is read in place. An error has its place in the rule's text.
    #[inline(always)]
    pub fn eval(&self, input: &T::At<'_>) -> Result<R, Error> {
        match &self.0 {
            Body::Built(_, run) => run(input),
            Body::Loaded(loaded) => loaded.program.eval(input),
        }
    }

    /// The names at the top of the input that it reads, each once.
    #[must_use]
    pub fn variables(&self) -> Vec<&str> {
        match &self.0 {
            Body::Built(listing, _) => crate::rules::load::variables(listing.steps, listing.notes),
            Body::Loaded(loaded) => loaded.program.variables.iter().map(String::as_str).collect(),
        }
    }
}

impl<T: Fields, R> Rule<T, R> {
    fn text(&self) -> &str {
        match &self.0 {
            Body::Built(listing, _) => listing.text,
            Body::Loaded(loaded) => &loaded.program.text,
        }
    }
}

impl<T: Fields, R> Clone for Rule<T, R> {
    fn clone(&self) -> Self {
        Self(match &self.0 {
            Body::Built(listing, run) => Body::Built(listing, *run),
            Body::Loaded(loaded) => Body::Loaded(loaded.clone()),
        })
    }
}

/// The text, as it was written.
impl<T: Fields, R> fmt::Display for Rule<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.text())
    }
}

impl<T: Fields, R> fmt::Debug for Rule<T, R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Rule").field(&self.text()).finish()
    }
}

impl<T: Fields, R: RuleResult> FromStr for Rule<T, R> {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Parser::new().parse_rule(text)
    }
}

impl Parser {
    /// Loads a rule, with this parser's constants, functions, definitions, spellings and limits.
    /// With [`parameters`](Self::parameters), it may read only those paths and what lies under them.
    pub fn parse_rule<T: Fields, R: RuleResult>(&self, text: &str) -> Result<Rule<T, R>, Error> {
        let program = Program::load(
            &self.settings().for_rules(),
            text,
            shapes::<T, R>(),
            &mut Findings::default(),
        )?;
        Ok(Rule(Body::Loaded(Shared::new(Loaded { program, settings: self.settings.clone() }))))
    }

    /// Every mistake in a rule, in the order of the text. There is one exactly when
    /// [`parse_rule`](Self::parse_rule) fails.
    #[must_use]
    pub fn check_rule<T: Fields, R: RuleResult>(&self, text: &str) -> Vec<Error> {
        let mut findings = Findings::going_on();
        let result =
            Program::load(&self.settings().for_rules(), text, shapes::<T, R>(), &mut findings);
        findings.into_sorted(result.err())
    }

    /// As [`upgrade`](Self::upgrade), for a rule. It also writes `/ 0` as `/ 0.0`, which still gives
    /// infinity. It cannot see what only the input shows, such as a missing value.
    ///
    /// ```
    /// use std::collections::BTreeMap;
    ///
    /// let text = expr_core::Parser::new().upgrade_rule::<BTreeMap<String, i64>, bool>("id in [1,200, 7]")?;
    /// assert_eq!(text, "id in [1, 200, 7]");
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    pub fn upgrade_rule<T: Fields, R: RuleResult>(&self, text: &str) -> Result<String, Error> {
        let language = self.settings().for_rules();
        let review = |text: &str, findings: &mut Findings| {
            Program::load(&language, text, shapes::<T, R>(), findings).map(drop)
        };
        Upgraded::new(text, review).checked(|text| self.parse_rule::<T, R>(text).map(drop))
    }

    /// As [`complete`](Self::complete), in a rule: also the fields that could stand at the cursor,
    /// and inside quotes an enum's variants.
    #[cfg(feature = "editor")]
    #[must_use]
    pub fn complete_rule<T: Fields>(
        &self,
        text: &str,
        cursor: usize,
    ) -> Vec<crate::editor::complete::Completion> {
        let text = super::editing::within_ceiling(text);
        crate::rules::complete::complete_rule(
            &self.settings().for_rules(),
            shapes::<T, bool>()[0],
            text,
            cursor,
        )
    }

    /// Adds a function for rules. It gives unknown for an argument that is null or unknown, unless
    /// that parameter is an `Option`. Its error becomes the source of ours.
    ///
    /// ```
    /// use std::collections::BTreeMap;
    ///
    /// let parser = expr_core::Parser::new().rule_function("number", |text: &str| text.parse::<i64>());
    /// let rule = parser.parse_rule::<BTreeMap<&str, &str>, i64>("port.number() + 1")?;
    /// assert_eq!(rule.eval(&BTreeMap::from([("port", "80")]))?, 81);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    #[must_use]
    pub fn rule_function<Arguments, F: RuleFunction<Arguments>>(
        self,
        name: &str,
        function: F,
    ) -> Self {
        self.declare(|settings| {
            check_name(name)
                .map(|()| settings.rule_functions.set(name, Erased::new(name, function)))
        })
    }

    /// Bounds one evaluation of a rule: the turns of its loops, and the text and lists that it
    /// builds and searches. The default is 2²².
    #[must_use]
    pub fn max_rule_steps(self, steps: usize) -> Self {
        self.set(|settings| settings.scope.limits.rule_steps = steps)
    }
}

/// A rule is stored as its text. That fails unless [`Parser::new`] reads the text as the same rule.
#[cfg(feature = "serde")]
impl<T: Fields, R> serde::Serialize for Rule<T, R> {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let (text, input) = (self.text(), crate::rules::field::shape_of::<T>());
        let faithful = match &self.0 {
            Body::Built(listing, _) => crate::rules::stored::check_built(listing.steps),
            Body::Loaded(loaded) => {
                let languages = [&*loaded.settings, crate::prepared::settings::DEFAULTS];
                crate::rules::stored::check_loaded(languages.map(|it| it.for_rules()), text, input)
            }
        };
        faithful.map_err(|reason| {
            serde::ser::Error::custom(format_args!(
                "cannot store {} as a rule: {reason}; store it as a `String`, and load that with its parser",
                crate::error::quoted(text)
            ))
        })?;
        serializer.serialize_str(text)
    }
}

#[cfg(feature = "serde")]
impl<'de, T: Fields, R: RuleResult> serde::Deserialize<'de> for Rule<T, R> {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let loader =
            super::stored_loading::Loader { is_rule: true, text: &Self::from_str, table: None };
        serde::de::DeserializeSeed::deserialize(loader, deserializer)
    }
}
