//! All that a parser has been told, and the checks on it.

use crate::error::limits::{Budget, CEILING, Limits, MAX_ARRAY_VALUES};
use crate::error::{Error, ErrorKind, Origin, Source, Upgraded, quoted};
use crate::eval::function::UserFunction;
use crate::graph::Numbers;
use crate::graph::inputs::{Shape, split_subscript};
use crate::resolve::bracket_calls::settle_brackets;
use crate::resolve::outline::{Definitions, Text};
use crate::resolve::request::review;
use crate::resolve::scope::{Scope, Signature, bad_declaration};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{is_name, split_suffix};
use crate::syntax::postfix::Postfix;
use crate::syntax::postfix_reader::read_postfix;
use crate::syntax::rule::Kind;
use crate::syntax::shunting_yard::{Options, convert, convert_all};
use crate::text::{Shared, names::can_be_quoted, names::key};
use alloc::{format, vec::Vec};

/// How a text is written.
#[derive(Clone, Copy)]
pub(crate) enum Notation {
    Infix,
    Postfix,
}

/// Settings that a parser shares with its formulas. The defaults cost no allocation.
#[derive(Clone, Debug, Default)]
pub(crate) struct SharedSettings(Option<Shared<Settings>>);

impl SharedSettings {
    pub(crate) fn to_mut(&mut self) -> &mut Settings {
        Shared::make_mut(self.0.get_or_insert_with(|| Shared::new(DEFAULTS.clone())))
    }
}

impl core::ops::Deref for SharedSettings {
    type Target = Settings;

    fn deref(&self) -> &Settings {
        self.0.as_deref().unwrap_or(DEFAULTS)
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) grammar: Grammar,
    pub(crate) scope: Scope,
    /// In the order of `scope.functions`.
    pub(crate) functions: Vec<UserFunction>,
    pub(crate) is_strict: bool,
    /// The texts that `define` was given. They are read again whenever the grammar may have changed.
    pub(crate) defined: Vec<Source>,
    /// The first mistake in them.
    pub(crate) bad_definition: Option<Error>,
    #[cfg(feature = "rules")]
    pub(crate) rule_functions: crate::text::NameTable<crate::rules::function::Erased>,
    pub(crate) is_fast: bool,
    /// The first bad declaration.
    pub(crate) fault: Option<Error>,
}

pub(crate) const DEFAULTS: &Settings = &Settings {
    grammar: Grammar::standard(),
    scope: Scope::new(),
    functions: Vec::new(),
    is_strict: false,
    defined: Vec::new(),
    bad_definition: None,
    #[cfg(feature = "rules")]
    rule_functions: crate::text::NameTable::new(),
    is_fast: false,
    fault: None,
};

impl Settings {
    pub(crate) fn options(&self) -> Options {
        Options { strict: self.is_strict, limits: self.scope.limits }
    }

    /// Fails if a declaration was bad.
    pub(crate) fn check(&self) -> Result<(), Error> {
        self.fault
            .as_ref()
            .or(self.bad_definition.as_ref())
            .map_or(Ok(()), |fault| Err(fault.clone()))?;
        self.scope.check_aliases(|name| self.scope.declares_function(name))
    }

    /// What holds in rules too. The definitions are read again for them.
    #[cfg(feature = "rules")]
    pub(crate) fn for_rules(&self) -> crate::rules::load::Language<'_> {
        let Self { grammar, scope, functions, rule_functions, defined, is_strict, fault, .. } =
            self;
        crate::rules::load::Language {
            grammar,
            scope,
            functions,
            rule_functions,
            defined,
            is_strict: *is_strict,
            fault: fault.as_ref(),
        }
    }

    pub(crate) fn add_alias(&mut self, spelling: &str, target: &str) -> Result<(), Error> {
        if self.grammar.add_alias(spelling, target)? {
            return Ok(());
        } else if !is_name(&self.grammar, spelling) {
            let problem = format!("is no name, and {} is no operator", quoted(target));
            return Err(bad_declaration(spelling, &problem));
        }
        if self.scope.alias_chain(target).any(|link| key(link) == key(spelling)) {
            return Err(bad_declaration(spelling, "would stand for itself"));
        }
        self.scope.aliases.set(spelling, target.into());
        Ok(())
    }

    pub(crate) fn add_suffix(&mut self, name: &str, factor: f64) -> Result<(), Error> {
        let literal = format!("1{name}");
        if !is_name(&self.grammar, name) || split_suffix(&literal).1 != name {
            return Err(bad_declaration(name, "is no name that can follow a number"));
        } else if !(factor > 0.0 && factor.is_finite()) {
            return Err(bad_declaration(name, "needs a factor that is positive and finite"));
        }
        self.grammar.suffixes.set(name, factor);
        Ok(())
    }

    /// The postfix of each of a formula's texts.
    pub(crate) fn views(
        &self,
        sources: &[Source],
        notation: Notation,
    ) -> Result<Vec<Postfix>, Error> {
        let mut texts = self.read_all(sources, notation)?;
        settle_brackets(&self.scope, &mut texts);
        Ok(texts
            .iter()
            .map(|text| Postfix::new(&self.grammar, &text.source.text, &text.entries))
            .collect())
    }

    pub(crate) fn read_all(
        &self,
        sources: &[Source],
        notation: Notation,
    ) -> Result<Vec<Text>, Error> {
        sources.iter().map(|source| self.read(source.clone(), notation)).collect()
    }

    pub(crate) fn source(&self, text: &str, origin: Origin) -> Result<Source, Error> {
        self.check()?;
        self.scope.limits.check_length(text)?;
        Ok(Source::new(text, origin))
    }

    pub(crate) fn read(&self, source: Source, notation: Notation) -> Result<Text, Error> {
        let entries = match notation {
            Notation::Infix => convert(&self.grammar, &source.text, &self.options(), None),
            Notation::Postfix => read_postfix(&self.grammar, &source.text, &|name| {
                self.scope.postfix_arguments(name)
            }),
        };
        let entries = entries.map_err(|error| source.own(error))?;
        Ok(Text { is_postfix: matches!(notation, Notation::Postfix), ..Text::new(source, entries) })
    }

    /// The text with each doubt settled as it is read today, which is how it has always been read.
    pub(crate) fn upgraded(&self, text: &str, numbers: Numbers) -> Upgraded {
        // What we print may be longer and deeper than what this parser reads.
        let limits = Limits { length: CEILING, depth: usize::MAX, ..self.scope.limits };
        let options = Options { limits, ..self.options() };
        Upgraded::new(text, |text, findings| {
            let entries = convert_all(&self.grammar, text, &options, findings)?;
            let text = Text::new(Source::new(text, Origin::Formula), entries);
            review(&self.grammar, &self.scope, numbers, text, findings)
        })
    }

    /// Reads the definitions from so many on.
    pub(crate) fn read_definitions(&mut self, from: usize) {
        if from == 0 {
            (self.scope.definitions, self.bad_definition) = (Definitions::new(), None);
        }
        for position in from..self.defined.len() {
            if self.bad_definition.is_none() {
                self.bad_definition = self.add_definitions(self.defined[position].clone()).err();
            }
        }
    }

    fn add_definitions(&mut self, source: Source) -> Result<(), Error> {
        let grammar = self.grammar.with_statements();
        let text = Text::of_definitions(&grammar, source, &self.options())?;
        text.map_or(Ok(()), |text| self.scope.definitions.add_shared(text))
    }

    pub(crate) fn add_parameter(&mut self, declaration: &str) -> Result<(), Error> {
        // `v[n]` is a slip, and `Speed [m/s]` a name.
        let is_slip = declaration.ends_with(']')
            && declaration.split('[').next().is_some_and(|head| is_name(&self.grammar, head));
        let (name, length) = split_subscript(declaration)
            .or((!is_slip).then_some((declaration, None)))
            .filter(|&(_, length)| length != Some(0))
            .ok_or_else(|| bad_declaration(declaration, "needs a whole length of 1 or more"))?;
        self.add_variable(name, length)
    }

    /// A `length` makes it an array.
    pub(crate) fn add_variable(&mut self, name: &str, length: Option<usize>) -> Result<(), Error> {
        check_name(name)?;
        let inputs = &mut self.scope.inputs;
        if inputs.table.get(name).is_some() {
            return Err(bad_declaration(name, "is a parameter already"));
        }
        if length.is_some_and(|length| inputs.slots.saturating_add(length) > MAX_ARRAY_VALUES) {
            let declaration = format!("{name}[{}]", length.unwrap_or(1));
            let name = quoted(&declaration);
            let cause = format!("{name} is past the limit of {MAX_ARRAY_VALUES} values");
            return Err(Error::new(ErrorKind::LimitExceeded, cause));
        }
        Budget::for_expansion(Limits::DEFAULT.allowance(usize::MAX), 0)
            .spend_on_names(length.unwrap_or(0), name.len())?;
        inputs.push(name, length.map_or(Shape::Scalar, |length| Shape::Array(length as u32)));
        Ok(())
    }

    pub(crate) fn add_function(
        &mut self,
        name: &str,
        signature: Signature,
        body: UserFunction,
    ) -> Result<(), Error> {
        check_name(name)?;
        match self.scope.functions.position(name) {
            Some(position) if self.scope.functions.values()[position].kind != Kind::Call => {
                return Err(bad_declaration(name, "is an operator already"));
            }
            Some(position) => self.functions[position] = body,
            None => self.functions.push(body),
        }
        self.scope.functions.set(name, signature);
        Ok(())
    }
}

pub(crate) fn check_name(name: &str) -> Result<(), Error> {
    if can_be_quoted(name) {
        Ok(())
    } else {
        Err(bad_declaration(name, "is empty, or holds a backtick or a control character"))
    }
}
