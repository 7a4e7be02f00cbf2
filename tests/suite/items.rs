//! `#[formula]`, `calc!`, `include_formulas!`, and Rust's own operands.

#![deny(warnings, clippy::pedantic)]
#![allow(clippy::float_cmp, reason = "the bits are the point")]

use crate::support::assert_same_bits;
use expr_macros::{batch, calc, expr, formula, grad};
use std::{cell::Cell, f64::consts};

/// Air drag, in newtons.
#[formula("rho * area * v^2 / 2", gradient = drag_slope, by(v))]
#[must_use]
pub fn drag(rho: f64, area: f64, v: f64) -> f64;

#[formula("x > LIMIT ? x^3 % 7 : -x / n")]
const fn folded(x: f64, n: u8) -> f64;

#[formula("on ? gain * ramp(raw / 2) : 0", gain = 1.5, ramp = |t| t.max(0.0))]
fn scaled(raw: i16, on: bool) -> f32;

#[formula("hypot(x, y) + 0.1", float(T), gradient = length_slopes)]
fn length<T: num_traits::Float>(x: T, y: T) -> T;

#[formula("[x + y, x * y]", gradient = pair_slopes)]
fn pair(x: f64, y: f64) -> [f64; 2];

#[formula("a + (b - a) * t")]
fn blend(a: glam::DVec2, b: glam::DVec2, t: f64) -> glam::DVec2;

const LIMIT: i32 = 2;
const AREA: f64 = calc!("π * LIMIT^2");

#[test]
fn functions() {
    const AT_BUILD: [f64; 2] = [folded(3.0, 2), folded(1.0, 2)];
    assert_eq!((drag(1.0, 2.0, 3.0), drag_slope(1.0, 2.0, 3.0)), (9.0, (9.0, [6.0])));
    assert_eq!(AT_BUILD, [6.0, -0.5]);
    assert_eq!([scaled(5, true), scaled(-5, true), scaled(5, false)], [3.75, 0.0, 0.0]);
    assert_eq!((length(3.0_f32, 4.0), length_slopes(3.0, 4.0)), (5.1, (5.1, [0.6, 0.8])));
    assert_eq!((pair(2.0, 3.0), pair_slopes(2.0, 3.0).1), ([5.0, 6.0], [[1.0, 1.0], [3.0, 2.0]]));
    assert_eq!(blend(glam::DVec2::ZERO, glam::DVec2::ONE, 0.25), glam::DVec2::splat(0.25));
}

struct Cell2 {
    mass: f64,
}

struct Ball {
    at: (f64, f32),
    cells: Vec<Cell2>,
    calls: Cell<u32>,
}

mod units {
    pub fn kelvin(celsius: f64) -> f64 {
        celsius + 273.0
    }
}

impl Ball {
    const G: f64 = 10.0;

    fn mass(&self) -> f64 {
        self.cells.iter().map(|cell| cell.mass).sum()
    }

    fn curve(&self, x: f64) -> f64 {
        self.calls.set(self.calls.get() + 1);
        2.0 * x
    }

    #[formula("self.mass() * Self::G * self.at.1")]
    fn energy(&self) -> f64;

    #[formula("self.cells[i - 1].mass / self.cells.len()")]
    fn share(&self, i: usize) -> f64;

    #[formula("x > 0 ? self.curve(x) + units::kelvin(self.at.0) : consts::TAU")]
    fn bent(&self, x: f64) -> f64;
}

trait Spring {
    fn stiffness(&self) -> f64;

    #[formula("-self.stiffness() * x", gradient = force_slope)]
    fn force(&self, x: f64) -> f64;
}

impl Spring for Ball {
    #[formula("4 * Self::G")]
    fn stiffness(&self) -> f64;
}

fn ball() -> Ball {
    Ball {
        at: (1.0, 2.0),
        cells: vec![Cell2 { mass: 1.0 }, Cell2 { mass: 3.0 }],
        calls: Cell::new(0),
    }
}

#[test]
fn methods_and_rust_operands() {
    let ball = ball();
    assert_eq!((ball.energy(), ball.share(2), ball.force(0.5)), (80.0, 1.5, -20.0));
    assert_eq!(ball.force_slope(0.5), (-20.0, [-40.0]));
    assert!(ball.share(0).is_nan() && ball.share(3).is_nan());
    assert_eq!((ball.bent(-1.0), ball.calls.get()), (consts::TAU, 0));
    assert_eq!((ball.bent(1.0), ball.calls.get()), (276.0, 1));
    assert_eq!(
        expr!(|x| x * ball.at.1 + ball.cells[1].mass + ball.cells.len() + Ball::G)(0.5),
        16.0
    );
    assert_eq!(expr!("x * consts::PI")(2.0), consts::TAU);
}

#[test]
fn values_on_the_spot() {
    let (a, x, p) = (3, 0.5, (2.0, 4_u8));
    assert_eq!(calc!("a * x^2 + p.0 / p.1"), 1.25);
    assert_eq!(calc!(a / 2), 1.5);
    assert_eq!(calc!(-> f32 "a / 7"), 3.0_f32 / 7.0);
    assert!(calc!(-> bool "AREA > 12 and x < 1"));
    assert_same_bits(AREA, expr_core::eval("π * 2^2").unwrap(), "a constant");
}

mod physics {
    expr_macros::include_formulas!("tests/cases/physics.expr");
}

#[test]
fn a_file_as_a_module_and_as_definitions() {
    assert_eq!((physics::g(), physics::weight(2.0), physics::r#loop(1.0, 2.0)), (10.0, 20.0, 2.5));
    assert_eq!(physics::down(), [0.0, -10.0]);
    assert_eq!(
        expr!(
            #[define("tests/cases/physics.expr")]
            |m| "weight(m) / g"
        )(3.0),
        3.0
    );
}

#[test]
fn slopes_by_chosen_variables() {
    struct Point {
        x: f64,
    }
    let k = 3.0;
    assert_eq!(
        grad!(
            #[by(p.x, k)]
            |p: &Point, t| "k * p.x * t"
        )(&Point { x: 2.0 }, 5.0),
        (30.0, [15.0, 10.0])
    );
    assert_eq!(
        grad!(
            #[by(y)]
            |x, y| "x * y^2"
        )(2.0, 3.0),
        (18.0, [12.0])
    );
    assert_eq!(grad!(|p: &mut [f64; 2]| "p[0]^2 * p[1]")(&mut [3.0, 2.0]), (18.0, [12.0, 9.0]));
    assert_eq!(grad!(|p: &'static [f64; 2]| "p[0]^2 * p[1]")(&[3.0, 2.0]), (18.0, [12.0, 9.0]));
}

#[test]
fn integers_are_never_truncated() {
    assert_eq!(expr!(|n: u32| "n / 2")(5), 2.5);
    assert_eq!(grad!(|x, n: i8| "x^2 / n")(3.0, 2), (4.5, [3.0]));
    let mut out = [0.0; 3];
    batch!(|raw: i16, gain| "gain * raw / 2")(&[1, -3, i16::MIN], &[2.0], &mut out).unwrap();
    assert_eq!(out, [1.0, -3.0, -32768.0]);
}

#[test]
fn types_are_read_as_rust_reads_them() {
    type Real = f64;
    type V = glam::DVec2;
    struct Holder<F> {
        scale: f64,
        _call: F,
    }
    let holder: Holder<fn(f64) -> f64> = Holder { scale: 2.0, _call: f64::abs };
    assert_eq!(expr!(|h: &Holder<fn(f64) -> f64>, x| "h.scale * x")(&holder, 3.0), 6.0);
    assert_eq!(expr!(|a: V| "a * 2")(V::ONE), V::splat(2.0));
    assert!(expr!(|a: Real| "max(a, 0)")(f64::NAN).is_nan());
    assert_eq!(expr!(|v: &[f64], x| "diff(sqrt(v[0] * x), x)")(&[0.0], 1.0), 0.0);
}

#[test]
fn bits_and_tables_on_rust_values() {
    let (xs, ys) = (vec![0.0, 1.0, 3.0], [0.0, 10.0, 50.0]);
    assert_eq!(expr!(|x| "interp(x, xs, ys)")(2.0), 30.0);
    assert!(expr!(|x, xs: &[f64]| "interp(x, xs, ys)")(2.0, &xs[..2]).is_nan());
    assert_eq!(grad!(|ys: [f64; 2]| "interp(1, [0, 4], ys)")([2.0, 6.0]), (3.0, [0.75, 0.25]));
    assert_eq!(
        expr!(
            #[typed]
            |a: u64| "a >> 60 | 16"
        )(u64::MAX),
        31
    );
}
