//! The shunting yard's steps, recorded by watching the one parser.

use super::table::{check_traceable, joined, write_table};
use crate::error::{Error, Origin, Source};
use crate::resolve::{bracket_calls::settle_brackets, outline::Text, scope::Scope};
use crate::syntax::entry::Entry;
use crate::syntax::grammar::Grammar;
use crate::syntax::postfix::Item;
use crate::syntax::rule::Kind;
use crate::syntax::shunting_yard::{Action, Options, Role, Stacked, Watcher, convert};
use crate::text::Shared;
use crate::text::names::spelling;
use crate::text::span::Span;
use alloc::{format, string::String, string::ToString, vec::Vec};
use core::{fmt, ops::Range};

/// One step of the conversion, and the state after it.
#[derive(Clone, Debug)]
pub struct Step {
    token: String,
    span: Span,
    action: Action,
    description: String,
    output: Vec<Shared<str>>,
    stack: Vec<Shared<str>>,
}

impl Step {
    /// The token in hand; `*` for an implied product, and empty at the end of the text.
    pub fn token(&self) -> &str {
        &self.token
    }

    /// Where the token stands in the text.
    pub fn span(&self) -> Range<usize> {
        self.span.range()
    }

    /// What was done.
    pub fn action(&self) -> Action {
        self.action
    }

    /// What was done and why, in words.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The postfix so far.
    pub fn output(&self) -> impl ExactSizeIterator<Item = &str> {
        self.output.iter().map(|word| &**word)
    }

    /// The operator stack, bottom first.
    pub fn stack(&self) -> impl ExactSizeIterator<Item = &str> {
        self.stack.iter().map(|word| &**word)
    }
}

/// The steps from infix to postfix. It displays as a table, followed by any error.
///
/// ```
/// let trace = expr_core::syntax::Grammar::standard().trace("A * B + C");
/// assert_eq!(trace.steps()[3].description(), "pop *: binds tighter than +");
/// assert!(trace.error().is_none());
/// ```
#[derive(Clone, Debug)]
pub struct Trace {
    steps: Vec<Step>,
    error: Option<Error>,
}

impl Grammar {
    /// Runs the shunting yard and records each step, up to the error if there is one.
    pub fn trace(&self, text: &str) -> Trace {
        Trace::record(self, text, &Options::default(), None)
    }
}

impl Trace {
    pub(crate) fn record(
        grammar: &Grammar,
        text: &str,
        options: &Options,
        scope: Option<&Scope>,
    ) -> Self {
        let mut recorder = Recorder { grammar, text, steps: Vec::new() };
        let result = check_traceable(grammar, text)
            .and_then(|()| convert(grammar, text, options, Some(&mut recorder)));
        if let (Ok(entries), Some(scope)) = (&result, scope) {
            recorder.settle_brackets(scope, entries);
        }
        Self { steps: recorder.steps, error: result.err() }
    }

    pub(crate) fn refused(error: Error) -> Self {
        Self { steps: Vec::new(), error: Some(error) }
    }

    /// The steps, up to the error if there is one.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// Why the conversion stopped early.
    pub fn error(&self) -> Option<&Error> {
        self.error.as_ref()
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rows = self.steps.iter().map(|step| {
            let token = if step.token.is_empty() { "end" } else { &step.token };
            let (output, stack) = (joined(step.output(), " "), joined(step.stack(), " "));
            [token.into(), step.description.clone(), output, stack]
        });
        write_table(f, ["Token", "Action", "Output", "Stack"], rows)?;
        self.error.as_ref().map_or(Ok(()), |error| write!(f, "\nerror: {error:#}"))
    }
}

struct Recorder<'a> {
    grammar: &'a Grammar,
    text: &'a str,
    steps: Vec<Step>,
}

impl Recorder<'_> {
    /// Adds a last step, if the names show that a subscript is a call.
    fn settle_brackets(&mut self, scope: &Scope, entries: &[Entry]) {
        let mut texts = [Text::new(Source::new(self.text, Origin::Formula), entries.to_vec())];
        settle_brackets(scope, &mut texts);
        if texts[0].entries.len() < entries.len() {
            self.steps.push(Step {
                token: String::new(),
                span: Span::new(self.text.len(), self.text.len()),
                action: Action::Write,
                description: "write calls for subscripts on functions".into(),
                output: texts[0].entries.iter().map(|&entry| self.label(entry)).collect(),
                stack: Vec::new(),
            });
        }
    }

    fn label(&self, entry: Entry) -> Shared<str> {
        Item::new(self.grammar, self.text, entry).to_string().into()
    }

    fn stack_label(&self, stacked: &Stacked) -> Shared<str> {
        match (stacked.role, stacked.entry.kind) {
            (Role::Operator, Kind::Prefix | Kind::Infix) | (Role::Binding | Role::Range, _) => {
                self.label(stacked.entry)
            }
            _ => spelling(stacked.entry.span.of(self.text)).into(),
        }
    }
}

impl Watcher for Recorder<'_> {
    fn step(&mut self, span: Span, action: Action, output: &[Entry], stack: &[Stacked]) {
        // A step changes only the end of the output and the top of the stack.
        let last = self.steps.last();
        let mut words = last.map_or_else(Vec::new, |step| step.output.clone());
        let has_written = output.len() > words.len();
        words.extend(output[words.len()..].iter().map(|&entry| self.label(entry)));
        let old_stack = last.map_or(&[][..], |step| &step.stack);
        let mut new_stack = old_stack[..stack.len().saturating_sub(1)].to_vec();
        new_stack.extend(stack.last().map(|top| self.stack_label(top)));

        let is_implied = span.is_empty() && span.start() < self.text.len();
        let token = if is_implied { "*".into() } else { spelling(span.of(self.text)) };
        let top = |words: &[Shared<str>]| words.last().cloned().unwrap_or_default();
        let (written, pushed, dropped) = (top(&words), top(&new_stack), top(old_stack));
        let description = match action {
            Action::Write => format!("write {written}"),
            Action::Push if has_written => format!("write {written}, push {pushed}"),
            Action::Push if is_implied => "push *: an implied product".into(),
            Action::Push => format!("push {pushed}"),
            Action::PopTighter => format!("pop {written}: binds tighter than {token}"),
            Action::PopEqual => format!("pop {written}: same level as {token}, groups left"),
            Action::PopFinished if token.is_empty() => format!("pop {written}: no more input"),
            Action::PopFinished => format!("pop {written}: {token} ends its operand"),
            Action::PopComplete => format!("pop {written}: {token} completes it"),
            Action::Discard => format!("discard {dropped}"),
            Action::Separate => "next argument".into(),
        };
        self.steps.push(Step { token, span, action, description, output: words, stack: new_stack });
    }
}
