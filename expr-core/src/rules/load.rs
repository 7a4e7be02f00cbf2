//! Takes a rule's text to its steps, and checks them against the input's type.

use super::check::{Checker, Found, Known};
use super::compile::Compiler;
use super::function::{Erased, Signature};
use super::names::Names;
use super::operations::Note;
use super::shape::Shape;
use super::step::Step;
use super::write::Written;
use crate::error::limits::Budget;
use crate::error::{Error, ErrorKind, Findings, Origin, Place, Source};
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
use alloc::{vec, vec::Vec};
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

/// A rule whose names and types are still to be checked.
pub(crate) struct Draft<'a> {
    pub(crate) steps: Vec<Step<'a>>,
    /// Where each step was written.
    pub(crate) places: Vec<Place>,
    pub(crate) result: Place,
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
    let written = Written::default();
    let mut compiler = Compiler {
        arena,
        grammar: &grammar,
        scope: &scope,
        rule_functions,
        input,
        findings,
        budget,
        written,
    };
    compiler.statements(&linker.linked, &sorted)?;
    let span = result.map(|result| text.entries[text.statements[result].body.end - 1].extent);
    let Written { steps, places, .. } = compiler.written;
    Ok(Draft { steps, places, result: source.place(span.unwrap_or_default()) })
}

/// A parser's functions, in the order in which steps number them, and the names of the first ones.
pub(crate) fn functions(language: &Language<'_>) -> (Vec<Erased>, NameTable<()>) {
    let mut names = NameTable::new();
    language.rule_functions.names().iter().for_each(|name| names.set(name, ()));
    let on_floats = language.functions.iter().cloned().map(Erased::on_floats);
    (language.rule_functions.values().iter().cloned().chain(on_floats).collect(), names)
}

impl<'a> Draft<'a> {
    /// The note on each step, or its mistake; and the result's type.
    pub(super) fn survey(
        &self,
        input: Shape,
        functions: &[Erased],
    ) -> (Vec<Result<Note, Found<'a>>>, Shape) {
        let signatures: Vec<Signature> = functions.iter().map(|it| it.signature).collect();
        let mut room = vec![Known::UNKNOWN; self.steps.len()];
        let mut checker = Checker::new(&self.steps, input, &signatures, &mut room);
        let notes = (0..self.steps.len()).map(|at| checker.step(at)).collect();
        (notes, checker.result())
    }

    pub(super) fn check(
        &self,
        [input, wanted]: [Shape; 2],
        functions: &[Erased],
        findings: &mut Findings,
    ) -> Result<Vec<Note>, Error> {
        let (notes, got) = self.survey(input, functions);
        let mut reported = alloc::collections::BTreeSet::new();
        for &(mistake, at) in notes.iter().filter_map(|note| note.as_ref().err()) {
            // A definition repeats its mistake, and drawing one reads the whole text.
            if reported.insert(self.places[at].span().start()) {
                let place = &self.places[at];
                findings.report(place.mark(mistake.into_error()).with_fixes(mistake.fix(place)))?;
            }
        }
        if let (Err(mistake), true) =
            (super::check::check_result(got, wanted), findings.errors.is_empty())
        {
            findings.report(self.result.mark(mistake.into_error()))?;
        }
        Ok(notes.into_iter().map(|note| note.unwrap_or(Note::None)).collect())
    }

    /// Compiles the constant patterns, each once.
    #[cfg(feature = "regex")]
    pub(crate) fn patterns(&self, findings: &mut Findings) -> Result<Patterns<'a>, Error> {
        const STEPS: usize = 1 << 24;
        let (arena, mut patterns) = (Bump::new(), Patterns::new());
        let mut context = super::context::Context::new(&arena, STEPS);
        for (step, place) in self.steps.iter().zip(&self.places) {
            let Step::Matches(text) = *step else { continue };
            if !patterns.contains_key(text) {
                let pattern = super::operations::pattern::Pattern::new(text, &mut context);
                let error = pattern.as_ref().err().cloned();
                patterns.insert(text, pattern.ok().map(crate::text::Shared::new));
                error.map_or(Ok(()), |error| {
                    findings.report(place.mark(error.with_optional_hint(None)))
                })?;
            }
        }
        Ok(patterns)
    }
}

/// `None` for a bad one.
#[cfg(feature = "regex")]
type Patterns<'a> = alloc::collections::BTreeMap<
    &'a str,
    Option<crate::text::Shared<super::operations::pattern::Pattern>>,
>;

/// The names at the top of a rule that are fields of its input, each once.
pub(crate) fn variables<'a>(steps: &[Step<'a>], notes: &[Note]) -> Vec<&'a str> {
    let mut seen = alloc::collections::BTreeSet::new();
    let field = |(step, note): (&Step<'a>, &Note)| match *step {
        Step::Name(name, _) if *note != Note::Constant && seen.insert(name) => Some(name),
        _ => None,
    };
    steps.iter().zip(notes).filter_map(field).collect()
}
