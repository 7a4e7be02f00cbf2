//! Writes out a formula of our own, such as a built-in's, on given nodes.

use super::number;
use crate::builtins::{self, Function, Listed};
use crate::graph::Id;
use crate::graph::fold::Builder;
use crate::syntax::entry::Entry;
use crate::syntax::grammar::Grammar;
use crate::syntax::rule::{Kind, Meaning};
use crate::syntax::shunting_yard::{Options, convert};
use crate::text::NameTable;
use alloc::vec::Vec;

const VALID: &str = "our own formulas are tested";

/// The formulas that have been parsed so far.
#[derive(Default)]
pub(super) struct Templates(Vec<(&'static str, Vec<Entry>)>);

impl Templates {
    /// Returns the result, or each element if that is a vector. `parameters` has commas between.
    pub(super) fn write(
        &mut self,
        builder: &mut Builder,
        text: &'static str,
        parameters: &'static str,
        arguments: &[Id],
    ) -> Vec<Id> {
        let known =
            self.0.iter().position(|&(known, _)| core::ptr::eq(known, text)).unwrap_or_else(|| {
                self.0.push((
                    text,
                    convert(&Grammar::standard(), text, &Options::default(), None).expect(VALID),
                ));
                self.0.len() - 1
            });
        let mut names: Vec<(&str, Id)> = parameters
            .split(',')
            .map(str::trim_ascii_start)
            .zip(arguments.iter().copied())
            .collect();
        let mut stack: Vec<Id> = Vec::new();
        for entry in &self.0[known].1 {
            let (word, first) = (entry.span.of(text), stack.len() - entry.operands());
            let node = match (entry.kind, entry.rule.meaning) {
                (Kind::Then | Kind::Else | Kind::Vector, _) => continue,
                (Kind::Bind, _) => {
                    names.extend(stack.pop().map(|node| (word, node)));
                    continue;
                }
                (Kind::Number, _) => {
                    builder.constant(number::value(word, &NameTable::new(), false).expect(VALID))
                }
                (Kind::Name, _) => match names.iter().rfind(|&&(name, _)| name == word) {
                    Some(&(_, node)) => node,
                    None => builder.constant(builtins::constant(word).expect(VALID)),
                },
                (_, Meaning::Builtin(op)) => builder.op(op, &stack[first..]),
                _ => match Listed::find(word, entry.operands()).map(|row| row.function) {
                    Some(Function::Fixed(op) | Function::Variadic(op)) => {
                        builder.op(op, &stack[first..])
                    }
                    _ => unreachable!("{VALID}"),
                },
            };
            stack.truncate(first);
            stack.push(node);
        }
        stack
    }
}
