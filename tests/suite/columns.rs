//! The shapes that columns may have, in `eval_batch` and `batch!`.

use crate::support::back_ends::values;
use crate::support::uniform;
use expr_core::__private::with_each_instruction_set;
use expr_core::{Error, ErrorKind, Expr, Parser};
use expr_macros::batch;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

type Columns = Box<dyn Fn(&[f64], &[f64], &mut [f64]) -> Result<(), Error>>;

/// `exp(0 * x)` is exactly 1 in fast mode too, and makes `batch!` work in blocks.
fn routes() -> Vec<Columns> {
    let f = Expr::parse("x > y ? x - y : y / x").unwrap();
    vec![
        #[cfg(feature = "rayon")]
        Box::new({
            let f = f.clone();
            move |x, y, out| f.par_eval_batch(&[x, y], out)
        }),
        Box::new(move |x, y, out| f.eval_batch(&[x, y], out)),
        Box::new(batch!(|x, y| "x > y ? x - y : y / x")),
        Box::new(batch!(
            #[fast]
            |x, y| "exp(0 * x) * (x > y ? x - y : y / x)"
        )),
    ]
}

fn by_hand(x: f64, y: f64) -> f64 {
    if x > y { x - y } else { y / x }
}

#[test]
fn any_length_and_alignment_with_or_without_broadcast() {
    let data: Vec<f64> = uniform(1, 1.0, 2.0).take(9100).collect();
    let routes = routes();
    with_each_instruction_set(|set| {
        for (rows, offset) in (0..140).chain([4096, 9001]).zip((0..9).cycle()) {
            for (x_rows, y_rows) in [(rows, rows), (1, rows), (rows, 1), (1, 1)] {
                let (x, y) = (&data[offset..][..x_rows], &data[20 - offset..][..y_rows]);
                let row = |i: usize| by_hand(x[i % x_rows], y[i % y_rows]);
                let expected: Vec<f64> = (0..rows).map(row).collect();
                for route in &routes {
                    let mut out = vec![0.0; offset + rows];
                    route(x, y, &mut out[offset..]).unwrap();
                    assert_eq!(out[offset..], expected, "{set}, {x_rows} and {y_rows} of {rows}");
                }
            }
        }
    });
}

#[test]
fn a_function_runs_once_a_row_although_blocks_could_overlap() {
    let calls = Arc::new(AtomicUsize::new(0));
    let counter = calls.clone();
    let parser = Parser::new().function("count", move |x: f64| {
        counter.fetch_add(1, Ordering::Relaxed);
        x
    });
    let (f, x) = (parser.parse("2 * count(x)").unwrap(), [1.0; 3001]);
    with_each_instruction_set(|set| {
        for offset in 0..8 {
            f.eval_batch(&[&x], &mut vec![0.0; offset + x.len()][offset..]).unwrap();
            assert_eq!(calls.swap(0, Ordering::Relaxed), x.len(), "{set}");
        }
    });
}

/// `eval` takes both from one call, and columns make two.
#[test]
fn a_sine_beside_its_cosine_keeps_its_bits() {
    let angles =
        uniform(3, -20.0, 300.0).take(3000).map(|power| 10_f64.powf(power).copysign(power.sin()));
    let angles = angles.chain(uniform(4, -10.0, 10.0).take(3000)).chain([0.0, -0.0, f64::INFINITY]);
    let points: Vec<Vec<f64>> = angles.map(|angle| vec![angle]).collect();
    for text in ["sin(x) / cos(x)", "cos(2 * x) - sin(sin(2 * x)) * cos(sin(2 * x))"] {
        let found = values(&Expr::parse(text).unwrap(), &points);
        assert!(found.iter().filter(|value| value.is_finite()).count() == points.len() - 1);
    }
}

#[test]
fn unequal_columns_leave_the_output_untouched() {
    for route in routes() {
        for length in [0, 2, 4] {
            let mut out = [7.0; 3];
            let error = route(&[1.0; 3], &vec![1.0; length], &mut out).unwrap_err();
            assert_eq!(error.kind(), ErrorKind::ColumnLength);
            assert!(error.to_string().starts_with("the column for `y` has"), "{error}");
            assert_eq!(out, [7.0; 3]);
        }
    }
}

#[test]
fn a_wrong_number_of_columns_is_an_error() {
    let error = Expr::parse("x + y").unwrap().eval_batch(&[&[1.0]], &mut [0.0]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::ValueCount);
}

#[test]
fn many_values_can_wait_at_once() {
    let terms: Vec<String> = (1..=40).map(|n| format!("x * {n}")).collect();
    let f = Expr::parse(&format!("sum({})", terms.join(", "))).unwrap();
    assert_eq!(values(&f, &[vec![1.0], vec![2.0]]), [820.0, 1640.0]);
}

/// Columns do some pairs of operations in one step, with a variant for each kind of operand.
#[test]
fn every_pair_of_operations_on_every_kind_of_operand() {
    let parser = Parser::new().parameters(["x", "y"]);
    let points = [vec![0.7, -1.3], vec![-0.0, 0.0], vec![3e200, 1e-310]];
    let (operands, signs) = (["x", "y", "2.5", "s"], ["+", "-", "*", "/"]);
    for (inner, outer) in signs.into_iter().flat_map(|inner| signs.map(|outer| (inner, outer))) {
        for (a, b) in operands.into_iter().flat_map(|a| operands.map(|b| (a, b))) {
            for other in ["x", "1.5", "s", "abs(y)"] {
                let pair = format!("({a} {inner} {b})");
                for both in [format!("{other} {outer} {pair}"), format!("{pair} {outer} {other}")] {
                    let f = parser.parse(&format!("let s = x / y; {both}")).unwrap();
                    values(&f, &points);
                }
            }
        }
    }
}

#[test]
fn a_block_skips_only_what_none_of_its_rows_needs() {
    let f = Expr::parse("let s = sin(x); x > 300 ? (x > 600 ? ln(x) * s : tail(x)) : cos(x) / x; tail(t) = exp(-t)^2").unwrap();
    let points: Vec<Vec<f64>> =
        (0..1000).map(|row| vec![f64::from(if row == 70 { 700 } else { row })]).collect();
    assert_eq!(values(&f, &points)[70], 700_f64.ln() * 700_f64.sin());
}

#[test]
fn single_columns_do_not_change_the_bits_of_a_fast_macro() {
    let built = batch!(
        #[fast]
        |x, p, q| "sin(x) * cos(p) + x^2 * exp(p * q) / sqrt(q) - gamma(q)"
    );
    let data: Vec<f64> = uniform(2, 1.0, 2.0).take(300).collect();
    for choice in 0..8 {
        let short: [&[f64]; 3] =
            std::array::from_fn(|at| &data[at..][..if choice >> at & 1 == 1 { 1 } else { 200 }]);
        let long = short.map(|column| column.repeat(200 / column.len()));
        let (mut found, mut expected) = (vec![0.0; 200], vec![1.0; 200]);
        built(short[0], short[1], short[2], &mut found).unwrap();
        built(&long[0], &long[1], &long[2], &mut expected).unwrap();
        assert_eq!(found, expected, "{choice}");
    }
}

#[test]
fn single_columns_inside_and_beside_the_parts_that_are_computed_once() {
    let built = batch!(|x, p, q| "x * cos(p) + ln(q) * q");
    let long: Vec<f64> = uniform(3, 1.0, 2.0).take(600).collect();
    for x in [&long[..], &long[..1]] {
        let mut found = vec![0.0; 600];
        built(x, &[0.7], &[1.9], &mut found).unwrap();
        let row = |row: usize| x[row % x.len()] * 0.7_f64.cos() + 1.9_f64.ln() * 1.9;
        assert_eq!(found, (0..600).map(row).collect::<Vec<_>>());
    }
}

#[test]
fn any_choice_of_single_columns() {
    let built = batch!(|x, p, q, r| "x * cos(p) + x^2 * sin(p * q) / sqrt(q) - exp(r)");
    let f = Expr::parse("x * cos(p) + x^2 * sin(p * q) / sqrt(q) - exp(r)").unwrap();
    let data: Vec<f64> = uniform(2, 1.0, 2.0).take(700).collect();
    for choice in 0..16 {
        let columns: [&[f64]; 4] =
            std::array::from_fn(|at| &data[at..][..if choice >> at & 1 == 1 { 1 } else { 600 }]);
        let expected: Vec<f64> = (0..600)
            .map(|row| f.eval(&columns.map(|column| column[row % column.len()])).unwrap())
            .collect();
        let (mut parsed, mut compiled) = (vec![0.0; 600], vec![0.0; 600]);
        f.eval_batch(&columns, &mut parsed).unwrap();
        built(columns[0], columns[1], columns[2], columns[3], &mut compiled).unwrap();
        assert!(parsed == expected && compiled == expected, "{choice}");
    }
}

#[test]
fn captures_and_named_values_reach_every_loop() {
    let (gain, count, table) = (1.5, 3_u8, [0.25, 0.75]);
    let built = batch!(|x, p| "gain * x * cos(p * k) + sin(count) + table[1] * k", k = gain + 1.0);
    let f = Expr::parse("1.5 * x * cos(p * 2.5) + sin(3) + 0.75 * 2.5").unwrap();
    let data: Vec<f64> = uniform(3, 1.0, 2.0).take(601).collect();
    for lengths in [[600, 600], [600, 1], [1, 600]] {
        let (x, p) = (&data[..lengths[0]], &data[1..][..lengths[1]]);
        let (mut parsed, mut compiled) = (vec![0.0; 600], vec![0.0; 600]);
        f.eval_batch(&[x, p], &mut parsed).unwrap();
        built(x, p, &mut compiled).unwrap();
        assert_eq!(parsed, compiled, "{lengths:?}");
    }
}
