//! Writes linked postfix as steps. Definitions are written out where they are called.

use super::keys::Keys;
use super::operations::{Lazy, Operation, Reduction};
use super::plan::{At, Plan, Site, Task, Walk};
use super::step::{Fallback, Literal, Step};
use super::write::{Extent, Written};
use super::{built::NEEDS_REGEX, literals, vocabulary};
use crate::builtins::Listed;
use crate::error::limits::Budget;
use crate::error::{Error, ErrorKind, Findings, Origin, Source};
use crate::graph::{Numbers, inputs::Shape};
use crate::resolve::link::{Linked, Linker};
use crate::resolve::outline::{Definitions, Role, Statement, Text};
use crate::resolve::scope::{Constant, Scope};
use crate::resolve::{hints, step::Step as Meant};
use crate::syntax::entry::Entry;
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::NO_CLOSURES;
use crate::syntax::rule::{Kind, Meaning, Sign};
use crate::syntax::shunting_yard::Options;
use crate::text::{NameTable, names::key};
use alloc::{collections::BTreeSet, string::String, vec, vec::Vec};
use bumpalo::Bump;

pub(super) struct Compiler<'a, 'c> {
    pub(super) arena: &'a Bump,
    pub(super) grammar: &'c Grammar,
    pub(super) scope: &'c Scope,
    /// Numbered from 0. The scope's functions come after them.
    pub(super) rule_functions: &'c NameTable<()>,
    pub(super) input: super::shape::Shape,
    pub(super) keys: Option<Keys<'c>>,
    pub(super) findings: &'c mut Findings,
    pub(super) budget: Budget,
    pub(super) written: Written<'a>,
    /// The entries that have been refused. A definition repeats them, and drawing one is slow.
    pub(super) refused: BTreeSet<[usize; 2]>,
}

impl<'a> Compiler<'a, '_> {
    /// Writes the statements in `order`, which ends with the result. Each value stays on the stack.
    pub(super) fn statements(
        &mut self,
        linked: &[Linked<'_>],
        order: &[usize],
    ) -> Result<(), Error> {
        self.walk(Walk::new(linked), order)
    }

    fn walk(&mut self, mut walk: Walk<'_>, order: &[usize]) -> Result<(), Error> {
        let linked = walk.linked;
        let mut is_called = vec![false; linked.len()];
        for step in linked.iter().flat_map(|it| &it.steps) {
            if let Meant::Inline(function) = *step {
                is_called[function as usize] = true;
            }
        }
        for &statement in order {
            let (at, head) = (walk.last_of(statement), linked[statement].statement);
            let mut plan = Plan { at, tasks: Vec::new() };
            match head.role {
                // It is never run, but its names are checked.
                Role::Function if !is_called[statement] => {
                    plan.literal(Literal::Bool(false)).write(Step::If);
                    head.parameters.clone().for_each(|_| _ = plan.literal(Literal::Null));
                    plan.inline(head.parameters.len(), at)
                        .write(Step::Else)
                        .literal(Literal::Null)
                        .write(Step::End)
                }
                Role::Function | Role::Partial(_) => continue,
                _ => plan.read(&[at]),
            };
            walk.values[statement] = self.written.origins.len();
            self.run(&mut walk, plan.tasks)?;
            if head.role == Role::Equation {
                self.equation(linked[statement].text, head)?;
            }
        }
        Ok(())
    }

    fn equation(&mut self, text: &Text, head: &Statement) -> Result<(), Error> {
        let (name, place) = (text.defined_name(head), text.source.place(head.name));
        let step = Step::Equation(self.paid(name)?);
        self.write(step, (place, Extent { bare: head.name, whole: head.name }))
    }

    fn run(&mut self, walk: &mut Walk<'_>, mut tasks: Vec<Task<'a>>) -> Result<(), Error> {
        tasks.reverse();
        while let Some(task) = tasks.pop() {
            let height = self.written.origins.len();
            match task {
                Task::Read(at) => {
                    self.budget.spend(1).map_err(|error| walk.place(at).mark(error))?;
                    let operands = walk.operands(at);
                    let mut plan = Plan { at: walk.unwrapped(at, &operands), tasks: Vec::new() };
                    if let Err(error) = self.plan(walk, &mut plan, &operands) {
                        let is_echo = || {
                            error.kind() == ErrorKind::ArgumentCount
                                && walk.text(at).is_damaged(at.position)
                        };
                        let is_last =
                            !self.findings.goes_on || error.kind() == ErrorKind::LimitExceeded;
                        if is_last || self.refused.insert([at.statement, at.position]) && !is_echo()
                        {
                            self.findings.report(walk.place(at).mark(error))?;
                        }
                        plan.tasks.clear();
                        plan.read(&operands)
                            .literal(Literal::Null)
                            .write(Step::Discard(operands.len()));
                    }
                    tasks.extend(plan.tasks.into_iter().rev());
                }
                Task::Write(step, at) => {
                    self.write(step, walk.site(at))?;
                    match step {
                        Step::Each(plan) => walk.locals().push(height - plan.operands()),
                        Step::Next(_) => _ = walk.locals().pop(),
                        _ => {}
                    }
                }
                Task::Enter(count) => walk.frames.push((height - count..height).collect()),
                Task::Leave => _ = walk.frames.pop(),
                Task::Formula(row, formula, at) => self.formula(row, formula, &walk.site(at))?,
            }
        }
        Ok(())
    }

    fn plan(
        &mut self,
        walk: &mut Walk<'_>,
        plan: &mut Plan<'a>,
        operands: &[At],
    ) -> Result<(), Error> {
        let (at, text) = (plan.at, walk.linked[plan.at.statement].text);
        let (entry, name) = (text.entries[at.position], text.name(at.position));
        let written = entry.span.of(&text.source.text);
        let arena = self.arena;
        let kept = |name: &str| &*arena.alloc_str(name);
        let is_key = |name: &str| self.keys.as_ref().is_some_and(|keys| keys.has_start(name));
        match (walk.linked[at.statement].step(at.position), &walk.call) {
            (Meant::Number(value), _) if entry.kind == Kind::Number => {
                plan.literal(literals::number(written, value, &self.grammar.suffixes)?)
            }
            (Meant::Input(slot), Some((_, first))) => plan.write(Step::Load(first + slot as usize)),
            (Meant::Number(_) | Meant::Constant(_) | Meant::Data(_), _) if is_key(name) => {
                plan.write(Step::Name(self.paid(name)?, Fallback::Key))
            }
            // The parser's definitions serve its formulas too, so they keep the formulas' constants.
            (Meant::Constant(_), _)
                if key(name) != "π" && !walk.linked[at.statement].is_borrowed =>
            {
                plan.write(Step::Name(self.paid(&key(name))?, Fallback::Refused))
            }
            (Meant::Number(value) | Meant::Constant(value), _) => {
                plan.write(Step::Name(self.paid(name)?, Fallback::Constant(value)))
            }
            (Meant::Data(position), _) => match &self.scope.constants.values()[position as usize] {
                Constant::Vector(values) if !self.input.has_field(name) => {
                    values.iter().for_each(|&value| _ = plan.literal(Literal::Float(value)));
                    plan.write(Step::List(values.len()))
                }
                _ => plan.write(Step::Name(self.paid(name)?, Fallback::Key)),
            },
            (Meant::Input(_), _) => plan.write(Step::Name(self.paid(name)?, Fallback::Key)),
            (Meant::Local(local), _) => match walk.locals().get(local as usize) {
                Some(&slot) => plan.write(Step::Load(slot)),
                None => plan.literal(Literal::Null),
            },
            (Meant::Value(statement), _) => plan.write(Step::Load(walk.values[statement as usize])),
            (Meant::Op(op), _) => plan.operation(walk, op, operands),
            (Meant::Power(exponent), _) => {
                plan.read(operands).literal(Literal::Float(exponent)).write(Step::Power)
            }
            (Meant::Builtin(row), _) => plan.builtin(walk, row, operands)?,
            (Meant::User(function), _) => {
                let number = self.rule_functions.names().len() + function as usize;
                plan.read(operands).write(Step::Call(kept(name), number, operands.len()))
            }
            (Meant::Inline(function), _) => {
                plan.read(operands).inline(operands.len(), walk.last_of(function as usize))
            }
            (Meant::Subscript, _) => {
                plan.read(&operands[..1]);
                for &key in &operands[1..] {
                    if text.entries[key.position].kind == Kind::String {
                        let step = Step::Member(self.text(text, key)?);
                        plan.tasks.push(Task::Write(step, At { extent: at.extent, ..key }));
                    } else {
                        plan.read(&[key]).write(Step::Apply(Operation::Index, 2));
                    }
                }
                plan
            }
            (Meant::Vector, _) => plan.read(operands).write(Step::List(operands.len())),
            (Meant::Range, _) if entry.rule.meaning == Meaning::Each => {
                plan.each(walk, Reduction::List, at)
            }
            (Meant::OfRules, _) if entry.kind == Kind::String => {
                plan.literal(Literal::Text(self.text(text, at)?))
            }
            (Meant::OfRules, _) if entry.kind == Kind::Call => {
                self.call(walk, plan, name, operands)?
            }
            (Meant::OfRules, _) => match entry.rule.meaning {
                Meaning::OfRules(sign @ (Sign::In | Sign::NotIn)) => {
                    let (source, range) = walk.source(operands[1]);
                    plan.apply(
                        range.map_or(Operation::In, Operation::Between),
                        &[&operands[..1], &source].concat(),
                    );
                    if sign == Sign::NotIn {
                        plan.write(Step::Apply(Operation::Not, 1))
                    } else {
                        plan
                    }
                }
                Meaning::OfRules(Sign::Otherwise) => {
                    plan.lazy(Lazy::Otherwise, [operands[0], operands[1]])
                }
                Meaning::OfRules(Sign::FieldOrNull) => plan
                    .read(operands)
                    .write(Step::Member(self.paid(name)?))
                    .write(Step::Apply(Operation::OrNull, 1)),
                Meaning::OfRules(Sign::Range { .. }) => {
                    return Err(Error::new(
                        ErrorKind::InvalidVector,
                        "a range stands only after `in`",
                    )
                    .with_hint("for a list, write `[i for i in low..high]`"));
                }
                Meaning::OfRules(Sign::Word) => {
                    plan.literal(vocabulary::literal(written).unwrap_or(Literal::Null))
                }
                _ => plan.read(operands).write(Step::Member(self.paid(name)?)),
            },
            _ => plan.read(operands).literal(Literal::Null).write(Step::Discard(operands.len())),
        };
        Ok(())
    }

    fn write(&mut self, step: Step<'a>, site: Site) -> Result<(), Error> {
        self.written.write(step, site, &mut self.budget, self.findings)
    }

    /// A copy of a text, which a definition may repeat many times.
    fn paid(&mut self, text: &str) -> Result<&'a str, Error> {
        self.budget.spend_on_names(1, text.len())?;
        Ok(self.arena.alloc_str(text))
    }

    /// The value of a literal. In a pattern, a backslash that starts no escape is the pattern's.
    fn text(&mut self, text: &Text, At { statement, position, .. }: At) -> Result<&'a str, Error> {
        let span = text.entries[position].span;
        let read = literals::text(span.of(&text.source.text));
        let (value, strays) = read.map_err(|error| error.at(span))?;
        let is_pattern = |call: &Entry| {
            let name = || self.scope.unaliased(text.name(position + 1));
            call.kind == Kind::Call && call.count == 2 && vocabulary::folded(name()) == "matches"
        };
        if !strays.is_empty()
            && !text.entries.get(position + 1).is_some_and(is_pattern)
            && self.refused.insert([statement, position])
        {
            literals::refuse_backslashes(&text.source, span, &strays, self.findings)?;
        }
        self.paid(&value)
    }

    /// A call that the linker has left alone: of a rule's function, or of a built-in.
    fn call<'p>(
        &mut self,
        walk: &Walk<'_>,
        plan: &'p mut Plan<'a>,
        name: &str,
        operands: &[At],
    ) -> Result<&'p mut Plan<'a>, Error> {
        let (name, count) = (self.scope.unaliased(name), operands.len());
        if let Some(number) = self.rule_functions.position(name) {
            return Ok(plan.read(operands).write(Step::Call(self.paid(name)?, number, count)));
        }
        let folded = vocabulary::folded(name);
        if let Some(word) = vocabulary::function(&folded) {
            let takes = word.parameters.split(',').count();
            return match word.operation {
                // `v.all(x, x > 0)`
                Operation::Reduce(_) if count == 3 => {
                    Err(hints::wrong_count(name, 1..=1, count).with_hint(NO_CLOSURES))
                }
                _ if takes != count => Err(hints::wrong_count(name, takes..=takes, count)),
                Operation::Reduce(reduction) => Ok(plan.reduce(walk, reduction, operands)),
                operation => Ok(plan.apply(operation, operands)),
            };
        } else if let Some(row) = Listed::find(&folded, count).or_else(|| Listed::find(name, count))
        {
            return plan.builtin(walk, row, operands);
        } else if folded == "matches" {
            return Err(Error::new(ErrorKind::UnknownFunction, NEEDS_REGEX));
        }
        let defined = walk.linked.iter().filter(|it| it.statement.role == Role::Function);
        let declared = [self.rule_functions.names(), self.scope.functions.names()];
        let mut known = (declared.into_iter().flatten().map(String::as_str))
            .chain(defined.map(|it| it.text.defined_name(it.statement)))
            .chain(vocabulary::FUNCTIONS.iter().map(|word| word.name));
        let text = walk.text(plan.at);
        let span = text.entries[plan.at.position].span;
        Err(vocabulary::foreign_function(name, span).unwrap_or_else(|| {
            let name = if Listed::exists(&folded) { &folded } else { name };
            hints::bad_call(name, (&text.source.text, span), count, false, &mut known)
        }))
    }

    /// Gives unknown if an argument is absent, as any other call does.
    fn formula(&mut self, row: &Listed, formula: &str, site: &Site) -> Result<(), Error> {
        const VALID: &str = "our own formulas are tested";
        self.budget.spend(formula.len()).map_err(|error| site.0.mark(error))?;
        let (grammar, mut scope, mut own) = (Grammar::standard(), Scope::new(), Definitions::new());
        row.parameters.split(", ").for_each(|name| _ = scope.inputs.push(name, Shape::Scalar));
        let text = Text::of_definitions(
            &grammar,
            Source::new(formula, Origin::Formula),
            &Options::default(),
        );
        own.add(text?.expect(VALID), &scope.definitions, &mut Findings::default())?;
        let mut linker = Linker::new(&grammar, &scope, &own, Numbers::Double);
        linker.link_all(&mut Findings::default())?;
        let (count, statements) = (*row.arguments().end(), linker.linked.len());
        let first = self.written.origins.len() - count;
        let test = [Step::Apply(Operation::ArePresent, count), Step::If];
        (first..first + count)
            .map(Step::Load)
            .chain(test)
            .try_for_each(|step| self.write(step, site.clone()))?;
        // `step` is the rule's own comparison under another name.
        let (call, takes_nan) = (Some((site.clone(), first)), row.name != "step");
        let walk = Walk { call, takes_nan, ..Walk::new(&linker.linked) };
        self.walk(walk, &Vec::from_iter(0..statements))?;
        [
            Step::Discard(statements - 1),
            Step::Else,
            Step::Literal(Literal::Null),
            Step::End,
            Step::Discard(count),
        ]
        .into_iter()
        .try_for_each(|step| self.write(step, site.clone()))
    }
}
