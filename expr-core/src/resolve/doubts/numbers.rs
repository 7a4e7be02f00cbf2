//! Numbers that are not what they look like: `12,500`, `15%-3`, `41 [mV]`, `1e-400`, `5..1`.

use super::site::{Site, ambiguity};
use super::survey::Part;
use crate::error::{Error, ErrorKind, Findings, Fix, quoted};
use crate::resolve::number::{plain_digits, scientific};
use crate::resolve::scope::Constant;
use crate::syntax::lexer::{Bracket, Token, TokenKind};
use crate::syntax::rule::{Kind, Meaning};
use crate::syntax::shunting_yard::{are_thousands, hundredths, thousands_or_arguments};
use crate::text::characters::twin;
use crate::text::{names::key, span::Span};
use alloc::{format, string::String, vec::Vec};

/// The most tokens in a unit.
const LONGEST_UNIT: usize = 24;

pub(super) fn literal(site: Site<'_>, value: f64, findings: &mut Findings) -> Result<(), Error> {
    // A rule's integers are exact, and its floats round as those of other rule languages do.
    if site.is_rule() {
        return Ok(());
    }
    let (written, is_postfix) = (site.written(), site.linked.text.is_postfix);
    let (float, bits) = precision(site);
    if value == 0.0 && written != "0" && (site.is_single() || !is_postfix) && has_underflowed(site)
    {
        let zero = [Fix::new(site.span(), "0.0")];
        return site.refuse(findings, &zero, || {
            let cause = format!("{} is too small for {float}, and would be 0", quoted(written));
            Error::new(ErrorKind::InvalidNumber, cause)
                .at(site.span())
                .with_hint("write `0.0`, or scale the formula's units")
                .with_fixes(zero.clone())
        });
    }
    let linker = site.review.linker;
    if is_postfix {
        Ok(())
    } else if site.review.has_odd_names
        && (linker.inputs.table.contains(written) || linker.scope.constants.contains(written))
    {
        spelled_as_name(site, findings)
    } else if value >= (1_u64 << bits) as f64
        && is_rounded_integer(site, value)
        && !site.is(Part::Bound)
    {
        rounded_integer(site, value, findings)
    } else {
        Ok(())
    }
}

/// The float's name, and the bits of its significand.
fn precision(site: Site<'_>) -> (&'static str, u32) {
    if site.is_single() { ("f32", f32::MANTISSA_DIGITS) } else { ("f64", f64::MANTISSA_DIGITS) }
}

fn digits_of(site: Site<'_>) -> String {
    plain_digits(site.written(), &site.review.linker.grammar.suffixes)
}

fn has_underflowed(site: Site<'_>) -> bool {
    let digits = digits_of(site);
    !digits.contains(['x', 'X']) && scientific(&digits).0.contains(|digit| digit != '0')
}

/// Whether a whole number is neither the float that it becomes nor how that float prints.
fn is_rounded_integer(site: Site<'_>, value: f64) -> bool {
    let digits = digits_of(site);
    if let Some((_, hexadecimal)) = digits.split_once(['x', 'X']) {
        let significant = u128::from_str_radix(hexadecimal.trim_end_matches('0'), 16);
        let bits = |whole: u128| 128 - whole.leading_zeros() - whole.trailing_zeros();
        return significant.map_or(true, |whole| bits(whole) > precision(site).1);
    }
    let shortest = if site.is_single() { format!("{}", value as f32) } else { format!("{value}") };
    let whole = digits.trim_start_matches('0');
    whole.bytes().all(|byte| byte.is_ascii_digit())
        && whole != shortest
        && whole != format!("{value:.0}")
}

fn rounded_integer(site: Site<'_>, value: f64, findings: &mut Findings) -> Result<(), Error> {
    let (float, bits) = precision(site);
    let cause = format!("{} would become {value:.0} in {float}", quoted(site.written()));
    let error = Error::new(ErrorKind::InvalidNumber, cause).at(site.span());
    let is_hexadecimal = digits_of(site).contains(['x', 'X']);
    let nearest =
        if is_hexadecimal { format!("{value:.1}") } else { format!("{}.0", site.written()) };
    let fix = [Fix::new(site.span(), &nearest)];
    site.refuse(findings, &fix, || {
        // As a mask, the nearest float would only give NaN.
        if site.is(Part::Mask) {
            return error.with_hint(format_args!(
                "bit operations take numbers below 2^{bits}; a rule has exact integers"
            ));
        }
        let hint = format!("write {} if the nearest float will do", quoted(&nearest));
        error.with_hint(hint).with_fixes(fix.clone())
    })
}

fn spelled_as_name(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let written = site.written();
    let other_spelling = match written.find(['x', 'X']) {
        _ if written.contains('_') => written.replace('_', ""),
        _ if written.bytes().all(|byte| byte.is_ascii_digit()) => format!("{written}.0"),
        Some(1) if written.starts_with('0') => format!("0x0{}", &written[2..]),
        _ if written == "∞" => "(1/0)".into(),
        _ => format!("0{written}"),
    };
    let [name, number] =
        [format!("`{written}`"), other_spelling].map(|it| [Fix::new(site.span(), it)]);
    site.refuse(findings, &number, || {
        let cause = format!("{} is a number, and a name too", quoted(written));
        site.ambiguity(
            cause,
            site.span(),
            &[(&name, "in backticks for the name"), (&number, "for the number")],
        )
    })
}

/// A parser's constant that `f32` would make 0 or infinite.
pub(super) fn narrowed_constant(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let name = site.linked.text.name(site.position);
    let values = match site.review.linker.scope.constants.get(name) {
        Some(Constant::Number(value)) => core::slice::from_ref(value),
        Some(Constant::Vector(values)) => values,
        None => &[],
    };
    let is_lost = |&&value: &&f64| {
        value.is_finite() && value != 0.0 && (value as f32 == 0.0 || (value as f32).is_infinite())
    };
    let Some(value) = values.iter().find(is_lost) else { return Ok(()) };
    site.refuse(findings, &[], || {
        let cause = format!("{} holds {value:e}, which is out of the range of f32", quoted(name));
        Error::new(ErrorKind::InvalidNumber, cause)
            .at(site.span())
            .with_hint("scale the formula's units")
    })
}

/// A comma with no space says something only in a list where another comma has one.
pub(super) fn thousands(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    if site.entry().count < 3 {
        return Ok(());
    }
    let (operands, text) = (site.operands(), site.source());
    let gap = |pair: &[Site<'_>]| {
        text.get(pair[0].extent().end()..pair[1].extent().start()).unwrap_or_default()
    };
    let is_comma = |c: char| twin(c) == ',';
    if !operands.windows(2).map(gap).any(|gap| gap.contains(is_comma) && !gap.ends_with(is_comma)) {
        return Ok(());
    }
    let mut reported_to = 0;
    for pair in operands.windows(2).filter(|pair| gap(pair).chars().map(twin).eq([','])) {
        let (Some(left), right) = (pair[0].last_number(), pair[1].first_entry()) else { continue };
        let touches =
            right.entry().kind == Kind::Number && right.span().start() == pair[1].extent().start();
        if touches
            && left.span().start() >= reported_to
            && are_thousands(left.written(), right.written())
        {
            let comma = Span::new(left.span().end(), right.span().start());
            let error = thousands_or_arguments(site.lexer_at(0), left.span(), comma);
            let arguments = [error.fixes()[1].clone()];
            reported_to = arguments[0].span().end;
            site.refuse(findings, &arguments, || error)?;
        }
    }
    Ok(())
}

/// Only the spacing of `15 % -3` says that the sign belongs to a divisor.
pub(super) fn per_cent(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let (text, operator, mut ahead) =
        (site.source(), site.span(), site.lexer_at(site.span().end()));
    if key(site.written()) != "%" || !matches!(ahead.upcoming(), Some('+' | '-')) {
        return Ok(());
    }
    let (Some(number), Ok(Token { kind: TokenKind::Symbol(row), span: sign })) =
        (site.pair()[0].last_number(), ahead.next_token())
    else {
        return Ok(());
    };
    ahead.skip_blanks();
    let gaps = [
        &text[number.span().end()..operator.start()],
        &text[operator.end()..sign.start()],
        &text[sign.end()..ahead.position],
    ];
    let is_users = ahead
        .grammar
        .symbol(row)
        .prefix
        .is_some_and(|rule| matches!(rule.meaning, Meaning::User(_)));
    if is_users || gaps.map(|gap| gap.contains(char::is_whitespace)) == [true, true, false] {
        return Ok(());
    }
    let comments: String = gaps.into_iter().filter(|gap| key(gap).contains('#')).collect();
    let spaced = format!(" {} {}{}", site.written(), comments.trim_start(), sign.of(text));
    let remainder = [Fix::new(Span::new(number.span().end(), ahead.position), spaced)];
    site.refuse(findings, &remainder, || {
        let share = [hundredths(text, number.span(), operator)];
        let shown = number.span().join(site.pair()[1].extent());
        site.ambiguity(
            "`%` may be per cent, or the remainder",
            shown,
            &[(&share, "for per cent"), (&remainder, "for the remainder")],
        )
    })
}

/// `41 [mV]` would be a product.
pub(super) fn unit(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let (text, ahead) = (site.source(), site.lexer_at(site.span().start()));
    let bracket = match ahead.upcoming() {
        Some('[') => Bracket::Square,
        Some('{') => Bracket::Curly,
        _ => return Ok(()),
    };
    let Some(number) = site.pair()[0].last_number() else { return Ok(()) };
    let tokens: Vec<Token> = ahead.tokens().flatten().take(LONGEST_UNIT).collect();
    let Some(end) = tokens.iter().position(|it| it.kind == TokenKind::Close(bracket)) else {
        return Ok(());
    };
    let fits = |pair: &[Token]| match (pair[1].kind, &*key(pair[1].span.of(text))) {
        (TokenKind::Symbol(_), "-") => pair[0].span.of(text) == "^",
        (TokenKind::Symbol(_), sign) => matches!(sign, "*" | "/" | "^" | "%"),
        (TokenKind::Open(_), _) => {
            pair[0].kind != TokenKind::Name || pair[0].span.end() < pair[1].span.start()
        }
        (kind, _) => matches!(
            kind,
            TokenKind::Name | TokenKind::Number | TokenKind::Superscript | TokenKind::Close(_)
        ),
    };
    if !tokens[..end].windows(2).all(fits)
        || tokens[..end].iter().all(|it| it.kind != TokenKind::Name)
    {
        return Ok(());
    }
    let unit = tokens[0].span.join(tokens[end].span);
    let sign = if number.span().end() == unit.start() { " * " } else { "* " };
    let product = [Fix::insert(unit.start(), sign)];
    site.refuse(findings, &product, || {
        let cause = format!("{} may be a unit, or a factor", quoted(unit.of(text)));
        let alone = [Fix::new(Span::new(number.span().end(), unit.end()), "")];
        let readings = [(&alone[..], "without the unit"), (&product, "for a product")];
        ambiguity(text, unit, cause, number.span().join(unit), &readings)
    })
}

pub(super) fn falling_range(site: Site<'_>, findings: &mut Findings) -> Result<(), Error> {
    let [first, second] = site.pair();
    let Some((high, low)) = first.literal().zip(second.literal()).filter(|(high, low)| high > low)
    else {
        return Ok(());
    };
    let bounds = first.extent().join(second.extent());
    let empty = [Fix::new(bounds, "0..0")];
    site.refuse(findings, &empty, || {
        let rising = [Fix::new(first.extent(), low), Fix::new(second.extent(), high)];
        let cause = format!("the range from {high} down to {low} would be empty");
        let readings = [(&rising[..], "to count upward"), (&empty, "for no turns")];
        ambiguity(site.source(), bounds, cause, bounds, &readings)
    })
}
