//! Differences, comparisons and remainders of integers that the float does not hold.

#![allow(
    clippy::cast_lossless,
    clippy::cast_possible_truncation,
    clippy::cast_possible_wrap,
    clippy::cast_precision_loss
)]

use crate::support::{assert_same_bits, random_bits};
use expr_macros::{batch, calc, expr, formula, grad};

pub(super) const NOW: u64 = 1_700_000_000_123_456_789;

/// Seeded pairs of every size, of which most lie close together.
pub(super) fn pairs() -> impl Iterator<Item = (u64, u64)> {
    let edges = [(0, u64::MAX), (u64::MAX, 0), (u64::MAX, u64::MAX - 1), (1 << 53, (1 << 53) + 1)];
    let drawn = random_bits(7).zip(random_bits(8)).take(2000).map(|(first, noise)| {
        let first = first >> (noise % 16);
        (first, first ^ (noise >> ((noise >> 8) % 64) >> 1))
    });
    edges.into_iter().chain(drawn)
}

#[test]
fn parameters_of_every_width() {
    macro_rules! each {
        ($float:ident: $($whole:ident)*) => {$(
            let all = expr!(|a: $whole, b: $whole| -> $float "[a - b, -b + a, a < b, a == b, a >= b]");
            for (a, b) in pairs().map(|(a, b)| (a as $whole, b as $whole)) {
                let difference = (a as i128 - b as i128) as $float;
                let truths = [a < b, a == b, a >= b].map(|holds| $float::from(u8::from(holds)));
                assert_eq!(all(a, b)[..], [&[difference; 2][..], &truths].concat(), "{a} {b}");
            }
        )*};
    }
    each!(f32: u16 u32 i32 u64 i64 usize u128 i128);
    each!(f64: u32 u64 i64 usize isize u128 i128);
}

#[test]
fn the_widest_integers() {
    let all = expr!(|a: u128, b: u128| -> f32 "[a - b, a == b, a > b]");
    assert_eq!(all(u128::MAX, u128::MAX - 5), [5.0, 0.0, 1.0]);
    assert_eq!(all(0, 1 << 127), [-(2.0_f32.powi(127)), 0.0, 0.0]);
    assert_eq!(
        expr!(|a: i128, b: u128| "[a - b, a < b]")(i128::MIN, 1 << 127),
        [-(2.0_f64.powi(128)), 1.0]
    );
    assert!(expr!(|now: u128, start: u128, wait: u8| -> bool "now > start + wait")(
        u128::from(NOW) + 3,
        NOW.into(),
        2
    ));
}

#[test]
fn whole_expressions_are_exact() {
    #[formula(
        "[a - (b + n), max(a, b) - min(a, b), abs(a - b) % 7, a % 1000, mod(n - a, 10), a % n, 3a - 3b]"
    )]
    const fn all(a: u64, b: u64, n: u8) -> [f64; 7];

    for (a, b) in pairs() {
        let (found, (a, b)) = (all(a, b, 9), (i128::from(a), i128::from(b)));
        let due = [
            a - b - 9,
            (a - b).abs(),
            (a - b).abs() % 7,
            a % 1000,
            (9 - a).rem_euclid(10),
            a % 9,
            3 * (a - b),
        ];
        assert_eq!(found, due.map(|whole| whole as f64), "{a} {b}");
    }
    assert!(all(NOW, 0, 0)[5].is_nan());
    let since = expr!(
        |t: u64, lo: u64, hi: u64, n: u8| "[clamp(t, lo, hi), t > hi ? hi : t, n ? t : hi] - lo"
    );
    assert_eq!(since(NOW + 9, NOW, NOW + 5, 1), [5.0, 5.0, 9.0]);
    assert_eq!(since(NOW - 2, NOW, NOW + 5, 0), [0.0, -2.0, 5.0]);
    assert_eq!(expr!(|now: u64| "now - 1.7e18")(NOW), 123_456_789.0);
    assert_eq!(expr!(|now: u64| "now - start", start = 1_700_000_000_123_456_788)(NOW), 1.0);
}

#[test]
fn small_integers_keep_the_bits_of_the_run_time() {
    macro_rules! same {
        ($a:ident $b:ident: $($text:literal),*) => {$(
            let loaded = expr_core::Parser::new().parameters(["a", "b"]).parse($text).unwrap();
            for ($a, $b) in (-7_i64..=7).flat_map(|a| (-3_i64..=3).map(move |b| (a, b))) {
                let due = loaded.eval(&[$a as f64, $b as f64]).unwrap();
                assert_same_bits(expr!(|a: i64, b: i64| $text)($a, $b), due, $text);
                assert_same_bits(calc!($text), due, $text);
            }
        )*};
    }
    same!(a b:
        "(a - b) / 3",
        "a + b",
        "a % b",
        "mod(a, b)",
        "a % 2 + mod(b, -2)",
        "a <= b ? a : 0.5",
        "1 / (a - b)"
    );
}

struct Sample {
    at: u64,
}

struct Log {
    start: u64,
    samples: Vec<Sample>,
}

impl Log {
    fn now(&self) -> u128 {
        u128::from(self.start) + 7
    }

    #[formula("(self.now() - self.start) / 1000")]
    fn age(&self) -> f32;

    #[formula("self.samples[i].at - self.samples[i - 1].at")]
    fn gap(&self, i: usize) -> f64;

    #[formula("self.start < now")]
    const fn has_begun(&self, now: u64) -> bool;
}

#[test]
fn fields_captures_elements_and_methods() {
    const LATER: u64 = NOW + 2;
    const PASSED: f64 = calc!("LATER - NOW");
    let log = Log { start: NOW, samples: vec![Sample { at: NOW }, Sample { at: NOW + 3 }] };
    assert_eq!((log.age(), log.gap(1), PASSED), (0.007, 3.0, 2.0));
    assert!(log.gap(2).is_nan() && log.has_begun(NOW + 1));
    let (now, slack) = (&(NOW + 5), 0.5);
    assert_eq!(calc!("[now - log.start - slack, now - k, now % 10]", k = NOW + 1), [4.5, 4.0, 4.0]);
    let rise = expr!(|t: &[u64], i| "t[i] - t[0]");
    assert_eq!(rise(&[NOW, NOW + 1], 1.0), 1.0);
    assert!(rise(&[NOW], 1.0).is_nan() && rise(&[], 0.0).is_nan() && rise(&[1, 2], 0.5).is_nan());
    assert_eq!(expr!(|t: [u32; 2]| -> f32 "t[1] - t[0]")([u32::MAX - 1, u32::MAX]), 1.0);
}

#[test]
fn captured_floats_stay_floats() {
    for (a, b) in [(0.75, 0.5), (-0.0, 0.0), (f64::INFINITY, f64::INFINITY), (1e300, f64::NAN)] {
        assert_same_bits(calc!("a - b"), a - b, a);
        assert_same_bits(calc!("a % b"), a % b, a);
        assert_eq!(calc!(-> bool "[a == b, a > b]"), [a == b, a > b]);
    }
}

#[test]
fn slopes_and_generic_floats() {
    #[formula("(now - start) * x")]
    fn generic<T: num_traits::Float>(now: u32, start: u32, x: T) -> T;

    let slopes =
        grad!(|x, y, now: u64, start: u64| "x * y + x * (now - start) + y^2 * (start - now)");
    assert_eq!(slopes(1.0, 2.0, NOW + 3, NOW), (-7.0, [5.0, -11.0]));
    assert_eq!(
        grad!(
            #[by(now)]
            |now: u64, start: u64| "(now - start)^2"
        )(NOW + 3, NOW),
        (9.0, [6.0])
    );
    assert_eq!(
        expr!(|x, now: u64, start: u64| "diff(x^2 + x * (now - start), x)")(1.0, NOW + 3, NOW),
        5.0
    );
    assert_eq!(generic(u32::MAX, u32::MAX - 3, 2.0_f32), 6.0);
}

#[test]
fn columns() {
    let times: Vec<u64> = (0..1200).map(|step| NOW + step).collect();
    let due: Vec<f64> = (0..1200).map(|step| f64::from(step) / 1000.0).collect();
    let (start, mut out) = (NOW, vec![0.0; 1200]);
    batch!(|now: u64, start: u64| "(now - start) / 1000")(&times, &[NOW], &mut out).unwrap();
    assert_eq!(out, due);
    batch!(|now: u64, x| "now > start ? exp(x) * (now - start) / 1000 : 0")(
        &times,
        &[0.0],
        &mut out,
    )
    .unwrap();
    assert_eq!(out, due);
    batch!(
        #[fast]
        |x, now: u64| "exp(x) * (now - start) / 1000"
    )(&[0.0], &times, &mut out)
    .unwrap();
    assert_eq!(out, due);
    let end = NOW + 2;
    batch!(|x| "x * (end - start) / 2")(&due, &mut out).unwrap();
    assert_eq!(out, due);
    batch!(|n: u8| "(end + n - start) * 500")(&[0], &mut out[..1]).unwrap();
    assert_eq!(out[0], 1000.0);
    assert!(batch!(|a: u64, b: u64| "a - b")(&times, &times[1..], &mut out).is_err());
}
