//! Cuts a text's postfix into its statements, and finds what they define by name.

use crate::error::{Error, ErrorKind, Findings, Origin, Source, quoted};
use crate::syntax::entry::{Entry, Head, starts};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::Lexer;
use crate::syntax::rule::{Kind, Meaning};
use crate::syntax::shunting_yard::{Options, convert};
use crate::text::NameTable;
use crate::text::names::{bare, key};
use crate::text::span::Span;
use alloc::{format, vec::Vec};
use core::ops::Range;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Let,
    Equation,
    Function,
    /// A partial derivative of a user's function, by the parameter at this position.
    Partial(usize),
    /// The bare formula.
    Result,
}

#[derive(Clone, Debug)]
pub(crate) struct Statement {
    pub(crate) role: Role,
    /// The name, or for a bare formula its last operation.
    pub(crate) name: Span,
    /// Positions among the entries, as `body` is.
    pub(crate) parameters: Range<usize>,
    pub(crate) body: Range<usize>,
}

/// One text, as postfix.
#[derive(Clone, Debug)]
pub(crate) struct Text {
    pub(crate) source: Source,
    pub(crate) entries: Vec<Entry>,
    /// Postfix has one reading, so nothing in it is doubted.
    pub(crate) is_postfix: bool,
    /// The rest is empty until the text is added to [`Definitions`].
    pub(crate) statements: Vec<Statement>,
    pub(crate) starts: Vec<u32>,
    /// How many bare formulas it has that are more than the patch for a mistake.
    pub(crate) results: usize,
    /// For each name, the statements that bind it, in order.
    pub(crate) lets: NameTable<Vec<usize>>,
}

impl Text {
    pub(crate) fn new(source: Source, entries: Vec<Entry>) -> Self {
        Self {
            source,
            entries,
            is_postfix: false,
            statements: Vec::new(),
            starts: Vec::new(),
            results: 0,
            lets: NameTable::new(),
        }
    }

    /// `None` for a file of helpers that holds none yet.
    pub(crate) fn of_definitions(
        grammar: &Grammar,
        source: Source,
        options: &Options,
    ) -> Result<Option<Self>, Error> {
        if Lexer::new(grammar, &source.text).tokens().next().is_none() {
            return Ok(None);
        }
        let entries =
            convert(grammar, &source.text, options, None).map_err(|error| source.own(error))?;
        Ok(Some(Self::new(source, entries)))
    }

    /// Whether the entry is an operator that gives a truth.
    pub(crate) fn is_condition(&self, position: usize) -> bool {
        matches!(self.entries[position].rule.meaning, Meaning::Builtin(op) if op.is_condition())
    }

    pub(crate) fn name(&self, position: usize) -> &str {
        self.entries[position].name(&self.source.text)
    }

    /// The names that stand before a square bracket.
    pub(super) fn subscripted(&self) -> impl Iterator<Item = &str> {
        let arrays = self.entries.iter().filter(|entry| entry.rule.meaning == Meaning::Array);
        arrays.map(|entry| entry.name(&self.source.text))
    }

    /// What a statement defines. The formula in a table's row is an equation for the row's name.
    pub(crate) fn defined_name(&self, statement: &Statement) -> &str {
        match (&self.source.origin, statement.role) {
            (Origin::Equation(name), Role::Result) => name,
            _ => bare(statement.name.of(&self.source.text)),
        }
    }

    /// The last `let` of a name before a statement.
    pub(super) fn binding(&self, name: &str, before: usize) -> Option<usize> {
        let bindings = self.lets.get(name)?;
        bindings[..bindings.partition_point(|&statement| statement < before)].last().copied()
    }

    /// The error at an entry, unless it has a place already.
    pub(crate) fn blame(&self, error: Error, position: usize) -> Error {
        self.source.own(error.or_at(self.entries[position].span))
    }

    /// Whether a patch for a mistake stands among an entry's operands.
    pub(crate) fn is_damaged(&self, position: usize) -> bool {
        let start = self.starts.get(position).map_or(position, |&start| start as usize);
        self.entries[start..position].iter().any(|entry| entry.rule.meaning == Meaning::Mistake)
    }

    fn outline(&mut self) {
        self.starts = starts(&self.entries);
        // From the back, each statement ends where the next one starts.
        let mut end = self.entries.len();
        while let Some(last) = end.checked_sub(1) {
            let (start, entry) = (self.starts[last] as usize, self.entries[last]);
            let plain = |role, body| Statement { role, name: entry.span, parameters: 0..0, body };
            self.statements.push(match entry.kind {
                Kind::Bind => plain(Role::Let, start..last),
                Kind::Definition => self.definition(start, self.starts[last - 1] as usize..last),
                _ => plain(Role::Result, start..end),
            });
            self.results +=
                usize::from(entry.leaves_value() && entry.rule.meaning != Meaning::Mistake);
            end = start;
        }
        self.statements.reverse();
        for (position, statement) in
            self.statements.iter().enumerate().filter(|(_, it)| it.role == Role::Let)
        {
            self.lets.entry(bare(statement.name.of(&self.source.text))).push(position);
        }
    }

    fn definition(&self, start: usize, body: Range<usize>) -> Statement {
        let text = &*self.source.text;
        let head = Head::read(&self.entries[start..body.start], text)
            .expect("both readers check the left side");
        let parameters = head.parameters.unwrap_or_default();
        let role = match (head.parameters, head.by) {
            (None, _) => Role::Equation,
            (_, None) => Role::Function,
            (_, Some(by)) => {
                let by = key(by.name(text));
                let position =
                    parameters.iter().position(|parameter| key(parameter.name(text)) == by);
                Role::Partial(position.unwrap_or(usize::MAX))
            }
        };
        Statement { role, name: head.name.span, parameters: start..start + parameters.len(), body }
    }
}

/// The names that the texts define: functions, and values.
pub(crate) fn defined_names<'a>(texts: impl IntoIterator<Item = &'a Text>) -> [NameTable<()>; 2] {
    let [mut functions, mut values] = [NameTable::new(), NameTable::new()];
    for Text { entries, source, .. } in texts {
        let starts = starts(entries);
        for (position, entry) in entries.iter().enumerate() {
            let left = || &entries[starts[position] as usize..starts[position - 1] as usize];
            match (entry.kind == Kind::Definition)
                .then(|| Head::read(left(), &source.text))
                .flatten()
            {
                Some(Head { name, parameters: None, .. }) => {
                    values.set(name.name(&source.text), ())
                }
                Some(Head { name, parameters: Some(parameters), by }) => {
                    parameters
                        .iter()
                        .for_each(|parameter| values.set(parameter.name(&source.text), ()));
                    by.is_none().then(|| functions.set(name.name(&source.text), ()));
                }
                None if matches!(entry.kind, Kind::Bind | Kind::Range) => {
                    values.set(entry.name(&source.text), ())
                }
                None => {}
            }
        }
    }
    [functions, values]
}

/// A statement, by its text and its position there.
pub(super) type Address = (usize, usize);

/// Texts, and what they define for all to see.
#[derive(Clone, Debug, Default)]
pub(crate) struct Definitions {
    pub(crate) texts: Vec<Text>,
    /// The equations and functions.
    pub(crate) names: NameTable<Address>,
    /// For each of the user's functions, its partial derivatives.
    pub(super) partials: NameTable<Vec<Address>>,
    /// The names before a square bracket in shared texts, which may turn out to be calls.
    pub(super) subscripted: NameTable<()>,
}

impl Definitions {
    pub(crate) const fn new() -> Self {
        Self {
            texts: Vec::new(),
            names: NameTable::new(),
            partials: NameTable::new(),
            subscripted: NameTable::new(),
        }
    }

    pub(crate) fn statement(&self, (text, position): Address) -> &Statement {
        &self.texts[text].statements[position]
    }

    /// Adds a text that serves other formulas, and so may not have a result of its own.
    pub(crate) fn add_shared(&mut self, text: Text) -> Result<(), Error> {
        text.subscripted().for_each(|name| self.subscripted.set(name, ()));
        self.add(text, &Self::new(), &mut Findings::default())?;
        let text = &self.texts[self.texts.len() - 1];
        text.statements.iter().find(|statement| statement.role == Role::Result).map_or(
            Ok(()),
            |bare| {
                let error =
                    Error::new(ErrorKind::InvalidDefinition, "this formula defines nothing");
                Err(text
                    .source
                    .own(error.at(bare.name).with_hint("write `name = …` or `f(x) = …`")))
            },
        )
    }

    /// Adds a text, whose names must not be among these or the `outer` ones.
    pub(crate) fn add(
        &mut self,
        mut text: Text,
        outer: &Self,
        findings: &mut Findings,
    ) -> Result<(), Error> {
        text.outline();
        let number = self.texts.len();
        for (position, statement) in text.statements.iter().enumerate() {
            let is_row = matches!(text.source.origin, Origin::Equation(_));
            if statement.role == Role::Let || statement.role == Role::Result && !is_row {
                continue;
            }
            let name = text.defined_name(statement);
            let is_repeat = if let Role::Partial(_) = statement.role {
                let is_same = |all: &Self, at: Address| {
                    let other = all.texts.get(at.0).unwrap_or(&text).statements[at.1].clone();
                    (other.role, other.parameters.len())
                        == (statement.role, statement.parameters.len())
                };
                let has = |all: &Self| {
                    all.partials
                        .get(name)
                        .is_some_and(|known| known.iter().any(|&at| is_same(all, at)))
                };
                let is_repeat = has(self) || has(outer);
                self.partials.entry(name).push((number, position));
                is_repeat
            } else {
                let is_repeat = self.names.get(name).or(outer.names.get(name)).is_some();
                if !is_repeat {
                    self.names.push(name, (number, position));
                }
                is_repeat || statement.role == Role::Equation && text.lets.get(name).is_some()
            };
            let problem = if is_repeat {
                Some(defined_twice(name, statement.name))
            } else {
                bad_parameters(&text, statement)
            };
            problem.map_or(Ok(()), |error| findings.report(text.source.own(error)))?;
        }
        self.texts.push(text);
        Ok(())
    }
}

pub(super) fn defined_twice(name: &str, span: Span) -> Error {
    Error::new(ErrorKind::InvalidDefinition, format_args!("{} is defined twice", quoted(name)))
        .at(span)
        .with_hint("rename one; only `let` may give a name a new value")
}

fn bad_parameters(text: &Text, statement: &Statement) -> Option<Error> {
    let mut seen = NameTable::new();
    for position in statement.parameters.clone() {
        if seen.get(text.name(position)).is_some() {
            let cause = format!("{} is a parameter twice", quoted(text.name(position)));
            return Some(
                Error::new(ErrorKind::InvalidDefinition, cause).at(text.entries[position].span),
            );
        }
        seen.push(text.name(position), ());
    }
    (statement.role == Role::Partial(usize::MAX)).then(|| {
        Error::new(
            ErrorKind::InvalidDefinition,
            "a partial derivative is by one of the call's names",
        )
        .at(text.entries[statement.parameters.end + 1].span)
        .with_hint("write `diff(f(t), t) = …`")
    })
}
