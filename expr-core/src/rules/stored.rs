//! Whether a rule's text alone says what the rule means. If not, the reason.

use super::load::{self, Language};
use super::review::review;
use super::shape::Shape;
use super::step::{Fallback, Step};
use crate::error::{Error, Findings};
use alloc::{format, string::String, vec::Vec};
use bumpalo::Bump;

pub(crate) fn check_built(steps: &[Step<'_>]) -> Result<(), String> {
    match steps.iter().any(|step| matches!(step, Step::Call(..))) {
        true => Err("it calls a function that the default parser does not know".into()),
        false => Ok(()),
    }
}

/// The languages are the rule's own, and the default one.
pub(crate) fn check_loaded(
    languages: [Language<'_>; 2],
    text: &str,
    input: Shape,
) -> Result<(), String> {
    let arena = Bump::new();
    let [ours, default] = languages.map(|language| meaning(&language, text, input, &arena));
    match default {
        Err(error) => Err(format!("the default parser refuses it: {error}")),
        default if default == ours => Ok(()),
        _ => Err(
            "it uses a constant, definition, function or spelling that only its own parser knows"
                .into(),
        ),
    }
}

fn meaning<'a>(
    language: &Language<'_>,
    text: &str,
    input: Shape,
    arena: &'a Bump,
) -> Result<Vec<Step<'a>>, Error> {
    let ((functions, names), findings) = (load::functions(language), &mut Findings::default());
    let draft = load::draft(language, &names, text, input, arena, findings)?;
    review(&draft, [input, Shape::ANY], &functions, None, findings)?;
    // A struct's field wins over a constant, so that constant does not matter.
    let settled = |step| match step {
        Step::Name(name, _) if input.has_field(name) => Step::Name(name, Fallback::Key),
        step => step,
    };
    Ok(draft.steps.into_iter().map(settled).collect())
}
