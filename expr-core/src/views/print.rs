//! Writes a graph as a formula that parses back to the same bits.

use crate::builtins::Op;
use crate::graph::inputs::Shape;
use crate::graph::schedule::{Place, places};
use crate::graph::{Id, Node};
use crate::resolve::build::Formula;
use crate::resolve::scope::{Scope, Signature};
use crate::syntax::postfix::Item;
use crate::syntax::rule::{Kind, Rule};
use crate::syntax::standard::{self, operator_for};
use crate::views::infix::{push_number, to_infix};
use alloc::{format, string::String, vec, vec::Vec};
use core::f64::consts::{E, PI};

/// A shared part of at most this many operations is written again; a larger one gets a name.
const REPEATED_SIZE: usize = 3;
/// Deeper parts get a name too, which keeps brackets within the parser's limit.
const PRINTED_DEPTH: u8 = 250;

pub(crate) fn print(formula: &Formula, scope: &Scope) -> String {
    let Formula { graph, root, .. } = formula;
    let mut sizes: Vec<usize> = Vec::with_capacity(graph.len());
    for id in graph.ids() {
        let operands = graph.operands(id);
        let size = operands.iter().map(|operand| sizes[operand.index()]).sum::<usize>();
        sizes.push((size + usize::from(!operands.is_empty())).min(REPEATED_SIZE + 1));
    }
    let is_named = |id: Id, is_shared| is_shared && sizes[id.index()] > REPEATED_SIZE;
    let places = places(graph, &[*root], PRINTED_DEPTH, is_named);

    let mut printer = Printer { formula, scope, names: vec![None; graph.len()], items: Vec::new() };
    let mut fresh_names = (1..).map(|number| format!("t{number}"));
    for id in graph.ids().filter(|id| places[id.index()] == Place::Statement) {
        printer.tree(id);
        if id == *root && id.index() + 1 == graph.len() {
            return to_infix(&printer.items);
        }
        let name = fresh_names.find(|name| !printer.is_variable(name)).unwrap_or_default();
        printer.items.push(Item::made(Kind::Bind, Rule::NONE, &name, 1));
        printer.names[id.index()] = Some(name);
    }
    printer.tree(*root);
    to_infix(&printer.items)
}

struct Printer<'a> {
    formula: &'a Formula,
    scope: &'a Scope,
    /// For each node, the name that it is bound to.
    names: Vec<Option<String>>,
    items: Vec<Item>,
}

enum Task {
    Node(Id),
    Item(Item),
}

fn name(text: &str) -> Item {
    Item::made(Kind::Name, Rule::NONE, text, 0)
}

impl Printer<'_> {
    fn is_variable(&self, name: &str) -> bool {
        self.formula.inputs.table.get(name).is_some()
    }

    /// Appends the postfix of a node, down to the nodes that have names.
    fn tree(&mut self, root: Id) {
        let mut tasks = vec![Task::Node(root)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Item(item) => self.items.push(item),
                Task::Node(id) if let Some(text) = &self.names[id.index()] => {
                    self.items.push(name(text))
                }
                Task::Node(id) => tasks.extend(self.expand(id).into_iter().rev()),
            }
        }
    }

    /// Appends what a node starts with, and returns the rest of it in order.
    fn expand(&mut self, id: Id) -> Vec<Task> {
        let Formula { graph, inputs, .. } = self.formula;
        let subscript = || Task::Item(Item::made(Kind::Subscript, Rule::NONE, "[]", 2));
        let with = |operands: &[Id], item: Item| -> Vec<Task> {
            operands.iter().copied().map(Task::Node).chain([Task::Item(item)]).collect()
        };
        match graph.node(id) {
            Node::Constant(bits) => {
                self.constant(f64::from_bits(bits));
                Vec::new()
            }
            Node::Input(slot) => {
                let (position, offset) = inputs.owner(slot);
                self.items.push(name(&inputs.table.names()[position]));
                if inputs.table.values()[position].shape == Shape::Scalar {
                    return Vec::new();
                }
                push_number(&mut self.items, offset.into());
                vec![subscript()]
            }
            Node::Element { first, index, .. } => {
                self.items.push(name(&inputs.table.names()[inputs.owner(first).0]));
                // A constant index is a bad one, which as a literal would be refused.
                if graph.constant(index).is_some() {
                    self.constant(f64::NAN);
                    return vec![subscript()];
                }
                vec![Task::Node(index), subscript()]
            }
            Node::Op(Op::Exp2, _) => {
                push_number(&mut self.items, 2.0);
                with(graph.operands(id), self.operation(Op::Pow))
            }
            Node::Op(op, _) => with(graph.operands(id), self.operation(op)),
            Node::Call(call) => {
                let (function, guard, arguments) = graph.call(call);
                let Signature { kind, rule, .. } = self.scope.functions.values()[function];
                let text = &self.scope.functions.names()[function];
                let mut tasks = with(arguments, Item::made(kind, rule, text, arguments.len()));
                if graph.constant(guard).is_none() {
                    tasks.insert(0, Task::Node(guard));
                    let zero = Item::made(Kind::Number, Rule::NONE, "0", 0);
                    tasks.extend([zero, self.operation(Op::If)].map(Task::Item));
                }
                tasks
            }
        }
    }

    fn operation(&self, op: Op) -> Item {
        let op = if matches!(op, Op::WholePower | Op::HalfPower) { Op::Pow } else { op };
        let operands = op.row().operands;
        match operator_for(op) {
            _ if op == Op::If => Item::made(Kind::Conditional, standard::CONDITIONAL, "?", 1),
            Some((text, kind, rule)) if op != Op::Sqrt => Item::made(kind, rule, text, operands),
            _ => {
                // Built-ins ignore case, which gets past a user's function of the same name.
                let text = op.row().names[0];
                let is_hidden = self.scope.functions.get(text).is_some();
                let text = if is_hidden { text.to_uppercase() } else { text.into() };
                Item::made(Kind::Call, Rule::NONE, text, operands)
            }
        }
    }

    /// Writes `2 * pi` or `ln(10)` where that folds to the very bits, and else digits.
    fn constant(&mut self, value: f64) {
        let is_free = |text, constant| {
            !self.is_variable(text) && self.scope.constants.get(text).is_none_or(|&c| c == constant)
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
            self.items.extend([name("pi"), self.operation(Op::Mul)]);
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
