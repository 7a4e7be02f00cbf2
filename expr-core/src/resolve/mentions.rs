//! What a macro that captures must know of a text's names, to hold them against the scope around it.

use super::link::{Linked, Linker};
use super::outline::Role;
use super::step::Step;
use crate::error::Origin;
use crate::syntax::rule::Kind;
use alloc::{string::String, vec, vec::Vec};
use core::ops::Range;

/// A place where a name was read as a built-in.
pub struct Mention {
    /// As it is written.
    pub name: String,
    /// Whether it is a function, and not a constant.
    pub is_call: bool,
    /// Where it stands, if that is in the formula's own text.
    pub span: Option<Range<usize>>,
}

#[derive(Default)]
pub(crate) struct Mentions {
    pub(crate) builtins: Vec<Mention>,
    /// The `let`s and equations that nothing reads.
    pub(crate) unread: Vec<String>,
}

impl Mentions {
    pub(super) fn of(linker: &Linker<'_>) -> Self {
        let (mut mentions, mut is_read) = (Self::default(), vec![false; linker.linked.len()]);
        for Linked { text, statement, steps, .. } in &linker.linked {
            for (position, &step) in statement.body.clone().zip(steps) {
                let entry = &text.entries[position];
                match (entry.kind, step) {
                    (_, Step::Value(number)) => is_read[number as usize] = true,
                    (_, Step::Constant(_)) | (Kind::Call, Step::Op(_) | Step::Builtin(_)) => {
                        mentions.builtins.push(Mention {
                            name: text.name(position).into(),
                            is_call: entry.kind == Kind::Call,
                            span: (text.source.origin == Origin::Formula)
                                .then(|| entry.span.range()),
                        });
                    }
                    _ => {}
                }
            }
        }
        // Without a bare formula, the equations are the results.
        let has_result = linker.linked.iter().any(|it| it.statement.role == Role::Result);
        for (Linked { text, statement, .. }, is_read) in linker.linked.iter().zip(is_read) {
            let is_helper =
                statement.role == Role::Let || has_result && statement.role == Role::Equation;
            if is_helper && !is_read {
                mentions.unread.push(text.defined_name(statement).into());
            }
        }
        mentions
    }
}
