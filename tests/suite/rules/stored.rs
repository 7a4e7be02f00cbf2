//! Storing a rule, and carrying one over from an earlier release.

use super::{Order, order};
use expr_core::{ErrorKind, Parser, Rule};
use expr_macros::rule;
use serde_json::{Value, json};
use std::collections::BTreeMap;

type Free = Rule<Order, bool>;

#[test]
fn a_rule_is_stored_as_its_text() {
    let rule: Free = rule!(Order -> bool, "total >= 50  # euros");
    assert_eq!(serde_json::to_string(&rule).unwrap(), r#""total >= 50  # euros""#);
    let again: Free = postcard::from_bytes(&postcard::to_allocvec(&rule).unwrap()).unwrap();
    assert_eq!(again.eval(&order()), Ok(true));
    assert_eq!(serde_norway::from_str::<Free>("false").unwrap().eval(&order()), Ok(false));
    let error =
        serde_norway::from_str::<BTreeMap<String, Free>>("free: totl > 5").unwrap_err().to_string();
    assert!(error.contains("free") && error.contains("did you mean `total`?"), "{error}");
}

#[test]
fn what_yaml_reads_as_no_text_is_to_be_quoted() {
    for unquoted in ["!banned", "!banned and n > 1", "[1, 2]", "{n: 1}", "", "null"] {
        let read = serde_norway::from_str::<BTreeMap<String, Rule<Value, Value>>>;
        let error = read(&format!("r: {unquoted}")).unwrap_err().to_string();
        assert!(error.starts_with("r: ") && error.contains("put it in quotes"), "{error}");
    }
}

#[test]
fn a_rule_that_needs_its_parser_is_not_stored() {
    let parser = Parser::new()
        .constant("limit", 10.0)
        .constant("total", 1.0)
        .vector("steps", [1.0, 2.0])
        .suffix("k", 1000.0)
        .define("is_large = n > 5")
        .alias("<>", "!=")
        .function("sin", |x: f64| x)
        .rule_function("len", |text: &str| text.len());
    let store = |text| serde_json::to_value(parser.parse_rule::<Value, bool>(text).unwrap());
    for text in
        ["n > limit", "n in steps", "n > 2k", "is_large", "n <> 1", "sin(n) > 0", "len(s) > 1"]
    {
        let error = store(text).expect_err(text).to_string();
        assert!(error.starts_with("cannot store") && error.contains(text), "{error}");
    }
    assert_eq!(store("let limit = 2; n > limit").unwrap(), "let limit = 2; n > limit");
    // The field wins over the constant.
    assert_eq!(
        serde_json::to_value(parser.parse_rule::<Order, bool>("total > 5").unwrap()).unwrap(),
        "total > 5"
    );

    let built: Free = rule!(Order -> bool, "len(country) > 1", len = |text: &str| text.len());
    assert!(serde_json::to_value(built).is_err());
    let declared = Parser::new().parameters(["e", "n"]);
    let stored = ["e > 1", "n > 1"]
        .map(|text| serde_json::to_value(declared.parse_rule::<Value, bool>(text).unwrap()).ok());
    assert_eq!(stored, [None, Some(json!("n > 1"))]);
}

/// The values are those that the last release gave.
#[test]
fn an_upgrade_says_what_a_rule_on_a_struct_meant() {
    for (stored, upgraded, value) in [
        ("2n + 3(n)(n)", "2 * n + 3 * (n) * (n)", json!(56)),
        ("{n + 1}! + 007", "builtin.factorial((n + 1)) + 7", json!(127.0)),
        ("floor(2pi + e)", "floor(2 * π + exp(1))", json!(9.0)),
        ("n > 2026-01-01", "n > 2026 - 1 - 1", json!(false)),
        ("2 xor(n, 1)", "2 * xor(n, 1)", json!(10)),
        ("n in 0...5", "n in 0..0.5", json!(false)),
        ("n + labels.x ?? 1 + 1", "(n + labels.x) ?? (1 + 1)", json!(2)),
        (r"'\d' + '\.'", r"'\\d' + '\\.'", json!(r"\d\.")),
        ("'D' in country", "contains(country, 'D')", json!(true)),
        ("'x' not in country + 'x'", "not contains(country + 'x', 'x')", json!(false)),
        ("n & 4 ? 'on' : 'off'", "n & 4 != 0 ? 'on' : 'off'", json!("on")),
        ("!n or total", "!(n != 0) or total != 0", json!(true)),
        (
            "sum(i.taxed for i in items if i.count)",
            "sum(int(i.taxed) for i in items if i.count != 0)",
            json!(1),
        ),
        ("sum([n > 1, n > 9])", "sum([int(it) for it in [n > 1, n > 9]])", json!(1)),
        ("(n > 1) * 2 + step(n)", "int(n > 1) * 2 + int(step(n))", json!(3)),
        ("items[0].taxed == 1", "int(items[0].taxed) == 1", json!(true)),
        ("f(a) = a * 2; f(n > 1) + f(0.25)", "f(a) = a * 2; f(int(n > 1)) + f(0.25)", json!(2.5)),
        ("int(a) = 7; int(1) + (n > 1)", "int(a) = 7; int(1) + builtin.int(n > 1)", json!(8)),
        ("total = 2; total ? total * n : 0", "total_ = 2; total_ != 0 ? total_ * n : 0", json!(8)),
        ("(tier ?? 'none') == 'none'", "(tier ?? ('none' + '')) == 'none'", json!(false)),
        ("total < 1/0", "total < 1/0.0", json!(true)),
        ("total > 50  # as it is", "total > 50  # as it is", json!(true)),
    ] {
        assert_eq!(Parser::new().upgrade_rule::<Order, Value>(stored).as_deref(), Ok(upgraded));
        let rule: Rule<Order, Value> = upgraded.parse().unwrap();
        assert_eq!(rule.eval(&order()), Ok(value), "{upgraded}");
    }
    assert_eq!(Parser::new().upgrade_rule::<Order, i64>("n > 1").unwrap(), "int(n > 1)");
    let typo = Parser::new().upgrade_rule::<Order, bool>("2n > 1 and tier == 'Glod'").unwrap_err();
    assert_eq!((typo.kind(), typo.span()), (ErrorKind::UnknownVariable, Some(19..25)));
}
