//! `interp` on columns beside NumPy's.

use crate::common::formulas::agree;
use crate::common::timing::{Comparison, race};

const ROWS: usize = 100_000;

pub fn compare(_: &crate::Formulas) -> Vec<Comparison> {
    let shuffled: Vec<f64> =
        (0..ROWS).map(|row| ((row * row) as f64 * 0.618_033_988_7).fract()).collect();
    let mut sorted = shuffled.clone();
    sorted.sort_by(f64::total_cmp);
    let compare = |(knots, order, column): (u32, &str, &[f64])| {
        let xs: Vec<f64> =
            (0..knots).map(|at| (f64::from(at) / f64::from(knots - 1)).powf(1.5)).collect();
        let ys: Vec<f64> = xs.iter().map(|x| (7.0 * x).sin()).collect();
        let ours = expr_core::Parser::new()
            .vector("xs", &xs)
            .vector("ys", &ys)
            .parse("interp(x, xs, ys)")
            .unwrap();
        let bytes: Vec<u8> =
            [&xs, &ys, column].concat().iter().flat_map(|it| it.to_ne_bytes()).collect();
        let (mut out, mut best) = (vec![0.0; ROWS], [f64::INFINITY; 2]);
        for _ in 0..3 {
            let [time] = race([&mut || ours.eval_batch(&[column], &mut out).unwrap()]);
            let theirs =
                crate::python::run(include_str!("time_interp.py"), &[knots.to_string()], &bytes)
                    .unwrap();
            assert!(agree(out.iter().sum::<f64>() / ROWS as f64, theirs[1]));
            best = [best[0].min(time), best[1].min(theirs[0])];
        }
        let mut comparison =
            Comparison::new(&format!("`interp`, {knots} knots, {order} rows"), "NumPy");
        comparison.add("", best, ROWS);
        comparison.print()
    };
    let cases = [16, 1000]
        .map(|knots| [(knots, "sorted", &sorted[..]), (knots, "shuffled", &shuffled[..])]);
    cases.into_iter().flatten().map(compare).collect()
}
