//! What the test binaries share: the tables' format, and one driver for every back end.

#![allow(dead_code, reason = "each test binary uses a part")]

pub mod back_ends;
pub mod invariants;
pub mod large;
pub mod rule_reference;

use expr_core::{Expr, Parser, System};

/// `formula <TAB> name=value … <TAB> expected …`
pub struct Row {
    pub formula: String,
    pub names: Vec<String>,
    pub values: Vec<f64>,
    pub expected: Vec<f64>,
}

impl Row {
    pub fn parse(&self) -> Expr {
        let parsed = Parser::new().parameters(&self.names).parse(&self.formula);
        parsed.unwrap_or_else(|error| panic!("{error:#}"))
    }

    pub fn parse_system(&self) -> System {
        let parsed = Parser::new().parameters(&self.names).parse_system(&self.formula);
        parsed.unwrap_or_else(|error| panic!("{error:#}"))
    }
}

pub fn rows(table: &str) -> Vec<Row> {
    let row = |line: &str| {
        let fields: Vec<_> = line.split('\t').collect();
        let bindings = fields[1].split_whitespace().map(|pair| pair.split_once('=').unwrap());
        let (names, values) =
            bindings.map(|(name, value)| (name.into(), value.parse::<f64>().unwrap())).unzip();
        let expected = fields[2].split(' ').map(|value| value.parse().unwrap()).collect();
        Row { formula: fields[0].into(), names, values, expected }
    };
    table.lines().map(row).collect()
}

/// A table's row as the macros expand it. `build.rs` writes these.
#[allow(clippy::type_complexity)]
pub struct Expanded {
    pub row: usize,
    pub expr: fn(&[f64]) -> Vec<f64>,
    pub batch: Option<fn(&[&[f64]], &mut [&mut [f64]])>,
    /// The values, and then the partials.
    pub grad: Option<fn(&[f64]) -> Vec<f64>>,
    pub single: Option<fn(&[f32]) -> Vec<f64>>,
    pub single_batch: Option<fn(&[&[f32]], &mut [&mut [f32]])>,
}

/// All the numbers that a macro's closure returns, in order.
pub trait Flat {
    fn flat(self) -> Vec<f64>;
}

impl Flat for f64 {
    fn flat(self) -> Vec<f64> {
        vec![self]
    }
}

impl Flat for f32 {
    fn flat(self) -> Vec<f64> {
        vec![self.into()]
    }
}

impl<T: Flat, const N: usize> Flat for [T; N] {
    fn flat(self) -> Vec<f64> {
        self.into_iter().flat_map(Flat::flat).collect()
    }
}

impl<A: Flat, B: Flat> Flat for (A, B) {
    fn flat(self) -> Vec<f64> {
        [self.0.flat(), self.1.flat()].concat()
    }
}

/// Any NaN equals any NaN.
pub fn same_bits(a: f64, b: f64) -> bool {
    a.to_bits() == b.to_bits() || a.is_nan() && b.is_nan()
}

#[track_caller]
pub fn assert_same_bits(found: f64, expected: f64, context: impl std::fmt::Display) {
    assert!(same_bits(found, expected), "{context}: found {found:e}, expected {expected:e}");
}

/// Within 1e-12 relative; NaN and infinities exactly.
#[track_caller]
pub fn assert_close(found: f64, expected: f64, context: impl std::fmt::Display) {
    let is_close = expected.is_finite() && (found - expected).abs() <= 1e-12 * expected.abs();
    assert!(
        is_close || same_bits(found, expected),
        "{context}: found {found:e}, expected {expected:e}"
    );
}

/// The values on which floating point is most likely to go wrong.
pub const AWKWARD: [f64; 18] = [
    0.0,
    -0.0,
    1.0,
    -1.0,
    0.5,
    2.0,
    -2.5,
    3.0,
    10.0,
    0.1,
    5e-324,
    -1e-310,
    1e-200,
    1e200,
    f64::MAX,
    f64::INFINITY,
    f64::NEG_INFINITY,
    f64::NAN,
];

/// Repeatable pseudo-random bits (SplitMix64).
pub fn random_bits(mut state: u64) -> impl Iterator<Item = u64> {
    std::iter::repeat_with(move || {
        state = state.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (state ^ state >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        mixed ^ mixed >> 31
    })
}

/// Repeatable numbers spread evenly over a range.
pub fn uniform(seed: u64, low: f64, high: f64) -> impl Iterator<Item = f64> {
    random_bits(seed).map(move |bits| low + (high - low) * (bits >> 11) as f64 / 2_f64.powi(53))
}

/// Runs a test on the 256 KiB that the manual promises to be enough.
pub fn on_a_small_stack(test: impl FnOnce() + Send) {
    let thread = std::thread::Builder::new().stack_size(256 << 10);
    std::thread::scope(|scope| thread.spawn_scoped(scope, test).unwrap().join().unwrap());
}
