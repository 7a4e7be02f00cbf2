//! Reads the text of a `rule!`.

use crate::error::{Error, ErrorKind, Findings, Place};
use crate::prepared::settings::DEFAULTS;
use crate::rules::{gap::Gap, load::draft, patterns::Patterns, shape::Shape, step::Step};
use crate::text::NameTable;
use alloc::{format, string::String, vec::Vec};

/// Where a step was written.
pub struct Site {
    /// Its bytes in the text.
    pub span: core::ops::Range<usize>,
    /// The text and a caret, as an error draws them.
    pub caret: String,
}

/// Hands over a rule's steps, the site of each and then of the result, and its gaps.
pub fn read_rule<T>(
    text: &str,
    functions: &[String],
    write: impl FnOnce(&[Step<'_>], &[Site], &[Gap]) -> T,
) -> Result<T, Error> {
    let (arena, mut names, findings) =
        (bumpalo::Bump::new(), NameTable::new(), &mut Findings::default());
    functions.iter().for_each(|name| names.set(name, ()));
    let draft = draft(&DEFAULTS.for_rules(), &names, text, Shape::ANY, &arena, findings)?;
    Patterns::priced(&draft, &DEFAULTS.scope.limits, findings)?;
    let site = |place: &Place| Site {
        span: place.span().range(),
        caret: format!("{:#}", place.mark(Error::new(ErrorKind::TypeMismatch, ""))),
    };
    let sites = Vec::from_iter(draft.places.iter().chain([&draft.result]).map(site));
    Ok(write(&draft.steps, &sites, &draft.gaps()))
}
