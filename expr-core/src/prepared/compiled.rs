//! A formula with the programs that run it. Every public type that evaluates is a handle on one.

use super::recipe::Recipe;
use crate::builtins::Real;
use crate::error::{Error, ErrorKind, counted, listed, quoted, suggestion};
use crate::eval::function::UserFunction;
use crate::eval::rows::wrong_output_count;
use crate::eval::scalar::{Program, Waves};
use crate::eval::scratch::with_copies;
use crate::graph::schedule::Calls;
use crate::graph::{Id, Node};
use crate::resolve::formula::Formula;
use crate::text::Shared;
use alloc::{boxed::Box, format, string::String, vec::Vec};

enum Runner<T> {
    /// The program returns the one root.
    Value,
    /// The program writes each root to a slice.
    Outputs,
    /// These take the program's place in a wide system.
    Waves(Box<Waves<T>>),
}

pub(crate) struct Compiled<T> {
    pub(crate) program: Program<T>,
    runner: Runner<T>,
    pub(crate) formula: Formula,
    pub(crate) recipe: Recipe,
    /// The names of the slots, where arrays make them differ from the names of the inputs.
    slot_names: Option<Vec<String>>,
    /// The slots that the text mentions, unless it mentions all.
    pub(crate) used_slots: Option<Vec<u32>>,
    /// Compiled when columns are first evaluated.
    #[cfg(feature = "simd")]
    pub(crate) columns: crate::eval::batch::Variants<T>,
}

impl<T: Real> Compiled<T> {
    pub(crate) fn of_value(recipe: Recipe, formula: Formula) -> Shared<Self> {
        let program = Program::new(&formula.graph, formula.roots[0], &recipe.settings().functions);
        Self::new(recipe, formula, program, Runner::Value)
    }

    pub(crate) fn of_outputs(recipe: Recipe, formula: Formula) -> Shared<Self> {
        let Formula { graph, roots, inputs, .. } = &formula;
        let (program, runner) = match Waves::new(graph, roots, inputs.slots) {
            Some(waves) => (Program::default(), Runner::Waves(Box::new(waves))),
            None => {
                (Program::of_outputs(graph, roots, &recipe.settings().functions), Runner::Outputs)
            }
        };
        Self::new(recipe, formula, program, runner)
    }

    fn new(
        recipe: Recipe,
        formula: Formula,
        program: Program<T>,
        runner: Runner<T>,
    ) -> Shared<Self> {
        let has_arrays = formula.inputs.has_arrays();
        let is_all_used =
            !has_arrays && formula.inputs.table.values().iter().all(|input| input.is_used);
        Shared::new(Self {
            program,
            runner,
            slot_names: has_arrays.then(|| formula.inputs.slot_names()),
            used_slots: if is_all_used { None } else { used_slots(&formula) },
            formula,
            recipe,
            #[cfg(feature = "simd")]
            columns: crate::eval::batch::Variants::new(),
        })
    }

    #[inline]
    pub(crate) fn eval(&self, values: &[T]) -> Result<T, Error> {
        self.check_count(values.len(), "value")?;
        Ok(self.program.eval(values))
    }

    #[inline]
    pub(crate) fn eval_outputs(&self, values: &[T], outputs: &mut [T]) -> Result<(), Error> {
        self.check_count(values.len(), "value")?;
        self.check_outputs(outputs.len())?;
        self.eval_row(values, outputs);
        Ok(())
    }

    /// Both counts have been checked.
    #[inline]
    pub(crate) fn eval_row(&self, values: &[T], outputs: &mut [T]) {
        match &self.runner {
            Runner::Value => outputs[0] = self.program.eval(values),
            Runner::Outputs => _ = self.program.eval_with_extras(values, outputs),
            Runner::Waves(waves) => waves.eval(values, outputs),
        }
    }
}

impl<T> Compiled<T> {
    pub(crate) fn variables(&self) -> &[String] {
        self.slot_names.as_deref().unwrap_or(self.formula.inputs.table.names())
    }

    /// The slots that the text mentions, in order.
    pub(crate) fn used(&self) -> impl Iterator<Item = usize> {
        let all = 0..if self.used_slots.is_none() { self.formula.inputs.slots } else { 0 };
        all.chain(self.used_slots.iter().flatten().map(|&slot| slot as usize))
    }

    pub(crate) fn functions(&self) -> &[UserFunction] {
        &self.recipe.settings().functions
    }

    /// Checks that there is one `noun` for each variable.
    #[inline]
    pub(crate) fn check_count(&self, count: usize, noun: &str) -> Result<(), Error> {
        if count == self.formula.inputs.slots { Ok(()) } else { Err(self.wrong_count(count, noun)) }
    }

    #[inline]
    pub(crate) fn check_outputs(&self, count: usize) -> Result<(), Error> {
        let outputs = self.formula.roots.len();
        if count == outputs { Ok(()) } else { Err(wrong_output_count(outputs, count)) }
    }

    #[cold]
    pub(crate) fn wrong_count(&self, count: usize, noun: &str) -> Error {
        wrong_count(self.variables(), count, noun)
    }

    /// The error for a variable that got no value, with a hint from the names that were `given`.
    pub(crate) fn no_value(&self, slot: usize, given: &mut dyn Iterator<Item = &str>) -> Error {
        let name = &self.variables()[slot];
        let error =
            Error::new(ErrorKind::MissingValue, format_args!("no value for {}", quoted(name)));
        let first_use = self.formula.inputs.at(slot as u32).first_use;
        first_use
            .into_iter()
            .fold(error, Error::at)
            .with_optional_hint(suggestion(name, given))
            .within(self.recipe.text())
    }

    /// Runs with the used variables' values, as `value_of` gives them.
    #[inline]
    pub(crate) fn with_named<R>(
        &self,
        mut value_of: impl FnMut(&str) -> Option<f64>,
        run: impl FnOnce(&[f64]) -> R,
    ) -> Result<R, Error> {
        let names = self.variables();
        with_copies(names.len(), 0.0, |values| {
            for slot in self.used() {
                values[slot] = value_of(&names[slot])
                    .ok_or_else(|| self.no_value(slot, &mut core::iter::empty()))?;
            }
            Ok(run(values))
        })
    }

    /// Whether both have the same variables and the same folded formula.
    pub(crate) fn is_same(&self, other: &Self) -> bool {
        let (ours, theirs) = (&self.formula, &other.formula);
        let (mut builder, roots) = ours.graph.reopen(&ours.roots, Calls::All);
        // Equal nodes become one as the second graph joins the first. Calls pair off in order.
        let mut calls: Vec<Id> = builder
            .graph
            .ids()
            .rev()
            .filter(|&id| matches!(builder.graph.node(id), Node::Call(_)))
            .collect();
        let mut are_calls_same = true;
        let their_roots = builder.import(
            &theirs.graph,
            &theirs.roots,
            Calls::All,
            &mut |builder, node, operands| {
                let Node::Call(theirs_call) = node else { return None };
                let function = &other.functions()[theirs.graph.call(theirs_call).0];
                let twin = calls.pop().filter(|&id| match builder.graph.node(id) {
                    Node::Call(call) => {
                        self.functions()[builder.graph.call(call).0].is(function)
                            && builder.graph.operands(id) == operands
                    }
                    _ => false,
                });
                are_calls_same &= twin.is_some();
                twin
            },
        );
        self.variables() == other.variables()
            && roots == their_roots
            && are_calls_same
            && calls.is_empty()
    }
}

/// Of an array, only the elements that are read. `None` if all slots are.
fn used_slots(formula: &Formula) -> Option<Vec<u32>> {
    let Formula { graph, inputs, .. } = formula;
    let mut marks = alloc::vec![false; 2 * inputs.slots];
    let (is_used, is_whole) = marks.split_at_mut(inputs.slots);
    for input in
        inputs.table.values().iter().filter(|input| input.is_used && input.slots().len() == 1)
    {
        is_used[input.first_slot as usize] = true;
    }
    for id in graph.ids() {
        match graph.node(id) {
            Node::Input(slot) => is_used[slot as usize] = true,
            Node::Element { first, length, .. }
                if !core::mem::replace(&mut is_whole[first as usize], true) =>
            {
                is_used[first as usize..][..length as usize].fill(true);
            }
            _ => {}
        }
    }
    let used = (0..inputs.slots as u32).filter(|&slot| is_used[slot as usize]);
    is_used.contains(&false).then(|| used.collect::<Vec<_>>())
}

pub(crate) fn wrong_count(variables: &[String], count: usize, noun: &str) -> Error {
    let cause = format!("the formula takes {}, got {count}", counted(variables.len(), noun));
    Error::new(ErrorKind::ValueCount, cause).with_hint(variables_hint(variables))
}

pub(crate) fn not_a_variable(variables: &[String], name: &str) -> Error {
    let hint = suggestion(name, variables.iter().map(String::as_str));
    let cause = format!("{} is not a variable of the formula", quoted(name));
    Error::new(ErrorKind::UnknownVariable, cause)
        .with_hint(hint.unwrap_or_else(|| variables_hint(variables)))
}

fn variables_hint(variables: &[String]) -> String {
    match variables {
        [] => "it has no variables".into(),
        [only] => format!("its variable is {}", quoted(only)),
        names => format!("its variables are {}", listed(names)),
    }
}
