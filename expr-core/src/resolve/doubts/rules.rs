//! The calculator's grammar, in which a rule's slips would hide: `10MB`, `x !in v`, `0644`, `{a}`.
//! The parser's definitions serve its formulas too, so they keep it.

use super::names::is_unfinished_exponent;
use super::site::{Site, ambiguity};
use crate::builtins::{BUILTIN_PREFIX, Op};
use crate::error::{Error, ErrorKind, Findings, Fix, Source, quoted};
use crate::resolve::step::Step;
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Bracket, Lexer, TokenKind, split_suffix};
use crate::syntax::rule::{Kind, Meaning, Sign};
use crate::text::characters::continues_name;
use crate::text::{names::key, span::Span};
use alloc::{format, vec::Vec};

/// Whether the entry is one of those that a rule does not have. If so, it has been refused.
pub(super) fn refuses(site: Site<'_>, findings: &mut Findings) -> Result<bool, Error> {
    let entry = site.entry();
    match (entry.kind, site.step(), entry.rule.meaning) {
        (Kind::Infix, _, Meaning::OfRules(Sign::Otherwise)) => default(site, findings),
        _ if site.linked.is_borrowed => return Ok(false),
        (Kind::Number, Step::Number(_), _) => match date_around(site) {
            Some(date) => bare_date(site, date, findings),
            None => leading_zeros(site, findings),
        },
        (Kind::Infix, Step::Op(Op::Mul), _) if entry.span.is_empty() => product(site, findings),
        (Kind::Postfix, Step::Op(Op::Factorial), _) => factorial(site, findings),
        (Kind::Infix, _, Meaning::OfRules(Sign::Range { .. })) if has_third_dot(site) => {
            three_dots(site, findings)
        }
        _ => return Ok(false),
    }
    .map(|()| true)
}

/// Brackets leave no entry, so this reads the tokens.
pub(super) fn braces(
    grammar: &Grammar,
    source: &Source,
    findings: &mut Findings,
) -> Result<(), Error> {
    let (text, mut open) = (&*source.text, Vec::new());
    if text.is_ascii() && !text.contains('{') {
        return Ok(());
    }
    for token in Lexer::new(grammar, text).tokens().flatten() {
        let first = match token.kind {
            TokenKind::Open(Bracket::Curly) => {
                open.push(token.span);
                continue;
            }
            TokenKind::Close(Bracket::Curly) => open.pop(),
            _ => None,
        };
        let Some(first) = first else { continue };
        let pair = |open, close| [Fix::new(first, open), Fix::new(token.span, close)];
        let (group, list) = (pair("(", ")"), pair("[", "]"));
        findings.refuse(source, &group, || {
            let readings = [(&group[..], "to group"), (&list, "for a list")];
            ambiguity(text, first, "a rule has no braces", first.join(token.span), &readings)
        })?;
    }
    Ok(())
}

fn product(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let ([left, right], text) = (site.pair(), site.source());
    let factor = right.first_entry();
    if matches!(&*key(factor.written()), "e" | "E") && is_unfinished_exponent(factor) {
        return Ok(());
    }
    let (start, end) = (site.span().start(), left.extent().end());
    let sign = [Fix::insert(start, if start == end { " * " } else { "* " })];
    site.refuse(findings, &sign, || {
        let token = site.lexer_at(start).next_token().map_or(site.span(), |token| token.span);
        let may_be_unit = left.last_number().is_some() && factor.span() == token;
        let cause = format!("an operator is missing before {}", quoted(token.of(text)));
        let units =
            if may_be_unit { ", and no units unless the program has declared them" } else { "" };
        Error::new(ErrorKind::MissingOperator, cause)
            .at(token)
            .with_hint(format_args!("write `*` to multiply; a rule has no implied products{units}"))
            .with_fixes(sign.clone())
    })
}

fn factorial(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let (text, start) = (site.source(), site.at(site.position - 1).extent().start());
    let opening = Fix::apart(text, Span::new(start, start), &format!("{BUILTIN_PREFIX}factorial("));
    let call = [opening, Fix::new(site.span(), ")")];
    site.refuse(findings, &call, || {
        let next = site.lexer_at(site.span().end()).next_token().ok().map(|next| next.span);
        let word = next.filter(|next| next.of(text) == "in");
        let negation = [Fix::apart(text, site.span(), "not")];
        let readings = [if word.is_some() { (&negation[..], "") } else { (&call[..], "") }];
        let shown = Span::new(start, word.unwrap_or(site.span()).end());
        site.ambiguity("a rule has no `!` after an operand", shown, &readings)
    })
}

/// `0644` is octal in other languages, and `01234` may be a postcode.
fn leading_zeros(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let written = site.written();
    if !written.starts_with(['0', '０']) {
        return Ok(());
    }
    let (digits, suffix) = split_suffix(written);
    let digits = key(digits);
    if !matches!(digits.as_bytes(), [b'0', b'0'..=b'9' | b'_', ..]) {
        return Ok(());
    }
    let rest = digits.trim_start_matches(['0', '_']);
    let zero = if rest.starts_with(|c: char| c.is_ascii_digit()) { "" } else { "0" };
    let decimal = [Fix::new(site.span(), format_args!("{zero}{rest}{suffix}"))];
    site.refuse(findings, &decimal, || {
        let octal = u64::from_str_radix(written, 8).ok().filter(|&value| value > 7);
        let octal = Vec::from_iter(octal.map(|value| Fix::new(site.span(), value)));
        let text = [Fix::new(site.span(), format_args!("'{written}'"))];
        let readings = [(&decimal[..], ""), (&octal, "for octal"), (&text, "for text")];
        site.ambiguity(
            format_args!("{} starts with a zero", quoted(written)),
            site.span(),
            &readings,
        )
    })
}

/// The date that a number is a part of, such as `2026-01-01` or `31/12/2026`.
fn date_around(site: Site<'_>) -> Option<Span> {
    const LONGEST: usize = "2026-01-01".len();
    let (text, span) = (site.source(), site.span());
    let is_inside = |byte: &u8| matches!(byte, b'0'..=b'9' | b'-' | b'/');
    let before = text[..span.start()].bytes().rev().take(LONGEST).take_while(is_inside).count();
    let after = text[span.start()..].bytes().take(LONGEST + 2).take_while(is_inside).count();
    if before + after < "2026-1-1".len() {
        return None;
    }
    let run = text[span.start() - before..span.start() + after].trim_start_matches(['-', '/']);
    let start = span.start() + after - run.len();
    let date = Span::new(start, start + run.trim_end_matches(['-', '/']).len());
    // It is no part of a longer name or number, though the dots of a range may touch it.
    let goes_on = |c: char| continues_name(c) || c == '.';
    let (head, tail) = (&text[..start], &text[date.end()..]);
    if head.ends_with(goes_on) && !head.ends_with("..")
        || tail.starts_with(goes_on) && !tail.starts_with("..")
    {
        return None;
    }
    let mut parts = date.of(text).split(if date.of(text).contains('-') { '-' } else { '/' });
    let mut number = || parts.next()?.parse::<u16>().ok();
    let is_date = match [number()?, number()?, number()?] {
        [1900..=2199, 1..=12, 1..=31] => true,
        [a @ 1..=31, b @ 1..=31, 1900..=2199] => a.min(b) <= 12,
        _ => false,
    };
    (is_date && parts.next().is_none()).then_some(date)
}

fn bare_date(site: Site<'_>, date: Span, findings: &mut Findings) -> Result<(), Error> {
    if date.start() != site.span().start() {
        return Ok(());
    }
    let written = date.of(site.source());
    let sign = if written.contains('-') { "-" } else { "/" };
    let numbers = Vec::from_iter(written.split(sign).map(|it| it.trim_start_matches('0')));
    let arithmetic = [Fix::new(date, numbers.join(&format!(" {sign} ")))];
    site.refuse(findings, &arithmetic, || {
        let text = [Fix::new(date, format_args!("'{written}'"))];
        let cause = format!("{} looks like a date, but a rule has none", quoted(written));
        let readings = [(&text[..], "for text"), (&arithmetic, "to compute")];
        ambiguity(site.source(), date, cause, date, &readings)
    })
}

fn has_third_dot(site: Site<'_>) -> bool {
    key(site.written()) == ".." && site.lexer_at(site.span().end()).peek() == Some('.')
}

/// `0...5` would end at a half.
fn three_dots(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let mut after = site.lexer_at(site.span().end());
    after.eat(|_| true);
    let (dots, fraction) =
        (after.span_from(site.span().start()), [Fix::insert(site.span().end(), "0")]);
    site.refuse(findings, &fraction, || {
        let [with, without] = ["..=", ".."].map(|sign| [Fix::new(dots, sign)]);
        let readings = [(&with[..], "with the upper bound"), (&without, "without it")];
        ambiguity(site.source(), dots, "a range has two dots", site.extent(), &readings)
    })
}

/// In `base + bonus ?? 0`, the default may be the sum's or the term's.
fn default(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let is_bare_operation = |it: Site<'_>| {
        let is_operator = matches!(it.entry().rule.meaning, Meaning::Builtin(_) | Meaning::User(_));
        is_operator && matches!(it.entry().kind, Kind::Infix | Kind::Prefix) && it.is_bare()
    };
    // Nothing stands between `??` and a sign, so `a ?? -1` has one reading.
    let is_bare_infix = |it: Site<'_>| is_bare_operation(it) && it.entry().kind == Kind::Infix;
    let [left, right] = site.pair();
    let sides = [is_bare_operation(left).then_some(left), is_bare_infix(right).then_some(right)];
    let wholes =
        Vec::from_iter(sides.into_iter().flatten().flat_map(|it| site.brackets(it.extent())));
    if wholes.is_empty() {
        return Ok(());
    }
    site.refuse(findings, &wholes, || {
        let (mut last, mut first) = (left, right);
        while is_bare_operation(last) {
            last = last.at(last.position - 1);
        }
        while is_bare_infix(first) {
            first = first.pair()[0];
        }
        let nearest = site.brackets(last.extent().join(first.extent()));
        site.ambiguity(
            "`??` beside arithmetic needs brackets",
            site.extent(),
            &[(&nearest, ""), (&wholes, "")],
        )
    })
}
