//! Vectors: `[a, b]` and `[element for i in low..high]`, and a rule's `for item in list if test`.

use super::{Action, Due, Role, Yard};
use crate::error::{Error, ErrorKind};
use crate::syntax::lexer::{Bracket, TokenKind};
use crate::syntax::rule::{Associativity, Kind, Meaning, Rule, Sign};
use crate::syntax::standard;
use crate::text::names::key;

/// Square brackets group until a comma makes them a vector.
pub(super) const ELEMENTS: Role = Role::Group(TokenKind::Close(Bracket::Square));

const FORM: &str = "write `[element for i in 0..n]`, or `sum(term for i in 1..=n)`";
const FORM_IN_RULES: &str = "write `sum(item.price for item in items if item.taxed)`";

impl Yard<'_> {
    /// Whether a vector may end here: after a comma, or in a rule with no element at all.
    pub(super) fn ends_list(&self) -> bool {
        let fewest = if self.lexer.grammar.is_rule() { 0 } else { 2 };
        matches!(self.previous.kind, TokenKind::Comma | TokenKind::Open(_))
            && self
                .stack
                .last()
                .is_some_and(|top| top.role == ELEMENTS && top.entry.count >= fewest)
    }

    /// `for` and `in` are keywords only around a name, so they can be variables too.
    pub(super) fn range_follows(&self) -> bool {
        let (text, mut ahead) = (self.lexer.text, self.lexer);
        key(self.token.span.of(text)) == "for"
            && self.is_standard()
            && ahead.next_token().is_ok_and(|token| token.kind == TokenKind::Name)
            && ahead.next_token().is_ok_and(|token| key(token.span.of(text)) == "in")
    }

    /// Reads `for name in`. The range counts its operands: the element, and then each bound.
    pub(super) fn range(&mut self) -> Result<Due, Error> {
        let is_in_list =
            matches!(self.pop_all()?, Some(Role::Arguments(_) | Role::Indices(_) | ELEMENTS));
        if !is_in_list || self.top_mut().entry.count > 0 {
            return Err(self.bad_range("`for` must be alone in square brackets or a call"));
        }
        self.advance()?;
        let meaning = if self.lexer.grammar.is_rule() { Meaning::Each } else { Meaning::None };
        self.push(Role::Range, self.entry(Kind::Range, Rule { meaning, ..Rule::NONE }, 2));
        self.advance()?;
        Ok(Due::Operand)
    }

    pub(super) fn filter_follows(&self) -> bool {
        self.lexer.grammar.is_rule()
            && self.token.span.of(self.lexer.text) == "if"
            && self
                .stack
                .iter()
                .rfind(|it| it.role != Role::Operator)
                .is_some_and(|it| it.role == Role::Range)
    }

    pub(super) fn filter(&mut self) -> Result<Due, Error> {
        self.pop_all()?;
        if core::mem::replace(&mut self.top_mut().entry.count, 3) == 3 {
            return Err(self.bad_range("a `for` has one `if`; join conditions with `and`"));
        }
        Ok(Due::Operand)
    }

    pub(super) fn upper_bound(&mut self, is_inclusive: bool) -> Result<Due, Error> {
        if self.lexer.grammar.is_rule() {
            let meaning = Meaning::OfRules(Sign::Range { is_inclusive });
            let associativity = Associativity::NonChaining;
            return self.infix(Rule { precedence: standard::RANGE, associativity, meaning });
        }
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
        if self.top_mut().entry.count < 3 && !self.lexer.grammar.is_rule() {
            return Err(self.bad_range("`..` and the upper bound are missing"));
        }
        self.pop(Action::PopComplete)
    }

    pub(super) fn bad_range(&self, cause: &str) -> Error {
        let form = if self.lexer.grammar.is_rule() { FORM_IN_RULES } else { FORM };
        Error::new(ErrorKind::InvalidVector, cause).at(self.token.span).with_hint(form)
    }
}
