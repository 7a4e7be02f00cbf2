//! The order in which an entry's operands are read and its steps are written.

use super::operations::{Lazy, Loop, Operation, Reduction};
use super::step::{Literal, Step};
use super::write::Extent;
use crate::builtins::{Function, Listed, Op};
use crate::error::{Error, ErrorKind, Place};
use crate::resolve::{link::Linked, outline::Text};
use crate::syntax::entry::operand_ends;
use crate::syntax::rule::{Kind, Meaning, Sign};
use alloc::{vec, vec::Vec};

/// An entry of a linked statement.
#[derive(Clone, Copy)]
pub(super) struct At {
    pub(super) statement: usize,
    pub(super) position: usize,
    /// The brackets around it are told apart only once it is read.
    pub(super) extent: Extent,
}

/// Where a step was written, and the text of its value.
pub(super) type Site = (Place, Extent);

pub(super) enum Task<'a> {
    Read(At),
    Write(Step<'a>, At),
    /// Makes the top values the parameters of a function that is entered.
    Enter(usize),
    Leave,
    /// Writes out a built-in that is a formula, on the top values.
    Formula(&'static Listed, &'static str, At),
}

/// The statements that are being written, and where their values lie on the stack.
pub(super) struct Walk<'l> {
    pub(super) linked: &'l [Linked<'l>],
    pub(super) values: Vec<usize>,
    /// For each function that has been entered, its parameters and its loops' elements.
    pub(super) frames: Vec<Vec<usize>>,
    /// Inside a built-in's formula: the call, and where its first argument lies.
    pub(super) call: Option<(Site, usize)>,
    /// Whether that formula's comparisons are its own business, as in `is_nan` or `lerp`.
    pub(super) takes_nan: bool,
}

impl<'l> Walk<'l> {
    pub(super) fn new(linked: &'l [Linked<'l>]) -> Self {
        let (values, frames) = (vec![0; linked.len()], vec![Vec::new()]);
        Self { linked, values, frames, call: None, takes_nan: false }
    }

    pub(super) fn text(&self, at: At) -> &Text {
        self.linked[at.statement].text
    }

    pub(super) fn site(&self, at: At) -> Site {
        let own = || self.text(at).source.place(self.text(at).entries[at.position].span);
        self.call.as_ref().map_or_else(|| (own(), at.extent), |(site, _)| site.clone())
    }

    pub(super) fn place(&self, at: At) -> Place {
        self.site(at).0
    }

    fn at(&self, statement: usize, position: usize) -> At {
        let whole = self.linked[statement].text.entries[position].extent;
        At { statement, position, extent: Extent { bare: whole, whole } }
    }

    pub(super) fn last_of(&self, statement: usize) -> At {
        self.at(statement, self.linked[statement].statement.body.end - 1)
    }

    pub(super) fn operands(&self, at: At) -> Vec<At> {
        let ends = operand_ends(&self.text(at).entries, &self.text(at).starts, at.position);
        ends.into_iter().map(|position| self.at(at.statement, position)).collect()
    }

    /// The same entry, with its brackets told apart. A call does not say where its own one closes.
    pub(super) fn unwrapped(&self, mut at: At, operands: &[At]) -> At {
        let entry = &self.text(at).entries[at.position];
        if !matches!(entry.kind, Kind::Call | Kind::Range) {
            let ends = operands.first().into_iter().chain(operands.last());
            at.extent.bare = ends.fold(entry.span, |span, end| span.join(end.extent.whole));
        }
        at
    }

    fn is_null(&self, at: At) -> bool {
        let entry = &self.text(at).entries[at.position];
        entry.kind == Kind::Name && entry.span.of(&self.text(at).source.text) == "null"
    }

    pub(super) fn meaning(&self, at: At) -> Meaning {
        self.text(at).entries[at.position].rule.meaning
    }

    /// The operands that stand for a list or a range, and whether a range holds its upper bound.
    pub(super) fn source(&self, at: At) -> (Vec<At>, Option<bool>) {
        match self.meaning(at) {
            Meaning::OfRules(Sign::Range { is_inclusive }) => {
                (self.operands(at), Some(is_inclusive))
            }
            _ => (vec![at], None),
        }
    }

    pub(super) fn locals(&mut self) -> &mut Vec<usize> {
        self.frames.last_mut().expect("the outermost frame is never left")
    }
}

/// The tasks for one entry, in order.
pub(super) struct Plan<'a> {
    pub(super) at: At,
    pub(super) tasks: Vec<Task<'a>>,
}

impl<'a> Plan<'a> {
    pub(super) fn read(&mut self, operands: &[At]) -> &mut Self {
        self.tasks.extend(operands.iter().copied().map(Task::Read));
        self
    }

    pub(super) fn write(&mut self, step: Step<'a>) -> &mut Self {
        self.tasks.push(Task::Write(step, self.at));
        self
    }

    pub(super) fn apply(&mut self, operation: Operation, operands: &[At]) -> &mut Self {
        self.read(operands).write(Step::Apply(operation, operands.len()))
    }

    pub(super) fn literal(&mut self, literal: Literal<&'a str>) -> &mut Self {
        self.write(Step::Literal(literal))
    }

    pub(super) fn inline(&mut self, count: usize, body: At) -> &mut Self {
        self.tasks.extend([Task::Enter(count), Task::Read(body), Task::Leave]);
        self.write(Step::Discard(count))
    }

    pub(super) fn lazy(&mut self, operator: Lazy, [a, b]: [At; 2]) -> &mut Self {
        self.read(&[a]).write(Step::Unless(operator)).read(&[b]).write(Step::Join(operator))
    }

    pub(super) fn operation(&mut self, walk: &Walk<'_>, op: Op, operands: &[At]) -> &mut Self {
        match (op, operands) {
            (Op::If, &[condition, a, b]) => self
                .read(&[condition])
                .write(Step::If)
                .read(&[a])
                .write(Step::Else)
                .read(&[b])
                .write(Step::End),
            (Op::And, &[a, b]) => self.lazy(Lazy::And, [a, b]),
            (Op::Or, &[a, b]) => self.lazy(Lazy::Or, [a, b]),
            (Op::Equal | Op::NotEqual, &[a, b]) if walk.is_null(a) || walk.is_null(b) => {
                self.apply(Operation::Has, &[if walk.is_null(a) { b } else { a }]);
                if op == Op::Equal { self.write(Step::Apply(Operation::Not, 1)) } else { self }
            }
            (Op::Not, _) => self.apply(Operation::Not, operands),
            (Op::Pow, _) => self.read(operands).write(Step::Power),
            _ if op.is_comparison() && walk.takes_nan => self.apply(Operation::Test(op), operands),
            _ if op.is_comparison() => self.apply(Operation::Compare(op), operands),
            _ => self.apply(Operation::Number(op), operands),
        }
    }

    /// `element for name in source if filter`
    pub(super) fn each(&mut self, walk: &Walk<'_>, reduction: Reduction, at: At) -> &mut Self {
        let operands = walk.operands(at);
        let (source, range) = walk.source(operands[1]);
        self.read(&source)
            .tasks
            .push(Task::Write(Step::Each(Loop { reduction, range, cost: 1 }), at));
        if let Some(&filter) = operands.get(2) {
            self.read(&[filter]).tasks.push(Task::Write(Step::Filter, filter));
        }
        self.read(&operands[..1]).write(Step::Next(reduction))
    }

    pub(super) fn reduce(
        &mut self,
        walk: &Walk<'_>,
        reduction: Reduction,
        operands: &[At],
    ) -> &mut Self {
        match (operands, reduction) {
            (&[list], _) if walk.meaning(list) == Meaning::Each => self.each(walk, reduction, list),
            ([_, _, ..], Reduction::Average) => {
                self.reduce(walk, Reduction::Fold(Op::Add), operands);
                self.literal(Literal::Integer(operands.len() as i128));
                self.write(Step::Apply(Operation::Number(Op::Div), 2))
            }
            ([first, rest @ ..], Reduction::Fold(op)) if !rest.is_empty() => {
                // Alone, the first is checked to be a number, so that `sum` joins no text.
                self.apply(Operation::Number(Op::Max), &[*first]);
                for &next in rest {
                    self.read(&[next]).write(Step::Apply(Operation::Number(op), 2));
                }
                self
            }
            _ => self.apply(Operation::Reduce(reduction), operands),
        }
    }

    pub(super) fn builtin(
        &mut self,
        walk: &Walk<'_>,
        row: &'static Listed,
        operands: &[At],
    ) -> Result<&mut Self, Error> {
        Ok(match row.function {
            Function::Fixed(op) => self.operation(walk, op, operands),
            Function::Variadic(op) => self.reduce(walk, Reduction::Fold(op), operands),
            Function::Average => self.reduce(walk, Reduction::Average, operands),
            Function::Formula(formula) => {
                self.read(operands);
                self.tasks.push(Task::Formula(row, formula, self.at));
                self
            }
            Function::Piecewise => {
                let pairs = operands.chunks_exact(2);
                for pair in pairs.clone() {
                    self.read(&pair[1..]).write(Step::If).read(&pair[..1]).write(Step::Else);
                }
                match pairs.remainder() {
                    [] => self.literal(Literal::Float(f64::NAN)),
                    otherwise => self.read(otherwise),
                };
                pairs.fold(self, |plan, _| plan.write(Step::End))
            }
            Function::Dot => self.apply(Operation::Dot, operands),
            Function::Cross => self.apply(Operation::Cross, operands),
            Function::Length => self.apply(Operation::Length, operands),
            Function::Norm => self.apply(Operation::Norm, operands),
            Function::Table(curve) => self.apply(Operation::Table(curve), operands),
            Function::Derivative => {
                return Err(Error::new(ErrorKind::NoDerivative, "a rule has no derivatives")
                    .with_hint("`diff` belongs to formulas"));
            }
        })
    }
}
