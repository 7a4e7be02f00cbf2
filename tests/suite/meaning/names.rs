//! Built-ins beside the user's own names, and names that pass through a wrapping macro.

use crate::scratch_crate::ScratchCrate;
use expr_macros::{calc, expr, formula, grad};
use std::f64::consts;

mod colour {
    use expr_macros::formula;

    pub fn gamma(c: f64) -> f64 {
        c * c
    }

    #[formula("[self::gamma(c), builtin.gamma(c)]")]
    pub fn both(c: f64) -> [f64; 2];
}

#[test]
fn each_fix_of_a_clash_says_which_is_meant() {
    let (pi, e, gamma) = (0.25, 0.5, colour::gamma);
    assert_eq!(calc!("[pi, π, e, exp(1)]", pi = pi, e = e), [0.25, consts::PI, 0.5, consts::E]);
    assert_eq!(calc!("`pi` + `e`"), 0.75);
    assert_eq!(calc!("gamma(4)", gamma = gamma), 16.0);
    assert_eq!(colour::both(4.0), [16.0, 6.0]);
}

#[test]
fn a_parameter_that_is_called_is_the_function() {
    #[formula("sigmoid(x) + 1")]
    fn pointer(x: f64, sigmoid: fn(f64) -> f64) -> f64;

    #[formula("sin(x) * ramp(x, 2)")]
    fn generic<F: Fn(f64) -> f64>(x: f64, sin: F, ramp: &dyn Fn(f64, f64) -> f64) -> f64;

    assert_eq!(pointer(-2.0, f64::abs), 3.0);
    assert_eq!(generic(3.0, |x| x, &f64::min), 6.0);
    assert_eq!(expr!(|x, lerp: fn(f64) -> f64| "lerp(x)")(4.0, f64::sqrt), 2.0);
}

mod ordinary {
    use expr_macros::{calc, expr, formula};

    pub mod gamma {}

    pub fn sqrt(x: f64) -> f64 {
        x.sqrt()
    }

    #[formula("lerp(a, b, t)")]
    fn lerp(a: f64, b: f64, t: f64) -> f64;

    #[formula("step(step, x) * e")]
    fn rise(x: f64, step: f64, e: f64) -> f64;

    #[test]
    fn names_that_are_no_rivals() {
        let (len, sum, step, v) = (2.0, 1.0, 0.5, [1.0, 2.0]);
        assert_eq!((lerp(1.0, 3.0, 0.5), rise(1.0, 0.5, 3.0)), (2.0, 3.0));
        assert_eq!(calc!("sqrt(4) + gamma(3) + step(step, 1)"), sqrt(25.0));
        assert_eq!(expr!(|v: [f64; 2]| "sum(v) / len(v)")(v), (sum + len) / len);
        // Without a list, nothing is captured.
        let pi = 3.0;
        assert_eq!(expr!("pi * x")(pi), 3.0 * std::f64::consts::PI);
    }

    #[test]
    fn the_standard_pi_is_no_rival() {
        {
            use std::f64::consts::*;
            assert_eq!(calc!("2 * PI"), TAU);
            assert_eq!(expr!(|v: glam::DVec2| "PI * v")(glam::DVec2::X).x, PI);
        }
        {
            use std::f32::consts::PI;
            assert_eq!(calc!(-> f32 "PI"), PI);
            assert_eq!(expr!(|v: glam::Vec2| "PI * v")(glam::Vec2::X).x, PI);
        }
    }
}

#[test]
fn a_rival_is_seen_in_every_edition_and_its_absence_is_quiet() {
    let main = r#"#![forbid(warnings, unused, unused_results, unused_qualifications, unreachable_pub)]
        #![no_implicit_prelude]
        macro_rules! wrapped { ($text:literal) => { ::expr_macros::calc!($text) }; }
        #[::expr_macros::formula("step(x) + floor(PI) * e^0")]
        fn plain(x: f64) -> f64;
        fn main() { RIVAL ::std::print!("{}", wrapped!("floor(pi) + lerp(0, 2, 0.5)") + plain(1.0)); }"#;
    for edition in ["2015", "2018", "2021", "2024"] {
        let import = if edition == "2015" { "extern crate expr_macros;" } else { "" };
        let scratch = ScratchCrate::new(&format!("rivals{edition}"), edition, "");
        scratch.write("src/main.rs", main.replace("RIVAL", "") + import);
        assert_eq!(scratch.cargo(&["run"]).success(), "8");
        for (rival, words) in [
            ("let pi = 1.0; let _ = pi;", "imports cannot refer to local variables"),
            ("fn lerp() {} lerp();", "`lerp` is ambiguous"),
        ] {
            scratch.write("src/main.rs", main.replace("RIVAL", rival) + import);
            let errors = scratch.cargo(&["check"]).failure();
            assert!(errors.contains(words) && errors.contains("1 previous error"), "{errors}");
        }
    }
}

#[test]
fn a_let_may_have_the_name_of_the_function_that_it_calls() {
    let d1 = |s: f64, k: f64| s / k;
    assert_eq!(expr!(|s, k| "let d1 = d1(s, k); d1 * d1", d1 = d1)(6.0, 2.0), 9.0);
    assert_eq!(expr!(|c| "let gamma = gamma(c); 2 gamma", gamma = colour::gamma)(3.0), 18.0);
    assert_eq!(expr!(|x| "let max = max(x, max); 2 max", max = 3.0)(1.0), 6.0);
}

#[test]
fn a_capture_may_be_spelled_nearly_as_a_parameter() {
    const AREA: f64 = 2.0;
    let rates = 3.0;
    assert_eq!(expr!(|rate, area, _rated| "rate * rates * AREA")(5.0, 0.0, 0.0), 30.0);
}

#[test]
fn a_named_value_may_read_what_no_slope_is_taken_by() {
    struct Spring {
        x: f64,
        k: f64,
    }

    impl Spring {
        #[formula("c * self.x^2", c = self.k / 2.0, gradient = force, by(self.x))]
        fn energy(&self) -> f64;
    }

    #[formula("k * x + f(2)", k = Spring { x: s.x, k: a }.x * a, f = |x| x * a, gradient = slope, by(x))]
    fn line(x: f64, a: f64, s: &Spring) -> f64;

    let spring = Spring { x: 3.0, k: 4.0 };
    assert_eq!((spring.energy(), spring.force().1), (18.0, [12.0]));
    assert_eq!((line(1.0, 2.0, &spring), slope(1.0, 2.0, &spring).1), (10.0, [6.0]));
    assert_eq!(
        calc!(
            "g(t) = diff(t^2, t); k * g(1)",
            k = {
                let t = 3.0;
                t * t
            }
        ),
        18.0
    );
    // This `x` is not the closure's.
    let x = 2.0;
    assert_eq!(grad!(|x| "(x - x0)^2", x0 = x)(5.0), (9.0, [6.0]));
}

#[test]
fn a_fragment_of_a_wrapping_macro_is_one_operand() {
    macro_rules! wrapped {
        ($value:expr, $kind:ty, $statement:stmt) => {{
            #[formula("k", k = $value * 2.0)]
            fn function() -> f64;
            [
                function(),
                calc!("k", k = $value * 2.0),
                calc!(k + k - k, k = 12.0 - $value - 3.0),
                calc!("f(2)", f = |t| [t * $value][0]),
                calc!(
                    "k + 6",
                    k = {
                        $statement;
                        <$kind>::new().len()
                    }
                ),
                calc!("2 k", k = $value),
            ]
        }};
    }
    assert_eq!(wrapped!(1.0 + 2.0, Vec<u8>, let () = ()), [6.0; 6]);
}

#[test]
fn a_formula_may_stand_in_a_named_value() {
    let (a, b, p) = (2_u64, 3_u8, (1.0, 4));
    assert_eq!(calc!("a * p.0 * k", k = calc!("b * p.1 * j", j = calc!("a"))), 48.0);
}
