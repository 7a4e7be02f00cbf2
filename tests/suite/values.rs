//! What formulas evaluate to, on every back end.

use crate::support::back_ends::{check_macros, value};
use crate::support::{Expanded, assert_close, assert_same_bits, rows, uniform};
use expr_core::Expr;
use expr_macros::expr;

fn check_table(table: &str, expansions: &[Expanded]) {
    let rows = rows(table);
    assert_eq!(expansions.len(), rows.len());
    for (row, expanded) in rows.iter().zip(expansions) {
        assert_close(value(&row.parse(), &row.values), row.expected[0], &row.formula);
        check_macros(expanded, row);
    }
}

#[test]
fn values() {
    static EXPANDED: &[Expanded] = include!(concat!(env!("OUT_DIR"), "/values.rs"));
    check_table(include_str!("../cases/values.tsv"), EXPANDED);
}

#[test]
fn derivatives() {
    static EXPANDED: &[Expanded] = include!(concat!(env!("OUT_DIR"), "/derivatives.rs"));
    check_table(include_str!("../cases/derivatives.tsv"), EXPANDED);
}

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
