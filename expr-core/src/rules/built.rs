//! What `rule!` uses: in the constant that checks the rule, and when it runs.

use super::check::{Checker, Known, check_result};
use super::function::Signature;
use super::message::Message;
use super::mistake::Mistake;
use super::operations::Note;
use super::shape::Shape;
use super::step::Step;
use crate::error::limits::Limits;
use crate::error::{Error, Origin, Source};
use crate::text::span::Span;

pub const MOST_STEPS: usize = Limits::DEFAULT.rule_steps;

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
    let (mut notes, mut room, mut at) = ([Note::None; N], [Known::UNKNOWN; N], 0);
    let mut checker = Checker::new(steps, input, functions, &mut room);
    while at < N {
        match checker.step(at) {
            Ok(note) => notes[at] = note,
            Err((mistake, at)) => {
                return Checked { notes, refusal: Some(refusal(mistake, carets[at])) };
            }
        }
        at += 1;
    }
    match check_result(checker.result(), wanted) {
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

/// The shapes of a rule's input and of its result.
pub const fn shapes<T: super::field::Fields, R: super::result::RuleResult>() -> [Shape; 2] {
    [super::field::shape_of::<T>(), R::WANTED]
}
