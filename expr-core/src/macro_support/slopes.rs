//! Which variables a macro's slopes are taken by, and the code that gives those slopes.

use super::code::Code;
use crate::derive::{dense, jacobian};
use crate::error::limits::Budget;
use crate::error::{Error, ErrorKind, quoted, suggestion};
use crate::graph::inputs::{Inputs, Shape};
use crate::graph::schedule::Calls;
use crate::resolve::formula::Formula;
use crate::resolve::outline::Text;
use crate::syntax::entry::starts;
use crate::syntax::rule::Kind;
use alloc::{collections::BTreeSet, format, string::String, vec::Vec};

/// The names in the second argument of each `diff`.
pub(super) fn diff_variables(text: &Text) -> Vec<String> {
    let (starts, mut names) = (starts(&text.entries), Vec::new());
    for (position, entry) in text.entries.iter().enumerate() {
        if (entry.kind, entry.count) == (Kind::Call, 2)
            && text.name(position).eq_ignore_ascii_case("diff")
        {
            let is_name = |&at: &usize| text.entries[at].kind == Kind::Name;
            names.extend(
                (starts[position - 1] as usize..position)
                    .filter(is_name)
                    .map(|at| text.name(at).into()),
            );
        }
    }
    names
}

pub(super) fn chosen_slots(inputs: &Inputs, names: &[String]) -> Result<Vec<u32>, Error> {
    let mut slots = Vec::new();
    for name in names {
        if inputs.table.get(name).is_some_and(|input| input.shape == Shape::Slice) {
            let cause = format!("a slope cannot be by {}, whose length is not known", quoted(name));
            return Err(Error::new(ErrorKind::NoDerivative, cause)
                .with_hint("make it a parameter with a length, as in `[f64; 3]`"));
        }
        slots.extend(inputs.slots_of(name).ok_or_else(|| {
            let cause = format!(
                "a slope cannot be by {}, which is no variable of the formula",
                quoted(name)
            );
            let nearest = suggestion(name, inputs.table.names().iter().map(String::as_str));
            Error::new(ErrorKind::NoDerivative, cause)
                .with_hint(nearest.as_deref().unwrap_or("remove it from `by`"))
        })?);
    }
    Ok(slots)
}

pub(super) fn with_partials(
    formula: &Formula,
    slots: &[u32],
    may_split: bool,
) -> Result<Code, Error> {
    let (mut builder, mut results) = formula.graph.reopen(&formula.roots, Calls::All);
    let budget = &mut Budget::for_derivatives(formula.allowance.derivative_steps);
    budget.foresee(results.len().saturating_mul(slots.len()))?;
    let sorted = Vec::from_iter(BTreeSet::from_iter(slots.iter().copied()));
    for row in jacobian(&mut builder, &results, &sorted, budget)? {
        dense(&mut builder, &row, slots, &mut results);
    }
    Ok(Code::new(&builder.graph, &results, &formula.inputs, false, may_split))
}
