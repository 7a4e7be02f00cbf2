//! Integer arithmetic that passes 128 bits, is long, or has floats among its terms.

#![allow(clippy::cast_precision_loss)]

use super::integers::{NOW, pairs};
use crate::support::assert_same_bits;
use expr_macros::{batch, calc, expr, formula, grad};
use num_traits::Float;

#[test]
fn products_past_128_bits() {
    #[formula("[a * a - b * b, a * b % m, mod(-a * b, m), a^3 > a * a * b, a^3 % (a * b)]")]
    const fn all(a: u64, b: u64, m: u64) -> [f64; 5];

    for (a, b) in pairs().filter(|&(a, b)| a > 0 && b > 0) {
        let (found, [a, b, m]) = (all(a, b, NOW), [a, b, NOW].map(u128::from));
        let squares = (a * a).abs_diff(b * b) as f64 * if a < b { -1.0 } else { 1.0 };
        let rests = [a * b % m, (m - a * b % m) % m, (a > b).into(), a * (a * a % b)];
        assert_eq!((found[0], &found[1..]), (squares, &rests.map(|it| it as f64)[..]), "{a} {b}");
    }
}

#[test]
fn the_ends_of_128_bits() {
    let all = expr!(
        |a: u128, b: i128, n: u8| "[a - n - a, max(a, b) - abs(b), a % 10, b % a, a + b > a - 1]"
    );
    assert_eq!(all(1 << 127 | 3, i128::MIN, 2), [-2.0, 3.0, 1.0, -(2.0_f64.powi(127)), 0.0]);
    assert_eq!(all(u128::MAX, 0, 0), [0.0, u128::MAX as f64, 5.0, 0.0, 1.0]);
    let (hash, least) = (u128::MAX, i128::MIN);
    assert_eq!(
        calc!("[hash % 10, least % 10, mod(least, 10), mod(hash, -10)]"),
        [5.0, -8.0, 2.0, -5.0]
    );
}

#[test]
fn a_tie_is_broken_by_the_lowest_word() {
    let less = expr!(|a: u128, b: u128, n: i128| "a * b - n");
    let (tie, unit) = ((1 << 53) + 1, 1 << 127);
    let found = [1, 0, -1].map(|n| less(tie, unit, n) / unit as f64 - 2.0_f64.powi(53));
    assert_eq!(found, [0.0, 0.0, 2.0]);
}

#[test]
fn operands_of_any_size() {
    let (mut early, late) = ([NOW; 600], [NOW + 1; 600]);
    early[599] -= 5;
    assert_eq!(expr!(|a: &[u64; 600], b: &[u64; 600]| "sum(b) - sum(a)")(&early, &late), 605.0);
    let steps = expr!(|t: &[u64]| "sum(t[2k + 1] - t[2k] + t[k] for k in 0..40) - 40 t[0]");
    assert_eq!(steps(&early), 0.0);
    assert!(steps(&early[..79]).is_nan());
    let start = NOW * 10;
    assert_eq!(expr!(|t: [u64; 20]| "sum(t) - start")([NOW / 2 + 1; 20]), 10.0);
}

#[test]
fn a_choice_reads_only_the_branch_that_it_takes() {
    let since = expr!(|t: &[u64], i: usize, x, now: u64| "now - (x > 0.5 ? t[i - 1] : now - i)");
    assert_eq!([since(&[NOW], 1, 1.0, NOW + 3), since(&[], 1, 0.0, NOW)], [3.0, 1.0]);
    assert!(since(&[], 1, 1.0, NOW).is_nan());
    assert_eq!(expr!(|a: u64, b: u64, x| "(x > 0) * a - b")(NOW + 1, NOW, 1.0), 1.0);
}

#[test]
fn floats_among_the_terms() {
    let all = expr!(
        |x, now: u64, start: u64| "[x + now - start, -(start - x) + now, now > start + x, now + x == start]"
    );
    assert_eq!(all(0.5, NOW + 1, NOW), [1.5, 1.5, 1.0, 0.0]);
    assert_eq!(all(3.0, NOW - 3, NOW), [0.0, 0.0, 0.0, 1.0]);
    assert!(expr!(|x, a: u64, b: u64| -> bool "a + x >= b + 2x")(f64::INFINITY, NOW, NOW));
    let (start, delay) = (NOW, 0.25);
    assert_eq!(expr!(|x, now: u64| "now - x - start")(0.5, NOW + 1), 0.5);
    assert_eq!(expr!(|a: u32, b: u32| -> f32 "a - delay - b")(u32::MAX, u32::MAX - 1), 0.75);
    assert_eq!(grad!(|x, a: u64, b: u64| "(x + a - b)^2")(0.5, NOW + 1, NOW), (2.25, [3.0]));
    let mut out = [0.0; 2];
    batch!(|x, a: u64, b: u64| "x + a - b")(&[0.5], &[NOW + 1, 7], &[NOW, 5], &mut out).unwrap();
    assert_eq!(out, [1.5, 2.5]);
}

#[test]
fn those_keep_their_order_while_the_float_holds_the_integers() {
    let loaded = expr_core::Expr::parse("x + a - b").unwrap();
    for (a, b) in [(3, 2), (-7, 9), ((1 << 53) - 1, (1 << 53) - 2)] {
        let due = loaded.eval(&[0.1, a as f64, b as f64]).unwrap();
        assert_same_bits(expr!(|x, a: i64, b: i64| "x + a - b")(0.1, a, b), due, a);
    }
}

struct Clock {
    start: u64,
    seconds: (f64, f64),
}

impl Clock {
    fn now(&self) -> u64 {
        self.start + 7
    }

    #[formula("(self.now() - self.start) * x")]
    fn age<T: Float>(&self, x: T) -> T;

    #[formula("(self.seconds.1 - self.seconds.0) * x")]
    fn lap<T: Float>(&self, x: T) -> T;
}

#[test]
fn captures_of_a_generic_float() {
    fn all<T: Float>(own: T) -> [T; 5] {
        let (t, t0, start, half) = (1.7e9 + 2.0, 1.7e9, NOW, 0.5);
        expr!(
            #[float(T)]
            |now: u64| "[t - t0, t > t0 + half, t % 7, now - start, own - half]"
        )(NOW + 3)
    }
    assert_eq!(
        (all(2.0_f32), all(2.0_f64)),
        ([2.0, 1.0, 1.0, 3.0, 1.5], [2.0, 1.0, 1.0, 3.0, 1.5])
    );
    let clock = Clock { start: NOW, seconds: (1.7e9, 1.7e9 + 2.0) };
    assert_eq!((clock.age(2.0_f32), clock.age(2.0_f64), clock.lap(2.0_f32)), (14.0, 14.0, 4.0));
}

#[test]
fn methods_in_columns() {
    let (clock, mut out) = (Clock { start: NOW, seconds: (0.0, 0.0) }, [0.0; 700]);
    let times: [u64; 700] = std::array::from_fn(|row| NOW - row as u64);
    let due: [f64; 700] = std::array::from_fn(|row| row as f64 + 7.0);
    batch!(|t: u64| "clock.now() - t")(&times, &mut out).unwrap();
    assert_eq!(out, due);
    let fast = batch!(
        #[fast]
        |t: u64, x| "let d = 2t - t; (clock.now() - d) * exp(x) + (d - t)"
    );
    fast(&times, &[0.0], &mut out).unwrap();
    assert_eq!(out, due);
}

#[test]
fn subscripts_past_what_f32_holds() {
    const FAR: usize = (1 << 24) + 1;
    let mut samples = vec![0_u8; FAR + 2];
    samples[FAR..].copy_from_slice(&[1, 2]);
    let both =
        expr!(|t: &[u8], i: usize, n: u32| -> f32 "[t[i], t[i + 1], t[i * n], t[FAR], t[i + 2]]");
    assert_eq!(format!("{:?}", both(&samples, FAR, 1)), "[1.0, 2.0, 1.0, 1.0, NaN]");
    let rows: Vec<(u8,)> = samples.into_iter().map(|it| (it,)).collect();
    assert_eq!(expr!(|i: usize| -> f32 "rows[i].0")(FAR), 1.0);
}
