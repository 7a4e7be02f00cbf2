//! Vectors: `[a, b]`, and `[element for i in low..high]`.

use super::{Action, Due, Role, Yard};
use crate::error::{Error, ErrorKind};
use crate::syntax::lexer::{Bracket, TokenKind};
use crate::syntax::rule::{Kind, Meaning, Rule};
use crate::text::names::key;

/// Square brackets group until a comma makes them a vector.
pub(super) const ELEMENTS: Role = Role::Group(TokenKind::Close(Bracket::Square));

const FORM: &str = "write `[element for i in 0..n]`, or `sum(term for i in 1..=n)`";

impl Yard<'_> {
    /// Whether a vector of two elements or more has a comma after its last.
    pub(super) fn ends_in_comma(&self) -> bool {
        self.previous.kind == TokenKind::Comma
            && self.stack.last().is_some_and(|top| top.role == ELEMENTS && top.entry.count > 1)
    }

    /// `for` and `in` are keywords only around a name, so they can be variables too.
    pub(super) fn range_follows(&self) -> bool {
        let (text, mut ahead) = (self.lexer.text, self.lexer);
        let mut next_name =
            || ahead.next_token().ok().filter(|token| token.kind == TokenKind::Name);
        key(self.token.span.of(text)) == "for"
            && self.is_standard()
            && next_name().is_some()
            && next_name().is_some_and(|token| key(token.span.of(text)) == "in")
    }

    /// Reads `for name in`. The range counts its operands: the element, and then each bound.
    pub(super) fn range(&mut self) -> Result<Due, Error> {
        let is_in_list = matches!(self.pop_all()?, Some(Role::Arguments(_) | ELEMENTS));
        if !is_in_list || self.top_mut().entry.count > 0 {
            return Err(self.bad_range("`for` must be alone in square brackets or a call"));
        }
        self.advance()?;
        self.push(Role::Range, self.entry(Kind::Range, Rule::NONE, 2));
        self.advance()?;
        Ok(Due::Operand)
    }

    pub(super) fn upper_bound(&mut self, is_inclusive: bool) -> Result<Due, Error> {
        if self.pop_all()? != Some(Role::Range) || self.top_mut().entry.count > 2 {
            return Err(self.bad_range("`..` stands only between the bounds of a `for`"));
        }
        let range = &mut self.top_mut().entry;
        range.count = 3;
        range.rule.meaning = if is_inclusive { Meaning::Inclusive } else { Meaning::None };
        self.report(Action::Separate);
        Ok(Due::Operand)
    }

    pub(super) fn close_range(&mut self) -> Result<(), Error> {
        if self.top_mut().entry.count < 3 {
            return Err(self.bad_range("`..` and the upper bound are missing"));
        }
        self.pop(Action::PopComplete)
    }

    #[cold]
    pub(super) fn bad_range(&self, cause: &str) -> Error {
        Error::new(ErrorKind::InvalidVector, cause).at(self.token.span).with_hint(FORM)
    }
}
