//! Runs a wide system as waves: all operations of one kind whose operands are ready, in one loop.
//!
//! A reaction network is thousands of short products, and then long sums of them. Here a product
//! costs a few loads, and four sums go side by side so that none waits for its own last addition.

use crate::builtins::{Op, Real};
use crate::eval::scratch::Scratch;
use crate::graph::schedule::Calls;
use crate::graph::schedule::use_counts;
use crate::graph::{Graph, Id, Node};
use alloc::{collections::BTreeMap, vec, vec::Vec};

/// Below these, starting the loops costs more than threaded code's dispatch.
const FEWEST_NODES: usize = 200;
const NARROWEST_MEAN_WAVE: usize = 8;
const SIDE_BY_SIDE: usize = 4;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Product,
    TripleProduct,
    Quotient,
    Other(Op),
    Sum,
}

struct Wave {
    kind: Kind,
    results: usize,
    /// The operands of each result.
    width: usize,
}

pub(crate) struct Waves<T> {
    /// The values start with the inputs, then a negative zero that pads sums, then these.
    constants: Vec<T>,
    inputs: usize,
    size: usize,
    waves: Vec<Wave>,
    /// Positions among the values. A sum's terms are doubled, and 1 more if they are subtracted.
    operands: Vec<u32>,
    outputs: Vec<u32>,
    scratch: Scratch<T>,
}

impl<T: Real> Waves<T> {
    /// `None` where threaded code is better: if the system is small or narrow, or may skip work.
    pub(crate) fn new(graph: &Graph, roots: &[Id], inputs: usize) -> Option<Self> {
        let may_skip = |id| {
            matches!(
                graph.node(id),
                Node::Op(Op::If, _) | Node::Call(_) | Node::Element { .. } | Node::Table { .. }
            )
        };
        if graph.len() < FEWEST_NODES || graph.ids().any(may_skip) {
            return None;
        }
        let uses = use_counts(graph, roots, Calls::All);
        let (levels, is_merged) = levels(graph, &uses);
        let mut places: Vec<u32> = vec![0; graph.len()];
        let (mut constants, mut groups) = (Vec::new(), BTreeMap::<(u32, Kind), Vec<Id>>::new());
        for id in graph.ids().filter(|id| uses[id.index()] > 0 && !is_merged[id.index()]) {
            match graph.node(id) {
                Node::Op(op, [x, ..]) => {
                    let kind = kind(op, is_merged[x.index()]);
                    groups.entry((levels[id.index()], kind)).or_default().push(id);
                }
                Node::Input(slot) => places[id.index()] = slot,
                _ => {
                    constants.extend(graph.constant(id).map(T::nearest));
                    places[id.index()] = (inputs + constants.len()) as u32;
                }
            }
        }
        if groups.values().map(Vec::len).sum::<usize>() < NARROWEST_MEAN_WAVE * groups.len() {
            return None;
        }
        let size = inputs + 1 + constants.len();
        let (waves, operands, outputs) = (Vec::new(), Vec::new(), Vec::new());
        let mut program =
            Self { constants, inputs, size, waves, operands, outputs, scratch: Scratch::default() };
        for ((_, kind), ids) in groups {
            if kind == Kind::Sum {
                program.add_sums(graph, &is_merged, &ids, &mut places);
            } else {
                program.add_wave(graph, kind, &ids, &mut places);
            }
        }
        program.outputs = roots.iter().map(|root| places[root.index()]).collect::<Vec<_>>();
        Some(program)
    }

    fn add_wave(&mut self, graph: &Graph, kind: Kind, ids: &[Id], places: &mut [u32]) {
        let width = if matches!(kind, Kind::Product | Kind::Quotient) { 2 } else { 3 };
        for &id in ids {
            let own = graph.operands(id);
            let operands = match kind {
                Kind::TripleProduct => {
                    [graph.operands(own[0])[0], graph.operands(own[0])[1], own[1]]
                }
                _ => [0, 1, 2].map(|at| own[at.min(own.len() - 1)]),
            };
            self.operands.extend(operands[..width].iter().map(|operand| places[operand.index()]));
            places[id.index()] = self.size as u32;
            self.size += 1;
        }
        self.waves.push(Wave { kind, results: ids.len(), width });
    }

    fn add_sums(&mut self, graph: &Graph, is_merged: &[bool], ids: &[Id], places: &mut [u32]) {
        // Each sum with its terms from the last to the first, by length.
        let mut by_length = BTreeMap::<usize, Vec<(Id, Vec<u32>)>>::new();
        for &id in ids {
            let (mut terms, mut link) = (Vec::new(), id);
            while let (Node::Op(op, [x, y, _]), true) =
                (graph.node(link), link == id || is_merged[link.index()])
            {
                let last = if op == Op::Neg { x } else { y };
                terms.push(2 * places[last.index()] + u32::from(op != Op::Add));
                if op == Op::Neg {
                    break;
                }
                link = x;
                terms.extend((!is_merged[x.index()]).then(|| 2 * places[x.index()]));
            }
            by_length.entry(terms.len()).or_default().push((id, terms));
        }
        let sums = by_length.into_values().rev().flatten().collect::<Vec<_>>();
        for group in sums.chunks(SIDE_BY_SIDE) {
            let width = group[0].1.len();
            for term in (0..width).rev() {
                let term =
                    |lane: usize| group.get(lane).and_then(|(_, terms)| terms.get(term).copied());
                self.operands.extend(
                    (0..SIDE_BY_SIDE).map(|lane| term(lane).unwrap_or(2 * self.inputs as u32)),
                );
            }
            group
                .iter()
                .zip(self.size as u32..)
                .for_each(|((id, _), place)| places[id.index()] = place);
            self.size += SIDE_BY_SIDE;
            match self.waves.last_mut() {
                // Sums of one level may share a wave, but not with those that they read.
                Some(wave) if wave.width == width && group[0].0 != sums[0].0 => {
                    wave.results += SIDE_BY_SIDE
                }
                _ => self.waves.push(Wave { kind: Kind::Sum, results: SIDE_BY_SIDE, width }),
            }
        }
    }

    pub(crate) fn eval(&self, inputs: &[T], outputs: &mut [T]) {
        let make = || {
            let mut values = vec![-T::default(); self.size];
            values[self.inputs + 1..][..self.constants.len()].copy_from_slice(&self.constants);
            values
        };
        self.scratch.with(make, |values| {
            values[..self.inputs].copy_from_slice(inputs);
            let (mut known, mut operands) =
                (self.inputs + 1 + self.constants.len(), &self.operands[..]);
            for wave in &self.waves {
                let (old, new) = values.split_at_mut(known);
                let own;
                (own, operands) = operands.split_at(wave.results * wave.width);
                wave.run(old, own, &mut new[..wave.results]);
                known += wave.results;
            }
            outputs
                .iter_mut()
                .zip(&self.outputs)
                .for_each(|(output, &place)| *output = values[place as usize]);
        });
    }
}

impl Wave {
    fn run<T: Real>(&self, values: &[T], operands: &[u32], results: &mut [T]) {
        let at = |place: u32| values[place as usize];
        macro_rules! each {
            ($width:literal, |$own:ident| $value:expr) => {
                results
                    .iter_mut()
                    .zip(operands.chunks_exact($width))
                    .for_each(|(result, $own)| *result = $value)
            };
        }
        match self.kind {
            Kind::Product => each!(2, |own| at(own[0]) * at(own[1])),
            Kind::Quotient => each!(2, |own| at(own[0]) / at(own[1])),
            Kind::TripleProduct => each!(3, |own| at(own[0]) * at(own[1]) * at(own[2])),
            Kind::Other(op) => each!(3, |own| T::apply(op, at(own[0]), at(own[1]), at(own[2]))),
            Kind::Sum => {
                // `x - y` is `x + -1 * y` to the bit, and -0 added to anything changes nothing.
                let signs = [1.0, -1.0].map(T::nearest);
                let groups = operands.chunks_exact(SIDE_BY_SIDE * self.width);
                for (results, terms) in results.chunks_exact_mut(SIDE_BY_SIDE).zip(groups) {
                    let mut sums = [-T::default(); SIDE_BY_SIDE];
                    for terms in terms.chunks_exact(SIDE_BY_SIDE) {
                        for (sum, &term) in sums.iter_mut().zip(terms) {
                            *sum = *sum + signs[term as usize % 2] * at(term / 2);
                        }
                    }
                    results.copy_from_slice(&sums);
                }
            }
        }
    }
}

fn kind(op: Op, has_merged_operand: bool) -> Kind {
    match op {
        Op::Add | Op::Sub | Op::Neg => Kind::Sum,
        Op::Mul if has_merged_operand => Kind::TripleProduct,
        Op::Mul => Kind::Product,
        Op::Div => Kind::Quotient,
        op => Kind::Other(op),
    }
}

/// For each node, the first wave in which it can be ready, and whether it is a part of its user.
fn levels(graph: &Graph, uses: &[u8]) -> (Vec<u32>, Vec<bool>) {
    let (mut levels, mut is_merged) = (vec![0_u32; graph.len()], vec![false; graph.len()]);
    for id in graph.ids().filter(|id| uses[id.index()] > 0) {
        let Node::Op(op, [x, ..]) = graph.node(id) else { continue };
        let merges = match (op, graph.node(x)) {
            (Op::Add | Op::Sub, Node::Op(Op::Add | Op::Sub | Op::Neg, _)) => true,
            (Op::Mul, Node::Op(Op::Mul, [inner, ..])) => !is_merged[inner.index()],
            _ => false,
        };
        is_merged[x.index()] = merges && uses[x.index()] == 1;
        let ready = |operand: &Id| levels[operand.index()] + u32::from(!is_merged[operand.index()]);
        levels[id.index()] = graph.operands(id).iter().map(ready).max().unwrap_or(0);
    }
    (levels, is_merged)
}
