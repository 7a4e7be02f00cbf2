//! Formulas beside the same ones written in Rust, each compiled into a loop over columns.

use super::formulas::{Formula, agree, slices};
use super::timing::{Comparison, race};
use expr_macros::{batch, expr};
use std::{f64::consts::PI, hint::black_box};

pub const ROWS: usize = 4096;

pub type Loop = fn(&[&[f64]], &mut [f64]);

pub struct Written {
    pub formula: Formula,
    pub by_hand: Loop,
    pub by_expr: Loop,
    pub by_batch: Loop,
}

/// Binds each name to its column, cut to the output's length so that no bounds checks remain.
macro_rules! over_columns {
    (|$($name:ident),*| $out:ident => $body:expr) => {
        |columns, $out| {
            let &[$($name),*] = columns else { panic!("one column for each variable") };
            $(let $name = &$name[..$out.len()];)*
            $body
        }
    };
}

macro_rules! plain_loop {
    (|$($name:ident),*| $closure:expr) => {
        over_columns!(|$($name),*| out => {
            let function = $closure;
            for row in 0..out.len() {
                out[row] = function($($name[row]),*);
            }
        })
    };
}

macro_rules! written {
    ($(|$($name:ident),*| $text:literal => $rust:expr;)*) => {
        vec![$(Written {
            formula: Formula::new($text, &[$(stringify!($name)),*]),
            by_hand: plain_loop!(|$($name),*| |$($name: f64),*| $rust),
            by_expr: plain_loop!(|$($name),*| expr!(|$($name),*| $text)),
            by_batch: over_columns!(|$($name),*| out => {
                batch!(|$($name),*| $text)($($name,)* out).expect("the lengths are equal")
            }),
        }),*]
    };
}

pub fn all() -> Vec<Written> {
    written! {
        |x| "3 + 4 * x ^ 2" => 3.0 + 4.0 * x * x;
        |x, y| "(x + y) * (x - y) / 3" => (x + y) * (x - y) / 3.0;
        |x| "((((0.1 * x + 0.2) * x - 0.3) * x + 0.4) * x - 0.5) * x + 0.6"
            => ((((0.1 * x + 0.2) * x - 0.3) * x + 0.4) * x - 0.5) * x + 0.6;
        |x, y| "100 * (y - x^2)^2 + (1 - x)^2" => 100.0 * (y - x * x).powi(2) + (1.0 - x).powi(2);
        |m, v, h| "m * v^2 / 2 + 9.81 * m * h" => m * v * v / 2.0 + 9.81 * m * h;
        |x, y, z| "sqrt(x^2 + y^2 + z^2)" => (x * x + y * y + z * z).sqrt();
        |u, v, c| "(u + v) / (1 + u * v / c^2)" => (u + v) / (1.0 + u * v / (c * c));
        |x, y, z| "x * y + y * z - z * x + 2 * x - 7" => x * y + y * z - z * x + 2.0 * x - 7.0;
        |x, s| "exp(-(x / s)^2 / 2) / (sqrt(2 * pi) * s)"
            => (-(x / s).powi(2) / 2.0).exp() / ((2.0 * PI).sqrt() * s);
        |t, w| "exp(-t / 5) * cos(w * t)" => (-t / 5.0).exp() * (w * t).cos();
        |x, y| "sin(x) * cos(y) + ln(x + y)" => x.sin() * y.cos() + (x + y).ln();
        |a, x, k| "a * x^k + tanh(x)" => a * x.powf(k) + x.tanh();
    }
}

pub fn powers() -> Vec<Written> {
    written! {
        |x, y, z| "ln(1 + x * y) + z^y" => (1.0 + x * y).ln() + z.powf(y);
        |x| "ln(x) + x^x" => x.ln() + x.powf(x);
        |x, k, n| "x^n / (k^n + x^n)" => x.powf(n) / (k.powf(n) + x.powf(n));
        |p, r, n| "p * (1 + r / 12)^n" => p * (1.0 + r / 12.0).powf(n);
    }
}

pub fn formulas() -> Vec<Formula> {
    all().into_iter().map(|written| written.formula).collect()
}

/// Races one of a formula's loops against the one written by hand.
pub fn compare(comparison: &mut Comparison, written: &Written, ours: Loop) {
    let columns = written.formula.columns(ROWS);
    let columns = slices(&columns);
    let (mut found, mut expected) = (vec![0.0; ROWS], vec![0.0; ROWS]);
    ours(&columns, &mut found);
    (written.by_hand)(&columns, &mut expected);
    assert!(found.iter().zip(&expected).all(|(&a, &b)| agree(a, b)), "{}", written.formula.text);
    // Both fill the same memory, whose place relative to the columns affects the time.
    let out = std::cell::RefCell::new(found);
    let run = |job: Loop| job(black_box(&columns), &mut out.borrow_mut());
    let times = race([&mut || run(ours), &mut || run(written.by_hand)]);
    comparison.add(&written.formula.text, times, ROWS);
}
