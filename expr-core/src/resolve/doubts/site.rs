//! An entry under review: the questions that doubts ask of it, and how they refuse it.

use super::survey::{Part, Survey};
use crate::builtins::{BUILTIN_PREFIX, Function, Listed, Op};
use crate::error::{Error, ErrorKind, Findings, Fix, elided};
use crate::graph::Numbers;
use crate::resolve::carets::{Leaf, leaf};
use crate::resolve::link::{Linked, Linker};
use crate::resolve::outline::Role;
use crate::resolve::scope::function_position;
use crate::resolve::step::Step;
use crate::syntax::entry::{Entry, operand_ends};
use crate::syntax::lexer::Lexer;
use crate::syntax::rule::Kind;
use crate::text::{NameTable, characters::starts_name, span::Span};
use alloc::{collections::BTreeSet, format, string::String, vec::Vec};
use core::{cell::OnceCell, fmt::Display};

pub(super) struct Review<'a> {
    pub(super) linker: &'a Linker<'a>,
    order: &'a [usize],
    rule_functions: &'a NameTable<()>,
    /// Whether any name could be spelled as a number is.
    pub(super) has_odd_names: bool,
    /// For the formula's own texts, and for the parser's definitions.
    has_bits: [OnceCell<bool>; 2],
    survey: OnceCell<Survey>,
}

impl<'a> Review<'a> {
    pub(super) fn new(
        linker: &'a Linker<'a>,
        order: &'a [usize],
        rule_functions: &'a NameTable<()>,
    ) -> Self {
        let mut names = linker.inputs.table.names().iter().chain(linker.scope.constants.names());
        let has_odd_names = names.any(|name| !name.starts_with(starts_name));
        Self {
            linker,
            order,
            rule_functions,
            has_odd_names,
            has_bits: Default::default(),
            survey: OnceCell::new(),
        }
    }

    pub(super) fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| Survey::new(&self.linker.linked, self.order))
    }
}

#[derive(Clone, Copy)]
pub(super) struct Site<'a> {
    pub(super) review: &'a Review<'a>,
    pub(super) statement: usize,
    pub(super) linked: &'a Linked<'a>,
    pub(super) position: usize,
}

/// One way to read a text: the changes that spell it out, and the words that follow it in the hint.
pub(super) type Reading<'a> = (&'a [Fix], &'a str);

impl<'a> Site<'a> {
    pub(super) fn at(self, position: usize) -> Self {
        Self { position, ..self }
    }

    pub(super) fn entry(self) -> &'a Entry {
        &self.linked.text.entries[self.position]
    }

    pub(super) fn step(self) -> Step {
        self.linked.step(self.position)
    }

    pub(super) fn span(self) -> Span {
        self.entry().span
    }

    pub(super) fn extent(self) -> Span {
        self.entry().extent
    }

    pub(super) fn source(self) -> &'a str {
        &self.linked.text.source.text
    }

    pub(super) fn written(self) -> &'a str {
        self.span().of(self.source())
    }

    pub(super) fn lexer_at(self, position: usize) -> Lexer<'a> {
        Lexer { grammar: self.review.linker.grammar, text: self.source(), position }
    }

    pub(super) fn is_rule(self) -> bool {
        self.review.linker.grammar.is_rule()
    }

    pub(super) fn is_single(self) -> bool {
        self.review.linker.numbers == Numbers::Single
    }

    pub(super) fn operands(self) -> Vec<Self> {
        let ends = operand_ends(&self.linked.text.entries, &self.linked.text.starts, self.position);
        ends.into_iter().map(|end| self.at(end)).collect()
    }

    /// Its last two operands.
    pub(super) fn pair(self) -> [Self; 2] {
        let last = self.at(self.position - 1);
        [self.at(last.first_entry().position - 1), last]
    }

    pub(super) fn first_entry(self) -> Self {
        self.at(self.linked.text.starts[self.position] as usize)
    }

    /// The number that its text ends with, if it does.
    pub(super) fn last_number(self) -> Option<Self> {
        let end = self.extent().end();
        let entries = (self.first_entry().position..=self.position).rev().map(|at| self.at(at));
        let mut right_edge = entries.take_while(|it| it.extent().end() == end);
        right_edge.find(|it| it.entry().kind == Kind::Number && it.span().end() == end)
    }

    /// The number that it is, with or without a minus.
    pub(super) fn literal(self) -> Option<f64> {
        let number = self.first_entry();
        let Step::Number(value) = number.step() else { return None };
        match (number.entry().kind, self.position - number.position, self.step()) {
            (Kind::Number, 0, _) => Some(value),
            (Kind::Number, 1, Step::Op(Op::Neg)) => Some(-value),
            _ => None,
        }
    }

    /// Whether a prefix or infix operation stands in no brackets of its own.
    pub(super) fn is_bare(self) -> bool {
        self.extent().end() == self.at(self.position - 1).extent().end()
    }

    pub(super) fn is_condition(self) -> bool {
        self.linked.text.is_condition(self.position)
    }

    /// Whether it is a macro's parameter of an integer type, or an element of one.
    pub(super) fn is_integer_parameter(self) -> bool {
        let inputs = &self.review.linker.inputs;
        matches!(leaf(self.linked, self.position), Some(Leaf::Input(slot)) if inputs.at(slot).is_integer)
    }

    pub(super) fn varies(self) -> bool {
        self.review.survey().varies(self.statement, self.linked, self.position)
    }

    pub(super) fn is(self, part: Part) -> bool {
        self.review.survey().parts.get(&(self.statement, self.position)) == Some(&part)
    }

    /// Whether the same texts work on bits anywhere.
    pub(super) fn has_bits_beside(self) -> bool {
        let is_bitwise = |step: &Step| matches!(step, Step::Op(op) if op.is_bitwise());
        let is_borrowed = self.linked.is_borrowed;
        *self.review.has_bits[usize::from(is_borrowed)].get_or_init(|| {
            let beside =
                self.review.linker.linked.iter().filter(|it| it.is_borrowed == is_borrowed);
            beside.flat_map(|it| &it.steps).any(is_bitwise)
        })
    }

    /// The first slot of each variable that the same texts read.
    pub(super) fn inputs_beside(self) -> &'a BTreeSet<u32> {
        &self.review.survey().inputs[usize::from(self.linked.is_borrowed)]
    }

    /// The built-in that a call means, unless it says so with the prefix or is a rule's method.
    pub(super) fn plain_builtin(self) -> Option<Function> {
        let name = self.review.linker.scope.unaliased(self.linked.text.name(self.position));
        let function = match self.step() {
            Step::Op(op) => Function::Fixed(op),
            Step::Builtin(row) => row.function,
            Step::OfRules if !self.review.rule_functions.contains(name) => {
                Listed::find(name, self.entry().operands())?.function
            }
            _ => return None,
        };
        let is_method = self.first_entry().span().start() < self.span().start();
        (!is_method && !self.written().starts_with(BUILTIN_PREFIX)).then_some(function)
    }

    /// The change that gives a call the prefix, which says that the built-in is meant as it is.
    pub(super) fn with_prefix(self) -> Fix {
        let name = self.review.linker.scope.unaliased(self.linked.text.name(self.position));
        let name = name.strip_prefix(BUILTIN_PREFIX).unwrap_or(name);
        Fix::apart(self.source(), self.span(), &format!("{BUILTIN_PREFIX}{name}"))
    }

    /// How this text calls a built-in, whose plain name may be taken.
    pub(super) fn spelling_of(self, builtin: &str) -> String {
        let Linker { scope, own, inputs, .. } = self.review.linker;
        let is_taken = scope.declares_function(builtin)
            || scope.aliases.contains(builtin)
            || function_position(&own.names, builtin).is_some()
            || inputs.table.contains(builtin)
            || self.review.rule_functions.contains(builtin);
        format!("{}{builtin}", if is_taken { BUILTIN_PREFIX } else { "" })
    }

    /// Brackets around a part. At the start of a line they must not call the name that ends the last.
    pub(super) fn brackets(self, part: Span) -> [Fix; 2] {
        let (entries, body) = (&self.linked.text.entries, &self.linked.statement.body);
        let starts_statement = self.linked.statement.role == Role::Result
            && entries[body.end - 1].extent.start() == part.start();
        let follows_function = starts_statement && {
            let before = entries[..body.start].iter().rfind(|it| it.kind == Kind::Name);
            before.is_some_and(|name| {
                self.review.linker.scope.is_function(name.name(self.source()))
                    && self
                        .lexer_at(name.span.end())
                        .next_token()
                        .is_ok_and(|next| next.span.start() == part.start())
            })
        };
        [
            Fix::insert(part.start(), if follows_function { "; (" } else { "(" }),
            Fix::insert(part.end(), ")"),
        ]
    }

    /// The error at this entry, whose hint writes out each reading of the text in `shown`.
    pub(super) fn ambiguity(
        self,
        cause: impl Display,
        shown: Span,
        readings: &[Reading<'_>],
    ) -> Error {
        ambiguity(self.source(), self.span(), cause, shown, readings)
    }

    /// `earlier` keeps the reading that earlier releases took.
    pub(super) fn refuse(
        self,
        findings: &mut Findings,
        earlier: &[Fix],
        error: impl FnOnce() -> Error,
    ) -> Result<(), Error> {
        findings.refuse(&self.linked.text.source, earlier, error)
    }
}

/// A reading with no changes is left out.
pub(super) fn ambiguity(
    text: &str,
    place: Span,
    cause: impl Display,
    shown: Span,
    readings: &[Reading<'_>],
) -> Error {
    let (mut fixes, mut advice) = (Vec::new(), Vec::<String>::new());
    for &(changes, meaning) in readings.iter().filter(|(changes, _)| !changes.is_empty()) {
        let fix = Fix::joined(text, changes);
        let before = text.get(shown.start()..fix.span().start).unwrap_or_default();
        let after = text.get(fix.span().end..shown.end()).unwrap_or_default();
        let written = elided([before, fix.replacement(), after].concat().trim());
        let (open, close) = if written.contains('`') { ("`` ", " ``") } else { ("`", "`") };
        advice.push(format!("{open}{written}{close} {meaning}").trim_end().into());
        fixes.push(fix);
    }
    Error::new(ErrorKind::Ambiguous, cause)
        .at(place)
        .with_hint(format_args!("write {}", advice.join(", or ")))
        .with_fixes(fixes)
}
