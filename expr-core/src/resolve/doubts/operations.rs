//! Operations that other languages order or mean otherwise: `log(2, x)`, `x ^ 0xFF`, `a << 8 + b`.

use super::site::Site;
use crate::builtins::{Function, Op};
use crate::error::{Error, Findings, Fix, quoted};
use crate::resolve::step::Step;
use crate::syntax::rule::Kind;
use crate::text::{names::key, span::Span};
use alloc::{format, vec::Vec};

pub(super) fn argument_order(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let function = (site.entry().count >= 2).then(|| site.plain_builtin());
    let (cause, swapped, kept) = match function.flatten() {
        Some(Function::Fixed(Op::Log)) => {
            let [first, second] = site.pair();
            if !matches!(first.step(), Step::Number(2.0 | 10.0)) || !second.varies() {
                return Ok(());
            }
            ("`log` takes the base second", "for this base", "for a base that varies")
        }
        Some(Function::Piecewise) => {
            let operands = site.operands();
            if !operands[0].is_condition() || operands[1].is_condition() {
                return Ok(());
            }
            (
                "`piecewise` takes each value before its condition",
                "for these conditions",
                "to keep this order",
            )
        }
        _ => return Ok(()),
    };
    let as_written = [site.with_prefix()];
    site.refuse(findings, &as_written, || {
        let moved =
            |from: Site<'_>, to: Site<'_>| Fix::new(to.extent(), from.extent().of(site.source()));
        let swap = |pair: &[Site<'_>]| [moved(pair[1], pair[0]), moved(pair[0], pair[1])];
        let swaps: Vec<Fix> = site.operands().chunks_exact(2).flat_map(swap).collect();
        site.ambiguity(cause, site.extent(), &[(&swaps, swapped), (&as_written, kept)])
    })
}

pub(super) fn exclusive_or(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let operands @ [left, right] = site.pair();
    let is_hexadecimal = |it: &Site<'_>| {
        let digits = it.first_entry().written();
        it.literal().is_some()
            && digits.len() > 2
            && key(digits).to_ascii_lowercase().starts_with("0x")
    };
    let is_doubtful = operands.iter().any(is_hexadecimal)
        || operands.iter().all(|it| it.is_condition() || it.is_integer_parameter())
        || operands.iter().all(|it| it.literal().is_none()) && site.has_bits_beside();
    if !is_doubtful || key(site.written()) != "^" {
        return Ok(());
    }
    let (text, start) = (site.source(), left.extent().start());
    let gap = Span::new(left.extent().end(), right.extent().start());
    let comma =
        if gap.of(text).trim() == "^" { Fix::new(gap, ", ") } else { Fix::new(site.span(), ",") };
    let call = |name: &str| {
        let opening =
            Fix::apart(text, Span::new(start, start), &format!("{}(", site.spelling_of(name)));
        [opening, comma.clone(), Fix::insert(right.extent().end(), ")")]
    };
    let power = call("pow");
    site.refuse(findings, &power, || {
        let readings = [(&call("xor")[..], "for exclusive or"), (&power, "for a power")];
        site.ambiguity("`^` may be exclusive or, or a power", site.extent(), &readings)
    })
}

pub(super) fn shift(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let is_bare_sum = |it: &Site<'_>| {
        it.entry().kind == Kind::Infix
            && matches!(it.step(), Step::Op(Op::Add | Op::Sub))
            && it.is_bare()
    };
    let operands @ [left, right] = site.pair();
    let sums: Vec<Fix> = operands
        .into_iter()
        .filter(is_bare_sum)
        .flat_map(|sum| site.brackets(sum.extent()))
        .collect();
    if sums.is_empty() {
        return Ok(());
    }
    site.refuse(findings, &sums, || {
        let last_term = if is_bare_sum(&left) { left.pair()[1] } else { left };
        let mut first_term = right;
        while is_bare_sum(&first_term) {
            first_term = first_term.pair()[0];
        }
        let shifted = site.brackets(last_term.extent().join(first_term.extent()));
        let cause = format!("{} beside a sum needs brackets", quoted(site.written()));
        site.ambiguity(cause, site.extent(), &[(&shifted, ""), (&sums, "")])
    })
}

/// In Rust `!3` turns every bit, and here it is 0.
pub(super) fn negated_mask(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let is_bare_not = |it: &Site<'_>| {
        matches!(it.step(), Step::Op(Op::Not)) && key(it.written()) == "!" && it.is_bare()
    };
    for not in site.pair().into_iter().filter(is_bare_not) {
        let logical = Fix::brackets(not.extent());
        not.refuse(findings, &logical, || {
            let has_bits = !not.at(not.position - 1).is_condition();
            let turned = Vec::from_iter(has_bits.then(|| Fix::new(not.span(), "~")));
            let cause = format!(
                "`!` beside {} may turn every bit, or mean \"not\"",
                quoted(site.written())
            );
            not.ambiguity(
                cause,
                not.extent(),
                &[(&turned, "to turn the bits"), (&logical, "for 1 or 0")],
            )
        })?;
    }
    Ok(())
}
