//! Writes postfix items as infix text with the fewest brackets.

use super::tree::{Node, Tree};
use crate::builtins::Op;
use crate::syntax::postfix::Item;
use crate::syntax::rule::{Associativity, Kind, Meaning, Rule};
use crate::text::characters::{continues_name, twin};
use alloc::{string::String, vec, vec::Vec};

/// The operators of a subtree that a neighbour could capture or be captured by.
#[derive(Clone, Copy, Default)]
struct Edges {
    /// The loosest operator on the left edge, which might pop what stands before the subtree.
    left: Option<Rule>,
    /// The loosest precedence on the right edge, which what follows must pop.
    right: Option<u16>,
    /// Whether its own first and last operands go in brackets.
    brackets_first: bool,
    brackets_last: bool,
    starts_with_minus: bool,
}

fn edges(node: Node<'_>, known: &[Edges]) -> Edges {
    let (kind, rule) = (node.item().kind(), node.item().entry.rule);
    let does_not_chain = |precedence| {
        rule.associativity == Associativity::NonChaining && precedence == rule.precedence
    };
    let mut edges = Edges { starts_with_minus: means(node, Op::Neg), ..Edges::default() };
    if let (Kind::Infix | Kind::Postfix | Kind::Conditional, Some(first)) =
        (kind, node.children().next())
    {
        let inner = known[first.index()];
        edges.brackets_first = inner.right.is_some_and(|p| !rule.pops(p) || does_not_chain(p))
            // `3!!` is refused as ambiguous.
            || means(node, Op::Factorial) && means(first, Op::Factorial) || is_doubtful_under(node, first);
        edges.starts_with_minus = inner.starts_with_minus && !edges.brackets_first;
        let exposed = inner.left.filter(|_| !edges.brackets_first);
        // Of two on one level, the one that groups left pops more.
        let looseness = |rule: &Rule| (rule.precedence, rule.associativity == Associativity::Right);
        edges.left = exposed.into_iter().chain([rule]).min_by_key(looseness);
    }
    if let (Kind::Infix | Kind::Prefix | Kind::Conditional, Some(last)) =
        (kind, node.children().next_back())
    {
        let inner = known[last.index()];
        edges.brackets_last = inner.left.is_some_and(|left| left.pops(rule.precedence))
            // So is `a | b | -c`, which looks like a magnitude.
            || inner.starts_with_minus && means(node, Op::BitOr) && node.children().take(1).any(|first| means(first, Op::BitOr))
            || is_doubtful_under(node, last);
        let exposed = inner.right.filter(|_| !edges.brackets_last);
        edges.right = exposed.into_iter().chain([rule.precedence]).min();
    }
    edges
}

/// A sum beside a shift, and `!` beside `&` or `|`, are refused without brackets.
fn is_doubtful_under(node: Node<'_>, operand: Node<'_>) -> bool {
    let is_any = |node, ops: [Op; 2]| ops.into_iter().any(|op| means(node, op));
    is_any(node, [Op::ShiftLeft, Op::ShiftRight]) && is_any(operand, [Op::Add, Op::Sub])
        || is_any(node, [Op::BitAnd, Op::BitOr]) && means(operand, Op::Not)
}

fn means(node: Node<'_>, op: Op) -> bool {
    node.item().entry.rule.meaning == Meaning::Builtin(op)
}

#[derive(Clone, Copy)]
enum Task<'a> {
    Node(Node<'a>),
    Text(&'a str),
}

pub(crate) fn to_infix(items: &[Item]) -> String {
    let tree = Tree::new(items);
    let mut known = Vec::with_capacity(items.len());
    for node in tree.nodes() {
        known.push(edges(node, &known));
    }
    let mut text = String::new();
    let mut tasks = vec![Task::Node(tree.root())];
    while let Some(task) = tasks.pop() {
        match task {
            // A bound such as `1.` must not run into the dots after it.
            Task::Text(piece @ (".." | "..=")) if text.ends_with('.') => text.extend([" ", piece]),
            Task::Text(piece) => text.push_str(piece),
            Task::Node(node) => {
                let start = tasks.len();
                lay_out(node, known[node.index()], &mut tasks);
                tasks[start..].reverse();
            }
        }
    }
    text
}

/// Appends the pieces of one node, left to right.
fn lay_out<'a>(node: Node<'a>, edges: Edges, tasks: &mut Vec<Task<'a>>) {
    let item = node.item();
    let text = item.text();
    // A user's operator is set apart, so that it cannot merge with a neighbour.
    let is_word = text.chars().next().map(twin).is_some_and(continues_name);
    let follows_superscript =
        node.children().next().is_some_and(|child| is_superscript(child.item()));
    let is_apart = is_word
        || matches!(item.entry.rule.meaning, Meaning::User(_))
        || is_superscript(item) && follows_superscript;
    let space = if is_apart { " " } else { "" };
    let is_lone_range = |child: Node<'_>| {
        item.kind() == Kind::Call && item.operands() == 1 && child.item().kind() == Kind::Range
    };
    let ends_in_binding =
        node.children().next_back().is_some_and(|last| last.item().kind() == Kind::Bind);
    let (before, after): (&[&str], &[&str]) = match item.kind() {
        Kind::Vector | Kind::Range => (&["["], &["]"]),
        Kind::Statements if ends_in_binding => (&[], &[";"]),
        Kind::Prefix => (&[text, space], &[]),
        Kind::Postfix => (&[], &[space, text]),
        Kind::Call => (&[text, "("], &[")"]),
        Kind::Subscript => (&[], &["]"]),
        Kind::Bind => (&["let ", text, " = "], &[]),
        Kind::Infix | Kind::Conditional | Kind::Definition | Kind::Statements => (&[], &[]),
        _ => (&[text], &[]),
    };
    tasks.extend(before.iter().copied().map(Task::Text));
    let count = node.children().len();
    for (position, child) in node.children().enumerate() {
        let between: &[&str] = match (item.kind(), position) {
            (_, 0) => &[],
            (Kind::Infix | Kind::Definition, _) => &[" ", text, " "],
            (Kind::Range, 1) => &[" for ", text, " in "],
            (Kind::Range, _) => &[item.dots()],
            (Kind::Conditional, 1) => &[" ? "],
            (Kind::Conditional, _) => &[" : "],
            (Kind::Subscript, 1) => &["["],
            (Kind::Bind | Kind::Statements, _) => &["; "],
            _ => &[", "],
        };
        tasks.extend(between.iter().copied().map(Task::Text));
        if position == 0 && edges.brackets_first || position + 1 == count && edges.brackets_last {
            tasks.extend_from_slice(&[Task::Text("("), Task::Node(child), Task::Text(")")]);
        } else if is_lone_range(child) {
            // The call's brackets serve the range too.
            let start = tasks.len();
            lay_out(child, Edges::default(), tasks);
            tasks.pop();
            tasks.remove(start);
        } else {
            tasks.push(Task::Node(child));
        }
    }
    tasks.extend(after.iter().copied().map(Task::Text));
}

fn is_superscript(item: &Item) -> bool {
    item.entry.rule.meaning == Meaning::Exponent
}

/// Appends the items of a number, as text that reads back to the same bits if it is finite.
pub(crate) fn push_number(items: &mut Vec<Item>, value: f64) {
    let magnitude = value.abs();
    let digits = if magnitude == 0.0 || (1e-5..1e16).contains(&magnitude) {
        alloc::format!("{magnitude}")
    } else {
        alloc::format!("{magnitude:e}")
    };
    items.push(Item::made(Kind::Number, Rule::NONE, digits, 0));
    if value.is_sign_negative() && !value.is_nan() {
        items.push(Item::made(Kind::Prefix, crate::syntax::standard::NEGATION, "-", 1));
    }
}
