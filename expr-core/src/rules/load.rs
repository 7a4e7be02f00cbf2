//! Takes a rule's text to its steps.

use super::compile::Compiler;
use super::draft::Draft;
use super::function::Erased;
use super::keys::Keys;
use super::names::Names;
use super::operations::Note;
use super::shape::Shape;
use super::step::Step;
use super::write::Written;
use crate::error::limits::Budget;
use crate::error::{Error, ErrorKind, Findings, Origin, Source};
use crate::eval::function::UserFunction;
use crate::graph::Numbers;
use crate::resolve::doubts::refuse_doubts;
use crate::resolve::link::Linker;
use crate::resolve::order::order;
use crate::resolve::outline::{Definitions, Role, Text};
use crate::resolve::request::no_result;
use crate::resolve::scope::Scope;
use crate::syntax::grammar::Grammar;
use crate::syntax::shunting_yard::{Options, convert, convert_all};
use crate::text::NameTable;
use alloc::vec::Vec;
use bumpalo::Bump;

/// What a parser lends to its rules.
pub(crate) struct Language<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) scope: &'a Scope,
    pub(crate) functions: &'a [UserFunction],
    pub(crate) rule_functions: &'a NameTable<Erased>,
    pub(crate) defined: &'a [Source],
    pub(crate) is_strict: bool,
    /// The first bad declaration.
    pub(crate) fault: Option<&'a Error>,
}

/// `rule_functions` are numbered from 0, and those of formulas after them.
pub(crate) fn draft<'a>(
    language: &Language<'_>,
    rule_functions: &NameTable<()>,
    text: &str,
    input: Shape,
    arena: &'a Bump,
    findings: &mut Findings,
) -> Result<Draft<'a>, Error> {
    language.fault.cloned().map_or(Ok(()), Err)?;
    let Scope { constants, aliases, functions, limits, .. } = language.scope;
    let (constants, aliases, functions) = (constants.clone(), aliases.clone(), functions.clone());
    let mut scope = Scope { constants, aliases, functions, limits: *limits, ..Scope::new() };
    let grammar = language.grammar.for_rules();
    let options = Options { strict: language.is_strict, limits: *limits };
    let mut defined = Vec::new();
    for source in language.defined {
        defined.extend(Text::of_definitions(&grammar.with_statements(), source.clone(), &options)?);
    }
    limits.check_length(text)?;
    let source = Source::new(text, Origin::Formula);
    let entries = if findings.goes_on {
        convert_all(&grammar, text, &options, findings)
    } else {
        convert(&grammar, text, &options, None)
    };
    let text = Text::new(source.clone(), entries.map_err(|error| source.own(error))?);

    let names = Names::new(&scope, rule_functions, defined.iter().chain([&text]));
    scope.check_aliases(|name| names.is_function(name))?;
    let (text, defined) =
        (names.prepare(text), Vec::from_iter(defined.into_iter().map(|it| names.prepare(it))));
    let taken = names.into_taken();
    defined.into_iter().try_for_each(|text| scope.definitions.add_shared(text))?;
    let (mut own, written) = (Definitions::new(), text.entries.len());
    let is_intact = findings.errors.is_empty();
    own.add(text, &scope.definitions, findings)?;
    let mut linker = Linker::new(&grammar, &scope, &own, Numbers::Double);
    linker.link_all(findings)?;

    let text = &own.texts[0];
    let result = text.statements.iter().position(|it| it.role == Role::Result);
    if result.is_none() && is_intact {
        let error = no_result(text);
        findings.report(if error.kind() == ErrorKind::Empty {
            error.with_hint("add what the rule gives")
        } else {
            error
        })?;
    }
    let others = (0..text.statements.len()).filter(|&statement| Some(statement) != result);
    let sorted = order(&mut linker.linked, others.chain(result), findings)?;
    refuse_doubts(&linker, &sorted, rule_functions, findings)?;
    let allowance = scope.allowance(source.text.len());
    let budget =
        Budget::for_expansion(allowance, 0).with_steps(allowance.expansion / 4 + 8 * written);
    let written = Written::new(written + written / 2);
    let mut compiler = Compiler {
        arena,
        grammar: &grammar,
        scope: &scope,
        rule_functions,
        input,
        keys: Keys::of(language.scope),
        findings,
        budget,
        written,
        refused: Default::default(),
    };
    compiler.statements(&linker.linked, &sorted)?;
    let span = result.map(|result| text.entries[text.statements[result].body.end - 1].extent);
    let is_taken = |name: &str| {
        taken.contains(name)
            || rule_functions.contains(name)
            || scope.functions.contains(name)
            || scope.aliases.contains(name)
    };
    Ok(Draft::new(compiler.written, source.place(span.unwrap_or_default()), is_taken))
}

/// A parser's functions, in the order in which steps number them, and the names of the first ones.
pub(crate) fn functions(language: &Language<'_>) -> (Vec<Erased>, NameTable<()>) {
    let mut names = NameTable::new();
    language.rule_functions.names().iter().for_each(|name| names.set(name, ()));
    let on_floats = language.functions.iter().cloned().map(Erased::on_floats);
    (language.rule_functions.values().iter().cloned().chain(on_floats).collect(), names)
}

/// The names at the top of a rule that are fields of its input, each once.
pub(crate) fn variables<'a>(steps: &[Step<'a>], notes: &[Note]) -> Vec<&'a str> {
    let mut seen = alloc::collections::BTreeSet::new();
    let field = |(step, note): (&Step<'a>, &Note)| match *step {
        Step::Name(name, _) if *note != Note::Constant && seen.insert(name) => Some(name),
        _ => None,
    };
    steps.iter().zip(notes).filter_map(field).collect()
}
