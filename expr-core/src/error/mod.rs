//! The one error type: a kind, a cause in words, a place and a likely fix.

mod findings;
mod fix;
pub(crate) mod limits;
mod render;
mod source;
mod suggestion;
mod upgrade;

pub(crate) use findings::Findings;
pub use fix::Fix;
pub(crate) use render::{Shortened, counted, elided, listed, quoted, shortened};
pub(crate) use source::{Origin, Place, Source};
#[cfg(feature = "rules")]
pub(crate) use suggestion::{LONGEST_MISTYPED, slips};
pub(crate) use suggestion::{did_you_mean, nearest, suggestion};
pub(crate) use upgrade::Upgraded;

use crate::text::span::Span;
use alloc::{boxed::Box, string::String, string::ToString, vec::Vec};
use core::{fmt, ops::Range};
use render::Excerpt;

/// What went wrong, for programs that treat some mistakes specially.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The text holds no formula, or only bindings.
    Empty,
    /// A character or symbol that the language lacks, or that cannot stand here: `$`, `<>`.
    UnexpectedToken,
    /// A malformed literal, or one that no float holds: `1.2.3`, `1e999`, `1e-999`.
    InvalidNumber,
    /// An operand or argument is missing: `1 +`.
    MissingOperand,
    /// Two operands stand side by side: `x y`.
    MissingOperator,
    /// A bracket or quote is not closed, not opened, or closed by another kind.
    UnbalancedBracket,
    /// A `?` without its `:`, or the reverse.
    IncompleteConditional,
    /// A malformed `let`.
    InvalidBinding,
    /// Readers disagree on what the text means: `1/2x`, `a < b < c`, `min(x, 12,500)`.
    Ambiguous,
    /// A call to a function that does not exist.
    UnknownFunction,
    /// A name that is not among the parameters.
    UnknownVariable,
    /// A call with the wrong number of arguments.
    ArgumentCount,
    /// A subscript on something that is no array, a bad literal index, or a vector where one number is due.
    InvalidSubscript,
    /// A derivative that cannot be taken.
    NoDerivative,
    /// A parameter, constant, function or operator was declared badly.
    InvalidDeclaration,
    /// The wrong number of values, columns or partials was passed.
    ValueCount,
    /// No value was passed for a variable, or a rule's result needs one that is missing or null.
    MissingValue,
    /// A value was passed for a name that the formula reads as a constant.
    ValueForConstant,
    /// Columns differ in length.
    ColumnLength,
    /// The formula is too long, too deep or too large for what was asked of it.
    LimitExceeded,
    /// Bytes are neither UTF-8 nor marked UTF-16.
    Encoding,
    /// Native code cannot be made on this machine.
    Unsupported,
    /// A name defined twice or in terms of itself, or an equation for a parameter.
    InvalidDefinition,
    /// Vectors differ in length, nest, or have a length or bounds that are not known.
    InvalidVector,
    /// A function or comparison that the formula's number type does not have.
    WrongNumberType,
    /// A rule gives an operation a value of a type that it does not take: `country > 5`.
    TypeMismatch,
    /// A rule compares NaN, or its integer overflows, is divided by 0 or does not fit where it is due.
    Arithmetic,
    /// A rule's regular expression is malformed.
    InvalidPattern,
    /// A rule called a function of yours, whose error is the [`source`](core::error::Error::source).
    FunctionFailed,
}

/// Any failure of this crate.
///
/// `{}` prints one line with the cause, the position and any hint. `{:#}` draws a caret under
/// the text.
///
/// ```
/// let error = expr_core::Expr::parse("3 + sinn(x)").unwrap_err();
/// assert_eq!(error.span(), Some(4..8));
/// assert_eq!(error.to_string(), "unknown function `sinn` at column 5: did you mean `sin`?");
/// assert_eq!(
///     format!("{error:#}"),
///     "unknown function `sinn`\n  3 + sinn(x)\n      ^^^^ did you mean `sin`?"
/// );
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    cause: String,
    hint: Option<String>,
    fixes: Vec<Fix>,
    span: Option<Span>,
    excerpt: Option<Excerpt>,
    origin: Option<String>,
    /// Whether a `Source` has claimed it.
    is_owned: bool,
    #[cfg(feature = "rules")]
    source: Option<Foreign>,
}

/// The error of a user's function.
#[cfg(feature = "rules")]
#[derive(Clone)]
struct Foreign(crate::text::Shared<dyn core::error::Error + Send + Sync>);

#[cfg(feature = "rules")]
const _: () = {
    impl PartialEq for Foreign {
        fn eq(&self, other: &Self) -> bool {
            self.0.to_string() == other.0.to_string()
        }
    }

    impl Eq for Foreign {}

    // It is only ever read, so `Error` keeps these.
    impl core::panic::UnwindSafe for Foreign {}
    impl core::panic::RefUnwindSafe for Foreign {}
};

impl Error {
    /// The kind of mistake.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The bytes of the text that are at fault, if the mistake has a place.
    pub fn span(&self) -> Option<Range<usize>> {
        self.0.span.map(Span::range)
    }

    /// The cause alone, without position or hint, for programs that mark the place themselves.
    pub fn message(&self) -> &str {
        &self.0.cause
    }

    /// What to write instead, in words.
    pub fn hint(&self) -> Option<&str> {
        self.0.hint.as_deref()
    }

    /// The changes that the hint spells out. Of a text with several readings there is one for each.
    pub fn fixes(&self) -> &[Fix] {
        &self.0.fixes
    }

    /// Which text the [`span`](Self::span) lies in, if it is not the formula itself:
    /// `"Parser::define"`, or the name of an equation in a table.
    pub fn origin(&self) -> Option<&str> {
        self.0.origin.as_deref()
    }

    /// User text must pass through [`quoted`] or [`shortened`] on its way into a cause or hint.
    #[cold]
    pub(crate) fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self(Box::new(Details {
            kind,
            cause: cause.to_string(),
            hint: None,
            fixes: Vec::new(),
            span: None,
            excerpt: None,
            origin: None,
            is_owned: false,
            #[cfg(feature = "rules")]
            source: None,
        }))
    }

    pub(crate) fn at(mut self, span: Span) -> Self {
        self.0.span = Some(span);
        self
    }

    /// Gives the error this place unless it has one.
    pub(crate) fn or_at(mut self, span: Span) -> Self {
        self.0.span.get_or_insert(span);
        self
    }

    pub(crate) fn with_hint(self, hint: impl fmt::Display) -> Self {
        self.with_optional_hint(Some(hint.to_string()))
    }

    pub(crate) fn with_fixes(mut self, fixes: impl IntoIterator<Item = Fix>) -> Self {
        self.0.fixes.extend(fixes);
        self
    }

    /// Adds the fix that replaces the error's own place.
    pub(crate) fn with_replacement(self, replacement: impl fmt::Display) -> Self {
        let fix = self.0.span.map(|span| Fix::new(span, replacement));
        self.with_fixes(fix)
    }

    pub(crate) fn with_optional_hint(mut self, hint: Option<String>) -> Self {
        self.0.hint = hint;
        self
    }

    #[cfg(feature = "rules")]
    pub(crate) fn with_source(mut self, source: Box<dyn core::error::Error + Send + Sync>) -> Self {
        self.0.source = Some(Foreign(source.into()));
        self
    }

    /// Keeps the part of `text` that the caret is drawn under.
    pub(crate) fn within(mut self, text: &str) -> Self {
        self.0.excerpt = self.0.span.map(|span| Excerpt::new(text, span));
        self
    }

    /// The line and column, both from 1.
    pub(crate) fn position(&self) -> Option<(usize, usize)> {
        self.0.excerpt.as_ref().map(|excerpt| (excerpt.line, excerpt.column))
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Error")
            .field("kind", &self.kind())
            .field("span", &self.span())
            .field("message", &self.one_line())
            .finish()
    }
}

impl core::error::Error for Error {
    #[cfg(feature = "rules")]
    fn source(&self) -> Option<&(dyn core::error::Error + 'static)> {
        self.0.source.as_ref().map(|source| &*source.0 as _)
    }
}
