//! The places where a value may be absent, and the error for a result that needed one.

use super::absence::Absence;
use super::flow::Link;
use super::mistake::means_length;
use super::operations::{Lazy, Operation, Reduction};
use super::shape::{Base, Shape};
use super::step::{Literal, Step};
use super::write::Extent;
use crate::builtins::Op;
use crate::error::{Error, ErrorKind, Fix, Source, elided, quoted};
use crate::text::span::Span;
use alloc::{format, vec, vec::Vec};

/// Other languages' literals, which here are keys.
const FOREIGN_WORDS: [(&[&str], &str); 3] = [
    (&["True", "TRUE"], "true"),
    (&["False", "FALSE"], "false"),
    (&["None", "NULL", "Null", "nil", "undefined"], "null"),
];

#[derive(Clone, Copy, Debug)]
pub struct Gap {
    pub step: u32,
    /// The bytes of what is absent, and of the path that starts with it: `a.b` and `a.b.c`.
    pub absent: [usize; 2],
    pub path: [usize; 2],
    /// Whether it is read, and not computed.
    pub is_read: bool,
    pub default: Filler,
    /// Where the condition starts that needs it.
    pub condition: Option<usize>,
}

/// A default that suits the way in which a value is used.
#[derive(Clone, Copy, Debug)]
pub enum Filler {
    Zero,
    One,
    False,
    Text,
    List,
    /// The value is the result, whose type tells.
    Result,
    Unknown,
}

/// In the order of the steps.
pub(super) fn gaps(steps: &[Step<'_>], links: &[Link], extents: &[Extent]) -> Vec<Gap> {
    // For each step, the last step of its path, and that of its condition.
    let (mut above, mut gaps) = (vec![(0, None); steps.len()], Vec::new());
    for (at, step) in steps.iter().enumerate().rev() {
        let (path, condition) = match links[at].taker {
            None => (at, (at + 1 == steps.len() && gives_truth(step)).then_some(at)),
            Some(taker) => match steps[taker] {
                Step::Member(_) | Step::Apply(Operation::OrNull, _) => above[taker],
                Step::Apply(Operation::Index, _) if at + 1 < taker => above[taker],
                Step::Next(_) if at + 1 < taker => (at, above[taker].1),
                taker if takes_condition(&taker) => {
                    (at, (!matches!(step, Step::End)).then_some(at))
                }
                Step::Discard(_) | Step::Next(_) | Step::Else | Step::End => (at, None),
                _ => (at, above[taker].1),
            },
        };
        above[at] = (path, condition);
        let bytes = |at: usize| [extents[at].bare.start(), extents[at].bare.end()];
        gaps.extend(step.may_find_absence().then(|| Gap {
            step: at as u32,
            absent: bytes(at),
            path: bytes(path),
            is_read: matches!(step, Step::Name(..) | Step::Member(_) | Step::Load(_))
                || matches!(step, Step::Apply(Operation::Index | Operation::OrNull, _)),
            default: filler(steps, path, links[path].taker),
            condition: condition.map(|at| extents[at].whole.start()),
        }));
    }
    gaps.reverse();
    gaps
}

fn takes_condition(step: &Step<'_>) -> bool {
    match step {
        Step::Unless(operator) | Step::Join(operator) => *operator != Lazy::Otherwise,
        step => {
            matches!(step, Step::If | Step::Filter | Step::Next(Reduction::Any | Reduction::All))
        }
    }
}

fn gives_truth(step: &Step<'_>) -> bool {
    use Operation::*;
    match step {
        Step::Apply(Compare(_) | Not | In | Between(_) | Contains | StartsWith | EndsWith, _) => {
            true
        }
        Step::Apply(Reduce(reduction), _) | Step::Next(reduction) => {
            matches!(reduction, Reduction::Any | Reduction::All)
        }
        step => matches!(step, Step::Matches(_)),
    }
}

fn filler(steps: &[Step<'_>], at: usize, taker: Option<usize>) -> Filler {
    use Operation::*;
    let Some(taker) = taker else {
        return if at + 1 == steps.len() { Filler::Result } else { Filler::Unknown };
    };
    let is_last = at + 1 == taker;
    let like = |step: &Step<'_>, otherwise| match step {
        Step::Literal(Literal::Bool(_)) => Filler::False,
        Step::Literal(Literal::Text(_)) => Filler::Text,
        Step::Literal(_) => Filler::Zero,
        _ => otherwise,
    };
    let beside = &steps[if is_last { at.saturating_sub(1) } else { taker - 1 }];
    match steps[taker] {
        step if takes_condition(&step) => Filler::False,
        Step::Apply(Not, _) => Filler::False,
        Step::Apply(Compare(Op::Equal | Op::NotEqual), _) => like(beside, Filler::Unknown),
        Step::Apply(Compare(_) | Between(_) | Number(Op::Add), _) => like(beside, Filler::Zero),
        Step::Apply(Number(Op::Div | Op::Rem | Op::Mod) | Div, _) if is_last => Filler::One,
        Step::Apply(Number(_) | Div | Int, _) | Step::Power => Filler::Zero,
        Step::Next(Reduction::Fold(_) | Reduction::Average) => Filler::Zero,
        Step::Apply(StartsWith | EndsWith | Lower | Upper | Trim, _) => Filler::Text,
        Step::Matches(_) => Filler::Text,
        Step::Apply(In, _) if is_last => Filler::List,
        Step::Apply(In, _) if matches!(beside, Step::List(1..)) => {
            like(&steps[taker - 2], Filler::Unknown)
        }
        Step::Each(plan) if plan.range.is_some() => Filler::Zero,
        Step::Each(_) | Step::Apply(Reduce(_), _) => Filler::List,
        _ => Filler::Unknown,
    }
}

impl Filler {
    fn text(self, result: Shape) -> Option<&'static str> {
        Some(match (self, result.base) {
            (Self::False, _) | (Self::Result, Base::Bool) => "false",
            (Self::Text, _) | (Self::Result, Base::Text) => "''",
            (Self::Zero | Self::Result, _) => "0",
            (Self::One, _) => "1",
            (Self::List, _) => "[]",
            (Self::Unknown, _) => return None,
        })
    }
}

impl Gap {
    /// `result` is the type that has no value for it.
    #[cold]
    pub(super) fn error(&self, absence: Absence, source: &Source, result: Shape) -> Error {
        let spans = [self.absent, self.path].map(|[start, end]| Span::new(start, end));
        let [absent, path] = spans.map(|span| span.of(&source.text));
        let state = match absence.was_missing() {
            _ if !self.is_read => "has no value",
            true => "is missing",
            false => "is null",
        };
        let mut cause = format!("{} {state}", quoted(absent));
        if absent != path {
            cause += &format!(", so {} is unknown", quoted(path));
        }
        let error = source.place(spans[0]).mark(Error::new(ErrorKind::MissingValue, cause));
        if let Some((_, ours)) = FOREIGN_WORDS.iter().find(|(words, _)| words.contains(&path)) {
            return error.with_hint(format_args!("write `{ours}`")).with_replacement(ours);
        }

        let (default, shown) = (self.default.text(result), elided(path));
        let aside = match source.text[spans[1].end()..].strip_prefix('-') {
            Some(rest) if rest.starts_with(char::is_alphabetic) => {
                "; a key with `-` goes in backticks"
            }
            _ if absent.rsplit_once('.').is_some_and(|(_, name)| means_length(name)) => {
                "; `len(…)` gives a length"
            }
            _ => "",
        };
        let hint = format!(
            "write `({shown} ?? {})` for a default, or ask `has({shown})` first{aside}",
            default.unwrap_or("…")
        );
        let is_the_condition = matches!((self.default, result.base), (Filler::Result, Base::Bool));
        let condition = self.condition.or(is_the_condition.then_some(spans[1].start()));
        error
            .with_hint(hint)
            .with_fixes(default.map(|it| Fix::new(spans[1], format_args!("({path} ?? {it})"))))
            .with_fixes(condition.map(|at| {
                Fix::apart(&source.text, Span::new(at, at), &format!("has({path}) and "))
            }))
    }
}

/// The error for a null that the rule itself has written.
#[cold]
pub(super) fn written_null() -> Error {
    Error::new(ErrorKind::MissingValue, "the result is null, or depends on a null")
        .with_hint("give it a default with `??`, or ask `has(…)` first")
}
