//! No prelude, shadowed primitives and crates, and awkward names.

#![no_implicit_prelude]

use ::core::primitive::{f32 as Single, f64 as Double};
use ::expr_macros::{calc, expr, formula, grad};

#[allow(dead_code, non_camel_case_types, non_upper_case_globals, unused_macros)]
#[macro_use]
mod shadows {
    pub struct f64;
    pub struct f32;
    pub struct usize;
    pub mod std {}
    pub mod core {}
    pub const x: u8 = 0;
    pub const y: u8 = 0;
    pub const function: u8 = 0;
    pub struct F;
    macro_rules! include_bytes {
        () => {};
    }
}

#[allow(unused_imports)]
use shadows::*;

const SCALE: u8 = 2;
const AREA: fn(Double) -> Double = expr!("π r²");
static SCALED: fn(Single) -> Single = expr!(|x: f32| "SCALE * halve(x) + k", halve = halve, k = 1);
const SLOPE: fn(Double) -> (Double, [Double; 1]) = grad!("x > 0 ? x^2 : abs(x)");

fn halve(value: Single) -> Single {
    value / 2.0
}

/// One of each kind of code that the macro writes.
fn every_construct(value: Double) -> Double {
    let arithmetic = expr!("-x * y + y / 3 - x % 2 + 1e300 * 0.1234567890123456 * 0 + x^-2");
    let logic = expr!("(x == y) + (x != y) + (not x) + (x and y or x <= y) + (x ? y : -y)");
    let functions = expr!(
        "sign(x + 1) + mod(x, 2) + clamp(x + 1, 0, 1) + x! + log(x, 3) + min(x, 2, 3.14, 3 + ln(2) * x, 6.28)"
    );
    let powers =
        expr!("x^0.5 + 10^x + x^x + exp(x) - 1 + ln(1 + x) + sqrt(x * x + 1) * 0 + 1/(1/0)");
    let subscript = expr!(|v: &[f64], x| "v[x] + v[0]");
    let predicate = expr!(|x, _unused| -> bool "x - x == 0");
    let closure = expr!(|x| "x ? g(x) : 0", g = |t| t + value);
    let all = arithmetic(value, 3.0) + logic(value, 3.0) + functions(value) + powers(value);
    if predicate(all, 0.0) { subscript(&[1.0, 2.0], value) + closure(value) } else { 0.0 }
}

/// Doubles the steps once for each mark in the brackets.
macro_rules! repeated {
    ([] $($steps:tt)*) => {
        expr!(|x: f32, v: [f32; 2]| $($steps)* x, halve = halve)
    };
    ([$mark:tt $($marks:tt)*] $($steps:tt)*) => {
        repeated!([$($marks)*] $($steps)* $($steps)*)
    };
}

/// So many branches that the code is written in pieces.
fn in_pieces() -> Double {
    const COUNT: fn(Single, [Single; 2]) -> Single = repeated!(
        [. . . . . . .] let x = clamp(x + halve(SCALE), v[0], v[1]);
    );
    ::core::convert::From::from(COUNT(0.0, [0.0, 1000.0]))
}

struct Body {
    mass: Single,
}

fn later_forms() -> Double {
    let (count, body) = (3_usize, Body { mass: 2.0 });
    let [first, second] =
        expr!(|x, b: &Body| "f(t) = t * count; [f(x), b.mass + asinh(0 * x)]")(1.0, &body);
    let typed = expr!(
        #[typed]
        |x: Double| "let y = x * first; x > 0 ? y^3 / y / y : max(1, -x)"
    );
    typed(1.0) + second
}

struct Stamp {
    at: u64,
}

const TURN: Double = calc!("2 * pi * SCALE");

#[formula("step(now - start) * lerp(PI, e, 0.25) + (now == start)")]
fn pulse(now: u64, start: u64) -> bool;

/// Each check on names and types, and exact integers. It is 0.
fn checks() -> Double {
    let (early, late, speed) = (Stamp { at: 1 << 60 }, Stamp { at: (1 << 60) + 1 }, 1.0);
    let narrow = calc!(-> f32 "(late.at - early.at) * speed + late.at % 2");
    let typed = expr!(|a: Single, b: Single| "sign(a * b) * PI - π")(narrow, narrow);
    calc!("narrow - 2 + typed + 0 * TURN + p", p = pulse(0, 1))
}

impl Stamp {
    const fn get(&self) -> u64 {
        self.at
    }
}

#[formula("let p = a * b; p - p % a - b * a + clamp(-p, abs(c), 9) == mod(p, -3) + a / 2 + a - b")]
const fn wide(a: u64, b: u64, c: i128) -> bool;

/// Integers past 128 bits, in subscripts, under conditions and beside a caret. It is 0.
fn wide_integers() -> Double {
    let (stamp, unit, area) = (Stamp { at: 1 }, 1.0, 0);
    let picked = expr!(
        |t: &[u64], i: u32, x: f32| "(x > 0 ? t[i - 1] : t[area]) - t[i] + stamp.get() ^ unit"
    );
    if wide(2, 2, 0) { 1.0 } else { ::core::convert::From::from(picked(&[5, 6], 1, 1.0)) }
}

pub fn total() -> Double {
    let (r#type, __expr0_v0, __expr1_t0) = (1.0, 2.0, 3.0);
    let keywords = expr!(|r#fn, r#match| "fn + match + type")(4.0, 5.0);
    let found = expr!("self + Self + crate + _ + f64")(1.0, 2.0, 3.0, 4.0, 5.0);
    let temporaries = expr!(|x| "let t0 = x + __expr0_v0; t0 * t0 + __expr1_t0")(6.0);
    let scaled: Double = ::core::convert::From::from(SCALED(0.0));
    let pointers = AREA(0.0) + scaled + SLOPE(1.0).1[0];
    keywords
        + found
        + temporaries
        + pointers
        + every_construct(1.0)
        + in_pieces()
        + later_forms()
        + checks()
        + wide_integers()
}
