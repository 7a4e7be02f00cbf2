//! Fast mode's bound. With `--nocapture` it prints the largest errors that it finds.

use crate::support::{AWKWARD, assert_same_bits, random_bits, same_bits, uniform};
use expr_core::__private::with_each_instruction_set;
use expr_core::Parser;
use expr_macros::batch;
use std::f64::consts::FRAC_PI_2;

/// The reference is the platform's function, itself up to 1 ULP off, which leaves 3 of the 4.
const BOUND: u64 = 3;
const SAMPLES: usize = if cfg!(debug_assertions) { 5_000 } else { 1_000_000 };

const UNARY: &str = "exp exp2 expm1 ln log2 log10 log1p cbrt erf sin cos tan asin acos atan
    sinh cosh tanh asinh acosh atanh";

fn ulps(found: f64, exact: f64) -> u64 {
    let is_special = |value: f64| !value.is_finite();
    match is_special(found) || is_special(exact) {
        true if same_bits(found, exact) => 0,
        true => u64::MAX,
        false => found.to_bits().abs_diff(exact.to_bits()),
    }
}

fn spread(seed: u64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    uniform(seed, low, high).take(SAMPLES)
}

/// Every magnitude, and the places where one function or another is hardest.
fn arguments() -> Vec<f64> {
    let any = random_bits(1).take(SAMPLES).map(f64::from_bits);
    let quarter_turns = spread(2, 0.0, 2e6).map(|turns| turns.round() * FRAC_PI_2);
    let ranges = [(-1.0, 1.0), (0.99, 1.01), (-25.0, 25.0), (-760.0, 720.0), (-4e6, 4e6)];
    let ranges = ranges.into_iter().flat_map(|(low, high)| spread(3, low, high));
    any.chain(quarter_turns).chain(ranges).chain(AWKWARD).collect()
}

fn check(formula: &str, columns: &[&[f64]]) {
    let f = Parser::new().fast(true).parse(formula).unwrap();
    let point = |row: usize| columns.iter().map(|column| column[row]).collect::<Vec<_>>();
    let exact: Vec<f64> = (0..columns[0].len()).map(|row| f.eval(&point(row)).unwrap()).collect();
    with_each_instruction_set(|set| {
        let mut out = vec![0.0; exact.len()];
        f.eval_batch(columns, &mut out).unwrap();
        let row = (0..out.len()).max_by_key(|&row| ulps(out[row], exact[row])).unwrap();
        let error = ulps(out[row], exact[row]);
        println!("{formula} on {set}: {error} ULP");
        assert!(error <= BOUND, "{:?} gives {:e}, not {:e}", point(row), out[row], exact[row]);
    });
}

#[test]
fn functions_of_one_argument() {
    let arguments = arguments();
    for name in UNARY.split_whitespace() {
        check(&format!("{name}(x)"), &[&arguments]);
    }
}

#[test]
fn functions_of_two_arguments() {
    let xs = arguments();
    let near: Vec<f64> =
        xs.iter().zip(uniform(7, -3.0, 3.0)).map(|(x, factor)| x * factor).collect();
    let far: Vec<f64> = xs.iter().rev().copied().collect();
    let (awkward_xs, awkward_ys): (Vec<_>, Vec<_>) =
        AWKWARD.into_iter().flat_map(|x| AWKWARD.map(|y| (x, y))).unzip();
    for formula in ["atan2(x, y)", "hypot(x, y)", "log(x, y)"] {
        check(
            formula,
            &[&[&xs[..], &xs, &awkward_xs].concat(), &[&near[..], &far, &awkward_ys].concat()],
        );
    }
}

/// The reference is the `f64` function, rounded. A debug build must also stay within a small stack.
#[test]
fn in_f32_and_on_a_small_stack() {
    let any = random_bits(8).take(SAMPLES).map(|bits| f32::from_bits(bits as u32));
    let xs: Vec<f32> = any.chain(spread(9, -30.0, 30.0).map(|x| x as f32)).collect();
    let run = move || {
        for text in
            UNARY.split_whitespace().map(|name| format!("{name}(x)")).chain(["x^1.25".into()])
        {
            let (f, mut out) = (Parser::new().fast(true).parse(&text).unwrap(), xs.clone());
            let single = f.to_f32().unwrap();
            with_each_instruction_set(|set| {
                single.eval_batch(&[&xs], &mut out).unwrap();
                for (&x, found) in xs.iter().zip(&out) {
                    let exact = f.eval(&[x.into()]).unwrap() as f32;
                    assert!(
                        found.to_bits().abs_diff(exact.to_bits()) <= 1
                            || found.is_nan() && exact.is_nan(),
                        "{text} at {x} on {set}"
                    );
                }
            });
        }
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
}

#[test]
fn powers() {
    let bases = arguments();
    // Exponents that bring the result anywhere from underflow to overflow.
    let reaching = bases.iter().zip(uniform(4, -760.0, 720.0)).map(|(x, t)| t / x.abs().ln());
    check("x^y", &[&bases, &reaching.collect::<Vec<_>>()]);
    let halves = uniform(5, -8.0, 8.0).map(|y| (2.0 * y).round() / 2.0).take(bases.len());
    check("x^y", &[&bases, &halves.collect::<Vec<_>>()]);
    let pairs = AWKWARD.into_iter().flat_map(|x| AWKWARD.map(|y| (x, y)));
    let (xs, ys): (Vec<_>, Vec<_>) = pairs.unzip();
    check("x^y", &[&xs, &ys]);
}

#[test]
fn the_macro_and_the_run_time_agree() {
    let xs: Vec<f64> = uniform(6, 0.1, 5.0).take(300).chain(AWKWARD).collect();
    let (mut built, mut parsed) = (xs.clone(), xs.clone());
    let f = Parser::new().fast(true).parse("exp(-x) * sin(x) + cos(ln(x)) - tanh(x)^x").unwrap();
    f.eval_batch(&[&xs], &mut parsed).unwrap();
    batch!(
        #[fast]
        |x| "exp(-x) * sin(x) + cos(ln(x)) - tanh(x)^x"
    )(&xs, &mut built)
    .unwrap();
    for ((built, parsed), x) in built.into_iter().zip(parsed).zip(xs) {
        assert_same_bits(built, parsed, x);
    }
}
