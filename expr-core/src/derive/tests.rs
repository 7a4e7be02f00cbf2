//! Walks the table, so that no row can have a wrong or forgotten slope.

use super::{dense, derivative, jacobian};
use crate::builtins::{Op, TABLE};
use crate::error::limits::Budget;
use crate::graph::fold::Builder;
use crate::graph::{Graph, Id, Node, Numbers};
use alloc::vec::Vec;

/// Far from corners and from each other. Each triple of them is tried.
const NUMBERS: [f64; 5] = [-2.3, -0.4, 0.6, 1.7, 3.1];
const STEP: f64 = 1e-6;

#[test]
fn each_slope_matches_a_numerical_derivative() {
    for row in TABLE.iter().filter(|row| !row.slopes.is_empty()) {
        assert_eq!(row.slopes.len(), row.operands, "{:?}", row.op);
        // These have no values at such points, or a slope that is by design not their value's.
        if row.op.is_bitwise() || matches!(row.op, Op::Imaginary | Op::Index) {
            continue;
        }
        let exponent = match row.op {
            Op::WholePower => Some(-3.0),
            Op::HalfPower => Some(0.5),
            _ => None,
        };
        for operand in 0..row.operands - usize::from(exponent.is_some()) {
            let slopes = slopes(row.op, operand, exponent);
            let mut tried = 0;
            for mut point in points() {
                point[1] = exponent.unwrap_or(point[1]);
                let moved = |step| {
                    let mut point = point;
                    point[operand] += step;
                    row.op.apply(point)
                };
                let numerical = (moved(STEP) - moved(-STEP)) / (2.0 * STEP);
                for slope in slopes.iter().filter(|_| numerical.is_finite()) {
                    let error = (value(slope, point) - numerical).abs();
                    assert!(error < 1e-6 * (1.0 + numerical.abs()), "{:?} at {point:?}", row.op);
                    tried += 1;
                }
            }
            assert!(tried > 0, "no point lies in the domain of {:?}", row.op);
        }
    }
}

#[test]
fn only_these_have_no_slope() {
    let without = TABLE.iter().filter(|row| row.slopes.is_empty()).map(|row| row.op);
    assert!(without.eq([
        Op::Digamma,
        Op::Factorial,
        Op::Re,
        Op::Im,
        Op::Conj,
        Op::Modulus,
        Op::Arg
    ]));
}

fn points() -> impl Iterator<Item = [f64; 3]> {
    let pairs = NUMBERS.into_iter().flat_map(|x| NUMBERS.map(|y| (x, y)));
    let triples = pairs.flat_map(|(x, y)| NUMBERS.map(|z| [x, y, z]));
    triples.filter(|[x, y, z]| x != y && y != z && x != z)
}

/// The slope in forward and in reverse mode.
fn slopes(op: Op, operand: usize, exponent: Option<f64>) -> [(Graph, Id); 2] {
    let (mut builder, budget) = (
        Builder::new(0, Numbers::Double, Budget::UNLIMITED),
        &mut Budget::for_derivatives(usize::MAX),
    );
    let mut operands: Vec<_> = (0..op.row().operands as u32).map(|i| builder.input(i)).collect();
    if let Some(exponent) = exponent {
        operands[1] = builder.constant(exponent);
    }
    let root = builder.op(op, &operands);
    let forward = derivative(&mut builder, root, operands[operand], budget).unwrap();
    let (rows, mut reverse) =
        (jacobian(&mut builder, &[root], &[0, 1, 2], budget).unwrap(), Vec::new());
    dense(&mut builder, &rows[0], &[0, 1, 2], &mut reverse);
    [forward, reverse[operand]].map(|slope| (builder.graph.clone(), slope))
}

fn value((graph, root): &(Graph, Id), point: [f64; 3]) -> f64 {
    let mut values: Vec<f64> = Vec::new();
    for id in graph.ids() {
        values.push(match graph.node(id) {
            Node::Constant(bits) => f64::from_bits(bits),
            Node::Input(slot) => point[slot as usize],
            Node::Op(op, operands) => op.apply(operands.map(|operand| values[operand.index()])),
            _ => unreachable!("slopes are made of operations"),
        });
    }
    values[root.index()]
}
