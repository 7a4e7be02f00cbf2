//! Looks up every name, in the order of the text. That fixes the order of the variables, and
//! shows which of the parser's definitions are in use.

use super::outline::{Address, Definitions, Role, Statement, Text, defined_twice};
use super::scope::{Constant, Scope, Undeclared, function_position};
use super::step::Step;
use super::{hints, number};
use crate::builtins::{Function, Listed, Op};
use crate::error::{Error, ErrorKind, Findings, Fix, Origin, quoted};
use crate::graph::Numbers;
use crate::graph::inputs::{Inputs, Shape};
use crate::syntax::entry::{Entry, operand_ends};
use crate::syntax::grammar::Grammar;
use crate::syntax::rule::{Kind, Meaning};
use crate::text::NameTable;
use crate::text::characters::lowered_superscript;
use crate::text::span::Span;
use alloc::{collections::BTreeMap, string::String, vec, vec::Vec};

/// A statement whose names have been looked up.
pub(crate) struct Linked<'a> {
    pub(crate) text: &'a Text,
    pub(crate) statement: &'a Statement,
    address: Address,
    /// Whether it is one of the parser's definitions.
    pub(crate) is_borrowed: bool,
    /// One for each entry of the body.
    pub(crate) steps: Vec<Step>,
    /// For a partial derivative, the user's function that it belongs to.
    pub(super) function: Option<usize>,
}

impl Linked<'_> {
    /// The step for an entry of the text.
    pub(crate) fn step(&self, position: usize) -> Step {
        self.steps[position - self.statement.body.start]
    }
}

pub(crate) struct Linker<'a> {
    pub(super) grammar: &'a Grammar,
    pub(super) scope: &'a Scope,
    pub(super) own: &'a Definitions,
    pub(super) numbers: Numbers,
    pub(super) inputs: Inputs,
    pub(super) constants: NameTable<Option<Span>>,
    /// All the statements of the formula's own texts, and then those of the parser's that they need.
    pub(crate) linked: Vec<Linked<'a>>,
    /// Where each of the own texts starts among them.
    firsts: Vec<usize>,
    borrowed: BTreeMap<Address, usize>,
    /// The statement being linked, and whether it is the parser's.
    pub(super) current: (Address, bool),
    /// For each name of a parameter or counter, its positions among those in scope.
    locals: NameTable<Vec<u32>>,
}

impl<'a> Linker<'a> {
    pub(crate) fn new(
        grammar: &'a Grammar,
        scope: &'a Scope,
        own: &'a Definitions,
        numbers: Numbers,
    ) -> Self {
        Self {
            grammar,
            scope,
            own,
            numbers,
            inputs: scope.inputs.clone(),
            constants: NameTable::new(),
            linked: Vec::new(),
            firsts: Vec::new(),
            borrowed: BTreeMap::new(),
            current: ((0, 0), false),
            locals: NameTable::new(),
        }
    }

    pub(crate) fn link_all(&mut self, findings: &mut Findings) -> Result<(), Error> {
        for (number, text) in self.own.texts.iter().enumerate() {
            self.firsts.push(self.linked.len());
            (0..text.statements.len()).for_each(|position| self.enlist((number, position), false));
        }
        let mut next = 0;
        while let Some(&Linked { text, statement, address, is_borrowed, .. }) =
            self.linked.get(next)
        {
            self.current = (address, is_borrowed);
            if let Err(error) = self.check_head(next) {
                findings.report(text.source.own(error.or_at(statement.name)))?;
            }
            self.linked[next].steps = self.body(text, statement, findings)?;
            next += 1;
        }
        Ok(())
    }

    fn enlist(&mut self, address: Address, is_borrowed: bool) {
        let text = &(if is_borrowed { &self.scope.definitions } else { self.own }).texts[address.0];
        let statement = &text.statements[address.1];
        self.linked.push(Linked {
            text,
            statement,
            address,
            is_borrowed,
            steps: Vec::new(),
            function: None,
        });
    }

    /// A statement's position among the linked ones. One of the parser's joins them on first use.
    fn number_of(&mut self, address: Address, is_borrowed: bool) -> u32 {
        if !is_borrowed {
            return (self.firsts[address.0] + address.1) as u32;
        }
        let new = self.linked.len();
        let number = *self.borrowed.entry(address).or_insert(new);
        if number == new {
            self.enlist(address, true);
        }
        number as u32
    }

    /// Refuses a definition that the parser's own declarations contradict.
    fn check_head(&mut self, number: usize) -> Result<(), Error> {
        let Linked { text, statement, .. } = self.linked[number];
        let (name, functions) = (text.defined_name(statement), &self.scope.functions);
        let is_row = matches!(text.source.origin, Origin::Equation(_));
        let (cause, hint) = match statement.role {
            Role::Function if functions.get(name).is_some() => {
                return Err(defined_twice(name, statement.name));
            }
            Role::Partial(_) => {
                let function = function_position(functions, name);
                let count = statement.parameters.len();
                self.linked[number].function = function;
                match function.map(|function| &functions.values()[function].arguments) {
                    Some(accepted) if accepted.contains(&count) => return Ok(()),
                    Some(accepted) => {
                        return Err(hints::wrong_count(name, accepted.clone(), count));
                    }
                    None => (
                        "is not a Rust function of yours",
                        "only those need their derivatives defined",
                    ),
                }
            }
            role if (role == Role::Equation || role == Role::Result && is_row)
                && self.scope.inputs.table.get(name).is_some() =>
            {
                (
                    "is a parameter, so it cannot have an equation",
                    "rename it, or write `let` to hide the parameter",
                )
            }
            _ => return Ok(()),
        };
        Err(Error::new(ErrorKind::InvalidDefinition, format_args!("{} {cause}", quoted(name)))
            .with_hint(hint))
    }

    fn body(
        &mut self,
        text: &'a Text,
        statement: &Statement,
        findings: &mut Findings,
    ) -> Result<Vec<Step>, Error> {
        // A counter is written after the element that uses it. Outer ranges are popped first.
        let (mut opening, first): (Vec<Vec<(usize, usize)>>, _) =
            (Vec::new(), statement.body.start);
        for range in
            statement.body.clone().filter(|&position| text.entries[position].kind == Kind::Range)
        {
            let ends = operand_ends(&text.entries, &text.starts, range);
            if opening.is_empty() {
                opening = vec![Vec::new(); statement.body.len()];
            }
            opening[text.starts[range] as usize - first].push((range, ends[0]));
            if let (Meaning::Each, &[_, _, filter]) = (text.entries[range].rule.meaning, &ends[..])
            {
                opening[text.starts[filter] as usize - first].push((range, filter));
            }
        }
        let parameters = statement.parameters.clone().map(|position| (position, usize::MAX));
        let mut in_scope = vec![];
        parameters.for_each(|local| self.declare_local(text, local, &mut in_scope));
        let mut steps = Vec::with_capacity(statement.body.len());
        for position in statement.body.clone() {
            for &local in opening.get(position - first).into_iter().flatten().rev() {
                self.declare_local(text, local, &mut in_scope);
            }
            let is_refused = self.refuses_bracket_after(text, position, findings)?;
            let step = if is_refused { Ok(Step::Mistake) } else { self.step(text, position) };
            steps.push(match step {
                Ok(step) => step,
                Err(error)
                    if error.kind() == ErrorKind::ArgumentCount && text.is_damaged(position) =>
                {
                    Step::Mistake
                }
                Err(error) => {
                    findings.report(text.blame(error, position)).map(|()| Step::Mistake)?
                }
            });
            if let Some(&(local, _)) = in_scope.last().filter(|&&(_, end)| end == position) {
                self.locals.entry(text.name(local)).pop();
                in_scope.pop();
            }
        }
        in_scope.iter().for_each(|&(local, _)| _ = self.locals.entry(text.name(local)).pop());
        Ok(steps)
    }

    /// A local is the position of its name, and that of the last entry which sees it.
    fn declare_local(
        &mut self,
        text: &Text,
        local: (usize, usize),
        in_scope: &mut Vec<(usize, usize)>,
    ) {
        self.locals.entry(text.name(local.0)).push(in_scope.len() as u32);
        in_scope.push(local);
    }

    fn step(&mut self, text: &Text, position: usize) -> Result<Step, Error> {
        let entry = &text.entries[position];
        Ok(match (entry.kind, entry.rule.meaning) {
            (Kind::Then | Kind::Else, _) => Step::Nothing,
            (_, Meaning::Builtin(Op::BitNot)) if text.is_condition(position - 1) => {
                let cause = "`~` turns every bit of a number, and this is a condition";
                // `not` binds more loosely than `~`.
                let negation = [
                    Fix::new(entry.span, "(not "),
                    Fix::insert(text.entries[position - 1].extent.end(), ")"),
                ];
                return Err(Error::new(ErrorKind::Ambiguous, cause)
                    .with_hint("write `not`")
                    .with_fixes([Fix::joined(&text.source.text, &negation)]));
            }
            (_, Meaning::Builtin(op)) => Step::Op(op),
            (_, Meaning::OfRules(_) | Meaning::Field) => Step::OfRules,
            (_, Meaning::Mistake) => Step::Mistake,
            (Kind::Name, _) => self.name(text, position)?,
            (Kind::Number, _) => {
                let value = self.number(entry.span.of(&text.source.text));
                Step::Number(value.map_err(|error| error.at(entry.span).with_replacement("∞"))?)
            }
            (_, Meaning::User(function)) => Step::User(function),
            (Kind::Call, _) => self.call(text, position)?,
            (Kind::Subscript, _) => Step::Subscript,
            (Kind::Vector, _) => Step::Vector,
            (Kind::Range, _) => Step::Range,
            (_, Meaning::Exponent) => {
                let digits: String =
                    text.name(position).chars().filter_map(lowered_superscript).collect();
                Step::Power(self.number(&digits)?)
            }
            _ => unreachable!("a parser's grammar gives each operator a meaning"),
        })
    }

    fn number(&self, written: &str) -> Result<f64, Error> {
        number::value(written, &self.grammar.suffixes, self.numbers == Numbers::Single)
    }

    /// The equation or function of a name, and whether it is the parser's.
    pub(super) fn definition(
        &self,
        name: &str,
        is_call: bool,
    ) -> Option<(&'a Statement, Address, bool)> {
        [(self.own, false), (&self.scope.definitions, true)].into_iter().find_map(
            |(all, is_borrowed)| {
                let position = if is_call {
                    function_position(&all.names, name)
                } else {
                    all.names.position(name)
                };
                let address = all.names.values()[position?];
                let statement = all.statement(address);
                ((statement.role == Role::Function) == is_call).then_some((
                    statement,
                    address,
                    is_borrowed,
                ))
            },
        )
    }

    /// What the texts themselves give a name: a local, a `let` or an equation.
    pub(super) fn defined_value(&mut self, text: &Text, name: &str) -> Option<Step> {
        let ((number, position), is_borrowed) = self.current;
        if let Some(&local) = self.locals.get(name).and_then(|positions| positions.last()) {
            return Some(Step::Local(local));
        }
        let binding = text.binding(name, position).map(|binding| ((number, binding), is_borrowed));
        let equation =
            || self.definition(name, false).map(|(_, address, is_borrowed)| (address, is_borrowed));
        let (address, is_borrowed) = binding.or_else(equation)?;
        Some(Step::Value(self.number_of(address, is_borrowed)))
    }

    fn name(&mut self, text: &Text, position: usize) -> Result<Step, Error> {
        let (name, entry) = (text.name(position), &text.entries[position]);
        if let Some(step) = self.defined_value(text, name) {
            return Ok(step);
        }
        let own_span = (text.source.origin == Origin::Formula).then_some(entry.span);
        let is_quoted = name.len() != entry.span.range().len();
        // Backticks elsewhere in the text do not declare a primed name.
        if !is_quoted
            && name.ends_with(['\'', '＇'])
            && !self.scope.inputs.table.contains(name)
            && !self.scope.constants.contains(name)
        {
            hints::unknown_prime(name, ErrorKind::UnknownVariable).map_or(Ok(()), Err)?;
        }
        let position = match self.inputs.table.position(name) {
            Some(position) => position,
            None => match self.constant(name, is_quoted) {
                Some(step) => {
                    let is_borrowed = self.current.1;
                    if !is_borrowed && !self.constants.contains(name) {
                        self.constants.push(name, own_span);
                    }
                    return Ok(step);
                }
                None => self.declare(name, is_quoted, entry)?,
            },
        };
        let input = &mut self.inputs.table.values_mut()[position];
        (input.is_used, input.first_use) = (true, input.first_use.or(own_span));
        Ok(match input.shape {
            Shape::Scalar => Step::Input(input.first_slot),
            shape => Step::Array(input.first_slot, shape),
        })
    }

    fn constant(&self, name: &str, is_quoted: bool) -> Option<Step> {
        let builtin = || match name {
            _ if is_quoted => None,
            #[cfg(feature = "complex")]
            "i" if self.numbers == Numbers::Complex => Some(Step::ImaginaryUnit),
            _ => self.scope.builtin_constant(name).map(Step::Constant),
        };
        let constants = &self.scope.constants;
        let declared = constants.position(name).map(|at| match constants.values()[at] {
            Constant::Number(value) => Step::Number(value),
            Constant::Vector(_) => Step::Data(at as u32),
        });
        declared.or_else(builtin)
    }

    fn declare(&mut self, name: &str, is_quoted: bool, entry: &Entry) -> Result<usize, Error> {
        let Scope { undeclared, inputs, constants, functions, definitions, .. } = self.scope;
        if let Some(error) = hints::foreign_prefix(name, entry.span).filter(|_| !is_quoted) {
            return Err(error);
        }
        match undeclared {
            Undeclared::Refused => {
                let is_function = functions.get(name).is_some()
                    || Listed::exists(name)
                    || self.definition(name, true).is_some();
                let others = [constants.names(), self.own.names.names(), definitions.names.names()];
                let mut others = others.into_iter().flatten().map(String::as_str);
                Err(hints::unknown_variable(
                    name,
                    entry.span,
                    is_function,
                    inputs.table.names(),
                    &mut others,
                ))
            }
            Undeclared::Captured if entry.rule.meaning == Meaning::Array => {
                self.inputs.try_push(name, Shape::Slice)
            }
            _ => Ok(self.inputs.push(name, Shape::Scalar)),
        }
    }

    fn call(&mut self, text: &Text, position: usize) -> Result<Step, Error> {
        let (name, count) = (text.name(position), text.entries[position].operands());
        let name = if self.own.names.contains(name) { name } else { self.scope.unaliased(name) };
        let functions = &self.scope.functions;
        // A name in another case gives way to the built-in where the user's does not fit.
        if let Some(user) = function_position(functions, name) {
            let accepted = functions.values()[user].arguments.clone();
            if accepted.contains(&count) {
                for &address in self
                    .scope
                    .definitions
                    .partials
                    .get(&functions.names()[user])
                    .into_iter()
                    .flatten()
                {
                    self.number_of(address, true);
                }
                return Ok(Step::User(user as u32));
            } else if functions.get(name).is_some() {
                return Err(hints::wrong_count(name, accepted, count));
            }
        }
        if let Some((statement, address, is_borrowed)) = self.definition(name, true) {
            let parameters = statement.parameters.len();
            if parameters != count {
                return Err(hints::wrong_count(name, parameters..=parameters, count));
            }
            return Ok(Step::Inline(self.number_of(address, is_borrowed)));
        }
        #[cfg(feature = "complex")]
        if let Some(op) =
            super::complex::part_named(name).filter(|_| self.numbers == Numbers::Complex)
        {
            return if count == 1 {
                Ok(Step::Op(op))
            } else {
                Err(hints::wrong_count(name, 1..=1, count))
            };
        }
        match Listed::find(name, count) {
            Some(&Listed { function: Function::Fixed(op), .. }) => Ok(Step::Op(op)),
            Some(row) => Ok(Step::Builtin(row)),
            None => {
                let is_value = self.inputs.table.get(name).is_some()
                    || self.defined_value(text, name).is_some()
                    || self.constant(name, false).is_some();
                let users = [
                    functions.names(),
                    self.own.names.names(),
                    self.scope.definitions.names.names(),
                ];
                Err(hints::bad_call(
                    name,
                    (&text.source.text, text.entries[position].span),
                    count,
                    is_value,
                    &mut users.into_iter().flatten().map(String::as_str),
                ))
            }
        }
    }
}
