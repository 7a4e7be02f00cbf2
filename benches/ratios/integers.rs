//! Exact arithmetic on integers, and the same formula on floats whose type only rustc knows.

use crate::common::timing::{Comparison, race};
use expr_macros::{batch, expr};
use std::hint::black_box;

const ROWS: usize = 4096;

struct Interval<T> {
    start: T,
    end: T,
}

pub fn run() {
    let start = black_box(1_700_000_000_000_000_000_u64);
    let ends: Vec<u64> = (0..ROWS as u64).map(|row| start + row * row).collect();
    let intervals: Vec<_> = ends.iter().map(|&end| Interval { start, end }).collect();
    let floats: Vec<_> = ends.iter().map(|&end| Interval { start: 0.5, end: end as f64 }).collect();
    let (short_start, short_ends) =
        (start as u32 / 2, Vec::from_iter(ends.iter().map(|&end| end as u32 / 2)));

    let of_u64 = expr!(|end: u64| "(end - start) / 1000");
    compare("`u64`s", &ends, |&end| of_u64(end), |&end| (end - start) as f64 / 1000.0);
    let of_u32 = expr!(|end: u32, start: u32| -> f32 "(end - start) / 1000");
    compare(
        "`u32`s in `f32`",
        &short_ends,
        |&end| of_u32(end, short_start),
        |&end| (end - short_start) as f32 / 1000.0,
    );
    let of_fields = expr!(|it: &Interval<u64>| "(it.end - it.start) / 1000");
    compare("`u64` fields", &intervals, of_fields, |it| (it.end - it.start) as f64 / 1000.0);
    let of_floats = expr!(|it: &Interval<f64>| "(it.end - it.start) / 1000");
    compare("`f64` fields", &floats, of_floats, |it| (it.end - it.start) / 1000.0);

    let shifted = expr!(|end: u64, start: u64| "0.5 + end - start");
    compare(
        "`u64`s across a float",
        &ends,
        |&end| shifted(end, start),
        |&end| 0.5 + (end - start) as f64,
    );
    let (of_squares, square) =
        (expr!(|end: u64, start: u64| "end^2 - start^2"), |n| u128::from(n).pow(2));
    compare(
        "squares of `u64`s",
        &ends,
        |&end| of_squares(end, start),
        |&end| (square(end) - square(start)) as f64,
    );
    let (small, of_powers) = (Vec::from_iter(0..ROWS as i64), expr!(|n: i64| "3n^3 - 2n^2"));
    compare(
        "powers of a small `i64`",
        &small,
        |&n| of_powers(n),
        |&n| (3 * n.pow(3) - 2 * n.pow(2)) as f64,
    );

    let (mut ours, mut by_hand) = (vec![0.0; ROWS], vec![0.0; ROWS]);
    let column = batch!(|end: u64| "(end - start) / 1000");
    let times = race([&mut || column(black_box(&ends), &mut ours).unwrap(), &mut || {
        fill(&ends, &mut by_hand, |&end| (end - start) as f64 / 1000.0)
    }]);
    assert_eq!(ours, by_hand);
    print("`u64` columns", times);
}

fn fill<T, R>(rows: &[T], out: &mut [R], formula: impl Fn(&T) -> R) {
    out.iter_mut().zip(black_box(rows)).for_each(|(out, row)| *out = formula(row));
}

fn compare<T, R: Clone + Default + PartialEq>(
    what: &str,
    rows: &[T],
    ours: impl Fn(&T) -> R,
    by_hand: impl Fn(&T) -> R,
) {
    let (mut found, mut due) = (vec![R::default(); ROWS], vec![R::default(); ROWS]);
    let times =
        race([&mut || fill(rows, &mut found, &ours), &mut || fill(rows, &mut due, &by_hand)]);
    assert!(found == due, "{what}");
    print(what, times);
}

fn print(what: &str, times: [f64; 2]) {
    let mut comparison =
        Comparison::new(&format!("a difference of {what}, a row"), "written by hand");
    comparison.add("", times, ROWS);
    comparison.print();
}
