//! Public formulas that nobody here wrote. `EXPR_CORPORA` names their folder.

mod support;

use expr_core::{Expr, Parser};
use support::back_ends::{check_macros, value};
use support::{Expanded, Row, assert_same_bits, rows};

static FEYNMAN: &[Expanded] = include!(concat!(env!("OUT_DIR"), "/feynman.rs"));
static EXPRTK: &[Expanded] = include!(concat!(env!("OUT_DIR"), "/exprtk.rs"));

fn corpus(name: &str, count: usize) -> Vec<Row> {
    let folder = std::env::var("EXPR_CORPORA").expect("EXPR_CORPORA names the corpora's folder");
    let rows = rows(&std::fs::read_to_string(format!("{folder}/{name}.tsv")).unwrap());
    assert_eq!(rows.len(), count);
    rows
}

/// ExprTk's own tolerance.
#[track_caller]
fn assert_near(found: f64, expected: f64, formula: &str) {
    let tolerance = 1e-10 * found.abs().max(expected.abs()).max(1.0);
    let is_near = found.is_finite() && (found - expected).abs() <= tolerance;
    assert!(is_near, "{formula}: found {found}, expected {expected}");
}

fn check_at_run_time(rows: &[Row]) {
    for row in rows {
        let expr = row.parse();
        let found = value(&expr, &row.values);
        assert_near(found, row.expected[0], &row.formula);

        let parser = Parser::new().parameters(&row.names);
        let postfix = parser.to_postfix(&row.formula).unwrap().to_string();
        for again in [parser.parse(&expr.to_string()), parser.parse_postfix(&postfix)] {
            assert_same_bits(again.unwrap().eval(&row.values).unwrap(), found, &row.formula);
        }
    }
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs EXPR_CORPORA")]
fn exprtk_on_every_back_end() {
    check_at_run_time(&corpus("exprtk", 7530));
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs EXPR_CORPORA")]
fn feynman_on_every_back_end() {
    check_at_run_time(&corpus("feynman", 100));
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs EXPR_CORPORA")]
fn exprtk_through_the_macro() {
    let rows = corpus("exprtk", 7530);
    assert!(EXPRTK.len() >= 1000);
    EXPRTK.iter().for_each(|expanded| check_macros(expanded, &rows[expanded.row]));
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs EXPR_CORPORA")]
fn feynman_through_the_macros() {
    let rows = corpus("feynman", 100);
    assert_eq!(FEYNMAN.len(), rows.len());
    FEYNMAN.iter().for_each(|expanded| check_macros(expanded, &rows[expanded.row]));
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs EXPR_CORPORA")]
fn feynman_gradients_by_every_route() {
    for (row, expanded) in corpus("feynman-gradients", 100).iter().zip(FEYNMAN) {
        let (expr, parser) = (row.parse(), Parser::new().parameters(&row.names));
        let mut partials = vec![0.0; row.names.len()];
        expr.gradient().unwrap().eval(&row.values, &mut partials).unwrap();
        let (_, built) = expanded.grad.unwrap()(&row.values);
        for (i, name) in row.names.iter().enumerate() {
            let at = |expr: &Expr| value(expr, &row.values);
            let derivative = expr.derivative(name).unwrap();
            let diff = parser.parse(&format!("diff({}, {name})", row.formula)).unwrap();
            for found in [partials[i], built[i], at(&diff)] {
                assert_near(found, row.expected[i], &format!("{} by {name}", row.formula));
            }
            let printed = parser.parse(&derivative.to_string()).unwrap();
            assert_same_bits(at(&derivative), at(&diff), &derivative);
            assert_same_bits(at(&printed), at(&diff), &derivative);
        }
    }
}
