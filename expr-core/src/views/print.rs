//! Writes a graph as a formula that parses back to the same bits.

use crate::builtins::{self, BUILTIN_PREFIX, Op};
use crate::graph::inputs::Shape;
use crate::graph::schedule::{Place, places};
use crate::graph::{Id, Node, Numbers};
use crate::lists::{CollectVec, PushAll};
use crate::resolve::formula::Formula;
use crate::resolve::hints::foreign_prefix;
use crate::resolve::scope::{Scope, Signature, function_position};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::is_name;
use crate::syntax::postfix::Item;
use crate::syntax::rule::{Kind, Rule};
use crate::syntax::standard::{self, operator_for};
use crate::text::NameTable;
use crate::text::names::can_be_quoted;
use crate::views::infix::push_number;
use alloc::{format, string::String, vec, vec::Vec};
use core::f64::consts::{E, PI};

/// A shared part of at most this many operations is written again; a larger one gets a name.
const REPEATED_SIZE: usize = 3;
/// Deeper parts get a name too, which keeps brackets within the parser's limit.
const PRINTED_DEPTH: u8 = 250;

/// The formula as postfix. With `outputs` it is one equation for each, where their names allow.
#[inline]
pub(crate) fn print(
    formula: &Formula,
    grammar: &Grammar,
    scope: &Scope,
    outputs: &[String],
) -> Vec<Item> {
    let Formula { graph, roots, .. } = formula;
    let mut sizes: Vec<usize> = Vec::with_capacity(graph.len());
    for id in graph.ids() {
        let operands = graph.operands(id);
        let size = operands.iter().map(|operand| sizes[operand.index()]).sum::<usize>();
        sizes.push((size + usize::from(!operands.is_empty())).min(REPEATED_SIZE + 1));
    }
    let is_named = |id: Id, is_shared| is_shared && sizes[id.index()] > REPEATED_SIZE;
    let places = places(graph, roots, PRINTED_DEPTH, is_named);

    let mut printer =
        Printer { formula, grammar, scope, names: vec![None; graph.len()], items: Vec::new() };
    let mut equations = NameTable::new();
    for output in outputs {
        let is_taken = printer.is_taken(output)
            || equations.get(output).is_some()
            || builtins::constant(output).is_some();
        if !is_taken && can_be_quoted(output) {
            equations.push(output, ());
        }
    }
    let mut fresh_names = (1..).map(|number| format!("t{number}"));
    // One formula that comes last needs no name.
    let is_last = |id: Id| roots[..] == [id] && id.index() + 1 == graph.len();
    for id in graph.ids().filter(|&id| places[id.index()] == Place::Statement && !is_last(id)) {
        printer.tree(id);
        let name = fresh_names
            .find(|name| !printer.is_taken(name) && equations.get(name).is_none())
            .unwrap_or_default();
        printer.items.push(Item::made(Kind::Bind, Rule::NONE, &name, 1));
        printer.names[id.index()] = Some(name);
    }
    let has_equations = !roots.is_empty() && equations.names().len() == roots.len();
    for (position, &root) in roots.iter().enumerate() {
        printer.items.push_all(
            has_equations.then(|| name(&written_name(grammar, &outputs[position], false))),
        );
        printer.tree(root);
        printer
            .items
            .push_all(has_equations.then(|| Item::made(Kind::Definition, Rule::NONE, "=", 2)));
    }
    if roots.is_empty() {
        (0..3).for_each(|_| push_number(&mut printer.items, 0.0));
        printer.items.push(Item::made(Kind::Range, Rule::NONE, "k", 3));
    } else if roots.len() > 1 && !has_equations {
        printer.items.push(Item::made(Kind::Vector, Rule::NONE, "[]", roots.len()));
    }
    printer.items
}

/// A name, in backticks if it would else be read as something else.
#[inline]
fn written_name(grammar: &Grammar, name: &str, is_declared: bool) -> String {
    let is_free =
        is_declared || builtins::constant(name).is_none() && foreign_prefix(name).is_none();
    if is_free && is_name(grammar, name) { name.into() } else { format!("`{name}`") }
}

/// An equation for a row of a table, whose formula is these items.
#[inline]
pub(crate) fn equation(grammar: &Grammar, row: &str, formula: &[Item]) -> Vec<Item> {
    let equals = Item::made(Kind::Definition, Rule::NONE, "=", 2);
    [&[name(&written_name(grammar, row, false))], formula, &[equals]].concat()
}

struct Printer<'a> {
    formula: &'a Formula,
    grammar: &'a Grammar,
    scope: &'a Scope,
    /// For each node, the name that it is bound to.
    names: Vec<Option<String>>,
    items: Vec<Item>,
}

enum Task {
    Node(Id),
    Item(Item),
}

#[inline]
fn name(text: &str) -> Item {
    Item::made(Kind::Name, Rule::NONE, text, 0)
}

impl Printer<'_> {
    #[inline]
    fn is_taken(&self, name: &str) -> bool {
        self.formula.inputs.table.get(name).is_some()
            || self.scope.definitions.names.get(name).is_some()
            || self.scope.functions.get(name).is_some()
    }

    #[inline]
    fn variable(&self, position: usize) -> Item {
        let text = &self.formula.inputs.table.names()[position];
        let is_declared = self.scope.inputs.table.get(text).is_some();
        if text == "i" && self.formula.graph.numbers == Numbers::Complex && !is_declared {
            return name("`i`");
        }
        name(&written_name(self.grammar, text, is_declared))
    }

    /// Appends the postfix of a node, down to the nodes that have names.
    #[inline]
    fn tree(&mut self, root: Id) {
        let mut tasks = vec![Task::Node(root)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Item(item) => self.items.push(item),
                Task::Node(id) => match &self.names[id.index()] {
                    Some(text) => self.items.push(name(text)),
                    None => tasks.push_all(self.expand(id).into_iter().rev()),
                },
            }
        }
    }

    /// Appends what a node starts with, and returns the rest of it in order.
    #[inline]
    fn expand(&mut self, id: Id) -> Vec<Task> {
        let Formula { graph, inputs, .. } = self.formula;
        let subscript = || Task::Item(Item::made(Kind::Subscript, Rule::NONE, "[]", 2));
        let with = |operands: &[Id], item: Item| -> Vec<Task> {
            operands.iter().copied().map(Task::Node).chain([Task::Item(item)]).collect_vec()
        };
        match graph.node(id) {
            Node::Constant(bits) => {
                self.constant(f64::from_bits(bits));
                Vec::new()
            }
            Node::Input(slot) => {
                let (position, offset) = inputs.owner(slot);
                self.items.push(self.variable(position));
                if inputs.table.values()[position].shape == Shape::Scalar {
                    return Vec::new();
                }
                push_number(&mut self.items, offset.into());
                vec![subscript()]
            }
            Node::Element { first, index, .. } => {
                self.items.push(self.variable(inputs.owner(first).0));
                // A constant index is a bad one, which as a literal would be refused.
                if graph.constant(index).is_some() {
                    self.constant(f64::NAN);
                    return vec![subscript()];
                }
                vec![Task::Node(index), subscript()]
            }
            Node::Op(Op::Imaginary, _) => vec![Task::Item(name("i"))],
            Node::Op(Op::Exp2, _) => {
                push_number(&mut self.items, 2.0);
                with(graph.operands(id), self.operation(Op::Pow))
            }
            Node::Op(op, _) => with(graph.operands(id), self.operation(op)),
            Node::Call(call) => {
                let (function, guard, arguments) = graph.call(call);
                let Signature { kind, rule, .. } = self.scope.functions.values()[function];
                let text = &self.scope.functions.names()[function];
                let text = if kind == Kind::Call {
                    written_name(self.grammar, text, true)
                } else {
                    text.clone()
                };
                let mut tasks = with(arguments, Item::made(kind, rule, text, arguments.len()));
                if graph.constant(guard).is_none() {
                    tasks.insert(0, Task::Node(guard));
                    let zero = Item::made(Kind::Number, Rule::NONE, "0", 0);
                    tasks.push_all([zero, self.operation(Op::If)].map(Task::Item));
                }
                tasks
            }
        }
    }

    #[inline]
    fn operation(&self, op: Op) -> Item {
        let op = if matches!(op, Op::WholePower | Op::HalfPower) { Op::Pow } else { op };
        let operands = op.row().operands;
        match operator_for(op) {
            _ if op == Op::If => Item::made(Kind::Conditional, standard::CONDITIONAL, "?", 1),
            Some((text, kind, rule)) if op != Op::Sqrt => Item::made(kind, rule, text, operands),
            _ => {
                let text = op.name();
                let is_hidden = function_position(&self.scope.functions, text)
                    .or(function_position(&self.scope.definitions.names, text));
                let text =
                    format!("{}{text}", if is_hidden.is_some() { BUILTIN_PREFIX } else { "" });
                Item::made(Kind::Call, Rule::NONE, text, operands)
            }
        }
    }

    /// Writes `2 * pi` or `ln(10)` where that folds to the very bits, and else digits.
    #[inline]
    fn constant(&mut self, value: f64) {
        let is_free = |text, constant| {
            !self.is_taken(text) && self.scope.constants.get(text).is_none_or(|&c| c == constant)
        };
        let whole =
            |found: &dyn Fn(f64) -> f64| (1..=12).map(f64::from).find(|&n| found(n) == value);
        if value == E && is_free("e", E) {
            self.items.push(name("e"));
        } else if let Some(n) = whole(&|n| n * PI).filter(|_| is_free("pi", PI)) {
            if n == 1.0 {
                return self.items.push(name("pi"));
            }
            push_number(&mut self.items, n);
            self.items.extend_from_slice(&[name("pi"), self.operation(Op::Mul)]);
        } else if let Some(n) = whole(&|n| Op::Ln.apply([n, 0.0, 0.0])).filter(|&n| n > 1.0) {
            push_number(&mut self.items, n);
            self.items.push(self.operation(Op::Ln));
        } else if value.is_finite() {
            push_number(&mut self.items, value);
        } else {
            push_number(&mut self.items, if value.is_nan() { 0.0 } else { value.signum() });
            push_number(&mut self.items, 0.0);
            self.items.push(self.operation(Op::Div));
        }
    }
}
