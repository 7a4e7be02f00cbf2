//! Columns against our own other ways to the same values.

use crate::common::by_hand::{self, ROWS};
use crate::common::formulas::{Formula, slices};
use crate::common::timing::{Comparison, race};
use expr_core::{Expr, Parser, System};
use expr_macros::batch;
use std::hint::black_box;

pub fn run() {
    single_values();
    single_values_in_the_macro();
    captures_in_the_macro();
    short_blocks();
    rare_branches();
    fast_functions();
    single_precision();
    model_and_slopes();
}

fn ramp(rows: usize) -> Vec<f64> {
    (0..rows).map(|row| (row + 1) as f64 / (rows + 1) as f64).collect()
}

fn job<'a>(f: &'a Expr, columns: &'a [&'a [f64]]) -> impl FnMut() + 'a {
    let mut out = vec![0.0; ROWS];
    move || f.eval_batch(columns, &mut out).unwrap()
}

fn single_values() {
    let mut comparison =
        Comparison::new("columns, parameters of length 1", "the same with literals");
    for text in
        ["x*cos(p) + x^2*sin(p)/sqrt(q)", "exp(-p/q) * x + ln(q)", "(x - p^q) * (x + tanh(p * q))"]
    {
        let open = Parser::new().parameters(["x", "p", "q"]).parse(text).unwrap();
        let fixed = Parser::new().constant("p", 0.7).constant("q", 1.9).parse(text).unwrap();
        let x = ramp(ROWS);
        comparison.add(
            text,
            race([&mut job(&open, &[&x, &[0.7], &[1.9]]), &mut job(&fixed, &[&x])]),
            ROWS,
        );
    }
    comparison.print();
}

fn single_values_in_the_macro() {
    let mut comparison =
        Comparison::new("`batch!`, parameters of length 1", "the same with literals");
    let (x, mut first, mut second) = (ramp(ROWS), vec![0.0; ROWS], vec![0.0; ROWS]);
    macro_rules! compare {
        ($($open:expr, $fixed:expr;)*) => {$(
            let times = race([
                &mut || $open(&x, black_box(&[0.7]), black_box(&[1.9]), &mut first).unwrap(),
                &mut || $fixed(&x, &mut second).unwrap(),
            ]);
            comparison.add(stringify!($open), times, ROWS);
        )*};
    }
    compare! {
        batch!(|x, p, q| "x*cos(p) + x^2*sin(p)/sqrt(q)"), batch!(|x| "x*cos(0.7) + x^2*sin(0.7)/sqrt(1.9)");
        batch!(|x, p, q| "exp(-p/q) * x + ln(q)"), batch!(|x| "exp(-0.7/1.9) * x + ln(1.9)");
        batch!(#[fast] |x, p, q| "exp(x*cos(p)) * ln(q)"), batch!(#[fast] |x| "exp(x*cos(0.7)) * ln(1.9)");
    }
    comparison.print();
}

fn captures_in_the_macro() {
    let mut comparison = Comparison::new("`batch!`, captured numbers", "the same with literals");
    let (x, mut first, mut second) = (ramp(ROWS), vec![0.0; ROWS], vec![0.0; ROWS]);
    let (p, q): (f64, f64) = black_box((0.7, 1.9));
    macro_rules! compare {
        ($($open:expr, $fixed:expr;)*) => {$(
            let times = race([
                &mut || $open(&x, &mut first).unwrap(),
                &mut || $fixed(&x, &mut second).unwrap(),
            ]);
            comparison.add(stringify!($open), times, ROWS);
        )*};
    }
    compare! {
        batch!(|x| "p * x + q"), batch!(|x| "0.7 * x + 1.9");
        batch!(|x| "x * cos(p) + x^2 / sqrt(q)"), batch!(|x| "x * cos(0.7) + x^2 / sqrt(1.9)");
    }
    comparison.print();
}

fn short_blocks() {
    let mut comparison = Comparison::new("`eval_batch` in blocks of 64 rows", "one long call");
    for text in
        ["p * x + 0.5", "x * p / (1 + abs(x * p))", "(1 - p) * x + p * x^3 / 3", "tanh(p * x)"]
    {
        let f = Parser::new().parameters(["x", "p"]).fast(true).parse(text).unwrap();
        let (x, mut out) = (ramp(ROWS), vec![0.0; ROWS]);
        let mut in_blocks = || {
            for (x, out) in x.chunks(64).zip(out.chunks_mut(64)) {
                f.eval_batch(&[x, &[0.7]], out).unwrap();
            }
        };
        comparison.add(text, race([&mut in_blocks, &mut job(&f, &[&x, &[0.7]])]), ROWS);
    }
    comparison.print();
}

fn rare_branches() {
    let mut comparison =
        Comparison::new("columns, a costly branch for 1% of rows", "`eval` row by row");
    for text in [
        "x > 0.99 ? gamma(x) * sin(x)^x : 2 * x",
        "if(x < 0.01, exp(-x) * cos(9 * x) / ln(x), x^2 + 1)",
    ] {
        let (f, x) = (Expr::parse(text).unwrap(), ramp(ROWS));
        let mut by_row = || x.iter().for_each(|&x| _ = black_box(f.eval(&[x])));
        comparison.add(text, race([&mut job(&f, &[&x]), &mut by_row]), ROWS);
    }
    comparison.print();
}

fn fast_functions() {
    let mut comparison = Comparison::new("fast mode, one function", "exact mode");
    let names = "tan asin acos atan sinh cosh asinh atanh log2 log10 log1p exp2 expm1 cbrt erf";
    let texts = names.split(' ').map(|name| format!("{name}(x)"));
    for text in
        texts.chain(["acosh(1 + x)", "atan2(x, 1 - x)", "hypot(x, 1 - x)"].map(String::from))
    {
        let [fast, exact] =
            [true, false].map(|fast| Parser::new().fast(fast).parse(&text).unwrap());
        let x = ramp(ROWS);
        comparison.add(&text, race([&mut job(&fast, &[&x]), &mut job(&exact, &[&x])]), ROWS);
    }
    comparison.print();
}

fn single_precision() {
    let mut comparison = Comparison::new("f32 columns, arithmetic", "f64 columns");
    for formula in by_hand::formulas().iter().filter(|formula| !Formula::has_functions(formula)) {
        let (double, wide) = (formula.parse(), formula.columns(ROWS));
        let narrow: Vec<Vec<f32>> =
            wide.iter().map(|column| column.iter().map(|&x| x as f32).collect()).collect();
        let narrow: Vec<&[f32]> = narrow.iter().map(Vec::as_slice).collect();
        let (single, mut out) = (double.to_f32().unwrap(), vec![0.0; ROWS]);
        let times = race([
            &mut || single.eval_batch(&narrow, &mut out).unwrap(),
            &mut job(&double, &slices(&wide)),
        ]);
        comparison.add(&formula.text, times, ROWS);
    }
    comparison.print();
}

fn model_and_slopes() {
    const SAMPLES: usize = 10_000;
    let mut comparison = Comparison::new(
        "a model and its 4 slopes on columns, fast mode",
        "`Gradient::eval` row by row",
    );
    for text in [
        "a * exp(-b * t) * cos(c * t) + d",
        "a * exp(-((t - b) / c)^2 / 2) + d",
        "d + a / (1 + (t / b)^c)",
    ] {
        let f = Parser::new().parameters(["t", "a", "b", "c", "d"]).fast(true).parse(text).unwrap();
        let (gradient, model, times) = (f.gradient().unwrap(), System::from(f), ramp(SAMPLES));
        let system = model.join(&model.jacobian(["a", "b", "c", "d"]).unwrap()).unwrap();
        let (mut table, mut partials) = (vec![0.0; 5 * SAMPLES], [0.0; 5]);
        let mut outputs: Vec<&mut [f64]> = table.chunks_mut(SAMPLES).collect();
        let measured = race([
            &mut || {
                system.eval_batch(&[&times, &[2.5], &[0.4], &[3.1], &[0.5]], &mut outputs).unwrap()
            },
            &mut || {
                times.iter().for_each(|&t| {
                    _ = black_box(gradient.eval(&[t, 2.5, 0.4, 3.1, 0.5], &mut partials))
                })
            },
        ]);
        comparison.add(text, measured, SAMPLES);
    }
    comparison.print();
}
