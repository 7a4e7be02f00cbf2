//! A function's name and a bracket that may or may not be its call: `sec²(x)`, `gamma[3]`, or a
//! bracket on the next line. The linker asks before it reads the name, which may be no variable.

use super::site::ambiguity;
use crate::error::{Error, Findings, Fix, Origin, quoted};
use crate::resolve::link::Linker;
use crate::resolve::outline::{Role, Text};
use crate::resolve::scope::{Constant, Undeclared};
use crate::syntax::entry::Entry;
use crate::syntax::lexer::{Bracket, Lexer, TokenKind};
use crate::syntax::postfix_reader::bare_arguments;
use crate::syntax::rule::{Kind, Meaning};
use crate::text::span::Span;
use alloc::{format, vec, vec::Vec};

/// The changes that keep the earlier reading, and the error.
type Doubt = (Vec<Fix>, Error);

impl<'a> Linker<'a> {
    #[inline]
    pub(in crate::resolve) fn refuses_bracket_after(
        &mut self,
        text: &'a Text,
        position: usize,
        findings: &mut Findings,
    ) -> Result<bool, Error> {
        let entry = &text.entries[position];
        let power =
            || text.entries.get(position + 1).filter(|next| next.rule.meaning == Meaning::Exponent);
        let doubt = match (entry.kind, entry.rule.meaning) {
            _ if text.is_postfix => None,
            (_, Meaning::AcrossLines) => self.on_next_line(text, entry),
            (Kind::Name, Meaning::Array) => self.in_square_brackets(text, entry),
            (Kind::Name, Meaning::None) => {
                power().and_then(|power| self.after_power(text, entry, power))
            }
            _ => None,
        };
        let Some((earlier, error)) = doubt else { return Ok(false) };
        findings.refuse(&text.source, &earlier, || error).map(|()| true)
    }

    fn lexer_after(&self, text: &'a Text, span: Span) -> Lexer<'a> {
        Lexer { grammar: self.grammar, text: &text.source.text, position: span.end() }
    }

    fn is_function(&self, name: &str) -> bool {
        self.scope.is_function(name) || self.definition(name, true).is_some()
    }

    fn is_declared(&self, name: &str) -> bool {
        self.scope.inputs.table.contains(name)
            || matches!(self.scope.constants.get(name), Some(Constant::Vector(_)))
    }

    fn is_value(&mut self, text: &Text, name: &str) -> bool {
        self.is_declared(name) || self.defined_value(text, name).is_some()
    }

    /// Whether earlier releases took the name for a function before any bracket.
    fn was_call(&self, name: &str) -> bool {
        !self.grammar.is_rule()
            && !self.is_declared(name)
            && (self.scope.functions.contains(name) || bare_arguments(name).is_some())
    }

    fn after_power(&self, text: &'a Text, entry: &Entry, power: &Entry) -> Option<Doubt> {
        let (source, mut ahead) = (&*text.source.text, self.lexer_after(text, power.span));
        let name = entry.span.of(source);
        let is_product = ahead.upcoming() == Some('(') && entry.extent == entry.span;
        if !is_product || !self.is_function(name) || self.ends_statement(text, power.span) {
            return None;
        }
        ahead.next_token().ok()?;
        let close = ahead.closing_bracket();
        let moved = |close: Span| {
            [Fix::new(power.span, ""), Fix::insert(close.end(), power.span.of(source))]
        };
        let call = Vec::from_iter(close.into_iter().flat_map(moved));
        let product = vec![Fix::insert(power.span.end(), " * ")];
        let place = entry.span.join(power.span);
        let cause = format!("{} is ambiguous", quoted(place.of(source)));
        let readings = [(&call[..], "for the function"), (&product, "for a variable")];
        let error = ambiguity(source, place, cause, place.join(close.unwrap_or(place)), &readings);
        Some((if self.was_call(name) { Vec::new() } else { product }, error))
    }

    /// Whether the statement being linked ends with this token.
    fn ends_statement(&self, text: &Text, token: Span) -> bool {
        let ((_, statement), _) = self.current;
        text.entries[text.statements[statement].body.end - 1].extent.end() == token.end()
    }

    /// What plainly is a call has been made one, so this looks like an element of no array.
    fn in_square_brackets(&mut self, text: &'a Text, entry: &Entry) -> Option<Doubt> {
        let (source, mut ahead) = (&*text.source.text, self.lexer_after(text, entry.span));
        let name = entry.name(source);
        if self.grammar.is_rule()
            || !self.scope.is_called_in_brackets(name)
            || self.is_value(text, name)
        {
            return None;
        }
        let (open, close) = (ahead.next_token().ok()?.span, ahead.closing_bracket()?);
        let call = vec![Fix::new(open, "("), Fix::new(close, ")")];
        let whole = entry.span.join(close);
        let cause = format!(
            "{} looks like an element, but no array has this name",
            quoted(whole.of(source))
        );
        let error = ambiguity(
            source,
            entry.span,
            cause,
            whole,
            &[(&call, "for the function, or declare the array")],
        );
        Some((if self.was_call(name) { call } else { Vec::new() }, error))
    }

    fn on_next_line(&mut self, text: &'a Text, entry: &Entry) -> Option<Doubt> {
        let (source, ((_, statement), _)) = (&*text.source.text, self.current);
        let (name, bracket) =
            (entry.name(source), self.lexer_after(text, entry.span).next_token().ok()?);
        let is_value = self.is_value(text, name);

        // A `let` with no `;` goes on into the bracket's line if that has one, or cannot be the result.
        let holder = text.statements.get(statement + usize::from(entry.kind == Kind::Name))?;
        let after = self.lexer_after(text, text.entries[holder.body.end - 1].extent);
        let closes_let = text.statements[statement].role == Role::Let
            && (after.upcoming() == Some(';') || text.results > 1);

        let is_doubtful = if entry.kind == Kind::Call {
            // On a line of its own the bracket would be the result, so it can be only where none is.
            let may_be_value = is_value || self.scope.undeclared != Undeclared::Refused;
            may_be_value && text.source.origin == Origin::Formula && text.results == 0
        } else {
            let is_square = bracket.kind != TokenKind::Open(Bracket::Round);
            let may_be_array = is_square && (is_value || self.grammar.is_rule());
            self.is_function(name) && (!is_value || closes_let) || may_be_array && closes_let
        };
        if !is_doubtful {
            return None;
        }
        let gap = Span::new(entry.span.end(), bracket.span.start());
        let (between, opening) = (gap.of(source), bracket.span.of(source));
        let comment = if between.trim().is_empty() { "" } else { between };
        let joined = vec![Fix::new(gap.join(bracket.span), format_args!("{opening}{comment}"))];
        let apart = vec![Fix::new(gap, format_args!(";{between}"))];
        let cause = format!(
            "the bracket on the next line may belong to {}, or start a statement",
            quoted(name)
        );
        let readings = [(&joined[..], "on one line"), (&apart, "to end the statement")];
        let error = ambiguity(source, entry.span, cause, entry.span.join(bracket.span), &readings);
        Some((if closes_let || self.was_call(name) { joined } else { apart }, error))
    }
}
