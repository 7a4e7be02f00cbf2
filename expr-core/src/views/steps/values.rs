//! Finds the value of each postfix item from the graph, so that traces show the very bits that
//! evaluation gives.

use crate::builtins::math::{array_index, is_true};
use crate::builtins::{Function, Listed, Op};
use crate::error::{Error, Findings};
use crate::eval::function::UserFunction;
use crate::graph::{Graph, Id, Node, Numbers};
use crate::resolve::outline::Text;
use crate::resolve::request::{Request, Wanted};
use crate::resolve::scope::Scope;
use crate::syntax::entry::{operand_ends, starts};
use crate::syntax::grammar::Grammar;
use crate::syntax::postfix::{Item, Postfix};
use crate::syntax::rule::{Kind, Meaning};
use alloc::{vec, vec::Vec};
use core::borrow::Borrow;

/// Postfix, with what is known at each position.
pub(crate) struct Annotated {
    pub(super) items: Vec<Item>,
    pub(super) values: Vec<Option<f64>>,
    pub(super) deciders: Vec<Option<Decider>>,
    pub(super) result: Option<f64>,
}

/// The condition of a lazy operation. Only `?:` marks it in the postfix itself.
#[derive(Clone, Copy)]
pub(super) struct Decider {
    pub(super) op: Op,
    /// The position of the next operand's last entry.
    pub(super) next_end: usize,
    /// The position of the operation.
    pub(super) parent: usize,
}

pub(crate) fn annotate(
    grammar: &Grammar,
    scope: &Scope,
    functions: &[UserFunction],
    text: &Text,
    given: impl IntoIterator<Item = (impl AsRef<str>, impl Borrow<f64>)>,
) -> Result<Annotated, Error> {
    let (source, entries) = (&*text.source.text, &text.entries);
    let (mut nodes, findings) = (vec![None; entries.len()], &mut Findings::default());
    let watch = &mut |position: usize, node| nodes[position] = Some(node);
    let request = Request {
        grammar,
        scope,
        numbers: Numbers::Double,
        wanted: Wanted::Outputs,
        findings,
        watch: Some(watch),
    };
    let resolved = request.resolve(vec![text.clone()])?;
    let formula = &resolved.formula;
    let known = known_values(&formula.graph, &formula.assign(source, given, drop)?, functions);
    let mut values: Vec<Option<f64>> = nodes.iter().map(|node| known[(*node)?.index()]).collect();

    let (starts, mut deciders) = (starts(entries), vec![None; entries.len()]);
    let is_defined = |name: &str| {
        let heads = entries.iter().enumerate().filter(|(_, entry)| entry.kind == Kind::Definition);
        heads
            .map(|(position, _)| text.name(starts[position - 1] as usize - 1))
            .any(|head| head.eq_ignore_ascii_case(name))
            || scope.declares_function(name)
    };
    for (parent, entry) in entries.iter().enumerate() {
        let name = scope.unaliased(text.name(parent));
        let function = match entry.rule.meaning {
            Meaning::Builtin(op) if entry.leaves_value() => Some(Function::Fixed(op)),
            _ if entry.kind == Kind::Call && !is_defined(name) => {
                Listed::find(name, entry.operands()).map(|row| row.function)
            }
            _ => None,
        };
        match function {
            // `diff` takes formulas, not their values.
            Some(Function::Derivative) => values[starts[parent] as usize..parent].fill(None),
            Some(Function::Fixed(op)) if op.is_lazy() && nodes[parent].is_some() => {
                let ends = operand_ends(entries, &starts, parent);
                deciders[ends[0]] = Some(Decider { op, next_end: ends[1], parent });
            }
            _ => {}
        }
    }
    let result =
        formula.roots.first().filter(|_| resolved.is_number).and_then(|root| known[root.index()]);
    Ok(Annotated {
        items: Postfix::new(grammar, source, entries).items().to_vec(),
        values,
        deciders,
        result,
    })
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
            Node::Table { table, query, operand } => {
                of(&operand).map(|x| query.answer(&graph.tables[table as usize], x))
            }
            Node::Slice { .. } => None,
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
