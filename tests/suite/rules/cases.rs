//! The table of rules on JSON: `rule <TAB> input <TAB> value`, or `error: …` or `refused: …`.

use super::both;
use crate::support::{assert_same_bits, rows};
use expr_core::{Parser, Rule};
use serde_json::{Value, json};
use std::collections::BTreeMap;

static BUILT: &[Rule<Value, Value>] = include!(concat!(env!("OUT_DIR"), "/rules.rs"));

#[test]
fn each_row_built_and_loaded() {
    let (mut built, mut faults) = (BUILT.iter(), Vec::new());
    for line in include_str!("../../cases/rules.tsv").lines() {
        let [text, input, expected] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let found = if expected.starts_with("refused: ") {
            let error = text.parse::<Rule<Value, Value>>().expect_err(text);
            assert_eq!(
                Parser::new().check_rule::<Value, Value>(text).first().map(|it| it.kind()),
                Some(error.kind()),
                "{text}"
            );
            format!("refused: {error}")
        } else {
            let result = both(built.next().unwrap(), &serde_json::from_str(input).unwrap());
            result.map_or_else(|error| format!("error: {error}"), |value| value.to_string())
        };
        let is_right = match (serde_json::from_str::<Value>(expected), expected.split_once(": ")) {
            (Ok(value), _) => found == *value.to_string(),
            (_, Some((when, words))) => {
                found.starts_with(when) && found.contains(words) && found.contains(" at column ")
            }
            _ => false,
        };
        faults.extend((!is_right).then(|| format!("{text}: {found}, not {expected}")));
    }
    assert!(faults.is_empty() && built.next().is_none(), "{}", faults.join("\n"));
}

#[test]
fn a_rule_of_floats_has_the_bits_of_the_formula() {
    let tables = [include_str!("../../cases/values.tsv"), include_str!("../../cases/tables.tsv")];
    let mut compared = 0;
    for row in tables
        .into_iter()
        .flat_map(rows)
        .filter(|row| !row.values.is_empty() && row.expected.len() == 1)
    {
        // A rule has no derivatives, primes or arithmetic on lists.
        // Its keys are not normalised, and `e` is the constant.
        let is_formula_only = ["diff(", "'", "t, t^2"].iter().any(|it| row.formula.contains(it));
        let is_key = |name: &String| name != "e" && name.is_ascii() && row.formula.contains(name);
        if is_formula_only || !row.names.iter().all(is_key) {
            continue;
        }
        let rule: Rule<BTreeMap<String, f64>, f64> =
            row.formula.parse().unwrap_or_else(|error| panic!("{error:#}"));
        for scale in [1.0, -0.37, 11.3] {
            let point: Vec<f64> = row.values.iter().map(|value| value * scale).collect();
            let input = row.names.iter().cloned().zip(point.iter().copied()).collect();
            assert_same_bits(
                rule.eval(&input).unwrap(),
                row.parse().eval(&point).unwrap(),
                &row.formula,
            );
        }
        compared += 1;
    }
    assert!(compared > 80, "{compared}");
}

#[test]
fn a_parser_lends_its_definitions_constants_and_spellings() {
    let parser = Parser::new()
        .define("is_large(n) = n >= limit; greeting = 'hi ' + name")
        .constant("limit", 10.0)
        .vector("steps", [1.0, 2.0])
        .suffix("Ki", 1024.0)
        .alias("<>", "!=")
        .alias("length", "len")
        .function("twice", |x: f64| 2.0 * x);
    let rule = parser
        .parse_rule::<Value, Value>(
            "[is_large(n), greeting, 2Ki, n <> 1, name.length(), n.twice(), steps[1]]",
        )
        .unwrap();
    assert_eq!(
        rule.eval(&json!({"n": 12, "name": "Bo"})),
        Ok(json!([true, "hi Bo", 2048, true, 2, 24.0, 2.0]))
    );
}

#[cfg(feature = "serde")]
#[test]
fn a_rule_is_stored_as_its_text() {
    type Free = Rule<super::Order, bool>;
    let rule: Free = expr_macros::rule!(super::Order -> bool, "total >= 50  # euros");
    assert_eq!(serde_json::to_string(&rule).unwrap(), r#""total >= 50  # euros""#);
    let again: Free = postcard::from_bytes(&postcard::to_allocvec(&rule).unwrap()).unwrap();
    assert_eq!(again.eval(&super::order()), Ok(true));
    assert_eq!(serde_norway::from_str::<Free>("false").unwrap().eval(&super::order()), Ok(false));
    let error =
        serde_norway::from_str::<BTreeMap<String, Free>>("free: totl > 5").unwrap_err().to_string();
    assert!(error.contains("free") && error.contains("did you mean `total`?"), "{error}");
}
