//! Values and slopes near the ends of the floats' range, and at ties.

use crate::support::assert_close;
use crate::support::back_ends::value;
use expr_core::{ErrorKind, Expr, Parser};

#[test]
fn a_tie_has_the_mean_of_both_slopes() {
    for name in ["min", "max", "fmin", "fmax"] {
        let (f, mut slopes) = (Expr::parse(&format!("{name}(3x, y)")).unwrap(), [0.0; 2]);
        f.gradient().unwrap().eval(&[1.0, 3.0], &mut slopes).unwrap();
        assert_eq!(slopes, [1.5, 0.5], "{name}");
        assert_eq!(["x", "y"].map(|by| value(&f.derivative(by).unwrap(), &[1.0, 3.0])), slopes);
    }
}

#[test]
fn a_norm_has_its_slopes_at_any_size() {
    for size in [1e-300, 1e-200, 1.0, 1e200, 1e300] {
        for (point, expected) in
            [([3.0, 0.0, 4.0], [0.6, 0.0, 0.8]), ([0.0, 0.0, -2.0], [0.0, 0.0, -1.0])]
        {
            for (text, factor) in [
                ("norm([x, y, z])", 1.0),
                ("ln(norm([x, y, z]))", 1.0 / (size * f64::hypot(point[0], point[2]))),
            ] {
                let (f, point, mut slopes) =
                    (Expr::parse(text).unwrap(), point.map(|it| it * size), [0.0; 3]);
                f.gradient().unwrap().eval(&point, &mut slopes).unwrap();
                for (at, by) in ["x", "y", "z"].into_iter().enumerate() {
                    assert_close(
                        slopes[at],
                        expected[at] * factor,
                        format_args!("{text} at {point:?}"),
                    );
                    assert_close(
                        value(&f.derivative(by).unwrap(), &point),
                        expected[at] * factor,
                        format_args!("{text} by {by} at {point:?}"),
                    );
                }
            }
        }
    }
}

fn table(name: &str, width: f64, height: f64) -> String {
    let list = |numbers: [f64; 4], unit: f64| format!("{:?}", numbers.map(|it| it * unit));
    format!(
        "{name}(x, {}, {})",
        list([-3.0, -2.0, 2.0, 3.0], width),
        list([-3.0, -2.5, 3.0, 1.0], height)
    )
}

#[test]
fn a_table_is_the_same_in_any_unit() {
    for name in ["interp", "pchip"] {
        let plain = Expr::parse(&table(name, 1.0, 1.0)).unwrap();
        let points = [-3.1, -3.0, -2.5, -2.0, 1.9, 2.0, 2.5, 3.0];
        for (units, is_single) in
            [([1e-300, 1e-120, 1.0, 1e120, 5e307], false), ([1e-36, 1e-16, 1.0, 1e16, 1e38], true)]
        {
            for (width, height) in
                units.into_iter().flat_map(|width| units.map(|height| (width, height)))
            {
                let text = table(name, width, height);
                let f = Expr::parse(&text).unwrap();
                for x in points {
                    let (found, tolerance) = match is_single {
                        true => {
                            (f.to_f32().unwrap().eval(&[(x * width) as f32]).unwrap().into(), 1e-5)
                        }
                        false => (f.eval(&[x * width]).unwrap(), 1e-13),
                    };
                    assert!(
                        (found / height - plain.eval(&[x]).unwrap()).abs() < tolerance,
                        "{text} at {x}: {found}"
                    );
                    #[cfg(feature = "rules")]
                    if !is_single {
                        let rule: expr_core::Rule<std::collections::BTreeMap<&str, f64>, f64> =
                            text.parse().unwrap();
                        crate::support::assert_same_bits(
                            rule.eval(&[("x", x * width)].into()).unwrap(),
                            found,
                            &text,
                        );
                    }
                }
            }
        }
    }
}

#[test]
fn knots_that_are_not_constants_must_rise() {
    let parser = Parser::new().parameters(["x", "a", "b", "c", "xs[3]"]);
    for (knots, x, rises) in [
        ([1.0, 2.0, 3.0], 2.5, true),
        ([1.0, 2.0, 3.0], 9.0, true),
        ([3.0, 2.0, 1.0], 2.5, false),
        ([2.0, 2.0, 2.0], 2.0, false),
        ([2.0, 1.0, 3.0], 0.0, false),
        ([1.0, 4.0, 3.0], 9.0, false),
        ([1.0, f64::NAN, 3.0], 2.0, false),
    ] {
        let point = [&[x][..], &knots, &knots].concat();
        for form in [
            "interp(x, #, [1, 2, 3])",
            "lookup(x, #, [1, 2, 3])",
            "interp2(0, x, [0, 1], #, [1, 2, 3, 4, 5, 6])",
            "diff(interp(x, #, [1, 2, 3]), x)",
        ] {
            for list in ["[a, b, c]", "xs"] {
                let text = form.replace('#', list);
                assert_eq!(
                    value(&parser.parse(&text).unwrap(), &point).is_finite(),
                    rises,
                    "{text} at {point:?}"
                );
            }
        }
        let on_slice = expr_macros::expr!(|x, xs: &[f64]| "interp(x, xs, [1, 2, 3])");
        assert_eq!(on_slice(x, &knots).is_finite(), rises);
        #[cfg(feature = "rules")]
        for name in ["interp", "lookup", "pchip"] {
            let rule: expr_core::Rule<std::collections::BTreeMap<&str, [f64; 3]>, f64> =
                format!("{name}({x}, xs, [1, 2, 3])").parse().unwrap();
            assert_eq!(rule.eval(&[("xs", knots)].into()).unwrap().is_finite(), rises, "{name}");
        }
    }
}

#[test]
fn single_precision_refuses_what_it_would_lose() {
    let parser =
        Parser::new().constant("h", 6.6e-54).constant("far", 1e50).vector("v", [1.0, 1e-60]);
    let formulas = ["1e-50 * x", "x == 16777217", "h * x", "far * x", "v[1] * x"]
        .map(|text| parser.parse(text));
    for f in formulas.into_iter().chain([parser.parse_postfix("1e-50 x *")]) {
        assert_eq!(f.unwrap().to_f32().unwrap_err().kind(), ErrorKind::InvalidNumber);
    }
    assert_eq!(
        parser.parse("1e-40 * x + 16777217.0").unwrap().to_f32().unwrap().eval(&[0.0]),
        Ok(16777216.0)
    );
}

#[cfg(feature = "complex")]
#[test]
fn complex_slopes_over_a_divisor_that_overflows() {
    use expr_core::Complex64;

    for re in [400.0, 800.0] {
        for (text, slope, z) in [
            ("tanh(z)/z", "-1/z^2", Complex64::new(re, 1.0)),
            ("tan(z)/z", "-i/z^2", Complex64::new(1.0, re)),
            ("z/cosh(z)", "2 * (1 - z) * exp(-z)", Complex64::new(re, 1.0)),
            ("1/sin(z)", "2 * exp(i * z)", Complex64::new(1.0, re)),
            ("1/(1 + exp(-z))", "exp(z)", Complex64::new(-re, 1.0)),
        ] {
            let [found, expected] = [&format!("diff({text}, z)"), slope]
                .map(|text| Parser::new().parse_complex(text).unwrap().eval(&[z]).unwrap());
            assert!((found - expected).norm() <= 1e-12 * expected.norm(), "{text} at {z}: {found}");
        }
    }
}
