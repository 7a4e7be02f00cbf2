//! Statements: `let`, definitions, and where each ends.

use super::{Action, Due, Role, Yard};
use crate::builtins::Listed;
use crate::error::{Error, ErrorKind};
use crate::syntax::entry::{Entry, Head};
use crate::syntax::lexer::{Lexer, Token, TokenKind};
use crate::syntax::rule::{Kind, Meaning, Rule};
use crate::text::characters::is_line_end;
use crate::text::{names::key, span::Span};

#[derive(Default)]
pub(super) struct Statements {
    /// Where in the output the statement being read starts.
    pub(super) start: usize,
    pub(super) has_result: bool,
    pub(super) has_definition: bool,
}

impl Yard<'_> {
    /// `let` is a keyword only before a name, so it can be a variable too.
    pub(super) fn binding_follows(&self) -> bool {
        let mut ahead = self.lexer;
        let starts_binding = |kind| matches!(kind, TokenKind::Name | TokenKind::Equals);
        key(self.token.span.of(self.lexer.text)) == "let"
            && self.is_standard()
            && ahead.next_token().is_ok_and(|next| starts_binding(next.kind))
    }

    pub(super) fn binding(&mut self) -> Result<Due, Error> {
        let name = self.binding_head()?;
        self.token.span = self.previous.span.join(self.token.span);
        self.push(Role::Binding, Entry::new(Kind::Bind, Rule::NONE, name, 1));
        Ok(Due::Operand)
    }

    /// The left side has gone to the output like any formula, so nothing has to look ahead for it.
    pub(super) fn definition(&mut self) -> Result<Due, Error> {
        let left = &self.output[self.statements.start..];
        if !self.stack.is_empty() || Head::read(left, self.lexer.text).is_none() {
            return Err(self.stray_equals());
        }
        self.statements.has_definition = true;
        self.push(Role::Binding, self.entry(Kind::Definition, Rule::NONE, 2));
        Ok(Due::Operand)
    }

    pub(super) fn semicolon(&mut self) -> Result<Due, Error> {
        match self.pop_all()? {
            None | Some(Role::Binding) => self.end_statement().map(|()| Due::Operand),
            Some(_) => Err(self.stray_semicolon()),
        }
    }

    pub(super) fn end(&mut self) -> Result<Due, Error> {
        self.pop_all()?;
        match self.stack.last() {
            Some(top) if top.entry.kind != Kind::Definition => Err(self.left_open()),
            _ => self.end_statement().map(|()| Due::Nothing),
        }
    }

    pub(super) fn may_end_after_semicolon(&self) -> bool {
        let Statements { has_result, has_definition, .. } = self.statements;
        self.previous.kind == TokenKind::Semicolon
            && self.stack.is_empty()
            && (has_result || has_definition)
    }

    /// Whether the token is the first of its line, outside all brackets and conditionals.
    pub(super) fn starts_line(&self) -> bool {
        let gap = &self.lexer.text[self.previous.span.end()..self.token.span.start()];
        self.open_brackets == 0 && self.is_standard() && gap.contains(is_line_end)
    }

    pub(super) fn next_statement(&mut self) -> Result<Due, Error> {
        if self.pop_all()? == Some(Role::Question) {
            return Err(self.left_open());
        }
        self.end_statement()?;
        self.operand_after_all()
    }

    /// Whether the bracket after a name is on a new line, where it can start the next statement. A
    /// bare formula reads on, since a text has just one.
    pub(super) fn bracket_starts_line(&self, name: Token) -> bool {
        if self.open_brackets > 0
            || self.stack.first().is_none_or(|first| first.role != Role::Binding)
        {
            return false;
        }
        let mut ahead = Lexer { position: name.span.end(), ..self.lexer };
        ahead.skip_blanks();
        self.lexer.text[name.span.end()..ahead.position].contains(is_line_end)
    }

    /// Only a built-in's call reads on. Either way the entry is marked, since the linker may find
    /// that the name could be meant otherwise.
    pub(super) fn name_at_line_end(&mut self, bracket: char) -> Result<Due, Error> {
        let rule = Rule { meaning: Meaning::AcrossLines, ..Rule::NONE };
        let is_builtin = !self.lexer.grammar.is_rule() && Listed::exists(self.text_of(self.token));
        if is_builtin && bracket == '(' {
            return self.call(rule);
        }
        self.write(self.entry(Kind::Name, rule, 0), Action::Write);
        Ok(Due::Operator)
    }

    /// The operators are popped. What is left on the stack is the statement's own entry, if any.
    fn end_statement(&mut self) -> Result<(), Error> {
        if !self.stack.is_empty() {
            self.pop(Action::PopComplete)?;
        } else if core::mem::replace(&mut self.statements.has_result, true) {
            return Err(self.second_result());
        }
        self.statements.start = self.output.len();
        Ok(())
    }

    fn second_result(&self) -> Error {
        let mut lexer = Lexer { position: self.operand_start, ..self.lexer };
        let first = lexer
            .next_token()
            .map_or(Span::new(self.operand_start, self.operand_start), |token| token.span);
        let subject = self.lexer.grammar.subject();
        Error::new(
            ErrorKind::MissingOperator,
            format_args!("a second {subject} starts here, but a text has one"),
        )
        .at(first)
        .with_hint("join the two with an operator, or name one: `name = …`")
    }
}
