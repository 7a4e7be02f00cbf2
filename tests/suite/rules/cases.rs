//! The tables of rules on JSON: `rule <TAB> input <TAB> value`, or `error: …` or `refused: …`.

use super::both;
use crate::support::{assert_same_bits, rows};
use expr_core::{Error, ErrorKind, Expr, Parser, Rule, RuleResult};
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::fmt::{Debug, Display};

const CONDITIONS: &str = include_str!("../../cases/conditions.tsv");

fn fields(line: &str) -> (&str, Value, &str) {
    let [text, input, expected] = line.split('\t').collect::<Vec<_>>()[..] else {
        panic!("{line}")
    };
    (text, serde_json::from_str(input).unwrap(), expected)
}

fn check_table<R: RuleResult + Debug + Display + PartialEq>(table: &str, built: &[Rule<Value, R>]) {
    let (mut built, mut faults) = (built.iter(), Vec::new());
    for (text, input, expected) in table.lines().map(fields) {
        let found = if expected.starts_with("refused: ") {
            let error = text.parse::<Rule<Value, R>>().expect_err(text);
            let found = Parser::new().check_rule::<Value, R>(text);
            assert!(
                found.iter().any(|it| it.to_string() == error.to_string()),
                "{text}: {found:?}"
            );
            format!("refused: {error}")
        } else {
            let result = both(built.next().unwrap(), &input);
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
fn each_row_built_and_loaded() {
    static BUILT: &[Rule<Value, Value>] = include!(concat!(env!("OUT_DIR"), "/rules.rs"));
    check_table(include_str!("../../cases/rules.tsv"), BUILT);
}

#[test]
fn each_condition_built_and_loaded() {
    static BUILT: &[Rule<Value, bool>] = include!(concat!(env!("OUT_DIR"), "/conditions.rs"));
    check_table(CONDITIONS, BUILT);
}

#[test]
fn a_fix_removes_its_error() {
    let mut applied = 0;
    for (text, input, _) in CONDITIONS.lines().map(fields) {
        let run = |text: &str| text.parse::<Rule<Value, bool>>()?.eval(&input);
        let Err::<_, Error>(error) = run(text) else { continue };
        for fixed in error.fixes().iter().map(|fix| fix.apply(text)) {
            // Another key may be missing too, and a text in place of a number may not compare.
            if let Err(next) = run(&fixed) {
                assert_ne!(next.message(), error.message(), "{fixed}");
                let kinds = [ErrorKind::MissingValue, ErrorKind::TypeMismatch];
                assert!(kinds.contains(&next.kind()), "{fixed}: {next}");
            }
            applied += 1;
        }
    }
    assert!(applied > 100, "{applied}");
}

#[test]
fn a_missing_value_is_shown_with_both_fixes() {
    let text = "user.active and not (user.age < 18)";
    let rule: Rule<Value, bool> = text.parse().unwrap();
    let error = rule.eval(&json!({"user": {"active": true}})).unwrap_err();
    assert_eq!((error.kind(), &text[error.span().unwrap()]), (ErrorKind::MissingValue, "user.age"));
    assert_eq!(
        Vec::from_iter(error.fixes().iter().map(|fix| fix.apply(text))),
        [
            "user.active and not ((user.age ?? 0) < 18)",
            "user.active and has(user.age) and not (user.age < 18)"
        ]
    );
}

#[test]
fn a_definition_shows_its_own_missing_value() {
    let parser = Parser::new().define("is_minor = age < 18");
    let rule = parser.parse_rule::<Value, bool>("not is_minor").unwrap();
    let error = rule.eval(&json!({})).unwrap_err();
    assert_eq!((error.origin(), error.span()), (Some("Parser::define"), Some(11..14)));
}

#[test]
fn an_empty_rule_is_called_a_rule() {
    let error = " # to do".parse::<Rule<Value, bool>>().unwrap_err();
    assert_eq!((error.kind(), error.message()), (ErrorKind::Empty, "the rule is empty"));
}

/// The upgrade spells out what a formula may leave unsaid, such as a product or a bool as a number.
#[test]
fn a_rule_of_floats_has_the_bits_of_the_formula() {
    type Floats = BTreeMap<String, f64>;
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
        let text = Parser::new().upgrade_rule::<Floats, f64>(&row.formula);
        let rule: Rule<Floats, f64> =
            text.unwrap_or_else(|error| panic!("{error:#}")).parse().unwrap();
        for scale in [1.0, -0.37, 11.3] {
            let point: Vec<f64> = row.values.iter().map(|value| value * scale).collect();
            let input = row.names.iter().cloned().zip(point.iter().copied()).collect();
            match rule.eval(&input) {
                Ok(found) => {
                    assert_same_bits(found, row.parse().eval(&point).unwrap(), &rule);
                    compared += 1;
                }
                Err(error) => assert_eq!(error.message(), "cannot compare NaN", "{rule}"),
            }
        }
    }
    assert!(compared > 3 * 80, "{compared}");
}

#[test]
fn a_power_by_a_counter_has_the_bits_of_the_formula() {
    type Floats = BTreeMap<&'static str, f64>;
    for built in [
        expr_macros::rule!(Floats -> f64, "sum(x^k for k in 1..=5)"),
        expr_macros::rule!(Floats -> f64, "prod(k^x + x^(k / 2) - x^-k for k in 1..4)"),
        expr_macros::rule!(Floats -> f64, "p(n) = x^n; sum(sum(p(j + k) for j in 0..k) for k in 1..5)"),
        expr_macros::rule!(Floats -> f64, "x^sum(k for k in 1..4)"),
    ] {
        let formula = Expr::parse(&built.to_string()).unwrap();
        for x in (1..200).map(|n| f64::from(n) * 0.0137) {
            let found = both(&built, &[("x", x)].into()).unwrap();
            assert_same_bits(found, formula.eval(&[x]).unwrap(), &built);
        }
    }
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

#[test]
fn a_parser_s_definitions_keep_the_grammar_of_its_formulas() {
    let parser = Parser::new().define("round_trip(r) = 2pi * r * 3!");
    let rule = parser.parse_rule::<Value, f64>("round_trip(r)").unwrap();
    assert_eq!(rule.eval(&json!({"r": 1})), parser.parse("round_trip(1)").unwrap().eval(&[]));
}
