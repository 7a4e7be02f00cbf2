//! Resolves a bare formula and its `let`s from left to right, with no outline and no tasks. It
//! builds the very graph that `expand` would.

use super::formula::Formula;
use super::link::Linker;
use super::machine::{Machine, Operand, Value};
use super::outline::Text;
use super::scope::{Scope, function_position};
use crate::builtins::{Function, Listed, Op};
use crate::graph::Numbers;
use crate::syntax::rule::{Kind, Meaning};
use crate::text::NameTable;
use alloc::{vec, vec::Vec};

/// How the guard of users' functions changes before an entry.
#[derive(Clone, Copy)]
enum Turn {
    Stay,
    /// Into the branch in which the operand on top of the stack is as stated.
    Enter(bool),
    /// From the first branch of a conditional into the second.
    Otherwise,
    Leave,
}

/// A lazy operation whose operands are being read from the last to the first.
struct Branching {
    op: Op,
    /// Those that are not complete.
    operands: usize,
    /// The values that the last of these still lacks.
    missing: usize,
}

/// A plain text that gives one number. `None` leaves it to `expand`: also for a mistake, or for a
/// user's function beside `piecewise` or a vector.
pub(crate) fn formula(scope: &Scope, numbers: Numbers, text: &Text) -> Option<Formula> {
    if numbers == Numbers::Typed || !scope.definitions.texts.is_empty() || !text.is_plain() {
        return None;
    }
    let mut linker = Linker::new(scope, &scope.definitions, numbers);
    let mut machine = Machine::new(text.entries.len() + 1, numbers, &scope.limits);
    let Value::Scalar(root) = value(scope, &mut linker, &mut machine, text)?.value else {
        return None;
    };
    let roots = vec![root];
    let Linker { inputs, constants, .. } = linker;
    Some(Formula { graph: machine.builder.graph, roots, inputs, constants })
}

#[inline]
fn value(
    scope: &Scope,
    linker: &mut Linker<'_>,
    machine: &mut Machine,
    text: &Text,
) -> Option<Operand> {
    let turns = if scope.functions.names().is_empty() { Vec::new() } else { turns(scope, text)? };
    let mut bindings = NameTable::new();
    for (position, entry) in text.entries.iter().enumerate() {
        if let Some(&turn) = turns.get(position).filter(|turn| !matches!(turn, Turn::Stay)) {
            machine.turn(turn)?;
        }
        let bound = match entry.kind {
            Kind::Bind => {
                bindings.set(text.name(position), machine.stack.pop()?.value);
                continue;
            }
            Kind::Name if !bindings.values().is_empty() => bindings.get(text.name(position)),
            _ => None,
        };
        match bound {
            Some(&value) => machine.stack.push(Operand { value, entry: position as u32 }),
            None => machine.apply(linker.step(text, position).ok()?, text, position).ok()?,
        }
    }
    machine.stack.pop()
}

/// A turn for each entry, or none at all unless the text has both a user's function and a branch.
fn turns(scope: &Scope, text: &Text) -> Option<Vec<Turn>> {
    let (mut has_call, mut has_piecewise, mut turns) = (false, false, Vec::new());
    // Backwards, an operation comes before its operands.
    let mut open: Vec<Branching> = Vec::new();
    for (position, entry) in text.entries.iter().enumerate().rev() {
        let op = match (entry.kind, entry.rule.meaning) {
            (Kind::Then | Kind::Else, _) => continue,
            (_, Meaning::Builtin(op)) => Some(op),
            (Kind::Call, _)
                if function_position(&scope.functions, text.name(position)).is_none() =>
            {
                match Listed::find(text.name(position), entry.operands())?.function {
                    Function::Fixed(op) => Some(op),
                    function => {
                        has_piecewise |= function == Function::Piecewise;
                        None
                    }
                }
            }
            (kind, meaning) => {
                has_call |= kind == Kind::Call || matches!(meaning, Meaning::User(_));
                None
            }
        };
        if let Some(op) = op.filter(|op| op.is_lazy()) {
            turns.resize(text.entries.len(), Turn::Stay);
            turns[position] = Turn::Leave;
            open.push(Branching { op, operands: entry.operands(), missing: 1 });
            continue;
        }
        let mut operands = entry.operands();
        while let Some(top) = open.last_mut() {
            top.missing = top.missing + core::mem::take(&mut operands) - 1;
            if top.missing > 0 {
                break;
            }
            (top.operands, top.missing) = (top.operands - 1, 1);
            if top.operands > 0 {
                let is_second = top.operands == 1;
                turns[position] =
                    if is_second { Turn::Enter(top.op != Op::Or) } else { Turn::Otherwise };
                break;
            }
            open.pop();
        }
    }
    (!(has_call && has_piecewise)).then(|| if has_call { turns } else { Vec::new() })
}

impl Machine {
    fn turn(&mut self, turn: Turn) -> Option<()> {
        if let Turn::Otherwise | Turn::Leave = turn {
            self.guards.pop();
        }
        let (depth, holds) = match turn {
            Turn::Enter(holds) => (1, holds),
            Turn::Otherwise => (2, false),
            Turn::Stay | Turn::Leave => return Some(()),
        };
        let Value::Scalar(mut guard) = self.stack[self.stack.len() - depth].value else {
            return None;
        };
        if !holds {
            guard = self.builder.op(Op::Not, &[guard]);
        }
        if let Some(&Value::Scalar(outer)) = self.guards.last() {
            guard = self.builder.op(Op::And, &[outer, guard]);
        }
        self.guards.push(Value::Scalar(guard));
        Some(())
    }
}
