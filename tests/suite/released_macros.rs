//! Every released macro form, which no tool can compare for us. None may be changed or removed.
//! `hygiene` has their hostile surroundings, and `items` and `rules` those of functions and rules.

use crate::support::{assert_same_bits, uniform};
use expr_macros::{batch, expr, grad, include_expr};
use std::cell::Cell;

#[test]
fn parameters_are_listed_or_found() {
    assert_eq!(expr!("b - a")(1.0, 5.0), -4.0);
    assert_eq!(expr!(|a, b| "b - a")(1.0, 5.0), 4.0);
    assert_eq!(expr!(|_, unused, x| "x")(1.0, 2.0, 3.0), 3.0);
    assert_eq!(expr!(|| "1 + 2")(), 3.0);
    assert_eq!(expr!(r#"2x"#)(2.0), 4.0);
}

#[test]
fn captures_are_any_lossless_number() {
    const LIMIT: u16 = 1000;
    let (a, b, c, d, untyped) = (1_u8, -2_i32, 0.5_f32, &4.0_f64, 8.0);
    assert_eq!(expr!(|x| "a + b + c + d + untyped + LIMIT + x")(0.25), 1011.75);
    let half = 0.5;
    assert_eq!(expr!(|x: f32| "half * x + a")(3.0), 2.5);
    let table = Vec::from([1.0, 2.0]);
    assert_eq!(expr!(|i| "table[i]")(1.0), table[1]);
}

#[test]
fn captures_pass_through_wrappers() {
    macro_rules! by_literal {
        ($text:literal) => {
            expr!(|x| $text)
        };
    }
    macro_rules! by_expression {
        ($x:ident, $text:expr) => {
            expr!(|$x| $text)
        };
    }
    macro_rules! by_tokens { ($($all:tt)*) => { expr!($($all)*) }; }
    macro_rules! doubled {
        ($inner:expr) => {
            expr!(|x| 2 * $inner * x)
        };
    }
    let a = 3.0;
    assert_eq!(by_literal!("a * x")(2.0), 6.0);
    assert_eq!(by_expression!(t, "a * t")(2.0), 6.0);
    assert_eq!(by_tokens!(|x| a * x)(2.0), 6.0);
    assert_eq!(doubled!(a + 1)(1.0), 8.0);
}

#[test]
fn move_lets_the_closure_outlive_its_scope() {
    fn line(slope: f64, table: Vec<f64>) -> impl Fn(f64) -> f64 + 'static {
        expr!(move |x| "slope * x + table[0]")
    }
    assert_eq!(line(2.0, vec![1.0])(3.0), 7.0);
}

#[test]
fn e_is_the_constant_unless_declared() {
    assert_eq!(expr!(|| "e")(), std::f64::consts::E);
    let e = 2.0;
    assert_eq!(expr!(|| "e", e = e)(), 2.0);
    assert_eq!(expr!(|e| "e")(3.0), 3.0);
}

#[test]
fn named_values_are_evaluated_once_when_the_closure_is_made() {
    let count = Cell::new(0);
    let next = || count.replace(count.get() + 1) + 10;
    let f = expr!("a * x + b + a", a = next(), b = next());
    assert_eq!(count.get(), 2);
    assert_eq!([f(1.0), f(2.0)], [31.0, 41.0]);
    assert_eq!(count.get(), 2);
}

#[test]
fn named_functions_are_paths_closures_or_expressions() {
    let offset = 1.0;
    let shift = |x: f64| x + offset;
    let f = expr!(
        |x| "p(x, 3) + q(x, 1) + s(x) + now() + sin(x)",
        p = f64::max,
        q = |a, b| a - b,
        s = shift,
        now = || 100.0,
        sin = std::convert::identity::<f64>,
    );
    assert_eq!(f(2.0), 3.0 + 1.0 + 3.0 + 100.0 + 2.0);
    let table = vec![4.0, 5.0];
    assert_eq!(expr!(|i| "v[i]", v = &table)(1.0), table[1]);
}

#[test]
fn f32_is_f32_throughout() {
    for x in uniform(1, 0.1, 9.0).take(500).map(|x| x as f32) {
        let by_hand = x.sin() / x + 0.1 * x * (1.0 / 3.0) + x * x - std::f32::consts::PI;
        let found = expr!(|x: f32| "sin(x) / x + 0.1 * x * (1/3) + x^2 - pi")(x);
        assert_same_bits(found.into(), by_hand.into(), x);
    }
    assert_eq!(expr!(|| -> f32 "16777216 + 1 + 1")(), 16_777_216.0);
    assert_eq!(expr!(|x: f32| "erf(x) + 3!")(0.0), 6.0);
}

#[test]
fn subscripts_never_panic() {
    let slice = expr!(|v: &[f64], i| "v[i] - v[0]");
    let array = expr!(|v: [f64; 2], i| "v[i] - v[0]");
    assert_eq!([slice(&[1.0, 5.0], 1.0), array([1.0, 5.0], 1.0)], [4.0; 2]);
    for bad in [2.0, -1.0, 0.5, f64::NAN, f64::INFINITY, 1e30] {
        assert!(slice(&[1.0, 5.0], bad).is_nan() && array([1.0, 5.0], bad).is_nan(), "{bad}");
    }
    assert!(slice(&[], 0.0).is_nan());
    assert!(expr!(|v: &[f64]| "v[5000000]")(&[1.0]).is_nan());

    const N: usize = 2;
    assert_eq!(expr!(|v: &[f32; N]| "v[1]")(&[1.0, 2.0]), 2.0);
}

#[test]
fn predicates() {
    let inside = expr!(|x| -> bool "0 < x and x < 1");
    assert_eq!([0.5, 1.0, f64::NAN].map(inside), [true, false, false]);
    assert_eq!([-2.0, 0.0, f64::NAN].map(expr!(|x| -> bool "x")), [true, false, false]);
    assert!(expr!(|x| -> bool "x ? -1 : 0")(1.0));
}

#[test]
fn the_unquoted_form_has_the_same_precedence() {
    assert_eq!(expr!(|x| 3 + 4 * x ^ 2)(2.0), 19.0);
    assert_eq!(expr! { -2 ^ 2 + 2 ** 3 ** 2 }(), 508.0);
    assert_eq!(expr!(|x| let r = 2x; r >= 4 && !(r != 4) ? max(r, 3!) : -1)(2.0), 6.0);
    assert_eq!(
        expr!(
            #[strict]
            |x| k * x,
            k = 2
        )(2.0),
        4.0
    );
}

#[test]
fn a_file_takes_every_option() {
    let distance = 600_u16;
    let price = include_expr!(|weight: f32| "examples/formulas/shipping.expr");
    assert_eq!(price(1.5), 4.9_f32 + 1.2 * 2.0);
}

#[test]
fn batch_captures_too() {
    let (gain, mut out) = (2_u8, [0.0; 2]);
    batch!(|x| "gain * f(x) + k", f = f64::abs, k = 0.5)(&[1.0, -2.0], &mut out).unwrap();
    assert_eq!(out, [2.5, 4.5]);
}

/// Calls a macro on 256 steps that each have several branches.
macro_rules! many_steps {
    ($which:ident $(#[$option:ident])?) => {
        many_steps!($which [$($option)?] [. . . . . . . .] let x = clamp(x + y, 0, 900) * 1.001;)
    };
    ($which:ident [$($option:ident)?] [] $($steps:tt)*) => {
        $which!($(#[$option])? |x, y| $($steps)* x)
    };
    ($which:ident $options:tt [$mark:tt $($marks:tt)*] $($steps:tt)*) => {
        many_steps!($which $options [$($marks)*] $($steps)* $($steps)*)
    };
}

#[test]
fn a_formula_in_pieces_gives_the_run_time_bits() {
    let text = "let x = clamp(x + y, 0, 900) * 1.001;".repeat(256) + "x";
    let (formula, mut partials) = (expr_core::Expr::parse(&text).unwrap(), [0.0; 2]);
    let value = formula.gradient().unwrap().eval(&[0.5, 1.5], &mut partials).unwrap();
    assert_eq!(many_steps!(expr)(0.5, 1.5), value);
    assert_eq!(many_steps!(grad)(0.5, 1.5), (value, partials));
    let (mut exact, mut fast) = ([0.0; 9], [0.0; 9]);
    many_steps!(batch)(&[0.5; 9], &[1.5], &mut exact).unwrap();
    many_steps!(batch #[fast])(&[0.5; 9], &[1.5], &mut fast).unwrap();
    assert_eq!([exact, fast], [[value; 9]; 2]);
}

#[test]
fn the_rest_of_the_forms() {
    #[derive(Clone)]
    struct Metres(f64);
    impl From<Metres> for f64 {
        fn from(length: Metres) -> Self {
            length.0
        }
    }
    let (length, is_on, step, len) = (Metres(2.0), true, [1.0, 2.0], vec![3.0]);
    assert_eq!(expr!(|x| "length * x + is_on + step[1] + len[0]")(3.0), 12.0);
    assert_eq!(expr!(|norm: &[f64], dot: [f64; 1]| "norm[0] + dot[0]")(&[1.0], [2.0]), 3.0);
    assert_eq!(expr!(|x| "step(x) + max(x, max)", step = |t| t * 5.0, max = 3.0)(2.0), 13.0);
    assert_eq!(expr!(|x: f64| -> f64 { "x + 1" })(1.0), 2.0);
    assert_eq!(expr!(|x| -> f32 "x / 3")(1.0), 1.0_f32 / 3.0);
    assert!(expr!(|x| -> bool x > 1)(2.0));
    assert_eq!(grad!(move |v: &[f32; 2]| "v[0] * v[1]")(&[2.0, 3.0]), (6.0, [3.0, 2.0]));
    let mut out = [0.0];
    batch!(#[strict, fast] "exp(x) + erf(x)")(&[0.0], &mut out).unwrap();
    assert_eq!(out, [1.0]);
    macro_rules! in_x {
        ($formula:expr) => {
            expr!(|x| $formula)
        };
    }
    assert_eq!(in_x!(x * 2 + x)(1.0), 3.0);
}

#[test]
fn fields_definitions_vectors_and_other_types() {
    struct Point {
        x: f64,
    }
    fn generic<T: num_traits::Float>(x: T) -> T {
        expr!(
            #[float(T)]
            |x| "2x + sqrt(4)"
        )(x)
    }
    assert_eq!(
        expr!(|p: &Point, k| "f(t) = k * t; [f(p.x), 1]")(&Point { x: 2.0 }, 3.0),
        [6.0, 1.0]
    );
    assert_eq!(
        grad!(|v: [f64; 2]| "a = dot(v, v); b = v[0]")([1.0, 2.0]),
        ([5.0, 1.0], [[2.0, 4.0], [1.0, 0.0]])
    );
    assert_eq!(
        expr!(
            #[crate = expr_core]
            |x| "sum(x^k for k in 0..=2) + erf(0)"
        )(2.0),
        7.0
    );
    assert_eq!(
        expr!(
            #[typed]
            |a: i32, b: i32| "a / b"
        )(7, 2),
        3
    );
    assert_eq!((generic(1.0_f32), expr!(|v: glam::Vec2| "2v")(glam::Vec2::X).x), (4.0, 2.0));
    let (mut sum, mut product) = ([0.0_f32], [0.0]);
    batch!(|x: f32, y| "[x + y, x * y]")(&[2.0], &[3.0], &mut [&mut sum, &mut product]).unwrap();
    assert_eq!((sum, product), ([5.0], [6.0]));
}
