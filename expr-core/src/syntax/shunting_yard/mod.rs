//! Dijkstra's shunting yard: infix tokens in, postfix out.
//!
//! Operands go straight to the output. Operators wait on a stack until one that binds more
//! loosely arrives. One thing is added to the textbook: the yard knows whether an operand or an
//! operator is due. That tells `-x` from `a - x`, and finds each mistake at its own token.
//!
//! Statements, vectors, fields, error messages and going on after a mistake are in the files beside this.

mod members;
mod mistakes;
mod number_habits;
mod recovery;
mod rule_habits;
mod statements;
mod vectors;
mod watcher;

pub(crate) use number_habits::{are_thousands, hundredths, thousands_or_arguments};
pub(crate) use recovery::convert_all;
pub use watcher::Action;
pub(crate) use watcher::Watcher;

use super::entry::Entry;
use super::grammar::Grammar;
use super::lexer::{Bracket, Lexer, Token, TokenKind};
use super::rule::{Associativity, Kind, Meaning, Rule, Suffix};
use super::standard;
use crate::error::Error;
use crate::error::limits::Limits;
use crate::text::names::key;
use crate::text::span::Span;
use alloc::vec::Vec;
use mistakes::Doubt;
use statements::Statements;

#[derive(Clone, Copy)]
pub(crate) struct Options {
    /// Refuses implied products.
    pub(crate) strict: bool,
    pub(crate) limits: Limits,
}

impl Default for Options {
    fn default() -> Self {
        Self { strict: false, limits: Limits::DEFAULT }
    }
}

/// What waits on the operator stack.
#[derive(Clone, Copy)]
pub(crate) struct Stacked {
    pub(crate) role: Role,
    /// What goes to the output when it is popped. A bracket counts its commas here.
    pub(crate) entry: Entry,
    /// Where the whole operation starts in the text.
    start: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Role {
    Operator,
    /// A function, always with its `Arguments` bracket above it.
    Function,
    /// The brackets, each with the token that closes it.
    Group(TokenKind),
    Arguments(TokenKind),
    Indices(TokenKind),
    /// A `?` that waits for its `:`.
    Question,
    /// A `let` or a definition that waits for its end.
    Binding,
    /// A `for` that waits for its bounds.
    Range,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Due {
    Operand,
    Operator,
    Nothing,
}

struct Yard<'a> {
    lexer: Lexer<'a>,
    options: &'a Options,
    watcher: Option<&'a mut dyn Watcher>,
    output: Vec<Entry>,
    stack: Vec<Stacked>,
    token: Token,
    /// The token before; `End` at the start.
    previous: Token,
    /// Where the operand on top of the output starts in the text.
    operand_start: usize,
    open_brackets: usize,
    open_conditionals: u32,
    doubt: Option<Doubt>,
    /// The `|` before the latest one in its chain: the two may be meant as `|x|`.
    first_bar: Option<Span>,
    statements: Statements,
    /// Tells recovery that an operand is due, whatever was due before the token.
    failed_in_operand: bool,
}

pub(crate) fn convert(
    grammar: &Grammar,
    text: &str,
    options: &Options,
    watcher: Option<&mut dyn Watcher>,
) -> Result<Vec<Entry>, Error> {
    options.limits.check_length(text)?;
    let mut yard = Yard::new(grammar, text, options, watcher.map(|watcher| watcher as _));
    yard.run().map_err(|error| error.within(text))?;
    Ok(yard.output)
}

impl<'a> Yard<'a> {
    fn new(
        grammar: &'a Grammar,
        text: &'a str,
        options: &'a Options,
        watcher: Option<&'a mut dyn Watcher>,
    ) -> Self {
        let start = Token { kind: TokenKind::End, span: Span::default() };
        Self {
            lexer: Lexer::new(grammar, text),
            options,
            watcher,
            output: Vec::with_capacity(text.len().min(36)),
            stack: Vec::with_capacity(16),
            token: start,
            previous: start,
            operand_start: 0,
            open_brackets: 0,
            open_conditionals: 0,
            doubt: None,
            first_bar: None,
            statements: Statements::default(),
            failed_in_operand: false,
        }
    }

    fn run(&mut self) -> Result<(), Error> {
        let mut due = Due::Operand;
        while due != Due::Nothing {
            self.advance()?;
            due = self.take(due)?;
        }
        Ok(())
    }

    fn take(&mut self, due: Due) -> Result<Due, Error> {
        if due == Due::Operand { self.operand() } else { self.operator() }
    }

    /// Takes the token where an operand is due.
    fn operand(&mut self) -> Result<Due, Error> {
        self.operand_start = self.token.span.start();
        match self.token.kind {
            TokenKind::Number => self.write_operand(Kind::Number),
            TokenKind::String => self.write_operand(Kind::String),
            TokenKind::Name => self.name(),
            TokenKind::Open(bracket) => {
                self.open(Role::Group(TokenKind::Close(bracket)), Rule::NONE)
            }
            // A prefix operator has nothing on its left to compete for, so it pops nothing.
            TokenKind::Symbol(row) => {
                let rule =
                    self.lexer.grammar.symbol(row).prefix.ok_or_else(|| self.missing_operand())?;
                self.push(Role::Operator, self.entry(Kind::Prefix, rule, 1));
                Ok(Due::Operand)
            }
            TokenKind::Close(_) if self.call_has_just_opened() || self.ends_list() => self.close(0),
            TokenKind::End if self.may_end_after_semicolon() => Ok(Due::Nothing),
            _ => Err(self.missing_operand()),
        }
    }

    /// Takes the token where an operator is due.
    fn operator(&mut self) -> Result<Due, Error> {
        match self.token.kind {
            TokenKind::Symbol(row) => match self.lexer.grammar.symbol(row).suffix {
                Some(Suffix::Infix(rule)) => self.infix(rule),
                Some(Suffix::Postfix(rule)) => self.postfix(rule),
                Some(Suffix::OpenSubscript(rule)) => self.subscript(rule),
                Some(Suffix::CloseSubscript) => self.close(1),
                None => self.second_operand(),
            },
            TokenKind::Field => self.member(),
            TokenKind::Superscript => self.postfix(standard::SUPERSCRIPT),
            TokenKind::Open(Bracket::Square) if self.can_be_subscripted() => {
                self.subscript(standard::SUBSCRIPT)
            }
            TokenKind::Close(_) => self.close(1),
            TokenKind::Comma => self.comma(),
            TokenKind::Question => self.question(),
            TokenKind::Colon => self.colon(),
            TokenKind::Semicolon => self.semicolon(),
            TokenKind::End => self.end(),
            TokenKind::Equals => self.definition(),
            TokenKind::Range(is_inclusive) => self.upper_bound(is_inclusive),
            TokenKind::Number | TokenKind::String | TokenKind::Name | TokenKind::Open(_) => {
                self.second_operand()
            }
        }
    }

    fn infix(&mut self, rule: Rule) -> Result<Due, Error> {
        self.refuse_per_cent(rule)?;
        self.refuse_bars(rule)?;
        if rule.associativity == Associativity::NonChaining {
            self.doubt_chain(rule);
        }
        self.pop_tighter(rule)?;
        self.push(Role::Operator, self.entry(Kind::Infix, rule, 2));
        Ok(Due::Operand)
    }

    /// A postfix operator has its whole operand once the tighter ones are popped, so never waits.
    fn postfix(&mut self, rule: Rule) -> Result<Due, Error> {
        self.refuse_double_factorial(rule)?;
        self.pop_tighter(rule)?;
        self.write(self.entry(Kind::Postfix, rule, 1), Action::Write);
        Ok(Due::Operator)
    }

    /// Pops the operators that have first claim on the operand just read.
    fn pop_tighter(&mut self, arriving: Rule) -> Result<(), Error> {
        while let Some(top) = self.top_operator().filter(|top| arriving.pops(top.precedence)) {
            let is_level = top.precedence == arriving.precedence;
            self.pop(if is_level { Action::PopEqual } else { Action::PopTighter })?;
        }
        Ok(())
    }

    /// Pops all operators down to the nearest bracket, `?` or `let`, and tells which that is.
    fn pop_all(&mut self) -> Result<Option<Role>, Error> {
        while self.top_operator().is_some() {
            self.pop(Action::PopFinished)?;
        }
        Ok(self.stack.last().map(|top| top.role))
    }

    /// An operand where an operator is due: a new statement, a `for`, or an implied product.
    fn second_operand(&mut self) -> Result<Due, Error> {
        if self.starts_line() {
            return self.next_statement();
        } else if self.range_follows() {
            return self.range();
        } else if self.filter_follows() {
            return self.filter();
        }
        self.refuse_foreign_word()?;
        self.check_implied_product()?;
        let (factor, rule) = (self.token, standard::IMPLIED_PRODUCT);
        self.token.span = Span::new(factor.span.start(), factor.span.start());
        self.pop_tighter(rule)?;
        self.push(Role::Operator, self.entry(Kind::Infix, rule, 2));
        self.token = factor;
        self.operand_after_all()
    }

    /// Takes the token as an operand, although an operator was due.
    fn operand_after_all(&mut self) -> Result<Due, Error> {
        self.operand().inspect_err(|_| self.failed_in_operand = true)
    }

    fn name(&mut self) -> Result<Due, Error> {
        match self.lexer.upcoming() {
            Some(bracket @ ('(' | '[')) if self.bracket_starts_line(self.token) => {
                self.name_at_line_end(bracket)
            }
            Some('(') if !self.is_pi(self.token) => self.call(Rule::NONE),
            _ if self.binding_follows() => self.binding(),
            _ => self.write_operand(Kind::Name),
        }
    }

    fn call(&mut self, rule: Rule) -> Result<Due, Error> {
        self.push(Role::Function, self.entry(Kind::Call, rule, 0));
        self.advance()?;
        self.open(Role::Arguments(TokenKind::Close(Bracket::Round)), Rule::NONE)
    }

    fn subscript(&mut self, rule: Rule) -> Result<Due, Error> {
        self.pop_tighter(rule)?;
        if let Some(array) = self.output.last_mut().filter(|entry| entry.kind == Kind::Name) {
            array.rule.meaning = Meaning::Array;
        }
        let closer = match rule.meaning {
            Meaning::Brackets(_, close) => TokenKind::Symbol(close),
            _ => TokenKind::Close(Bracket::Square),
        };
        self.open(Role::Indices(closer), rule)
    }

    fn open(&mut self, role: Role, rule: Rule) -> Result<Due, Error> {
        self.open_brackets += 1;
        if self.open_brackets > self.options.limits.depth {
            return Err(self.options.limits.too_deep(self.token.span));
        }
        self.push(role, self.entry(Kind::Subscript, rule, 0));
        Ok(Due::Operand)
    }

    fn comma(&mut self) -> Result<Due, Error> {
        let Some(Role::Arguments(_) | Role::Indices(_) | vectors::ELEMENTS) = self.pop_all()?
        else {
            return Err(self.stray_comma());
        };
        self.refuse_thousands()?;
        self.top_mut().entry.count += 1;
        self.report(Action::Separate);
        Ok(Due::Operand)
    }

    /// `last` is the number of operands since the last comma or the opening bracket.
    fn close(&mut self, last: u32) -> Result<Due, Error> {
        let has_range = self.pop_all()? == Some(Role::Range);
        if has_range {
            self.close_range()?;
        }
        match self.stack.last().map(|top| top.role) {
            Some(Role::Group(closer) | Role::Arguments(closer) | Role::Indices(closer))
                if closer == self.token.kind => {}
            _ => return Err(self.bad_closing_bracket()),
        }
        self.open_brackets -= 1;
        let Stacked { role, entry, .. } = self.take_top();
        let count = entry.count + last;
        let whole = Entry { count, span: entry.span.join(self.token.span), ..entry };
        match role {
            Role::Indices(_) => {
                self.write(Entry { count: count + 1, ..whole }, Action::PopComplete)
            }
            Role::Arguments(_) => {
                self.report(Action::Discard);
                self.top_mut().entry.count += count;
                self.pop(Action::PopComplete)?;
            }
            _ if count > 1
                || role == vectors::ELEMENTS && self.lexer.grammar.is_rule() && !has_range =>
            {
                self.write(Entry { kind: Kind::Vector, ..whole }, Action::PopComplete)
            }
            _ => self.report(Action::Discard),
        }
        self.end_operand(self.token);
        Ok(Due::Operator)
    }

    fn question(&mut self) -> Result<Due, Error> {
        self.pop_tighter(standard::CONDITIONAL)?;
        self.open_conditionals += 1;
        let jump = self.entry(Kind::Then, standard::CONDITIONAL, self.open_conditionals);
        self.output.push(jump);
        self.push(Role::Question, jump);
        Ok(Due::Operand)
    }

    /// From here on the conditional waits like any operator that groups right.
    fn colon(&mut self) -> Result<Due, Error> {
        if self.pop_all()? != Some(Role::Question) {
            return Err(self.stray_colon());
        }
        let jump = self.entry(Kind::Else, standard::CONDITIONAL, self.open_conditionals);
        let top = self.top_mut();
        (top.role, top.entry) = (Role::Operator, Entry { kind: Kind::Conditional, ..jump });
        self.write(jump, Action::Write);
        Ok(Due::Operand)
    }

    // The moves that the rules above are made of.

    fn advance(&mut self) -> Result<(), Error> {
        self.previous = core::mem::replace(&mut self.token, self.lexer.next_token()?);
        Ok(())
    }

    fn write_operand(&mut self, kind: Kind) -> Result<Due, Error> {
        self.write(self.entry(kind, Rule::NONE, 0), Action::Write);
        Ok(Due::Operator)
    }

    fn write(&mut self, entry: Entry, action: Action) {
        self.output.push(entry);
        self.report(action);
    }

    fn push(&mut self, role: Role, entry: Entry) {
        self.stack.push(Stacked { role, entry, start: self.operand_start });
        self.report(Action::Push);
    }

    fn pop(&mut self, reason: Action) -> Result<(), Error> {
        self.settle_doubt()?;
        let entry = self.take_top().entry;
        if entry.kind == Kind::Conditional {
            self.open_conditionals -= 1;
        }
        if entry.is_prefix_plus(self.lexer.text) {
            self.report(Action::Discard);
        } else {
            self.write(entry, reason);
        }
        self.end_operand(self.previous);
        Ok(())
    }

    /// Notes the text of the operand on top of the output, which ends with `last`.
    fn end_operand(&mut self, last: Token) {
        if let Some(operand) = self.output.last_mut() {
            operand.extent = Span::new(self.operand_start.min(last.span.end()), last.span.end());
        }
    }

    fn take_top(&mut self) -> Stacked {
        let top = self.stack.pop().expect("callers have seen what is on top");
        self.operand_start = top.start;
        top
    }

    fn top_mut(&mut self) -> &mut Stacked {
        self.stack.last_mut().expect("callers have seen what is on top")
    }

    fn top_operator(&self) -> Option<Rule> {
        self.stack.last().filter(|top| matches!(top.role, Role::Operator)).map(|top| top.entry.rule)
    }

    fn report(&mut self, action: Action) {
        if let Some(watcher) = &mut self.watcher {
            watcher.step(self.token.span, action, &self.output, &self.stack);
        }
    }

    fn entry(&self, kind: Kind, rule: Rule, count: u32) -> Entry {
        let extent = Span::new(self.operand_start, self.token.span.end());
        Entry { kind, rule, span: self.token.span, extent, count }
    }

    fn is_standard(&self) -> bool {
        self.lexer.grammar.is_standard
    }

    fn is_pi(&self, token: Token) -> bool {
        let name = token.span.of(self.lexer.text);
        !name.is_ascii() && self.is_standard() && key(name) == "π"
    }

    fn call_has_just_opened(&self) -> bool {
        matches!(self.previous.kind, TokenKind::Open(_))
            && matches!(self.stack.last(), Some(Stacked { role: Role::Arguments(_), .. }))
    }

    /// After anything else, `[` starts the second factor of a product.
    fn can_be_subscripted(&self) -> bool {
        let is_subscript = |entry: &Entry| {
            entry.kind == Kind::Subscript && entry.span.end() == self.previous.span.end()
        };
        let follows_array = self.previous.kind == TokenKind::Name && !self.is_pi(self.previous)
            || self.output.last().is_some_and(is_subscript)
            || self.follows_member();
        follows_array && !self.bracket_starts_line(self.previous)
    }
}
