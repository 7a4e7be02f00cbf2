//! The functions and words that only rules have.

use super::operations::{Operation, Reduction};
use super::step::Literal;
use crate::builtins::{BUILTIN_PREFIX, Listed};
use crate::error::{Error, ErrorKind, quoted};
use crate::resolve::hints::with_meant;
use crate::syntax::lexer::NO_CLOSURES;
use crate::text::{names::key, span::Span};
use alloc::string::String;

pub(super) struct Word {
    pub(super) name: &'static str,
    pub(super) parameters: &'static str,
    pub(super) operation: Operation,
    #[cfg_attr(not(feature = "editor"), expect(dead_code))]
    pub(super) help: &'static str,
}

const fn word(
    name: &'static str,
    parameters: &'static str,
    operation: Operation,
    help: &'static str,
) -> Word {
    Word { name, parameters, operation, help }
}

pub(super) const FUNCTIONS: &[Word] = &[
    word("len", "x", Operation::Length, "the number of characters, elements or keys"),
    word("size", "x", Operation::Length, "the number of characters, elements or keys"),
    word("contains", "whole, part", Operation::Contains, "whether the part is in it"),
    word("starts_with", "text, start", Operation::StartsWith, "whether it starts so"),
    word("ends_with", "text, end", Operation::EndsWith, "whether it ends so"),
    word("lower", "text", Operation::Lower, "the text in lower case"),
    word("upper", "text", Operation::Upper, "the text in upper case"),
    word("trim", "text", Operation::Trim, "the text without blanks at its ends"),
    #[cfg(feature = "regex")]
    word(
        "matches",
        "text, pattern",
        Operation::Matches,
        "whether a regular expression is found in it",
    ),
    word("has", "x", Operation::Has, "whether x is neither missing nor null"),
    word("any", "list", Operation::Reduce(Reduction::Any), "whether some element is true"),
    word("all", "list", Operation::Reduce(Reduction::All), "whether every element is true"),
    word("div", "a, b", Operation::Div, "the quotient, without its fraction"),
    word("int", "x", Operation::Int, "x without its fraction; of a bool, 1 or 0"),
];

/// What other rule languages call our functions, without case and underscores.
const OTHER_NAMES: &[(&[&str], &str)] = &[
    (&["length", "count"], "len"),
    (&["includes", "containskey", "haskey"], "contains"),
    (&["tolowercase", "tolower", "lowercase", "lowerascii"], "lower"),
    (&["touppercase", "toupper", "uppercase", "upperascii"], "upper"),
    (&["strip"], "trim"),
    (&["hasprefix", "beginswith"], "starts_with"),
    (&["hassuffix"], "ends_with"),
    (&["ismatch", "regexmatches"], "matches"),
    (&["defined", "isdefined", "issome"], "has"),
];

/// What to write for their functions that we lack.
const MISSING: &[(&[&str], &str)] = &[
    (&["exists", "some", "every", "none", "map", "filter"], NO_CLOSURES),
    (&["isempty", "empty"], "write `len(…) == 0`"),
    (&["coalesce", "ifnull", "nvl", "unwrapor", "orvalue"], "write `a ?? b`"),
    (&["isnull", "isnone"], "write `a == null`"),
    (&["fact", "factorial"], "write `builtin.factorial(n)`"),
];

/// The error for a function that another rule language has.
pub(super) fn foreign_function(name: &str, span: Span) -> Option<Error> {
    let folded = folded(name);
    let look_up = |table: &[(&[&str], &'static str)]| {
        table.iter().find(|(names, _)| names.contains(&&*folded)).map(|&(_, ours)| ours)
    };
    let cause = alloc::format!("unknown function {}", quoted(name));
    let error = Error::new(ErrorKind::UnknownFunction, cause).at(span);
    match look_up(OTHER_NAMES) {
        Some(ours) => Some(with_meant(error, ours)),
        None => look_up(MISSING).map(|advice| error.with_hint(advice)),
    }
}

pub(super) const LITERALS: [(&str, Literal<&str>); 3] =
    [("true", Literal::Bool(true)), ("false", Literal::Bool(false)), ("null", Literal::Null)];

/// The literal that a name is, unless it is `written` in backticks.
pub(super) fn literal(written: &str) -> Option<Literal<&'static str>> {
    LITERALS.iter().find(|(word, _)| *word == written).map(|&(_, literal)| literal)
}

/// A built-in's name without what does not count: case and underscores.
pub(super) fn folded(name: &str) -> String {
    key(name.strip_prefix(BUILTIN_PREFIX).unwrap_or(name)).replace('_', "").to_ascii_lowercase()
}

pub(super) fn function(folded: &str) -> Option<&'static Word> {
    FUNCTIONS.iter().find(|word| word.name.bytes().filter(|&byte| byte != b'_').eq(folded.bytes()))
}

pub(super) fn is_builtin(name: &str) -> bool {
    let folded = folded(name);
    function(&folded).is_some() || Listed::exists(&folded) || Listed::exists(name)
}
