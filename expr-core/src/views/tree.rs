//! A formula as a tree, its drawing, and its prefix text.

use crate::syntax::postfix::{Item, Postfix, write_spaced};
use crate::syntax::rule::{Kind, Rule};
use alloc::{format, string::String, string::ToString, vec, vec::Vec};
use core::{fmt, ops::Range};

/// Levels that a drawing indents. Deeper lines give their depth as a number, which keeps the
/// drawing linear in the formula.
const DRAWN_LEVELS: usize = 64;

/// A formula as a tree. It displays as a drawing.
///
/// A conditional has three children. A binding has two: its value and the rest of the formula.
/// But where there are definitions, the root has each statement as a child.
///
/// ```
/// let tree = expr_core::syntax::Grammar::standard().to_postfix("a * b + 1")?.tree();
/// let children: Vec<_> = tree.root().children().map(|child| child.item().text()).collect();
/// assert_eq!(children, ["*", "1"]);
/// assert_eq!(tree.to_string(), "+\n├── *\n│   ├── a\n│   └── b\n└── 1");
/// # Ok::<(), expr_core::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tree {
    /// Children before parents, each with its range in `children`. Flat, so nothing recurses.
    nodes: Vec<(Item, Range<usize>)>,
    children: Vec<usize>,
}

/// A place in a [`Tree`].
#[derive(Clone, Copy)]
pub struct Node<'a> {
    tree: &'a Tree,
    index: usize,
}

impl Postfix {
    /// The formula with each operation before its operands.
    pub fn prefix(&self) -> Prefix {
        Prefix(self.tree())
    }

    /// The formula as a tree.
    pub fn tree(&self) -> Tree {
        Tree::new(self.items())
    }
}

impl Tree {
    pub(crate) fn new(items: &[Item]) -> Self {
        let mut tree = Self {
            nodes: Vec::with_capacity(items.len() + 1),
            children: Vec::with_capacity(items.len()),
        };
        let mut stack = Vec::new();
        let mut bindings = Vec::new();
        let is_flat = items.iter().any(|item| item.kind() == Kind::Definition)
            || items.last().is_some_and(|last| last.kind() == Kind::Bind);
        for item in items {
            match item.kind() {
                Kind::Then | Kind::Else => {}
                Kind::Bind if is_flat => tree.add(item, 1, &mut stack),
                Kind::Bind => bindings.push(item),
                _ => tree.add(item, item.operands(), &mut stack),
            }
        }
        if is_flat {
            tree.add(
                &Item::made(Kind::Statements, Rule::NONE, ";", stack.len()),
                stack.len(),
                &mut stack,
            );
        }
        for binding in bindings.into_iter().rev() {
            tree.add(binding, 2, &mut stack);
        }
        tree
    }

    fn add(&mut self, item: &Item, children: usize, stack: &mut Vec<usize>) {
        let start = self.children.len();
        self.children.extend(stack.drain(stack.len() - children..));
        stack.push(self.nodes.len());
        self.nodes.push((item.clone(), start..self.children.len()));
    }

    /// The operation that is done last.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: self.nodes.len() - 1 }
    }

    /// Every node, children before parents.
    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node<'_>> {
        (0..self.nodes.len()).map(|index| Node { tree: self, index })
    }

    /// Every node, parents first, with its depth and whether it is a last child.
    fn preorder(&self) -> impl Iterator<Item = (Node<'_>, usize, bool)> {
        let mut pending = vec![(self.root(), 0, true)];
        core::iter::from_fn(move || {
            let visit @ (node, depth, _) = pending.pop()?;
            let children = node.children().rev().enumerate();
            pending.extend(children.map(|(from_last, child)| (child, depth + 1, from_last == 0)));
            Some(visit)
        })
    }
}

impl<'a> Node<'a> {
    /// The operand or operation here.
    pub fn item(self) -> &'a Item {
        &self.tree.nodes[self.index].0
    }

    /// Its operands, left to right.
    pub fn children(self) -> impl DoubleEndedIterator<Item = Node<'a>> + ExactSizeIterator {
        let Self { tree, index } = self;
        tree.children[tree.nodes[index].1.clone()].iter().map(move |&index| Node { tree, index })
    }

    /// Its position in [`Tree::nodes`].
    pub(crate) fn index(self) -> usize {
        self.index
    }

    fn label(self) -> String {
        match self.item().kind() {
            Kind::Conditional => "?:".into(),
            Kind::Statements => format!(";/{}", self.item().operands()),
            Kind::Bind => format!("let {}", self.item().text()),
            _ => self.item().to_string(),
        }
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Node").field(self.item()).finish()
    }
}

impl fmt::Display for Tree {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // For each ancestor below the root, whether it is a last child.
        let mut ancestors: Vec<bool> = Vec::new();
        for (node, depth, is_last) in self.preorder() {
            if depth > 0 {
                ancestors.truncate(depth - 1);
                f.write_str("\n")?;
                for &was_last in ancestors.iter().take(DRAWN_LEVELS) {
                    f.write_str(if was_last { "    " } else { "│   " })?;
                }
                if ancestors.len() > DRAWN_LEVELS {
                    write!(f, "(depth {depth}) ")?;
                }
                f.write_str(if is_last { "└── " } else { "├── " })?;
                ancestors.push(is_last);
            }
            f.write_str(&node.label())?;
        }
        Ok(())
    }
}

/// A formula that displays with each operation before its operands: `+ A * B C`.
#[derive(Clone, Debug)]
pub struct Prefix(pub(super) Tree);

impl fmt::Display for Prefix {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write_spaced(f, self.0.preorder().map(|(node, ..)| node.label()))
    }
}
