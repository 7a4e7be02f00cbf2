//! Runs a formula on every back end, and insists on the same bits from all.

use super::{Expanded, Row, assert_same_bits};
use expr_core::__private::with_each_instruction_set;
use expr_core::Expr;
use std::hint::black_box;

/// More than one block with the widest vectors, and a ragged end.
const ROWS: usize = 71;

type Columns<'a> = &'a dyn Fn(&[&[f64]], &mut [f64]);

/// The value at one point.
pub fn value(expr: &Expr, point: &[f64]) -> f64 {
    values(expr, &vec![point.to_vec(); ROWS])[0]
}

/// The values at several points.
pub fn values(expr: &Expr, points: &[Vec<f64>]) -> Vec<f64> {
    let expected: Vec<_> = points.iter().map(|point| expr.eval(point).unwrap()).collect();
    let check = |name: &str, run: Columns| {
        check_columns(&format_args!("{expr} on {name}"), points, &expected, run);
    };
    with_each_instruction_set(|set| check(set, &|xs, out| expr.eval_batch(xs, out).unwrap()));
    #[cfg(feature = "rayon")]
    check("threads", &|xs, out| expr.par_eval_batch(xs, out).unwrap());
    #[cfg(feature = "jit")]
    {
        let jit = expr.jit().unwrap();
        check("native columns", &|xs, out| jit.eval_batch(xs, out).unwrap());
        for (point, &value) in points.iter().zip(&expected) {
            let context = format_args!("{expr} as native code at {point:?}");
            assert_same_bits(jit.eval(point).unwrap(), value, context);
        }
    }
    expected
}

/// Holds a row's expansions against the run time: at the row's point, and at others.
pub fn check_macros(expanded: &Expanded, row: &Row) {
    let expr = row.parse();
    let scaled = |i| row.values.iter().map(|value| value * (1.0 + i as f64 / 37.0)).collect();
    let awkward = |i| {
        let all = super::AWKWARD.into_iter().cycle();
        all.skip(i).step_by(1 + i / super::AWKWARD.len()).take(row.values.len()).collect()
    };
    let points: Vec<Vec<f64>> = (0..ROWS).map(scaled).chain((0..ROWS).map(awkward)).collect();
    let expected: Vec<_> = points.iter().map(|point| expr.eval(point).unwrap()).collect();
    for (point, &value) in points.iter().zip(&expected) {
        let context = format_args!("expr!({:?}) at {point:?}", row.formula);
        assert_same_bits((expanded.expr)(black_box(point)), value, context);
    }
    if let Some(batch) = expanded.batch {
        with_each_instruction_set(|set| {
            let context = format_args!("batch!({:?}) on {set}", row.formula);
            check_columns(&context, &points, &expected, &batch);
        });
    }
    if let Some(grad) = expanded.grad {
        let gradient = expr.gradient().unwrap();
        for point in &points {
            let context = format_args!("grad!({:?}) at {point:?}", row.formula);
            let mut partials = vec![0.0; point.len()];
            let value = gradient.eval(point, &mut partials).unwrap();
            let (found, found_partials) = grad(black_box(point));
            assert_same_bits(found, value, context);
            assert_eq!(found_partials.len(), partials.len());
            for (found, partial) in found_partials.into_iter().zip(partials) {
                assert_same_bits(found, partial, context);
            }
        }
    }
}

fn check_columns(
    context: &dyn std::fmt::Display,
    points: &[Vec<f64>],
    expected: &[f64],
    run: Columns,
) {
    let column = |i| points.iter().map(|point: &Vec<f64>| point[i]).collect();
    let columns: Vec<Vec<f64>> = (0..points[0].len()).map(column).collect();
    let mut out = vec![-123.456; points.len()];
    run(&columns.iter().map(Vec::as_slice).collect::<Vec<_>>(), &mut out);
    for ((found, &value), point) in out.into_iter().zip(expected).zip(points) {
        assert_same_bits(found, value, format_args!("{context} at {point:?}"));
    }
}
