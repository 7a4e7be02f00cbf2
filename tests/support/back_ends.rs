//! Runs a formula on every back end, and insists on the same bits from all.

use super::{Expanded, Row, assert_same_bits};
use expr_core::__private::with_each_instruction_set;
use expr_core::{Expr, System};
use std::fmt::{Debug, Display};
use std::hint::black_box;

/// More than one block with the widest vectors, and a ragged end.
const ROWS: usize = 135;

type Columns<'a, T> = &'a dyn Fn(&[&[T]], &mut [&mut [T]]);

/// The value at one point.
pub fn value(expr: &Expr, point: &[f64]) -> f64 {
    values(expr, &vec![point.to_vec(); ROWS])[0]
}

/// The values at several points.
pub fn values(expr: &Expr, points: &[Vec<f64>]) -> Vec<f64> {
    let expected: Vec<_> = points.iter().map(|point| vec![expr.eval(point).unwrap()]).collect();
    let check = |name: &str, run: Columns<f64>| {
        check_columns(&format_args!("{expr} on {name}"), points, &expected, run)
    };
    with_each_instruction_set(|set| check(set, &|xs, out| expr.eval_batch(xs, out[0]).unwrap()));
    if !expr.variables().is_empty() {
        check("its own input", &|xs, out| {
            out[0].copy_from_slice(xs[0]);
            expr.eval_in_place(out[0], &xs[1..]).unwrap();
        });
    }
    #[cfg(feature = "rayon")]
    check("threads", &|xs, out| expr.par_eval_batch(xs, out[0]).unwrap());
    #[cfg(feature = "jit")]
    {
        let jit = expr.jit().unwrap();
        check("native columns", &|xs, out| jit.eval_batch(xs, out[0]).unwrap());
        check_points(&format_args!("{expr} as native code"), points, &expected, &|point| {
            vec![jit.eval(point).unwrap()]
        });
    }
    check_single_values(&expr.clone().into(), points);
    expected.concat()
}

pub fn eval(system: &System, point: &[f64]) -> Vec<f64> {
    let mut outputs = vec![-123.456; system.outputs().len()];
    system.eval(point, &mut outputs).unwrap();
    outputs
}

/// A system's outputs at several points.
pub fn outputs(system: &System, points: &[Vec<f64>]) -> Vec<Vec<f64>> {
    let expected: Vec<_> = points.iter().map(|point| eval(system, point)).collect();
    let check = |name: &str, run: Columns<f64>| {
        check_columns(&format_args!("{system:.200} on {name}"), points, &expected, run)
    };
    with_each_instruction_set(|set| check(set, &|xs, out| system.eval_batch(xs, out).unwrap()));
    #[cfg(feature = "rayon")]
    check("threads", &|xs, out| system.par_eval_batch(xs, out).unwrap());
    #[cfg(feature = "jit")]
    {
        let native = system.jit().unwrap();
        check_points(&format_args!("{system:.200} as native code"), points, &expected, &|point| {
            eval(&native, point)
        });
    }
    check_single_values(system, points);
    expected
}

/// Every other column has just the first point's value.
fn check_single_values(system: &System, points: &[Vec<f64>]) {
    let mixed = |point: &Vec<f64>| {
        point
            .iter()
            .enumerate()
            .map(|(at, &value)| if at % 2 == 0 { points[0][at] } else { value })
            .collect()
    };
    let points: Vec<Vec<f64>> = points.iter().take(9).map(mixed).collect();
    let expected: Vec<_> = points.iter().map(|point| eval(system, point)).collect();
    check_columns(
        &format_args!("{system:.200} with single values"),
        &points,
        &expected,
        &|xs, out| system.eval_batch(&every_other_single(xs), out).unwrap(),
    );
}

fn every_other_single<'a>(columns: &[&'a [f64]]) -> Vec<&'a [f64]> {
    columns
        .iter()
        .enumerate()
        .map(|(at, &column)| if at % 2 == 0 { &column[..1] } else { column })
        .collect()
}

/// Holds a row's expansions against the run time: at the row's point, and at others.
pub fn check_macros(expanded: &Expanded, row: &Row) {
    let (system, text) = (row.parse_system(), &row.formula);
    let scaled = |i| row.values.iter().map(|value| value * (1.0 + i as f64 / 37.0)).collect();
    let awkward = |i| {
        let all = super::AWKWARD.into_iter().cycle();
        all.skip(i).step_by(1 + i / super::AWKWARD.len()).take(row.values.len()).collect()
    };
    let mut points: Vec<Vec<f64>> = (0..ROWS).map(scaled).chain((0..ROWS).map(awkward)).collect();
    let on = |system: &System, points: &[Vec<f64>]| {
        points.iter().map(|point| eval(system, point)).collect::<Vec<_>>()
    };
    let expected = on(&system, &points);
    check_points(&format_args!("expr!({text:?})"), &points, &expected, &expanded.expr);
    if let Some(grad) = expanded.grad {
        let both = system.join(&system.jacobian(system.variables()).unwrap()).unwrap();
        check_points(&format_args!("grad!({text:?})"), &points, &on(&both, &points), &grad);
    }
    if let Some(single) = expanded.single {
        let narrow: Vec<Vec<f32>> =
            points.iter().map(|point| point.iter().map(|&value| value as f32).collect()).collect();
        let (parsed, expected): (_, Vec<_>) = (
            system.to_f32().unwrap(),
            narrow.iter().map(|point| single(black_box(point))).collect(),
        );
        check_points(&format_args!("{text} in f32"), &narrow, &expected, &|point| {
            let mut outputs = vec![0.0; expected[0].len()];
            parsed.eval(point, &mut outputs).unwrap();
            outputs.into_iter().map(f64::from).collect()
        });
        with_each_instruction_set(|set| {
            let context = format!("{text} in f32 on {set}");
            check_columns(&context, &narrow, &expected, &|xs, out| {
                parsed.eval_batch(xs, out).unwrap()
            });
            expanded
                .single_batch
                .iter()
                .for_each(|batch| check_columns(&context, &narrow, &expected, batch));
        });
    }
    if let Some(batch) = expanded.batch {
        with_each_instruction_set(|set| {
            check_columns(&format_args!("batch!({text:?}) on {set}"), &points, &expected, &batch)
        });
        for point in &mut points {
            point.iter_mut().zip(&row.values).step_by(2).for_each(|(value, first)| *value = *first);
        }
        let context = format!("batch!({text:?}) with single values");
        check_columns(&context, &points, &on(&system, &points), &|xs, out| {
            batch(&every_other_single(xs), out)
        });
    }
}

fn check_points<T: Debug>(
    context: &dyn Display,
    points: &[Vec<T>],
    expected: &[Vec<f64>],
    run: &dyn Fn(&[T]) -> Vec<f64>,
) {
    for (point, expected) in points.iter().zip(expected) {
        let found = run(black_box(point));
        assert_eq!(found.len(), expected.len(), "{context}");
        found.into_iter().zip(expected).for_each(|(found, &value)| {
            assert_same_bits(found, value, format_args!("{context} at {point:?}"))
        });
    }
}

fn check_columns<T: Copy + Debug + From<i8> + Into<f64>>(
    context: &dyn Display,
    points: &[Vec<T>],
    expected: &[Vec<f64>],
    run: Columns<T>,
) {
    let column = |i| points.iter().map(|point: &Vec<T>| point[i]).collect();
    let columns: Vec<Vec<T>> = (0..points[0].len()).map(column).collect();
    let mut outputs = vec![vec![T::from(-123); points.len()]; expected[0].len()];
    run(
        &columns.iter().map(Vec::as_slice).collect::<Vec<_>>(),
        &mut outputs.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>(),
    );
    for (row, (point, expected)) in points.iter().zip(expected).enumerate() {
        for (output, &value) in outputs.iter().zip(expected) {
            assert_same_bits(output[row].into(), value, format_args!("{context} at {point:?}"));
        }
    }
}
