//! All that a parser has been told, and the checks on it.

use crate::error::limits::MAX_ARRAY_VALUES;
use crate::error::{Error, ErrorKind, Findings, Origin, Source, quoted};
use crate::eval::function::UserFunction;
use crate::graph::inputs::{Shape, split_subscript};
use crate::resolve::Warnings;
use crate::resolve::outline::{Definitions, Role, Text};
use crate::resolve::scope::{Scope, Signature};
use crate::syntax::entry::Entry;
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Lexer, is_name};
use crate::syntax::postfix_reader::read_postfix;
use crate::syntax::shunting_yard::{Options, convert};
use crate::text::names::can_be_quoted;
use alloc::{format, vec::Vec};

/// How a text is written.
#[derive(Clone, Copy)]
pub(crate) enum Notation {
    Infix,
    /// With its reader, so that a program that reads no postfix does not link it.
    Postfix(fn(&Settings, &str) -> Result<Vec<Entry>, Error>),
}

impl Notation {
    pub(crate) const POSTFIX: Self = Self::Postfix(|settings, text| {
        read_postfix(&settings.grammar, text, &|name| settings.scope.postfix_arguments(name))
    });
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) grammar: Grammar,
    pub(crate) scope: Scope,
    /// In the order of `scope.functions`.
    pub(crate) functions: Vec<UserFunction>,
    pub(super) is_strict: bool,
    pub(super) denied_warnings: Option<Warnings>,
    /// The texts that `define` was given. They are read again whenever the grammar may have changed.
    pub(super) defined: Vec<Source>,
    /// The first mistake in them.
    pub(super) bad_definition: Option<Error>,
    pub(crate) is_fast: bool,
    /// The first bad declaration.
    pub(crate) fault: Option<Error>,
}

pub(super) const DEFAULTS: &Settings = &Settings {
    grammar: Grammar::standard(),
    scope: Scope::new(),
    functions: Vec::new(),
    is_strict: false,
    denied_warnings: None,
    defined: Vec::new(),
    bad_definition: None,
    is_fast: false,
    fault: None,
};

impl Settings {
    #[inline]
    pub(crate) fn with_options<T>(&self, run: impl FnOnce(&Options<'_>) -> T) -> T {
        let is_function = &|name: &str| self.scope.is_function(name);
        run(&Options { strict: self.is_strict, limits: self.scope.limits, is_function })
    }

    /// Fails if a declaration was bad.
    #[inline]
    pub(super) fn check(&self) -> Result<(), Error> {
        self.fault
            .as_ref()
            .or(self.bad_definition.as_ref())
            .map_or(Ok(()), |fault| Err(fault.clone()))
    }

    #[inline]
    pub(super) fn source(&self, text: &str, origin: Origin) -> Result<Source, Error> {
        self.check()?;
        self.scope.limits.check_length(text)?;
        Ok(Source::new(text, origin))
    }

    #[inline]
    pub(super) fn read(&self, source: Source, notation: Notation) -> Result<Text, Error> {
        let entries = match notation {
            Notation::Infix => {
                self.with_options(|options| convert(&self.grammar, &source.text, options, None))
            }
            Notation::Postfix(read) => read(self, &source.text),
        };
        let entries = entries.map_err(|error| source.own(error))?;
        Ok(Text::new(source, entries))
    }

    /// Reads the definitions from so many on.
    #[inline]
    pub(super) fn read_definitions(&mut self, from: usize) {
        if from == 0 {
            (self.scope.definitions, self.bad_definition) = (Definitions::new(), None);
        }
        for position in from..self.defined.len() {
            if self.bad_definition.is_none() {
                self.bad_definition = self.add_definitions(self.defined[position].clone()).err();
            }
        }
    }

    #[inline]
    fn add_definitions(&mut self, source: Source) -> Result<(), Error> {
        // A file of helpers may hold none yet.
        if Lexer::new(&self.grammar, &source.text).tokens().next().is_none() {
            return Ok(());
        }
        let text = self.read(source.clone(), Notation::Infix)?;
        let definitions = &mut self.scope.definitions;
        definitions.add(text, &Definitions::new(), &mut Findings::default())?;
        let statements = definitions.texts.last().into_iter().flat_map(|text| &text.statements);
        statements.into_iter().find(|statement| statement.role == Role::Result).map_or(
            Ok(()),
            |bare| {
                let error =
                    Error::new(ErrorKind::InvalidDefinition, "this formula defines nothing");
                Err(source.own(error.at(bare.name).with_hint("write `name = …` or `f(x) = …`")))
            },
        )
    }

    #[inline]
    pub(super) fn add_parameter(&mut self, declaration: &str) -> Result<(), Error> {
        // `v[n]` is a slip, and `Speed [m/s]` a name.
        let is_slip = declaration.ends_with(']')
            && declaration.split('[').next().is_some_and(|head| is_name(&self.grammar, head));
        let (name, length) = split_subscript(declaration)
            .or((!is_slip).then_some((declaration, None)))
            .filter(|&(_, length)| length != Some(0))
            .ok_or_else(|| bad_declaration(declaration, "needs a whole length of 1 or more"))?;
        check_name(name)?;
        let inputs = &mut self.scope.inputs;
        if inputs.table.get(name).is_some() {
            return Err(bad_declaration(name, "is a parameter already"));
        }
        if length.is_some_and(|length| inputs.slots.saturating_add(length) > MAX_ARRAY_VALUES) {
            let name = quoted(declaration);
            let cause = format!("{name} is past the limit of {MAX_ARRAY_VALUES} values");
            return Err(Error::new(ErrorKind::LimitExceeded, cause));
        }
        inputs.push(name, length.map_or(Shape::Scalar, |length| Shape::Array(length as u32)));
        Ok(())
    }

    #[inline]
    pub(super) fn add_function(
        &mut self,
        name: &str,
        signature: Signature,
        body: UserFunction,
    ) -> Result<(), Error> {
        check_name(name)?;
        match self.scope.functions.position(name) {
            Some(position) => self.functions[position] = body,
            None => self.functions.push(body),
        }
        self.scope.functions.set(name, signature);
        Ok(())
    }
}

pub(super) fn check_name(name: &str) -> Result<(), Error> {
    if can_be_quoted(name) {
        Ok(())
    } else {
        Err(bad_declaration(name, "is empty, or holds a backtick or a control character"))
    }
}

fn bad_declaration(name: &str, problem: &str) -> Error {
    Error::new(
        ErrorKind::InvalidDeclaration,
        format_args!("cannot declare {}: it {problem}", quoted(name)),
    )
}
