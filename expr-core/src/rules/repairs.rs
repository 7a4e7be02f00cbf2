//! The changes to a rule's text that remove a mistake of names or types.
//!
//! Earlier releases took a number as a condition, a bool as a number and `in` on a text. Each has a
//! spelling that says so, and that is what an upgrade writes.

use super::draft::Draft;
use super::known::Fact;
use super::message::nearest;
use super::mistake::{Mistake, means_length};
use super::operations::Operation;
use super::shape::{Base, Shape};
use super::step::Step;
use crate::builtins::BUILTIN_PREFIX;
use crate::error::{Fix, Origin};
use crate::syntax::{grammar::Grammar, lexer::is_name};
use crate::text::{names::bare, span::Span};
use alloc::{collections::BTreeSet, format, string::String, vec, vec::Vec};

#[derive(Default)]
pub(super) struct Repair {
    /// The changes to the rule's own text that keep what earlier releases read.
    pub(super) earlier: Vec<Fix>,
    /// The fixes for the error, in the text that it lies in.
    pub(super) offered: Vec<Fix>,
}

pub(super) struct Repairs<'r, 'a> {
    draft: &'r Draft<'a>,
    facts: &'r [Fact<'a>],
    input: Shape,
    /// For each step, those whose values it takes.
    operands: Vec<Vec<usize>>,
    /// The parts of the text that are not always a bool, as a function's parameter may not be.
    not_only_bools: BTreeSet<[usize; 2]>,
    /// Where a change has ended. Another that ends there waits for the next round of an upgrade.
    ends: BTreeSet<usize>,
    /// The last `in` that became a call. One around it waits too.
    last_call: Option<Span>,
    /// An upgrade needs no fixes, each of which copies its operand's text.
    is_upgrade: bool,
}

impl<'r, 'a> Repairs<'r, 'a> {
    pub(super) fn new(
        draft: &'r Draft<'a>,
        facts: &'r [Fact<'a>],
        input: Shape,
        is_upgrade: bool,
    ) -> Self {
        let (mut operands, mut not_only_bools) = (vec![Vec::new(); facts.len()], BTreeSet::new());
        for (at, link) in draft.links.iter().enumerate() {
            let taker = link.taker.filter(|_| !matches!(draft.steps[at], Step::Else));
            if let Some(mut taker) = taker {
                if let (Step::Else, Some(end)) = (draft.steps[taker], draft.links[taker].taker) {
                    taker = end;
                }
                operands[taker].push(if let Step::Unless(_) = draft.steps[at] {
                    at - 1
                } else {
                    at
                });
            }
            if !draft.is_part(at) && !is_bool(facts[at].shape) {
                not_only_bools.insert(bytes(draft.extents[at].bare));
            }
        }
        Self {
            draft,
            facts,
            input,
            operands,
            not_only_bools,
            ends: BTreeSet::new(),
            last_call: None,
            is_upgrade,
        }
    }

    /// A mistake of the result's type is at the last step.
    pub(super) fn of(&mut self, at: usize, mistake: Mistake<'_>) -> Repair {
        let mut repair = self.for_mistake(at, mistake);
        // `!age >= 18` is meant to negate the comparison.
        let first = self.operands[at].first().copied();
        if let Some(not) =
            [Some(at), first].into_iter().flatten().find(|&it| self.is_compared_not(it))
        {
            repair.offered = vec![Fix::apart(self.text(at), self.draft.places[not].span(), "not")];
        }
        repair
    }

    fn is_compared_not(&self, at: usize) -> bool {
        let Draft { steps, places, extents, links, .. } = self.draft;
        let compares =
            |taker| at + 1 < taker && matches!(steps[taker], Step::Apply(Operation::Compare(_), _));
        places[at].written() == "!"
            && extents[at].bare == extents[at].whole
            && links[at].taker.is_some_and(compares)
    }

    fn for_mistake(&mut self, at: usize, mistake: Mistake<'_>) -> Repair {
        let operands = match (mistake, self.draft.steps[at]) {
            (Mistake::Result(..), _) | (_, Step::Literal(_)) => vec![at],
            (Mistake::NoCondition(_), _) => vec![at - 1],
            _ => self.operands[at].clone(),
        };
        match mistake {
            Mistake::NoField(typed, owner) => {
                self.respelled(at, typed, nearest(typed, owner.names))
            }
            Mistake::NoVariant(typed, owner) => Repair {
                earlier: self.as_plain_text(at),
                ..self.respelled(at, typed, nearest(typed, owner.names))
            },
            Mistake::NoFields(name, got) if means_length(name) && got.has_length() => {
                let is_bare = self.draft.places[at].written() == name;
                self.respelled(at, name, is_bare.then_some("len()"))
            }
            Mistake::BareConstant(name, _) => self.constant(at, name),
            Mistake::HidesField(name) => self.renamed(at, name),
            Mistake::InText => self.contains(at),
            Mistake::NoCondition(got) if is_number(got) => self.compared_with_zero(operands[0], at),
            Mistake::NoNumber(got) if is_bool(got) => self.as_integers(&operands, at),
            Mistake::Result(number, other) | Mistake::Pair(_, number, other)
                if is_number(number) && is_bool(other) =>
            {
                self.as_integers(&operands, at)
            }
            Mistake::Pair(_, other, number) if is_number(number) && is_bool(other) => {
                self.as_integers(&operands, at)
            }
            _ => Repair::default(),
        }
    }

    fn text(&self, at: usize) -> &'r str {
        &self.draft.places[at].source().text
    }

    fn origin(&self, at: usize) -> &'r Origin {
        &self.draft.places[at].source().origin
    }

    /// How this rule calls a built-in, whose plain name may be taken.
    fn spelling_of(&self, builtin: &str) -> String {
        let is_taken = self.draft.replaced.contains(&builtin);
        format!("{}{builtin}", if is_taken { BUILTIN_PREFIX } else { "" })
    }

    /// Changes at the step `changed`, which both keep the reading and are the fix for the error `at`.
    fn keeping(&self, changes: Vec<Fix>, changed: usize, at: usize) -> Repair {
        let is_offered =
            !self.is_upgrade && !changes.is_empty() && self.origin(changed) == self.origin(at);
        Repair {
            offered: Vec::from_iter(is_offered.then(|| Fix::joined(self.text(at), &changes))),
            earlier: if *self.origin(changed) == Origin::Formula { changes } else { Vec::new() },
        }
    }

    /// Another name in place of a mistyped one, in the quotes that it had.
    fn respelled(&self, at: usize, typed: &str, meant: Option<&str>) -> Repair {
        let place = &self.draft.places[at];
        let fix = meant.zip(place.written().split_once(typed)).map(|(meant, (before, after))| {
            let name = meant.strip_suffix("()").unwrap_or(meant);
            let tick =
                if before.is_empty() && !is_name(&Grammar::standard(), name) { "`" } else { "" };
            Fix::new(place.span(), format_args!("{before}{tick}{meant}{tick}{after}"))
        });
        Repair { earlier: Vec::new(), offered: Vec::from_iter(fix) }
    }

    /// A default that is no variant makes the choice plain text, if it is no bare literal.
    fn as_plain_text(&mut self, at: usize) -> Vec<Fix> {
        let taker = self.draft.links[at].taker;
        if !taker.is_some_and(|taker| self.draft.steps[taker].is_choice()) {
            return Vec::new();
        }
        let changes = self.around(at, self.draft.extents[at].bare, "(", " + '')");
        self.keeping(changes, at, at).earlier
    }

    fn constant(&self, at: usize, name: &str) -> Repair {
        let place = &self.draft.places[at];
        let value =
            if name == "e" { format!("{}(1)", self.spelling_of("exp")) } else { "π".into() };
        let mut repair = self.keeping(vec![Fix::new(place.span(), value)], at, at);
        if !matches!(self.input.base, Base::Record(_)) {
            repair.offered.insert(0, Fix::new(place.span(), format_args!("`{name}`")));
        }
        repair
    }

    /// Gives an equation, wherever it is used, a name that is free.
    fn renamed(&self, at: usize, name: &str) -> Repair {
        let mut suffix = String::from("_");
        let is_taken = |name: String| self.text(at).contains(&name) || self.input.has_path(&name);
        while is_taken(format!("{name}{suffix}")) {
            suffix = suffix.repeat(2);
        }
        let uses = (at..self.facts.len()).filter(|&it| self.draft.links[it].source == Some(at - 1));
        let mut ends = BTreeSet::new();
        for step in uses.chain([at]) {
            if self.origin(step) != self.origin(at) {
                return Repair::default();
            }
            let place = &self.draft.places[step];
            ends.insert(place.span().end() - usize::from(bare(place.written()) != place.written()));
        }
        // As one change, it is made whole or not at all.
        let changes = Vec::from_iter(ends.into_iter().map(|end| Fix::insert(end, &suffix)));
        self.keeping(vec![Fix::joined(self.text(at), &changes)], at, at)
    }

    fn contains(&mut self, at: usize) -> Repair {
        let (text, extents) = (self.text(at), &self.draft.extents);
        if self.last_call.is_some_and(|inner| inner.join(extents[at].bare) == extents[at].bare) {
            return Repair::default();
        }
        self.last_call = Some(extents[at].bare);
        let [part, whole] = [0, 1].map(|it| extents[self.operands[at][it]]);
        let not = if self.draft.places[at].written().starts_with("not") { "not " } else { "" };
        let (name, [part, whole]) =
            (self.spelling_of("contains"), [part, whole].map(|it| it.bare.of(text)));
        let call = format!("{not}{name}({whole}, {part})");
        let mut repair = self.keeping(vec![Fix::apart(text, extents[at].bare, &call)], at, at);
        if let Step::Literal(_) = self.draft.steps[at - 1] {
            repair.offered.insert(0, Fix::new(extents[at - 1].whole, format_args!("[{whole}]")));
        }
        repair
    }

    fn around(&mut self, at: usize, span: Span, before: &str, after: &str) -> Vec<Fix> {
        if !self.ends.insert(span.end()) {
            return Vec::new();
        }
        let start = Span::new(span.start(), span.start());
        vec![Fix::apart(self.text(at), start, before), Fix::insert(span.end(), after)]
    }

    fn compared_with_zero(&mut self, operand: usize, at: usize) -> Repair {
        let (extent, steps) = (self.draft.extents[operand], &self.draft.steps);
        let (mut before, mut after) = (String::new(), String::from(" != 0"));
        if self.facts[operand].shape.lists > 0 {
            (before, after) = ("[it != 0 for it in ".into(), "]".into());
        } else if let Step::End | Step::Call(..) = steps[operand] {
            (before, after) = ("(".into(), ") != 0".into());
        }
        if self.draft.places[at].written() == "!" && extent.bare == extent.whole {
            (before, after) = (format!("({before}"), format!("{after})"));
        }
        let changes = self.around(operand, extent.bare, &before, &after);
        let mut repair = self.keeping(changes, operand, at);
        // In `s == 1 or 2`, nobody means `2 != 0`.
        if let Step::Literal(_) = steps[operand] {
            repair.offered.clear();
        }
        repair
    }

    fn as_integers(&mut self, operands: &[usize], at: usize) -> Repair {
        let bools = operands.iter().filter(|&&it| is_bool(self.facts[it].shape));
        let Some(mut operand) = bools.copied().next() else { return Repair::default() };
        // `int` would cut off the fraction of what another call passes, so it goes on the argument.
        while self.is_shared(operand) || self.draft.is_part(operand) {
            let Some(source) = self.draft.links[operand].source else { return Repair::default() };
            operand = source;
        }
        let (extent, int) = (self.draft.extents[operand], self.spelling_of("int"));
        let changes = if self.facts[operand].shape.lists > 0 {
            self.around(operand, extent.bare, &format!("[{int}(it) for it in "), "]")
        } else if extent.bare != extent.whole {
            self.around(operand, extent.whole, &int, "")
        } else {
            self.around(operand, extent.bare, &format!("{int}("), ")")
        };
        self.keeping(changes, operand, at)
    }

    /// Whether its text also stands for what is no bool.
    fn is_shared(&self, at: usize) -> bool {
        self.not_only_bools.contains(&bytes(self.draft.extents[at].bare))
    }
}

fn bytes(span: Span) -> [usize; 2] {
    [span.start(), span.end()]
}

fn is_bool(shape: Shape) -> bool {
    matches!(shape.base, Base::Bool) && shape.lists <= 1
}

fn is_number(shape: Shape) -> bool {
    matches!(shape.base, Base::Integer | Base::Float) && shape.lists <= 1
}
