//! Fields and methods after any operand, which macros and rules have: `cells[i].mass()`.

use super::{Action, Due, Role, Yard};
use crate::error::{Error, ErrorKind};
use crate::syntax::entry::Entry;
use crate::syntax::grammar::Dialect;
use crate::syntax::lexer::{Bracket, TokenKind};
use crate::syntax::rule::{Kind, Meaning, Rule, Sign};
use crate::syntax::standard::FIELD;
use crate::text::span::Span;

impl Yard<'_> {
    pub(super) fn member(&mut self) -> Result<Due, Error> {
        self.pop_tighter(FIELD)?;
        let is_optional = self.text_of(self.token).starts_with('?');
        let start = self.token.span.start() + 1 + usize::from(is_optional);
        let span = Span::new(start, self.token.span.end());
        if self.lexer.upcoming() != Some('(') || self.bracket_starts_line(self.token) {
            let meaning =
                if is_optional { Meaning::OfRules(Sign::FieldOrNull) } else { FIELD.meaning };
            let entry = self.entry(Kind::Postfix, Rule { meaning, ..FIELD }, 1);
            self.write(Entry { span, ..entry }, Action::Write);
            return Ok(Due::Operator);
        } else if is_optional {
            return Err(self
                .here(ErrorKind::UnexpectedToken, "`?.` reads a field, and calls nothing")
                .with_hint("write `.`, and `??` after the call for a default")
                .with_replacement(&self.text_of(self.token)[1..]));
        }
        let rule = Rule { meaning: Meaning::Method, ..Rule::NONE };
        self.push(Role::Function, Entry::new(Kind::Call, rule, span, 1));
        self.advance()?;
        self.open(Role::Arguments(TokenKind::Close(Bracket::Round)), Rule::NONE)
    }

    /// Whether the operand before a `[` may be a list of the program's.
    pub(super) fn follows_member(&self) -> bool {
        let is_member = |last: &Entry| {
            matches!(last.rule.meaning, Meaning::Field | Meaning::Method)
                || last.kind == Kind::Call && last.name(self.lexer.text).contains(['.', ':'])
        };
        match self.lexer.grammar.dialect {
            Dialect::Formula => false,
            Dialect::Macro => self.output.last().is_some_and(is_member),
            Dialect::Rule => true,
        }
    }
}
