//! Public formulas that nobody here wrote. `EXPR_CORPORA` names their folder.

mod support;

use expr_core::{Expr, Parser};
use std::collections::BTreeMap;
use support::back_ends::{check_macros, eval, outputs, value};
use support::{Expanded, Row, assert_same_bits, rows};

static FEYNMAN: &[Expanded] = include!(concat!(env!("OUT_DIR"), "/feynman.rs"));
static EXPRTK: &[Expanded] = include!(concat!(env!("OUT_DIR"), "/exprtk.rs"));

fn read(file: &str) -> String {
    let folder = std::env::var("EXPR_CORPORA").expect("EXPR_CORPORA names the corpora's folder");
    std::fs::read_to_string(format!("{folder}/{file}")).unwrap()
}

fn corpus(name: &str, count: usize) -> Vec<Row> {
    let rows = rows(&read(&format!("{name}.tsv")));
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
        let built = &expanded.grad.unwrap()(&row.values)[1..];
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

#[test]
#[cfg_attr(not(corpora), ignore = "needs EXPR_CORPORA")]
fn check_agrees_with_parse_on_every_prefix() {
    let parser = Parser::new();
    for row in corpus("exprtk", 7530).iter().chain(&corpus("feynman", 100)) {
        for (end, _) in row.formula.char_indices().chain([(row.formula.len(), ' ')]) {
            support::invariants::check(&parser, &row.formula[..end]);
        }
    }
}

#[test]
#[cfg_attr(not(corpora), ignore = "needs EXPR_CORPORA")]
fn reaction_networks_and_their_jacobians() {
    for (model, entry_count) in
        [("multistate", 55), ("multisite2", 578), ("egfr_net", 8431), ("bcr", 31_369)]
    {
        let (table, mut point, mut exact) =
            (read(&format!("networks/{model}.tsv")), Vec::new(), BTreeMap::new());
        for fields in table.lines().map(|line| line.split('\t').collect::<Vec<_>>()) {
            let (index, number) = (
                |at: usize| fields[at].parse().unwrap_or(0),
                |at: usize| fields[at].parse::<f64>().unwrap(),
            );
            match fields[0] {
                "x" => point.push(number(3)),
                kind => {
                    _ = exact.insert(
                        (kind, index(1), if kind == "rate" { 0 } else { index(2) }),
                        (number(3), number(4)),
                    )
                }
            }
        }
        let names: Vec<String> = (0..point.len()).map(|i| format!("x{i}")).collect();
        let parser = Parser::new().parameters(&names);
        let rates = parser.parse_system(&read(&format!("networks/{model}.expr"))).unwrap();
        let (entries, pattern) = rates.sparse_jacobian(&names).unwrap();
        assert!(pattern.len() <= entry_count + names.len(), "{model}: {}", pattern.len());
        let found =
            outputs(&rates.join(&entries).unwrap(), &[point.clone(), point.clone()]).remove(0);
        let places = (0..names.len())
            .map(|i| ("rate", i, 0))
            .chain(pattern.iter().map(|&(i, j)| ("slope", i, j)));
        for (place, found) in places.zip(&found) {
            let (value, scale) = exact.remove(&place).unwrap_or((0.0, 0.0));
            assert!(
                (found - value).abs() <= 1e-12 * scale,
                "{model}, {place:?}: {found} for {value}"
            );
        }
        assert!(
            exact.values().all(|&(value, _)| value == 0.0),
            "{model} lacks {:?}",
            exact.first_key_value()
        );
        let printed = parser.parse_system(&entries.to_string()).unwrap();
        assert_eq!([eval(&rates, &point), eval(&printed, &point)].concat(), found);
    }
}

#[cfg(feature = "rules")]
#[test]
#[cfg_attr(not(corpora), ignore = "needs EXPR_CORPORA")]
fn the_common_expression_language_loaded_and_through_the_macro() {
    use expr_core::Rule;
    use serde_json::Value;
    static BUILT: &[Rule<Value, Value>] = include!(concat!(env!("OUT_DIR"), "/cel.rs"));
    let cases = read("cel.jsonl");
    assert_eq!([cases.lines().count(), BUILT.len()], [285; 2]);
    for (line, built) in cases.lines().zip(BUILT) {
        let case: Value = serde_json::from_str(line).unwrap();
        assert_eq!(built.to_string(), case["rule"]);
        let result = built.eval(&case["input"]);
        let loaded: Rule<Value, Value> = built.to_string().parse().unwrap();
        assert_eq!(loaded.eval(&case["input"]), result, "{line}");
        match result {
            Ok(Value::Number(found)) if found.is_f64() => {
                assert_eq!(found.as_f64(), case["value"].as_f64(), "{line}")
            }
            Ok(found) => assert_eq!(Some(&found), case.get("value"), "{line}"),
            Err(error) => assert_eq!(case["error"], true, "{error:#}"),
        }
    }
}
