//! Derivatives: how they print, what has none, and gradients. The table's slopes are tested
//! beside it, and `values` runs the table of cases.

use crate::support::back_ends::value;
use crate::support::{assert_close, assert_same_bits, rows};
use expr_core::{ErrorKind, Expr, Parser};
use expr_macros::grad;

fn partials(f: &Expr, point: &[f64]) -> Vec<f64> {
    let mut partials = vec![f64::NAN; point.len()];
    let found = f.gradient().unwrap().eval(point, &mut partials).unwrap();
    assert_same_bits(found, f.eval(point).unwrap(), f);
    partials
}

#[test]
fn they_print_as_a_person_would_write_them() {
    let printed = |text| {
        let f = Parser::new().parameters(["x", "a", "b"]).parse(text).unwrap();
        f.derivative("x").unwrap().to_string()
    };
    let cases = [
        ("3 + 4 * x ^ 2", "8 * x"),
        ("a * x + b", "a"),
        ("a", "0"),
        ("x^3 - 2x^2 + x", "3 * x ^ 2 - 4 * x + 1"),
        ("x * x", "2 * x"),
        ("1 / x", "-1 / x ^ 2"),
        ("sin(2x)", "2 * cos(2 * x)"),
        ("cos(x)", "-sin(x)"),
        ("sqrt(exp(-x))", "-sqrt(exp(-x)) / 2"),
        ("x * sin(x)", "sin(x) + x * cos(x)"),
        ("exp(-x^2)", "-2 * x * exp(-x ^ 2)"),
        ("ln(x)", "1 / x"),
        ("sqrt(x)", "1 / (2 * sqrt(x))"),
        ("sqrt(x^2 + 1)", "x / sqrt(x ^ 2 + 1)"),
        ("pi * x^2", "2 * pi * x"),
        ("2^x", "ln(2) * 2 ^ x"),
        ("x^2 / 3", "2 * x / 3"),
        ("x * ln(x)", "ln(x) + 1"),
        ("a / x^2", "-2 * a / x ^ 3"),
        ("1 / (1 + x^2)", "-2 * x / (1 + x ^ 2) ^ 2"),
        ("x / (1 + x^2)", "1 / (1 + x ^ 2) - 2 * (x / (1 + x ^ 2)) ^ 2"),
        ("sin(x) / x", "cos(x) / x - sin(x) / x ^ 2"),
        (
            "1 / (1 + exp(-x))",
            "abs(1 + exp(-x)) == 1 / 0 ? 0 : exp(-x) / (1 + exp(-x)) / (1 + exp(-x))",
        ),
        ("exp(-(x / a)^2)", "-2 * x * exp(-(x / a) ^ 2) / a ^ 2"),
        ("a / x^3", "-3 * a / x ^ 4"),
        ("exp(-x / a)", "-exp(-x / a) / a"),
        ("b / (1 + a / x)", "1 / 0 == abs(1 + a / x) ? b / a : a * b / (x ^ 2 * (1 + a / x) ^ 2)"),
        ("hypot(x, a)^2", "2 * x"),
        ("a * x + x^2 - 3 * x * a", "2 * x - 2 * a"),
        ("(x^2 + x) * sin(x)", "(2 * x + 1) * sin(x) + (x ^ 2 + x) * cos(x)"),
        ("sin(x) * cos(x) * x", "x * cos(x) ^ 2 - x * sin(x) ^ 2 + sin(x) * cos(x)"),
        ("x > 0 ? x^2 : -x", "x > 0 ? 2 * x : -1"),
    ];
    cases.into_iter().for_each(|(text, expected)| assert_eq!(printed(text), expected));
}

#[test]
fn the_tenth_derivative_stays_small() {
    let mut f = Expr::parse("sin(x) * exp(x^2)").unwrap();
    for _ in 0..10 {
        f = f.derivative("x").unwrap();
    }
    let text = f.to_string();
    assert!(text.len() < 500, "{text}");
    // From mpmath.
    assert_close(value(&f, &[0.5]), 105147.05442491114, "the tenth derivative");
    assert_same_bits(value(&Expr::parse(&text).unwrap(), &[0.5]), value(&f, &[0.5]), "printed");
}

#[test]
fn shared_parts_print_as_bindings() {
    let text = "let a = sin(a * a + 1);".repeat(200).replacen("a * a", "x", 1) + "a";
    let printed = Expr::parse(&text).unwrap().derivative("x").unwrap().to_string();
    assert!(printed.starts_with("let t1 = ") && printed.len() < 5 * text.len(), "{printed}");
}

#[test]
fn what_has_no_derivative_is_an_error_at_that_call() {
    let parser = Parser::new().parameters(["x", "y"]).function("f", |x: f64| x);
    for (text, span) in [("1 + f(x)", 4..5), ("y + (2x)!", 8..9), ("y * digamma(x)", 4..11)] {
        let f = parser.parse(text).unwrap();
        for error in [f.derivative("x").unwrap_err(), f.gradient().unwrap_err()] {
            assert_eq!((error.kind(), error.span()), (ErrorKind::NoDerivative, Some(span.clone())));
        }
        assert!(f.derivative("y").is_ok());
    }
    let error = parser.parse("x").unwrap().derivative("z").unwrap_err();
    assert_eq!(error.kind(), ErrorKind::UnknownVariable);
}

#[test]
fn a_branch_not_taken_leaks_no_nan() {
    let f = Expr::parse("x > 0 ? sqrt(x) * ln(y) : x * y").unwrap();
    assert_eq!(partials(&f, &[-2.0, -3.0]), [-3.0, -2.0]);
    let built = grad!(|x, y| "x > 0 ? sqrt(x) * ln(y) : x * y");
    assert_eq!(built(-2.0, -3.0), (6.0, [-3.0, -2.0]));
    let shared = Expr::parse("let r = sqrt(x); (x > 0 ? r : 0) + (x > 1 ? r * r : x)").unwrap();
    assert_eq!(partials(&shared, &[-1.0]), [1.0]);
}

#[test]
fn arrays_have_a_partial_for_each_value() {
    let f = Parser::new().parameters(["v[3]", "i"]).parse("v[i] * v[0]").unwrap();
    assert_eq!(partials(&f, &[2.0, 3.0, 5.0, 2.0]), [5.0, 0.0, 2.0, 0.0]);
    assert_eq!(value(&f.derivative("v[2]").unwrap(), &[2.0, 3.0, 5.0, 2.0]), 2.0);
    let built = grad!(|v: [f64; 3], i| "v[i] * v[0]");
    assert_eq!(built([2.0, 3.0, 5.0], 2.0), (10.0, [5.0, 0.0, 2.0, 0.0]));
}

#[test]
fn grad_holds_captures_constant_and_keeps_f32() {
    let a = 3.0_f32;
    assert_eq!(grad!(|x: f32| "a * x^2 + f(a)", f = f32::abs)(2.0), (15.0_f32, [12.0_f32]));
    assert_eq!(grad!("y / x")(1.0, 2.0), (0.5, [0.5, -0.25]));
}

#[test]
fn a_gradient_checks_both_counts() {
    let gradient = Expr::parse("x * y").unwrap().gradient().unwrap();
    assert_eq!(gradient.eval(&[1.0], &mut [0.0; 2]).unwrap_err().kind(), ErrorKind::ValueCount);
    assert_eq!(gradient.eval(&[1.0; 2], &mut [0.0]).unwrap_err().kind(), ErrorKind::ValueCount);
}

#[test]
fn every_route_agrees_on_the_corners() {
    for row in rows(include_str!("../cases/corners.tsv")) {
        let inner = row
            .formula
            .strip_prefix("diff(")
            .and_then(|rest| rest.strip_suffix(')')?.rsplit_once(", "));
        let Some((text, by)) = inner else { continue };
        let f = Parser::new().parameters(&row.names).parse(text).unwrap();
        let partial =
            partials(&f, &row.values)[row.names.iter().position(|name| name == by).unwrap()];
        for found in [value(&f.derivative(by).unwrap(), &row.values), partial] {
            assert_close(found + 0.0, row.expected[0], &row.formula);
        }
    }
}

/// Up to where an input's own square would overflow.
#[test]
fn an_overflow_that_is_absorbed_leaves_a_finite_slope() {
    let steep =
        ["x^4", "x*x*x*x", "(x^2)^2", "y*x^2*x", "y/x^3", "x/(1/x)^2", "y/exp(x)", "cosh(x)"];
    let absorbing = ["1/(y+(U))", "y/(U)", "(1+(U))^-2", "exp(-abs(U))", "tanh(U)", "atan(U)"];
    for (inner, outer) in steep.into_iter().flat_map(|u| absorbing.map(|f| (u, f))) {
        let parse = |text: &str| Parser::new().parameters(["x", "y"]).parse(text).unwrap();
        let (u, f) = (parse(inner), parse(&outer.replace('U', inner)));
        let (slopes, gradient) = (["x", "y"].map(|by| f.derivative(by).unwrap()), f.gradient());
        let gradient = gradient.unwrap();
        let points =
            (-150..=150).flat_map(|n| [1.0, -1.0].map(|sign| [sign * 10_f64.powi(n), 1.5]));
        let overflowing: Vec<_> = points.filter(|at| u.eval(at).unwrap().is_infinite()).collect();
        assert!(!overflowing.is_empty(), "{inner}");
        for point in overflowing {
            let mut partials = [0.0; 2];
            assert!(gradient.eval(&point, &mut partials).unwrap().is_finite());
            let forward = slopes.each_ref().map(|slope| slope.eval(&point).unwrap());
            let is_flat = forward.iter().chain(&partials).all(|slope| slope.abs() < 1e-150);
            assert!(is_flat, "{f} at {point:?}: {forward:?}, {partials:?}");
        }
    }
}

#[test]
fn every_function_absorbs_or_passes_on_an_overflow() {
    let operators = ["U + y", "y - U", "U * y", "y / U", "U % y", "y % U", "U^-y", "y^U"];
    let arguments = ["U", "-U", "U, y", "y, U", "y, -U", "U, y, 2", "y, U, 2", "y, 2, U"];
    let calls = expr_core::__private::vocabulary()
        .0
        .flat_map(|name| arguments.map(|list| format!("{name}({list})")));
    let (parser, mut count) = (Parser::new().parameters(["x", "y"]), 0);
    for form in calls.chain(operators.map(String::from)) {
        for (steep, x) in [("exp(x)", 800.0), ("(x^5)", 1e70), ("(y / exp(-x))", 720.0)] {
            for outer in ["W", "1 / (2 + W)", "atan(W)", "sqrt(abs(W))", "(W)^2"] {
                let text = outer.replace('W', &form.replace('U', steep));
                // Not every function takes these arguments, has a slope, or stays finite.
                let Ok(f) = parser.parse(&text) else { continue };
                if f.gradient().is_err() || !f.eval(&[x, 0.5]).unwrap().is_finite() {
                    continue;
                }
                let forward =
                    ["x", "y"].map(|by| f.derivative(by).unwrap().eval(&[x, 0.5]).unwrap());
                let slopes = [&forward[..], &partials(&f, &[x, 0.5])].concat();
                for (slope, by) in slopes.into_iter().zip([[x, 0.0], [0.0, 1.0]].iter().cycle()) {
                    // At a corner or a step, the slope is that of one side.
                    let at = |step: f64| f.eval(&[x + step * by[0], 0.5 + step * by[1]]).unwrap();
                    let sides = [1e-7, -1e-7]
                        .map(|step| (at(2.0 * step) - at(step)) / step / (by[0] + by[1]));
                    // Rounding is flat, even to more digits than a float has.
                    let sides = if form.starts_with("round") { [0.0; 2] } else { sides };
                    let is_near = |side: f64| (slope - side).abs() <= 1e-4 * side.abs().max(1.0);
                    let is_smooth = (sides[0] - sides[1]).abs() < 1e-3;
                    assert!(
                        sides.into_iter().any(is_near) || !is_smooth && slope == 0.0,
                        "{text}: {slope}, not {sides:?}"
                    );
                }
                count += 1;
            }
        }
    }
    assert!(count > 1500, "{count}");
}

#[test]
fn saturating_curves_keep_their_slope_in_f32() {
    macro_rules! check {
        ($($text:literal => $exact:expr,)*) => {$(
            let (forward, exact): (_, fn(f64) -> f64) = (Expr::parse($text).unwrap().derivative("x").unwrap().to_f32().unwrap(), $exact);
            for x in (-400..400).map(|n| n as f32 / 2.0) {
                for found in [grad!(|x: f32| $text)(x).1[0], forward.eval(&[x]).unwrap()] {
                    let expected = exact(x.into());
                    assert!((f64::from(found) - expected).abs() <= 1e-4 * expected.abs() + 1e-36, "{} at {x}: {found:e}", $text);
                }
            }
        )*};
    }
    check! {
        "1 / (1 + exp(-x))" => |x| 0.25 / (x / 2.0).cosh().powi(2),
        "1 / (1 + 1 / exp(x))" => |x| 0.25 / (x / 2.0).cosh().powi(2),
        "exp(-(1e9 x) * (1e9 x) * (1e9 x) * (1e9 x))" => |_| 0.0,
        "sigmoid(2x)" => |x| 0.5 / x.cosh().powi(2),
        "1 / cosh(x)^2" => |x| -2.0 * x.tanh() / x.cosh().powi(2),
        "1 / (1 + (1000 x)^8)" => |x| -8e24 * x.powi(7) / (1.0 + 1e24 * x.powi(8)).powi(2),
    }
}

/// Both partials of a formula of `x` and `k` in `f32`, forward and in reverse.
fn single_slopes(text: &str) -> impl Fn(f32, f32) -> [[f32; 2]; 2] + use<> {
    let parser = Parser::new().parameters(["x", "k"]);
    let f = parser.parse(text).unwrap();
    let forward = ["x", "k"].map(|by| f.derivative(by).unwrap().to_f32().unwrap());
    let reverse = parser.parse_system(text).unwrap().jacobian(["x", "k"]).unwrap();
    let reverse = reverse.to_f32().unwrap();
    move |x, k| {
        let mut partials = [0.0; 2];
        reverse.eval(&[x, k], &mut partials).unwrap();
        [forward.each_ref().map(|slope| slope.eval(&[x, k]).unwrap()), partials]
    }
}

#[test]
fn a_hill_curve_has_its_slope_in_any_unit() {
    let spellings = [
        "x^N / (k^N + x^N)",
        "1 - k^N / (k^N + x^N)",
        "1 / (1 + (k / x)^N)",
        "1 / (1 + k^N / x^N)",
        "(x / k)^N / (1 + (x / k)^N)",
    ];
    for (spelling, n) in
        spellings.into_iter().flat_map(|f| [1.0, 2.0, 2.5, 3.0, 4.0].map(|n| (f, n)))
    {
        let text = spelling.replace('N', &f64::to_string(&n));
        let slopes = single_slopes(&text);
        for (k, ratio) in (-8..=8).flat_map(|unit| [0.25, 1.0, 2.0].map(|r| (10_f32.powi(unit), r)))
        {
            let power = f64::from(ratio).powf(n);
            let size = n * power / (1.0 + power).powi(2) / f64::from(k);
            for found in slopes(ratio * k, k) {
                let errors =
                    [f64::from(found[0] * ratio) / size - 1.0, f64::from(found[1]) / size + 1.0];
                assert!(
                    errors.iter().all(|error| error.abs() < 1e-4),
                    "{text} at {k:e}: {found:?}"
                );
            }
        }
    }
}

#[test]
fn raised_and_added_logistic_curves_keep_their_tail() {
    let added = "0.5 / (1 + exp(-x)) + 0.25 / (2 + exp(-x)) + 0.25 / (3 + exp(-x))";
    for text in ["(1 + exp(-x))^-k", "1 / (1 + exp(-x))^k", added] {
        for [found, _] in single_slopes(text)(-52.0, 1.0) {
            assert!((f64::from(found) / (-52_f64).exp() - 1.0).abs() < 1e-5, "{text}: {found:e}");
        }
    }
}

#[test]
fn a_tip_has_no_second_derivative_that_is_wrong() {
    let slopes = expr_core::System::parse("hypot(x, y)^2 + cos(hypot(x, y))")
        .unwrap()
        .jacobian(["x"])
        .unwrap();
    let mut curvature = [0.0];
    slopes.jacobian(["x"]).unwrap().eval(&[0.0, 0.0], &mut curvature).unwrap();
    assert!(curvature[0].is_nan() || curvature[0] == 1.0, "{curvature:?}");
}

#[test]
fn a_users_function_can_be_given_its_slopes() {
    let parser = Parser::new().function("grow", f64::exp).function("area", |w: f64, h: f64| w * h);
    let parser = parser.define("diff(grow(t), t) = grow(t); diff(area(w, h), w) = h");
    let f = parser.parse("area(grow(2x), y)").unwrap();
    let twice = f.derivative("x").unwrap().derivative("x").unwrap();
    assert_close(value(&twice, &[0.5, 3.0]), 12.0 * std::f64::consts::E, &twice);
    assert_eq!(f.derivative("y").unwrap_err().span(), Some(0..4));
    let own = parser.parse("diff(area(w, h), h) = w * k; k = 1; area(x, y)").unwrap();
    assert_eq!(partials(&own, &[2.0, 5.0]), [5.0, 2.0]);
    let ramp = |t: f64| t.max(0.0);
    assert_eq!(grad!(|x| "diff(ramp(t), t) = t > 0; ramp(x)^2", ramp = ramp)(3.0), (9.0, [6.0]));
}

#[test]
fn a_hidden_built_in_prints_by_its_full_name() {
    let parser = Parser::new().function("cos", |_: f64| 7.0);
    let slope = parser.parse("sin(x)").unwrap().derivative("x").unwrap();
    assert_eq!(slope.to_string(), "builtin.cos(x)");
    assert_eq!(parser.parse(&slope.to_string()).unwrap(), slope);
}
