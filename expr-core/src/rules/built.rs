//! What `rule!` uses: in the constant that checks the rule, and when it runs.

use super::absence::Absence;
use super::check::{Checker, Stack, check_result};
use super::context::Context;
use super::flow::{Link, link};
use super::function::Signature;
use super::gap::{Gap, written_null};
use super::known::{Fact, Known};
use super::message::Message;
use super::mistake::Mistake;
use super::operations::Note;
use super::result::Outcome;
use super::shape::Shape;
use super::step::Step;
use super::value::Value;
use crate::error::limits::Limits;
use crate::error::{Error, Origin, Source};
use crate::text::span::Span;

pub const MOST_STEPS: usize = Limits::DEFAULT.rule_steps;

pub const NEEDS_REGEX: &str = "`matches` needs the feature `regex` of expr-core";

pub struct Checked<const N: usize> {
    pub notes: [Note; N],
    /// The first mistake, as `{:#}` prints it at run time.
    pub refusal: Option<Message>,
}

/// `carets` has one for each step, and one more for the result.
pub const fn check<const N: usize>(
    steps: &[Step<'_>; N],
    carets: &[&str],
    [input, wanted]: [Shape; 2],
    functions: &[Signature],
) -> Checked<N> {
    let (mut links, mut facts) = ([Link::NONE; N], [Fact::NONE; N]);
    link(steps, &mut links, &mut [0; N]);
    let mut room = [Known::UNKNOWN; N];
    let stack = Stack::new(&mut room);
    let got = Checker { steps, links: &links, input, functions, facts: &mut facts, stack }.run();
    let (mut notes, mut at) = ([Note::None; N], 0);
    while at < N {
        if let Some(mistake) = facts[at].mistake {
            return Checked { notes, refusal: Some(refusal(mistake, carets[at])) };
        }
        notes[at] = facts[at].note;
        at += 1;
    }
    match check_result(got, wanted) {
        Ok(()) => Checked { notes, refusal: None },
        Err(mistake) => Checked { notes, refusal: Some(refusal(mistake, carets[N])) },
    }
}

const fn refusal(mistake: Mistake<'_>, caret: &str) -> Message {
    let (mut words, mut hint) = (Message::EMPTY, Message::EMPTY);
    mistake.cause(&mut words);
    mistake.hint(&mut hint);
    words.add(caret).add(if hint.as_str().is_empty() { "" } else { " " }).add(hint.as_str());
    words
}

/// Gives an error its place in the text, unless it has one.
#[inline(always)]
pub fn at<T>(result: Result<T, Error>, text: &str, start: usize, end: usize) -> Result<T, Error> {
    #[cold]
    fn placed(error: Error, text: &str, span: Span) -> Error {
        Source::new(text, Origin::Formula).place(span).mark(error)
    }
    result.map_err(|error| placed(error, text, Span::new(start, end)))
}

/// The result, from the value that is written at these bytes of the text.
#[inline(always)]
pub fn finish<'a, R: Outcome>(
    value: Value<'a>,
    context: &mut Context<'a>,
    (text, gaps): (&str, &[Gap]),
    [start, end]: [usize; 2],
) -> Result<R, Error> {
    #[cold]
    fn missing(absence: Absence, text: &str, gaps: &[Gap], wanted: Shape) -> Error {
        let gap = gaps.binary_search_by_key(&absence.step(), |gap| gap.step);
        let source = Source::new(text, Origin::Formula);
        gap.map_or_else(|_| written_null(), |gap| gaps[gap].error(absence, &source, wanted))
    }
    let result = R::from_result(value, context, |absence| missing(absence, text, gaps, R::WANTED));
    at(result, text, start, end)
}

/// The shapes of a rule's input and of its result.
pub const fn shapes<T: super::field::Fields, R: super::result::RuleResult>() -> [Shape; 2] {
    [super::field::shape_of::<T>(), R::WANTED]
}

/// The code of a rule that has patterns. The macros cannot see this crate's features.
#[cfg(feature = "regex")]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_patterns {
    ($refusal:tt $code:tt) => {
        $code
    };
}

/// The refusal of such a rule.
#[cfg(not(feature = "regex"))]
#[doc(hidden)]
#[macro_export]
macro_rules! __with_patterns {
    ($refusal:tt $code:tt) => {
        $refusal
    };
}
