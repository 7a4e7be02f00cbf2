//! Goes on after a mistake. Each is patched with an entry that means [`Meaning::Mistake`], so the
//! postfix stays well formed and later stages know what not to blame.

use super::{Due, Options, Role, Yard};
use crate::builtins::Listed;
use crate::error::{Error, ErrorKind, Findings};
use crate::syntax::entry::Entry;
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Token, TokenKind};
use crate::syntax::rule::{Kind, Meaning, Rule};
use crate::syntax::standard::precedence::PRODUCT;
use alloc::vec::Vec;

const PATCH: Rule = Rule::left(PRODUCT, Meaning::Mistake);

/// As [`convert`](super::convert), but reports each mistake that is not the echo of another.
pub(crate) fn convert_all(
    grammar: &Grammar,
    text: &str,
    options: &Options,
    findings: &mut Findings,
) -> Result<Vec<Entry>, Error> {
    options.limits.check_length(text)?;
    let mut yard = Yard::new(grammar, text, options, None);
    let (mut due, mut is_settled, mut open_quote) = (Due::Operand, true, None);
    while due != Due::Nothing {
        let before = yard.lexer;
        if let Err(error) = yard.advance() {
            yard.lexer = before;
            let span = yard.lexer.skip_mistake(&error);
            // `"x"` is one mistake.
            let is_quote = matches!(span.of(text), "\"" | "'" | "$" | "“" | "”");
            let is_closing = is_quote && open_quote.take().is_some();
            if is_quote && !is_closing {
                open_quote = Some(span);
            }
            if is_settled && !is_closing {
                findings.report(error.within(text))?;
            }
            yard.token = Token { kind: TokenKind::String, span };
            (due, is_settled) = (yard.pass_over(due), false);
            continue;
        }
        // A mistake right beside another is taken for a part of it.
        let mut is_echo = !core::mem::replace(&mut is_settled, true);
        loop {
            let (token, lexer) = (yard.token, yard.lexer);
            let error = match yard.take(due) {
                Ok(next) => break due = next,
                Err(error) if error.kind() == ErrorKind::LimitExceeded => {
                    return Err(error.within(text));
                }
                Err(error) => error,
            };
            // A bad `let` has read on past its keyword, perhaps into what is no token.
            let has_read_on = yard.token.span.start() > token.span.start();
            if yard.lexer.position > lexer.position {
                yard.lexer.position = yard.token.span.end();
            }
            let (next, is_patched) = yard.patch(due, &error);
            let is_taken = is_patched || has_read_on;
            due = next;
            is_settled = !is_taken && error.kind() != ErrorKind::MissingOperator;
            if !core::mem::replace(&mut is_echo, true) {
                findings.report(error.within(text))?;
            }
            if is_taken {
                break;
            }
        }
    }
    Ok(yard.output)
}

impl Yard<'_> {
    /// Mends the state after an error. Returns what is due, and whether the token is used up.
    fn patch(&mut self, due: Due, error: &Error) -> (Due, bool) {
        use TokenKind::{Close, Comma, End, Equals, Name, Number, Open, Semicolon, String};
        let is_at_token = error.span() == Some(self.token.span.range());
        let top = self.stack.last().map(|top| top.role);
        if self.doubt.is_some() && error.kind() == ErrorKind::Ambiguous {
            self.doubt = None;
            return (due, false);
        }
        if core::mem::take(&mut self.failed_in_operand) || due == Due::Operand {
            let is_taken = error.kind() == ErrorKind::InvalidBinding || self.token.kind == Equals;
            return (self.pass_over(Due::Operand), is_taken);
        }
        let is_operand = matches!(self.token.kind, Name | Number | String | Open(_));
        match (self.token.kind, top) {
            (_, None) if error.kind() == ErrorKind::MissingOperator && !is_at_token => {
                self.statements.has_result = false;
                (due, false)
            }
            (End | Semicolon | Close(_) | Comma, Some(Role::Question | Role::Range)) => {
                (self.force_close(), false)
            }
            (Semicolon, Some(Role::Arguments(_) | Role::Indices(_))) => {
                self.token.kind = Comma;
                (self.pass_over(due), false)
            }
            (End | Semicolon, Some(_)) => (self.force_close(), false),
            (Close(_), Some(Role::Group(_) | Role::Arguments(_) | Role::Indices(_))) => {
                (self.force_close(), true)
            }
            (_, Some(Role::Question)) if error.kind() == ErrorKind::IncompleteConditional => {
                (self.force_close(), false)
            }
            _ if is_operand && error.kind() == ErrorKind::MissingOperator => {
                self.excuse_word();
                self.push(Role::Operator, self.entry(Kind::Infix, PATCH, 2));
                (Due::Operand, false)
            }
            _ => (self.pass_over(due), true),
        }
    }

    /// Takes the token as an operand if one is due, and else as a part of the one before.
    fn pass_over(&mut self, due: Due) -> Due {
        let (kind, count) =
            if due == Due::Operand { (Kind::Number, 0) } else { (Kind::Postfix, 1) };
        self.output.push(self.entry(kind, PATCH, count));
        Due::Operator
    }

    /// In `sin x` and `Engine RPM`, the first word is no unknown variable as well.
    fn excuse_word(&mut self) {
        let (text, before_name) = (self.lexer.text, self.token.kind == TokenKind::Name);
        let is_excused = |last: &Entry| {
            last.kind == Kind::Name && (before_name || Listed::exists(last.name(text)))
        };
        if let Some(last) = self.output.last_mut().filter(|last| is_excused(last)) {
            last.rule = PATCH;
        }
    }

    /// Completes what is on top of the stack and never got its other half.
    fn force_close(&mut self) -> Due {
        let top = self.take_top();
        let count = match top.role {
            Role::Binding => {
                self.output.push(top.entry);
                self.statements.start = self.output.len();
                self.statements.has_result = false;
                return self.pass_over(Due::Operand);
            }
            Role::Question => {
                self.open_conditionals -= 1;
                self.output.push(Entry { kind: Kind::Else, ..top.entry });
                self.pass_over(Due::Operand);
                self.output.push(Entry { kind: Kind::Conditional, ..top.entry });
                return Due::Operator;
            }
            Role::Range => {
                (top.entry.count..3).for_each(|_| _ = self.pass_over(Due::Operand));
                self.output.push(Entry { count: 3, ..top.entry });
                return Due::Operator;
            }
            Role::Arguments(_) => {
                self.open_brackets -= 1;
                self.pass_over(Due::Operator);
                let call = self.take_top().entry;
                self.output.push(Entry { count: call.count + top.entry.count + 1, ..call });
                return Due::Operator;
            }
            Role::Indices(_) => top.entry.count + 2,
            _ => top.entry.count + 1,
        };
        self.open_brackets -= 1;
        self.output.push(Entry { kind: Kind::Vector, rule: PATCH, count, ..top.entry });
        Due::Operator
    }
}
