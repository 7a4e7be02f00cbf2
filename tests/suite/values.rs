//! Values that an optimiser or a declaration could change.

use crate::support::{assert_same_bits, uniform};
use expr_core::{Expr, Parser};
use expr_macros::expr;

/// The differences show about once in a thousand values, and only in release builds.
#[test]
fn the_optimiser_cannot_change_a_power() {
    macro_rules! check {
        ($($formula:literal),*) => {$(
            let parsed = Expr::parse($formula).unwrap();
            for x in uniform(1, 0.0, 20.0).take(20_000) {
                assert_same_bits(expr!($formula)(x), parsed.eval(&[x]).unwrap(), $formula);
            }
        )*};
    }
    check!("2^x", "4^x", "8^x", "0.5^x", "10^x", "x^0.5", "x^-0.5", "x^-1", "x^2", "x^20", "x^1.5");

    let (power, parsed) = (expr!("x^y"), Expr::parse("x^y").unwrap());
    for t in uniform(2, 0.0, 20.0).take(20_000) {
        assert_same_bits(power(2.0, t), parsed.eval(&[2.0, t]).unwrap(), "base 2");
        assert_same_bits(power(t, 0.5), parsed.eval(&[t, 0.5]).unwrap(), "exponent 0.5");
    }
}

#[test]
fn a_small_whole_power_is_one_chain_of_products() {
    for x in uniform(3, -3.0, 3.0).take(200) {
        let at = |text| Expr::parse(text).unwrap().eval(&[x]).unwrap();
        assert_same_bits(at("x^5"), x * ((x * x) * (x * x)), x);
        assert_same_bits(at("x^-3"), 1.0 / (x * (x * x)), x);
    }
}

/// Once it is inlined, the compiler may work a call out itself.
#[test]
fn literal_arguments_give_the_same_bits() {
    macro_rules! check {
        ($($formula:literal)*) => {$(
            let parsed = Expr::parse($formula).unwrap();
            let single = parsed.to_f32().unwrap();
            check!($formula, parsed, single: 0.05 0.13 0.29 0.41 0.57 0.66 0.83 0.97 1.523 2.71 7.9);
        )*};
        ($formula:literal, $double:ident, $single:ident: $($x:literal)*) => {$(
            assert_same_bits(expr!($formula)($x), $double.eval(&[$x]).unwrap(), $formula);
            assert_same_bits(expr!(|x: f32| $formula)($x).into(), $single.eval(&[$x]).unwrap().into(), $formula);
        )*};
    }
    check!("sqrt(x)" "cbrt(x)" "exp(x)" "exp2(x)" "expm1(x)" "ln(x)" "log2(x)");
    check!("log10(x)" "log1p(x)" "sin(x)" "cos(x)" "tan(x)" "asin(x)" "acos(x)");
    check!("atan(x)" "sinh(x)" "cosh(x)" "tanh(x)" "asinh(x)" "acosh(x)" "atanh(x)");
    check!("erf(x)" "erfc(x)" "gamma(x)" "lgamma(x)" "digamma(x)" "degrees(x)" "radians(x)");
    check!("sigmoid(x)" "cot(x)");
    check!("2^x" "10^x" "3^x" "x^1.7" "x^x" "log(x, 3)" "log(x, 2)" "hypot(x, 0.3)" "atan2(x, 0.3)");
    check!("x * tanh(0.05) * sinh(0.13) * exp2(0.29) * tan(0.41) * 0.57^0.66 * log10(0.83)");
}

#[test]
fn a_users_function_replaces_a_built_in_in_any_case() {
    let degrees = |x: f64| x.to_radians().sin();
    for declared in ["sin", "SIN", "Sin"] {
        let f =
            Parser::new().function(declared, degrees).parse("sin(90) + SIN(90) + sIn(90)").unwrap();
        assert_eq!(f.eval(&[]), Ok(3.0));
    }
    assert_eq!(expr!("sin(90) + SIN(90)", sin = degrees)(), 2.0);
    assert_eq!(expr!("SIN(90)", sin = degrees)(), 1.0);
}
