//! Finds the value of each postfix item from the graph, so that traces show the very bits that
//! evaluation gives.

use crate::builtins::math::{array_index, is_true};
use crate::builtins::{Function, Op};
use crate::error::Error;
use crate::eval::function::UserFunction;
use crate::graph::{Graph, Id, Node};
use crate::resolve::build::build;
use crate::resolve::scope::Scope;
use crate::syntax::entry::Decider;
use crate::syntax::postfix::{Item, Postfix};
use crate::syntax::rule::Meaning;
use crate::syntax::{entry::Entry, grammar::Grammar};
use alloc::vec::Vec;
use core::borrow::Borrow;

/// Postfix, with what is known at each position.
pub(crate) struct Annotated {
    pub(super) items: Vec<Item>,
    pub(super) values: Vec<Option<f64>>,
    pub(super) deciders: Vec<Option<Decider>>,
}

pub(crate) fn annotate(
    grammar: &Grammar,
    scope: &Scope,
    functions: &[UserFunction],
    text: &str,
    entries: &[Entry],
    given: impl IntoIterator<Item = (impl AsRef<str>, impl Borrow<f64>)>,
) -> Result<Annotated, Error> {
    let mut nodes = Vec::new();
    let formula = build(scope, text, entries, |node| nodes.push(node))?;
    let known = known_values(&formula.graph, &formula.assign(text, given, drop)?, functions);

    let mut values: Vec<Option<f64>> = Vec::new();
    let mut starts: Vec<usize> = Vec::new();
    for (position, (entry, node)) in entries.iter().zip(nodes).enumerate() {
        let first = starts.len() - entry.operands();
        let start = starts.get(first).copied().unwrap_or(position);
        starts.truncate(first);
        starts.extend(entry.leaves_value().then_some(start));
        // `diff` takes formulas, not their values.
        if scope.builtin_called(text, entry) == Some(Function::Derivative) {
            values[start..].fill(None);
        }
        let node = node.filter(|_| entry.rule.meaning != Meaning::Array);
        values.push(node.and_then(|node| known[node.index()]));
    }
    let items = Postfix::new(grammar, text, entries).items().to_vec();
    Ok(Annotated { items, values, deciders: scope.deciders(text, entries) })
}

/// Evaluates each node as far as the given inputs allow.
fn known_values(
    graph: &Graph,
    inputs: &[Option<f64>],
    functions: &[UserFunction],
) -> Vec<Option<f64>> {
    let mut known: Vec<Option<f64>> = Vec::with_capacity(graph.len());
    for id in graph.ids() {
        let of = |id: &Id| known[id.index()];
        let all = |ids: &[Id]| ids.iter().map(of).collect::<Option<Vec<f64>>>();
        let value = match graph.node(id) {
            Node::Constant(bits) => Some(f64::from_bits(bits)),
            Node::Input(slot) => inputs[slot as usize],
            Node::Op(op, [x, y, z]) => match (op, of(&x).map(is_true)) {
                (Op::If, Some(holds)) => of(if holds { &y } else { &z }),
                (Op::And, Some(false)) => Some(0.0),
                (Op::Or, Some(true)) => Some(1.0),
                _ => all(graph.operands(id)).map(|operands| {
                    op.apply(core::array::from_fn(|i| operands.get(i).copied().unwrap_or(0.0)))
                }),
            },
            Node::Element { first, length, index } => of(&index).and_then(|index| {
                let offset = array_index(index, length as usize);
                offset.map_or(Some(f64::NAN), |offset| inputs[first as usize + offset])
            }),
            Node::Call(call) => {
                let (function, guard, arguments) = graph.call(call);
                let arguments = all(arguments).filter(|_| of(&guard).is_some_and(is_true));
                arguments.map(|arguments| functions[function].call(&arguments))
            }
        };
        known.push(value);
    }
    known
}
