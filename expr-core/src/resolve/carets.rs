//! Finds each `^` that a macro has to hold against the types of its operands.

use super::link::{Linked, Linker};
use super::step::Step;
use crate::builtins::Op;
use crate::error::Origin;
use crate::text::names::key;
use alloc::vec::Vec;
use core::ops::Range;

/// A `^` between two of Rust's values, which on integers would be exclusive or there.
pub struct Caret {
    /// The base and the exponent.
    pub operands: [Leaf; 2],
    /// Where it stands, if that is in the formula's own text.
    pub span: Option<Range<usize>>,
}

/// A value that comes from outside the formula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Leaf {
    /// A variable or an element of it, by a slot of that variable.
    Input(u32),
    /// The result of the function with this number.
    Call(usize),
}

pub(super) fn carets(linker: &Linker<'_>) -> Vec<Caret> {
    let mut carets = Vec::new();
    for linked @ Linked { text, statement, steps, .. } in &linker.linked {
        for (position, step) in statement.body.clone().zip(steps) {
            if !matches!(step, Step::Op(Op::Pow)) || key(text.name(position)) != "^" {
                continue;
            }
            let ends = [text.starts[position - 1] as usize - 1, position - 1];
            if let [Some(base), Some(exponent)] = ends.map(|end| leaf(linked, end)) {
                let is_own = text.source.origin == Origin::Formula;
                let span = is_own.then(|| text.entries[position].span.range());
                carets.push(Caret { operands: [base, exponent], span });
            }
        }
    }
    carets
}

/// What the operand that ends at a position is, if it comes from outside.
pub(super) fn leaf(Linked { text, statement, steps, .. }: &Linked<'_>, end: usize) -> Option<Leaf> {
    let step = |position: usize| steps[position - statement.body.start];
    match (step(end), step(text.starts[end] as usize)) {
        (Step::Input(slot), _) | (Step::Subscript, Step::Array(slot, _)) => Some(Leaf::Input(slot)),
        (Step::User(function), _) => Some(Leaf::Call(function as usize)),
        _ => None,
    }
}
