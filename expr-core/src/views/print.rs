//! Writes a graph as a formula that parses back to the same bits.

use crate::builtins::{self, BUILTIN_PREFIX, Listed, Op};
use crate::graph::inputs::Shape;
use crate::graph::schedule::{Place, places};
use crate::graph::{Id, Node, Numbers, Query};
use crate::resolve::formula::Formula;
use crate::resolve::hints::has_foreign_prefix;
use crate::resolve::scope::{Constant, Scope, Signature};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::is_name;
use crate::syntax::postfix::Item;
use crate::syntax::rule::{Kind, Meaning, Rule};
use crate::syntax::standard::{self, operator_for};
use crate::text::NameTable;
use crate::text::names::{can_be_quoted, key};
use crate::views::infix::push_number;
use alloc::{collections::BTreeMap, format, string::String, vec, vec::Vec};
use core::f64::consts::{E, PI};

/// A shared part of at most this many operations is written again; a larger one gets a name.
const REPEATED_SIZE: usize = 3;
/// Deeper parts get a name too, which keeps brackets within the parser's limit.
const PRINTED_DEPTH: u8 = 250;

/// A longer variable gets a name too, so that the text grows only as the graph does.
const REPEATED_NAME: usize = 100;

/// The formula as postfix. With `outputs` it is one equation for each, where their names allow.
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

    let mut printer = Printer {
        formula,
        grammar,
        scope,
        names: vec![None; graph.len()],
        items: Vec::new(),
        tables: Vec::new(),
        short_names: BTreeMap::new(),
    };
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
    let mut bind = |printer: &mut Printer<'_>| {
        let name = fresh_names
            .find(|name| !printer.is_taken(name) && !equations.contains(name))
            .unwrap_or_default();
        printer.items.push(Item::made(Kind::Bind, Rule::NONE, &name, 1));
        name
    };
    for (position, _) in formula
        .inputs
        .table
        .names()
        .iter()
        .enumerate()
        .filter(|(_, name)| name.len() > REPEATED_NAME)
    {
        printer.items.push(printer.variable(position));
        let name = bind(&mut printer);
        printer.short_names.insert(position, name);
    }
    for table in graph.tables() {
        table.iter().for_each(|&value| printer.constant(value));
        printer.items.push(Item::made(Kind::Vector, Rule::NONE, "[]", table.len()));
        let name = bind(&mut printer);
        printer.tables.push(name);
    }
    // One formula that comes last needs no name.
    let is_last = |id: Id| roots[..] == [id] && id.index() + 1 == graph.len();
    for id in graph.ids().filter(|&id| places[id.index()] == Place::Statement && !is_last(id)) {
        printer.tree(id);
        printer.names[id.index()] = Some(bind(&mut printer));
    }
    let has_equations = !roots.is_empty() && equations.names().len() == roots.len();
    for (position, &root) in roots.iter().enumerate() {
        printer.items.extend(has_equations.then(|| equation_name(grammar, &outputs[position])));
        printer.tree(root);
        printer
            .items
            .extend(has_equations.then(|| Item::made(Kind::Definition, Rule::NONE, "=", 2)));
    }
    if roots.is_empty() {
        (0..3).for_each(|_| push_number(&mut printer.items, 0.0));
        printer.items.push(Item::made(Kind::Range, Rule::NONE, "k", 3));
    } else if roots.len() > 1 && !has_equations {
        printer.items.push(Item::made(Kind::Vector, Rule::NONE, "[]", roots.len()));
    }
    printer.items.shrink_to_fit();
    printer.items
}

/// A name, in backticks if it would else be read as something else.
pub(crate) fn written_name(grammar: &Grammar, name: &str, is_declared: bool) -> String {
    let is_free =
        is_declared || builtins::constant_or_word(name).is_none() && !has_foreign_prefix(name);
    if is_free && is_name(grammar, name) { name.into() } else { format!("`{name}`") }
}

/// Before `=`, a bare `let` would start a binding.
fn equation_name(grammar: &Grammar, output: &str) -> Item {
    name(&if key(output) == "let" {
        format!("`{output}`")
    } else {
        written_name(grammar, output, false)
    })
}

/// An equation for a row of a table, whose formula is these items.
pub(crate) fn equation(grammar: &Grammar, row: &str, formula: &[Item]) -> Vec<Item> {
    let equals = Item::made(Kind::Definition, Rule::NONE, "=", 2);
    [&[equation_name(grammar, row)], formula, &[equals]].concat()
}

/// Writes a standard operator as a call where its spelling has been given another meaning.
pub(crate) fn call_replaced_operators(grammar: &Grammar, items: &mut [Item]) {
    for item in items {
        let (Kind::Prefix | Kind::Infix | Kind::Postfix, Meaning::Builtin(op)) =
            (item.kind(), item.entry.rule.meaning)
        else {
            continue;
        };
        if grammar.spells(item.text(), item.entry.rule) {
            continue;
        }
        if let Some(row) = Listed::of_operator(op) {
            *item = Item::made(
                Kind::Call,
                Rule::NONE,
                format!("{BUILTIN_PREFIX}{}", row.name),
                item.operands(),
            );
        }
    }
}

struct Printer<'a> {
    formula: &'a Formula,
    grammar: &'a Grammar,
    scope: &'a Scope,
    /// For each node, the name that it is bound to.
    names: Vec<Option<String>>,
    items: Vec<Item>,
    /// For each table, the name that it is bound to.
    tables: Vec<String>,
    /// The same for each variable whose own name is too long to repeat.
    short_names: BTreeMap<usize, String>,
}

enum Task {
    Node(Id),
    Item(Item),
}

fn name(text: &str) -> Item {
    Item::made(Kind::Name, Rule::NONE, text, 0)
}

impl Printer<'_> {
    fn is_taken(&self, name: &str) -> bool {
        self.formula.inputs.table.get(name).is_some()
            || self.scope.definitions.names.get(name).is_some()
            || self.scope.functions.get(name).is_some()
    }

    fn variable(&self, position: usize) -> Item {
        if let Some(short) = self.short_names.get(&position) {
            return name(short);
        }
        let text = &self.formula.inputs.table.names()[position];
        let is_declared = self.scope.inputs.table.get(text).is_some();
        if text == "i" && self.formula.graph.numbers == Numbers::Complex && !is_declared {
            return name("`i`");
        }
        name(&written_name(self.grammar, text, is_declared))
    }

    /// Appends the postfix of a node, down to the nodes that have names.
    fn tree(&mut self, root: Id) {
        let mut tasks = vec![Task::Node(root)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Item(item) => self.items.push(item),
                Task::Node(id) => match &self.names[id.index()] {
                    Some(text) => self.items.push(name(text)),
                    None => tasks.extend(self.expand(id).into_iter().rev()),
                },
            }
        }
    }

    /// Appends what a node starts with, and returns the rest of it in order.
    fn expand(&mut self, id: Id) -> Vec<Task> {
        let Formula { graph, inputs, .. } = self.formula;
        let subscript = || Task::Item(Item::made(Kind::Subscript, Rule::NONE, "[]", 2));
        let with = |operands: &[Id], item: Item| -> Vec<Task> {
            operands.iter().copied().map(Task::Node).chain([Task::Item(item)]).collect::<Vec<_>>()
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
            Node::Table { table, query, operand } => self.look_up(table, query, operand),
            Node::Slice { .. } => unreachable!("only macros have slices, and they print nothing"),
            // `~` is refused on a condition.
            Node::Op(Op::BitNot, [x, ..]) if matches!(graph.node(x), Node::Op(op, _) if op.is_condition()) =>
            {
                self.constant(-1.0);
                with(&[x], self.operation(Op::Xor))
            }
            Node::Op(Op::Imaginary, _) => vec![Task::Item(name("i"))],
            Node::Op(Op::Exp2, _) => {
                push_number(&mut self.items, 2.0);
                with(graph.operands(id), self.operation(Op::Pow))
            }
            Node::Op(op, _) => with(graph.operands(id), self.operation(op.untagged())),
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
                    tasks.extend([zero, self.operation(Op::If)].map(Task::Item));
                }
                tasks
            }
        }
    }

    /// Every question to a table can be said with `lookup`.
    fn look_up(&self, table: u32, query: Query, operand: Id) -> Vec<Task> {
        let graph = &self.formula.graph;
        let named = |table: u32| vec![name(&self.tables[table as usize])];
        let length = |table: u32| graph.tables[table as usize].len();
        let mut positions = vec![name("k")];
        [0, length(table)].iter().for_each(|&bound| push_number(&mut positions, bound as f64));
        positions.push(Item::made(Kind::Range, Rule::NONE, "k", 3));
        let (x, lists) = match (query, graph.node(operand)) {
            (Query::Search, _) => (operand, [named(table), positions]),
            (_, Node::Table { table: knots, query: Query::Search, operand })
                if length(knots) == length(table) =>
            {
                (operand, [named(knots), named(table)])
            }
            _ => (operand, [positions, named(table)]),
        };
        let items = lists.into_iter().flatten().chain([self.call("lookup", 3)]);
        [Task::Node(x)].into_iter().chain(items.map(Task::Item)).collect()
    }

    fn call(&self, builtin: &str, operands: usize) -> Item {
        let is_hidden =
            self.scope.declares_function(builtin) || self.scope.aliases.contains(builtin);
        let prefix = if is_hidden { BUILTIN_PREFIX } else { "" };
        Item::made(Kind::Call, Rule::NONE, format!("{prefix}{builtin}"), operands)
    }

    fn operation(&self, op: Op) -> Item {
        let op = if matches!(op, Op::WholePower | Op::HalfPower) { Op::Pow } else { op };
        let operands = op.row().operands;
        match operator_for(op) {
            _ if op == Op::If => Item::made(Kind::Conditional, standard::CONDITIONAL, "?", 1),
            Some((text, kind, rule)) if op != Op::Sqrt => Item::made(kind, rule, text, operands),
            _ => self.call(op.name(), operands),
        }
    }

    /// Writes `2 * pi` or `ln(10)` where that folds to the very bits, and else digits.
    fn constant(&mut self, value: f64) {
        let is_free = |text, constant| {
            !self.is_taken(text)
                && self.scope.constants.get(text).is_none_or(|it| *it == Constant::Number(constant))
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
