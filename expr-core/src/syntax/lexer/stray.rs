//! Explains characters and habits from other notations, which the lexer refuses.

use super::Lexer;
use crate::builtins::{self, Listed};
use crate::error::{Error, ErrorKind, Fix, quoted, shortened};
use crate::text::characters::{continues_name, is_line_end, is_raised_letter, starts_name, twin};
use crate::text::span::Span;
use alloc::{format, string::String};
use unicode_normalization::UnicodeNormalization;

/// Other languages' operators, longest first, with what to write here.
const FOREIGN_OPERATORS: [(&str, &str); 9] = [
    ("===", "=="),
    ("!==", "!="),
    ("<>", "!="),
    ("~=", "!="),
    ("=<", "<="),
    ("=>", ">="),
    (":=", "="),
    ("//", "#"),
    ("/*", "#"),
];

pub(crate) const NO_CLOSURES: &str = "a rule has no closures; write `any(t > 0 for t in list)`, `all(…)` or `[t for t in list if …]`";

/// The plain characters that one stands for, such as `n` for `ⁿ`.
fn spelled_out(c: char) -> String {
    core::iter::once(c).nfkd().map(twin).collect()
}

/// Refuses a foreign operator that reaches past `matched_end`, where the table's match ends.
pub(super) fn refuse_foreign_operator(
    start: Lexer<'_>,
    first: char,
    matched_end: usize,
) -> Result<(), Error> {
    if matches!(first, '=' | '!') && start.grammar.is_rule() {
        refuse_match_operator(start, matched_end)?;
    }
    let mut second = start;
    let may_be_foreign = matches!(first, '=' | '!' | '<' | '>' | '~' | ':' | '/')
        && second.eat(|_| true)
        && matches!(second.peek(), Some('=' | '<' | '>' | '/' | '*'));
    if may_be_foreign { foreign_operator(start, matched_end).map_or(Ok(()), Err) } else { Ok(()) }
}

/// Refuses `=~` and `!~` before a pattern.
fn refuse_match_operator(start: Lexer<'_>, matched_end: usize) -> Result<(), Error> {
    let end = start.end_of("=~").or_else(|| start.end_of("!~")).filter(|&end| end > matched_end);
    let is_pattern = |&position: &usize| {
        matches!(Lexer { position, ..start }.upcoming(), Some('\'' | '"' | '/'))
    };
    let Some(end) = end.filter(is_pattern) else { return Ok(()) };
    let span = Span::new(start.position, end);
    let cause = format!("{} is not an operator", quoted(span.of(start.text)));
    Err(Error::new(ErrorKind::UnexpectedToken, cause)
        .at(span)
        .with_hint("write `text.matches('…')`"))
}

fn foreign_operator(start: Lexer<'_>, matched_end: usize) -> Option<Error> {
    let (spelling, ours, end) = FOREIGN_OPERATORS.into_iter().find_map(|(spelling, ours)| {
        Some((spelling, ours, start.end_of(spelling).filter(|&end| end > matched_end)?))
    })?;
    let (text, span) = (start.text, Span::new(start.position, end));
    let cause = format!("`{spelling}` is not an operator");
    let error = Error::new(ErrorKind::UnexpectedToken, cause).at(span);
    Some(match spelling {
        "//" => two_slashes(error, text, span),
        "=>" if start.grammar.is_rule() && is_closure(text, span) => error.with_hint(NO_CLOSURES),
        "/*" => {
            // `1/*2` is more often a slip than a comment, and the parser explains that.
            let (comment, rest) = within_reach(&text[end..]).split_once("*/")?;
            let is_last = !comment.contains(is_line_end) && first_line(rest).trim().is_empty();
            let whole = Span::new(span.start(), end + comment.len() + 2);
            error.with_hint("a comment starts with `#` and ends with the line").with_fixes(
                is_last.then(|| Fix::new(whole, format_args!("#{}", comment.trim_end()))),
            )
        }
        _ => error.with_hint(format_args!("write `{ours}`")).with_replacement(ours),
    })
}

/// Whether `=>` follows a parameter, which opens a call's argument or comes again in the same test.
fn is_closure(text: &str, arrow: Span) -> bool {
    let head = text[..arrow.start()].trim_end();
    let (before, name) = last_word(head.strip_suffix(')').unwrap_or(head));
    let before = if head.ends_with(')') { before.strip_suffix('(') } else { Some(before) };
    let is_argument = before.and_then(|it| it.trim_end().strip_suffix('('));
    let body = within_reach(&text[arrow.end()..]);
    let words = body.split(['&', '|']).take(1).flat_map(|it| it.split(|c| !continues_name(c)));
    let comes_again = words.take_while(|word| !matches!(*word, "and" | "or")).any(|it| it == name);
    let is_method = is_argument.is_some_and(|call| last_word(call).1.contains('.'));
    let is_function =
        is_argument.is_some_and(|call| call.ends_with(continues_name)) && !body.contains(" for ");
    name.starts_with(starts_name)
        && !name.contains('.')
        && (comes_again || is_method || is_function)
}

fn first_line(text: &str) -> &str {
    text.split(is_line_end).next().unwrap_or(text)
}

/// As much as a hint looks ahead, so that a text full of mistakes still takes linear time.
fn within_reach(rest: &str) -> &str {
    rest.char_indices().nth(200).map_or(rest, |(end, _)| &rest[..end])
}

/// The name or number that a text ends with, and what stands before it.
fn last_word(text: &str) -> (&str, &str) {
    text.split_at(text.trim_end_matches(|c| continues_name(c) || c == '.').len())
}

/// `//` is Python's division, or the start of a comment.
fn two_slashes(error: Error, text: &str, slashes: Span) -> Error {
    let head = text[..slashes.start()].trim_end_matches([' ', '\t']);
    let tail = first_line(within_reach(&text[slashes.end()..]));
    let (before, left) = last_word(head);
    let after = tail.trim_start().trim_start_matches(|c| continues_name(c) || c == '.');
    let right = tail[..tail.len() - after.len()].trim_start();
    let is_prose = after.trim_start().starts_with(continues_name) || tail.trim().is_empty();
    if is_prose || left.is_empty() && !head.ends_with([')', ']']) {
        return error.with_hint("write `#` to start a comment").with_replacement("#");
    }
    // Beside a tighter operator, the nearest words are not the whole operands.
    let is_whole = !left.is_empty()
        && !right.is_empty()
        && before.trim_end().chars().next_back().is_none_or(|c| "([,;=+<>?:".contains(c))
        && after.trim_start().chars().next().is_none_or(|c| ")],;=+-<>?:#".contains(c));
    let division =
        if is_whole { format!("floor({left} / {right})") } else { "floor(… / …)".into() };
    let whole = Span::new(before.len(), slashes.end() + tail.len() - after.len());
    error
        .with_hint(format_args!(
            "write {} to divide and round down, or `#` to start a comment",
            quoted(&division)
        ))
        .with_fixes(is_whole.then(|| Fix::new(whole, division)))
        .with_fixes(right.starts_with(starts_name).then(|| Fix::new(slashes, "#")))
}

/// Refuses `f64::consts::PI`. The lexer stands after the first name.
pub(super) fn refuse_path(mut lexer: Lexer<'_>, start: usize) -> Result<(), Error> {
    let is_operator =
        |symbol: &crate::syntax::rule::Symbol| lexer.end_of(&symbol.spelling).is_some();
    if !lexer.grammar.is_standard || lexer.grammar.symbols.iter().any(is_operator) {
        return Ok(());
    }
    let mut last = None;
    while let Some(position) = lexer.end_of("::") {
        let mut ahead = Lexer { position, ..lexer };
        if !ahead.eat(starts_name) {
            break;
        }
        ahead.eat_while(continues_name);
        last = Some(ahead.span_from(position).of(lexer.text));
        lexer = ahead;
    }
    let Some(last) = last else { return Ok(()) };
    let span = lexer.span_from(start);
    Err(prefixed_name(span.of(lexer.text), last, span))
}

/// The error for another language's name, such as `Math.sin`, whose `last` part may be ours.
pub(crate) fn prefixed_name(name: &str, last: &str, span: Span) -> Error {
    let lowercase = last.to_ascii_lowercase();
    let is_ours = |name: &&str| Listed::exists(name) || builtins::constant(name).is_some();
    let cause = format!("a built-in has no prefix, as {} has", quoted(name));
    let error = Error::new(ErrorKind::UnexpectedToken, cause).at(span);
    match [last, &lowercase].into_iter().find(is_ours) {
        Some(ours) => {
            error.with_hint(format_args!("write {}", quoted(ours))).with_replacement(ours)
        }
        None if name.contains("::") => {
            let cause = format!("{} is a Rust path, which only the macros can read", quoted(name));
            Error::new(ErrorKind::UnexpectedToken, cause)
                .at(span)
                .with_hint("give it a plain name, as a variable, a constant or a function")
        }
        None => error.with_hint(format_args!("there is no built-in {}", quoted(last))),
    }
}

/// The error for `|x|`, at its first bar.
pub(crate) fn magnitude_bars(lexer: Lexer<'_>, bar: Span) -> Error {
    unexpected_character(Lexer { position: bar.start(), ..lexer })
}

pub(super) fn unexpected_character(mut lexer: Lexer<'_>) -> Error {
    let start = lexer.position;
    let c = lexer.peek().unwrap_or_default();
    lexer.eat(|_| true);
    if c == '\\' && lexer.eat_while(|c| c.is_ascii_alphabetic()) {
        return latex(lexer.span_from(start), lexer.text);
    }
    let span = lexer.span_from(start);
    let mut cause = format!("unexpected character {}", quoted(span.of(lexer.text)));
    if !c.is_ascii() {
        cause += &format!(" (U+{:04X})", c as u32);
    }
    let error = Error::new(ErrorKind::UnexpectedToken, cause).at(span);
    if !lexer.grammar.is_standard {
        return error;
    }
    let after_parameter = within_reach(&lexer.text[span.end()..]).split_once('|');
    let body = after_parameter.map_or("", |(_, body)| body.trim_start());
    if c == '|'
        && lexer.grammar.is_rule()
        && lexer.text[..start].trim_end().ends_with(['(', ','])
        && body.starts_with(|c| starts_name(c) || c == '!')
    {
        return error.with_hint(NO_CLOSURES);
    }
    match character_fix(c, lexer, span) {
        Some(fix) => {
            let advice = || format!("write {}", quoted(fix.replacement().trim()));
            error
                .with_hint(character_hint(c, lexer).map_or_else(advice, String::from))
                .with_fixes([fix])
        }
        None => error.with_optional_hint(character_hint(c, lexer).map(String::from)),
    }
}

/// `after` stands after the character.
fn character_fix(c: char, after: Lexer<'_>, span: Span) -> Option<Fix> {
    let (text, rest) = (after.text, within_reach(&after.text[span.end()..]));
    let (before, word) = last_word(&text[..span.start()]);
    let enclosed = |closer: char, open: &str, close: &str| {
        let (inner, _) = rest.split_once(closer)?;
        let whole = Span::new(span.start(), span.end() + inner.len() + closer.len_utf8());
        Some(Fix::apart(text, whole, &format!("{open}{inner}{close}")))
    };
    let is_number =
        |word: &str| word.starts_with(|c: char| c.is_ascii_digit()) && word.parse::<f64>().is_ok();
    match c {
        '∧' => Some(Fix::new(span, "&&")),
        '∨' => Some(Fix::new(span, "||")),
        '¬' => Some(Fix::apart(text, span, "not")),
        '|' => enclosed('|', "abs(", ")"),
        '⌊' => enclosed('⌋', "floor(", ")"),
        '⌈' => enclosed('⌉', "ceil(", ")"),
        '$' if text.trim_end().ends_with('$') => enclosed('$', "", ""),
        '“' if after.grammar.is_rule() => enclosed('”', "\"", "\""),
        '‘' if after.grammar.is_rule() => enclosed('’', "'", "'"),
        '\'' | '’' if is_number(word) && rest.starts_with(|c: char| c.is_ascii_digit()) => {
            Some(Fix::new(span, "_"))
        }
        '°' | 'º' if is_number(word) => {
            Some(Fix::new(Span::new(before.len(), span.end()), format_args!("radians({word})")))
        }
        '¼'..='¾' | '⅐'..='⅞' => {
            // `2½` is a sum, where `2(1/2)` would be a product.
            let (before, whole) = last_word(text[..span.start()].trim_end_matches([' ', '\u{a0}']));
            Some(match is_number(whole) {
                true => Fix::new(
                    Span::new(before.len(), span.end()),
                    format_args!("({whole} + {})", spelled_out(c)),
                ),
                false => Fix::new(span, format_args!("({})", spelled_out(c))),
            })
        }
        'º' => None,
        _ if is_raised_letter(c) => Some(Fix::apart(text, span, &format!("^{}", spelled_out(c)))),
        _ => None,
    }
}

/// What the fix, if there is one, does not say.
fn character_hint(c: char, after: Lexer<'_>) -> Option<&'static str> {
    let is_closed = |closer| within_reach(&after.text[after.position..]).contains(closer);
    Some(match c {
        '∧' => "write `&&` or `and`",
        '∨' => "write `||` or `or`",
        '|' if !is_closed('|') => "write `||` for \"or\", or `abs(…)` for a magnitude",
        '\'' | '’' if after.peek().is_some_and(|c| c.is_ascii_digit()) => {
            "separate thousands with `_`, as in `1_000`"
        }
        '“' | '”' | '‘' | '’' if after.grammar.is_rule() => {
            "text goes in straight quotes: `'…'`"
        }
        '"' | '\'' | '“' | '”' | '‘' | '’' | '`' => {
            "formulas have no strings; a name with spaces goes in backticks"
        }
        '.' if after.peek().is_some_and(starts_name) => {
            "formulas have no methods, and a dotted name has no spaces"
        }
        '$' if after.text.trim_end().ends_with('$') => "leave out LaTeX's `$` signs",
        '\\' => "LaTeX is not understood; `/` divides",
        '°' | 'º' => "angles are in radians; write `radians(…)`",
        '∛' => "write `cbrt(…)`",
        '⌊' => "write `floor(…)`",
        '⌈' => "write `ceil(…)`",
        '±' | '∓' => "choose `+` or `-`, or give both as a vector",
        '\0' | '\u{fffd}' | '\u{80}'..='¡' | '¿' => {
            "the text was probably read in the wrong encoding"
        }
        _ => return None,
    })
}

fn latex(span: Span, text: &str) -> Error {
    let command = span.of(text);
    let word = command.trim_start_matches(|c: char| !c.is_ascii_alphabetic());
    let cause = format!("{} is LaTeX, which is not understood", quoted(command));
    let error = Error::new(ErrorKind::UnexpectedToken, cause).at(span);
    let ours = match word {
        "frac" | "dfrac" | "tfrac" => return error.with_hint("write `(a) / (b)`"),
        "left" | "right" => return error.with_hint("leave it out").with_replacement(""),
        "cdot" | "times" => "*",
        "div" => "/",
        "le" | "leq" => "<=",
        "ge" | "geq" => ">=",
        "ne" | "neq" => "!=",
        _ => word,
    };
    let call = if Listed::exists(ours) { "(…)" } else { "" };
    error
        .with_hint(format_args!("write `{}{call}`", shortened(ours)))
        .with_fixes([Fix::apart(text, span, ours)])
}
