//! What only its use tells of a name in a macro: whether it is a number, an array or a function.

use crate::builtins::{Function, Listed};
use crate::error::{Error, ErrorKind, quoted};
use crate::graph::inputs::{Inputs, Shape};
use crate::resolve::outline::{Text, defined_names};
use crate::resolve::scope::{Scope, Signature, function_position};
use crate::syntax::entry::{operand_ends, starts};
use crate::syntax::rule::{Kind, Meaning};
use crate::text::NameTable;
use alloc::{format, string::String, vec, vec::Vec};

/// A name that stands for a table's knots or values is an array, as one before a subscript is.
pub(super) fn mark_tables(text: &mut Text, functions: &NameTable<()>, named: &NameTable<()>) {
    let starts = starts(&text.entries);
    for position in (0..text.entries.len()).rev() {
        let (entry, name) = (text.entries[position], text.name(position));
        let is_builtin = entry.kind == Kind::Call
            && function_position(functions, name).or(function_position(named, name)).is_none();
        let row = is_builtin.then(|| Listed::find(name, entry.operands())).flatten();
        let Some(Function::Table(curve)) = row.map(|row| row.function) else { continue };
        for end in operand_ends(&text.entries, &starts, position).into_iter().skip(curve.axes()) {
            if text.entries[end].kind == Kind::Name {
                text.entries[end].rule.meaning = Meaning::Array;
            }
        }
    }
}

pub(super) fn shape_by_use(texts: &[Text], name: &str) -> Shape {
    let is_array = |text: &Text| {
        (0..text.entries.len())
            .any(|at| text.name(at) == name && text.entries[at].rule.meaning == Meaning::Array)
    };
    if texts.iter().any(is_array) { Shape::Slice } else { Shape::Scalar }
}

/// The names that may come from outside the texts as values, whole or through a field or method.
pub(super) fn outer_values(texts: &[Text]) -> NameTable<()> {
    let mut outer = NameTable::new();
    for text in texts {
        let [_, defined] = defined_names([text]);
        let (mut lets, mut bound) = (NameTable::new(), NameTable::new());
        for (position, _) in text.entries.iter().enumerate().filter(|(_, it)| it.kind == Kind::Bind)
        {
            lets.set(text.name(position), ());
        }
        for (position, entry) in text.entries.iter().enumerate() {
            let name = text.name(position);
            // A `let` hides a name only from what follows it.
            let hiding = if lets.contains(name) { &bound } else { &defined };
            match (entry.kind, name.split_once('.')) {
                (Kind::Name | Kind::Call, Some((root, _))) => outer.set(root, ()),
                (Kind::Name, None) if !hiding.contains(name) => outer.set(name, ()),
                (Kind::Bind, _) => bound.set(name, ()),
                _ => {}
            }
        }
    }
    outer
}

/// Declares each named argument as a number, an array or a function. Returns, for each that is a
/// function, its number of arguments.
pub(super) fn declare_named(
    scope: &mut Scope,
    named: &NameTable<()>,
    texts: &[Text],
    outer_values: &NameTable<()>,
) -> Result<Vec<Option<usize>>, Error> {
    let mut called_with = vec![None; named.names().len()];
    for text in texts.iter().filter(|_| !named.names().is_empty()) {
        for (position, entry) in text.entries.iter().enumerate() {
            let name = text.name(position);
            if entry.kind == Kind::Call && !matches!(entry.rule.meaning, Meaning::User(_)) {
                if let Some(argument) = function_position(named, name) {
                    // A call in the argument's own case says best how many arguments it takes.
                    let is_exact = named.contains(name);
                    let known: &mut Option<(usize, bool)> = &mut called_with[argument];
                    *known = known
                        .filter(|&(_, was_exact)| was_exact || !is_exact)
                        .or(Some((entry.operands(), is_exact)));
                }
            }
        }
    }
    for text in texts.iter().filter(|_| !named.names().is_empty()) {
        for position in (0..text.entries.len()).filter(|&at| text.entries[at].kind == Kind::Name) {
            let name = text.name(position);
            // In `let d1 = d1(s); 2 d1`, only the call is the argument.
            let is_value = named
                .position(name)
                .is_some_and(|at| called_with[at].is_none() || outer_values.contains(name));
            if is_value && !scope.inputs.table.contains(name) {
                scope.inputs.try_push(name, shape_by_use(texts, name))?;
            }
        }
    }
    let declare = |(name, call): (&String, Option<(usize, bool)>)| {
        // With `max = 3.0`, `max(x, max)` still calls the built-in.
        let count = call.map(|(count, _)| count).filter(|_| !scope.inputs.table.contains(name));
        let arguments = count.unwrap_or(0);
        scope
            .functions
            .push(if count.is_some() { name } else { "" }, Signature::call(arguments..=arguments));
        count
    };
    Ok(named.names().iter().zip(called_with).map(declare).collect())
}

/// Refuses a named argument that was taken for a function, where the text also reads it as a value.
pub(super) fn refuse_double_use(
    named: &NameTable<()>,
    called_with: &[Option<usize>],
    inputs: &Inputs,
) -> Result<(), Error> {
    let mut functions = named.names().iter().zip(called_with).filter(|(_, count)| count.is_some());
    let Some((name, _)) = functions.find(|(name, _)| inputs.table.contains(name)) else {
        return Ok(());
    };
    let cause = format!("{} is both called and read as a value", quoted(name));
    Err(Error::new(ErrorKind::Ambiguous, cause).with_hint("rename the argument"))
}
