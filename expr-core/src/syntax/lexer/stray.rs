//! Explains characters and habits from other notations, which the lexer refuses.

use super::Lexer;
use crate::builtins::{self, Listed};
use crate::error::{Error, ErrorKind, quoted, shortened};
use crate::text::characters::{continues_name, is_raised_letter, starts_name, twin};
use crate::text::span::Span;
use alloc::{format, string::String};
use unicode_normalization::UnicodeNormalization;

/// Other languages' operators, longest first, with what to write here.
const FOREIGN_OPERATORS: [(&str, &str); 9] = [
    ("===", "write `==`"),
    ("!==", "write `!=`"),
    ("<>", "write `!=`"),
    ("~=", "write `!=`"),
    ("=<", "write `<=`"),
    ("=>", "write `>=`"),
    (":=", "write `=`"),
    ("//", "to divide and round down, or `#` to start a comment"),
    ("/*", "a comment starts with `#` and ends with the line"),
];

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
    let mut second = start;
    let may_be_foreign = matches!(first, '=' | '!' | '<' | '>' | '~' | ':' | '/')
        && second.eat(|_| true)
        && matches!(second.peek(), Some('=' | '<' | '>' | '/' | '*'));
    if may_be_foreign { foreign_operator(start, matched_end).map_or(Ok(()), Err) } else { Ok(()) }
}

fn foreign_operator(start: Lexer<'_>, matched_end: usize) -> Option<Error> {
    let (spelling, hint, end) = FOREIGN_OPERATORS.into_iter().find_map(|(spelling, hint)| {
        Some((spelling, hint, start.end_of(spelling).filter(|&end| end > matched_end)?))
    })?;
    let span = Span::new(start.position, end);
    let hint = match spelling {
        "//" => format!("write `{}` {hint}", floor_division(start.text, span)),
        // `1/*2` is more often a slip than a comment, and the parser explains that.
        "/*" if !within_reach(&start.text[end..]).contains("*/") => return None,
        _ => hint.into(),
    };
    let cause = format!("`{spelling}` is not an operator");
    Some(Error::new(ErrorKind::UnexpectedToken, cause).at(span).with_hint(hint))
}

/// As much as a hint looks ahead, so that a text full of mistakes still takes linear time.
fn within_reach(rest: &str) -> &str {
    rest.char_indices().nth(200).map_or(rest, |(end, _)| &rest[..end])
}

fn floor_division(text: &str, operator: Span) -> String {
    let is_apart = |c: char| !continues_name(c) && c != '.';
    let left = text[..operator.start()].trim_end().rsplit(is_apart).next();
    let right = text[operator.end()..].trim_start().split(is_apart).next();
    let left = shortened(left.filter(|word| !word.is_empty()).unwrap_or("…"));
    let right = shortened(right.filter(|word| !word.is_empty()).unwrap_or("…"));
    format!("floor({left} / {right})")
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
    Err(prefixed_name(span.of(lexer.text), last).at(span))
}

/// The error for another language's name, such as `Math.sin`, whose `last` part may be ours.
pub(crate) fn prefixed_name(name: &str, last: &str) -> Error {
    let lowercase = last.to_ascii_lowercase();
    let hint = if Listed::exists(last) || builtins::constant(last).is_some() {
        format!("write {}", quoted(last))
    } else if builtins::constant(&lowercase).is_some() {
        format!("write {}", quoted(&lowercase))
    } else {
        if name.contains("::") {
            let cause = format!("{} is a Rust path, which only the macros can read", quoted(name));
            return Error::new(ErrorKind::UnexpectedToken, cause)
                .with_hint("give it a plain name, as a variable, a constant or a function");
        }
        format!("there is no built-in {}", quoted(last))
    };
    let cause = format!("a built-in has no prefix, as {} has", quoted(name));
    Error::new(ErrorKind::UnexpectedToken, cause).with_hint(hint)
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
    let hint = lexer.grammar.is_standard.then(|| character_hint(c, lexer)).flatten();
    Error::new(ErrorKind::UnexpectedToken, cause).at(span).with_optional_hint(hint)
}

/// `after` stands after the character.
fn character_hint(c: char, after: Lexer<'_>) -> Option<String> {
    let hint = match c {
        '&' | '∧' => "write `&&` or `and`",
        '∨' => "write `||` or `or`",
        '¬' => "write `not`",
        '|' => {
            return Some(match within_reach(&after.text[after.position..]).split_once('|') {
                Some((inner, _)) => format!("write `abs({})`", shortened(inner.trim())),
                None => "write `||` for \"or\", or `abs(…)` for a magnitude".into(),
            });
        }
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
        '¼'..='¾' | '⅐'..='⅞' => return Some(format!("write `({})`", spelled_out(c))),
        _ if is_raised_letter(c) => return Some(format!("write `^{}`", spelled_out(c))),
        _ => return None,
    };
    Some(hint.into())
}

fn latex(span: Span, text: &str) -> Error {
    let command = span.of(text);
    let word = command.trim_start_matches(|c: char| !c.is_ascii_alphabetic());
    let hint = match word {
        "frac" | "dfrac" | "tfrac" => "write `(a) / (b)`".into(),
        "cdot" | "times" => "write `*`".into(),
        "div" => "write `/`".into(),
        "le" | "leq" => "write `<=`".into(),
        "ge" | "geq" => "write `>=`".into(),
        "ne" | "neq" => "write `!=`".into(),
        "left" | "right" => "leave it out".into(),
        _ if Listed::exists(word) => format!("write `{word}(…)`"),
        _ => format!("write {}", quoted(word)),
    };
    let cause = format!("{} is LaTeX, which is not understood", quoted(command));
    Error::new(ErrorKind::UnexpectedToken, cause).at(span).with_hint(hint)
}
