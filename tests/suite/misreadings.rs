//! Text and values that are easy to get wrong without noticing.

use crate::support::back_ends::value;
use crate::support::{invariants, uniform};
use expr_core::{Expr, Parser, System};
use expr_macros::expr;

#[test]
fn broken_statements_get_clean_errors() {
    for text in
        ["let x := 1; x", "let x.", "let x' = 2; x", "let price$ = 2", "f(x := 1", "let", "x' ="]
    {
        (0..=text.len()).for_each(|end| invariants::infix(&text[..end]));
    }
}

#[test]
fn the_names_that_are_read_as_constants() {
    assert_eq!(Expr::parse("e^x + pi").unwrap().used_constants().collect::<Vec<_>>(), ["e", "pi"]);
}

/// Rounds the digits as text.
fn rounded(shortest: &str, decimals: usize) -> String {
    let (whole, fraction) = shortest.split_once('.').unwrap_or((shortest, ""));
    let padded = format!("{fraction:0<20}");
    let kept: u128 = format!("{whole}{}", &padded[..decimals]).parse().unwrap();
    format!("{}e-{decimals}", kept + u128::from(padded.as_bytes()[decimals] >= b'5'))
}

#[test]
fn rounding_follows_the_shortest_decimal() {
    let f = Expr::parse("round(x, n)").unwrap();
    let single = f.to_f32().unwrap();
    for (n, x) in uniform(5, 0.0, 2e5).take(6000).enumerate() {
        let (decimals, near_tie) = (n % 4, (x.floor() + 0.5) / 10_f64.powi(n as i32 % 4));
        for x in [x, near_tie, near_tie.next_down(), near_tie.next_up()] {
            assert_eq!(
                f.eval(&[-x, decimals as f64]),
                Ok(-rounded(&x.to_string(), decimals).parse::<f64>().unwrap()),
                "{x}"
            );
            let narrow = x as f32;
            assert_eq!(
                single.eval(&[narrow, decimals as f32]),
                Ok(rounded(&narrow.to_string(), decimals).parse().unwrap())
            );
        }
    }
    assert_eq!(
        allocation_counter::measure(|| assert_eq!(f.eval(&[1.005, 2.0]), Ok(1.01))).count_total,
        0
    );
}

#[test]
fn a_slope_is_right_or_nan() {
    let slope = value(
        &Expr::parse("cos(hypot(sqrt(x), y))").unwrap().derivative("x").unwrap(),
        &[0.0, 0.0],
    );
    assert!(slope == -0.5 || slope.is_nan(), "{slope}");
    let own_test = Expr::parse("∞ == abs(u) ? 0 : 3u").unwrap();
    assert_eq!(value(&own_test.derivative("u").unwrap(), &[1.0]), 3.0);
}

#[test]
fn single_precision_means_the_same_everywhere() {
    assert_eq!(expr!(|x: f32| "x^(0.5^-1)")(3.0), 9.0);
    let (f, mut out) = (Expr::parse("x^(0.1^-1)").unwrap().to_f32().unwrap(), [0.0; 64]);
    let xs: Vec<f32> = uniform(1, 0.5, 2.0).take(64).map(|x| x as f32).collect();
    f.eval_batch(&[&xs], &mut out).unwrap();
    assert!(xs.iter().zip(out).all(|(&x, found)| f.eval(&[x]) == Ok(found)));
    let norm = Expr::parse("norm([3x, 4x])").unwrap().to_f32().unwrap();
    for x in [1e20, 1e-23, 1.0] {
        assert!((norm.eval(&[x]).unwrap() / (5.0 * x) - 1.0).abs() < 1e-6, "{x}");
    }
    let range = System::parse("[x * k for k in 16777217..16777220]").unwrap();
    assert_eq!(range.to_f32().unwrap().outputs(), range.outputs());
}

#[cfg(feature = "complex")]
#[test]
fn complex_overflow_on_the_way_to_zero() {
    let at =
        |f: &expr_core::ComplexExpr, re| f.eval(&[expr_core::Complex64::new(re, 1.0)]).unwrap();
    let parse = |text: &str| Parser::new().parse_complex(text).unwrap();
    for (f, re) in [
        (parse("1/cosh(z)"), 800.0),
        (parse("1/(1 + exp(-z))"), -800.0),
        (parse("diff(tanh(z), z)"), 400.0),
    ] {
        assert_eq!((at(&f, re).re, at(&f, re).im), (0.0, 0.0), "{f}");
    }
    for text in ["asinh(z)", "(z + 1)^z"] {
        let slope = parse(text).derivative("z").unwrap();
        assert_eq!(at(&parse(&slope.to_string()), 0.5), at(&slope, 0.5), "{slope}");
    }
}

#[test]
fn hints_are_true() {
    let parser = Parser::new();
    let clash = Parser::new().postfix("k", 1000, |x| x * 1e3);
    for (parser, text, words) in [
        (&parser, "status in [1, 2]", "=="),
        (&parser, "p.0", "macro"),
        (&parser, "Self::K", "macro"),
        (&parser, "v.len()", "len(v)"),
        (&clash, "2 * k", "operator"),
    ] {
        let error = parser.parse(text).unwrap_err().to_string();
        assert!(error.contains(words), "{text}: {error}");
    }
}

#[cfg(feature = "editor")]
#[test]
fn the_editor_keeps_names_apart() {
    let latex = |text| Expr::parse(text).unwrap().to_latex();
    assert_ne!(latex("x1"), latex("x_1"));
    let text = "f(speed) = 2 * speed; spe";
    assert!(Parser::new().complete(text, text.len()).iter().all(|offer| offer.text() != "speed"));
}
