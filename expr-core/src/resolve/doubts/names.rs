//! Names that may be a variable or something built in: `e`, `inf`, `gamma`.

use super::site::Site;
use super::survey::Part;
use crate::builtins;
use crate::error::{Error, Findings, Fix, quoted};
use crate::resolve::step::Step;
use crate::text::characters::{continues_name, is_invisible, lowered_superscript, twin};
use crate::text::{names::key, span::Span};
use alloc::{format, string::String};

/// Most names are none of those below, which their first byte or their length shows.
#[inline]
pub(super) fn may_be_doubtful(written: &str) -> bool {
    match written.as_bytes() {
        [b'e' | b'E'] | [b'p' | b'P' | b'i' | b'I' | b'n' | b'N' | b't' | b'f', _, ..] => true,
        _ if written.is_ascii() => false,
        _ => written.chars().filter(|&c| !is_invisible(c)).nth("Infinity".len()).is_none(),
    }
}

pub(super) fn value(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let (name, scope) = (key(site.written()), site.review.linker.scope);
    if matches!(&*name, "e" | "E") && is_unfinished_exponent(site) {
        return unfinished_exponent(site, findings);
    }
    let is_inferred = |slot: u32| slot >= scope.inputs.slots as u32;
    let was_constant = match site.step() {
        // In a rule any name may be a field, and the input's type decides.
        _ if site.is_rule() => return Ok(()),
        Step::Constant(_) if is_doubtful_e(site) => true,
        Step::Input(slot) if is_inferred(slot) && builtins::constant_or_word(&name).is_some() => {
            false
        }
        _ => return Ok(()),
    };
    let (variable, constant) = ([in_backticks(site)], [spelled_out(site, &name)]);
    site.refuse(findings, if was_constant { &constant } else { &variable }, || {
        let readings =
            [(&variable[..], "in backticks for a variable"), (&constant, "for the constant")];
        site.ambiguity(
            format_args!("`{name}` may be a variable, or a constant"),
            site.span(),
            &readings,
        )
    })
}

/// A caller who has not listed the variables may well have an `e` among them.
fn is_doubtful_e(site: Site<'_>) -> bool {
    let has_variable = || match site.linked.is_borrowed {
        true => !site.inputs_beside().is_empty(),
        false => site.review.linker.inputs.table.values().iter().any(|input| input.is_used),
    };
    matches!(site.step(), Step::Constant(_))
        && key(site.written()) == "e"
        && site.review.linker.scope.infers_names()
        && !site.is_rule()
        && has_variable()
        && !site.is(Part::GrowingBase)
}

fn in_backticks(site: Site<'_>) -> Fix {
    Fix::new(site.span(), format_args!("`{}`", site.written()))
}

/// The change that writes a constant so that no variable can hide it.
fn spelled_out(site: Site<'_>, name: &str) -> Fix {
    let before = site.source()[..site.span().start()].trim_end_matches(' ');
    let value: String = match name {
        "e" => format!("{}(1)", site.spelling_of("exp")),
        "pi" | "PI" => "π".into(),
        "π" => "pi".into(),
        "nan" | "NaN" => "(0/0)".into(),
        _ => {
            let digits = match name {
                "true" => "1",
                "false" => "0",
                _ => "∞",
            };
            // No number is the second factor of an implied product.
            let follows_factor =
                before.ends_with(|c| continues_name(c) || !c.is_ascii() || ")]}!.".contains(c));
            if follows_factor { format!("({digits})") } else { digits.into() }
        }
    };
    Fix::new(site.span(), value)
}

/// Whether the name touches a number, and is no base of a power as in `3e^x`.
pub(super) fn is_unfinished_exponent(site: Site<'_>) -> bool {
    let before = site.source()[..site.span().start()].chars().rev();
    let mut before = before.filter(|&c| !is_invisible(c)).map(twin);
    let last = before.next();
    let digit = if last == Some('.') { before.next() } else { last };
    if !digit.is_some_and(|c| c.is_ascii_digit()) {
        return false;
    }
    let mut after = site.lexer_at(site.span().end());
    after.skip_blanks();
    let is_raised = after.peek().and_then(lowered_superscript).is_some();
    !is_raised && after.end_of("^").or(after.end_of("**")).is_none()
}

fn unfinished_exponent(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let (span, name) = (site.span(), site.written());
    let constant = is_doubtful_e(site).then(|| spelled_out(site, "e"));
    let factor = constant.as_ref().map_or(name, Fix::replacement);
    let product = [Fix::new(span, format_args!(" * {factor}"))];
    site.refuse(findings, &product, || {
        let digits = site.source()[..span.start()]
            .trim_end_matches(|c: char| c.is_ascii_digit() || "._".contains(c));
        let exponent = [Fix::insert(span.end(), "0")];
        let readings =
            [(&exponent[..], "with the exponent that you mean"), (&product, "for a product")];
        let cause = format!("this {} may be an unfinished exponent, or a factor", quoted(name));
        site.ambiguity(cause, Span::new(digits.len(), span.end()), &readings)
    })
}

/// `gamma(1 - x)` looks like a product where `gamma` is a variable too.
pub(super) fn call(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let name = site.linked.text.name(site.position);
    let input = (site.entry().count == 1).then(|| site.review.linker.inputs.table.get(name));
    let Some(input) = input.flatten().filter(|input| input.is_used && !site.is_rule()) else {
        return Ok(());
    };
    if site.plain_builtin().is_none() || !site.inputs_beside().contains(&input.first_slot) {
        return Ok(());
    }
    let (product, call) = ([Fix::insert(site.span().end(), " * ")], [site.with_prefix()]);
    site.refuse(findings, &call, || {
        let cause = format!("{} is a variable of this formula, and a function too", quoted(name));
        site.ambiguity(
            cause,
            site.extent(),
            &[(&product, "for a product"), (&call, "for the function")],
        )
    })
}
