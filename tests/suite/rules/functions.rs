//! The user's functions in rules.

use super::{Item, Order, order};
use expr_core::{ErrorKind, Parser, Rule};
use expr_macros::rule;
use serde_json::{Value, json};
use std::error::Error as _;
use std::num::ParseIntError;

fn number(text: &str) -> Result<u16, ParseIntError> {
    text.parse()
}

fn item(sku: &str, count: u32) -> Item {
    Item { sku: sku.into(), price: 1.0, count, taxed: true }
}

fn parser() -> Parser {
    Parser::new()
        .rule_function("number", number)
        .rule_function("item", item)
        .rule_function("or_none", |text: Option<&str>| text.unwrap_or("none").to_owned())
        .rule_function("words", |text: &str| text.split('-').map(String::from).collect::<Vec<_>>())
}

#[test]
fn a_fragment_of_a_wrapping_macro_is_one_operand() {
    macro_rules! doubled {
        ($value:expr) => {
            rule!(Order -> f64, "f()", f = || $value * 2.0)
        };
    }
    assert_eq!(doubled!(1.0 + 2.0).eval(&order()), Ok(6.0));
}

#[test]
fn arguments_results_and_null() {
    let built = rule!(Order -> Value,
        "['12'.number(), number(coupon), or_none(coupon), or_none(tier), items[0].sku.words(), item('x', n).count]",
        number = number,
        item = item,
        or_none = |text: Option<&str>| text.unwrap_or("none").to_owned(),
        words = |text: &str| text.split('-').map(String::from).collect::<Vec<_>>(),
    );
    for rule in [parser().parse_rule(&built.to_string()).unwrap(), built] {
        assert_eq!(rule.eval(&order()), Ok(json!([12, null, "none", "Gold", ["A", "1"], 4])));
    }
}

#[test]
fn a_failure_is_the_source_of_ours() {
    let built: Rule<Order, i64> = rule!(Order -> i64, "1 + number(country)", number = number);
    let error = built.eval(&order()).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::FunctionFailed, Some(4..10)));
    assert!(error.source().unwrap().is::<ParseIntError>());
    assert_eq!(
        parser().parse_rule::<Order, i64>(&built.to_string()).unwrap().eval(&order()),
        Err(error)
    );
}

#[test]
fn calls_are_checked() {
    let refusal =
        |text| parser().parse_rule::<Order, Value>(text).unwrap_err().message().to_owned();
    assert_eq!(refusal("number(total)"), "expected text, got a float");
    assert_eq!(refusal("number('1', 2)"), "`number` takes 1 argument, got 2");
    assert_eq!(refusal("item('x', 1).cuont"), "`Item` has no field `cuont`");
    let on_json = |input| {
        parser()
            .parse_rule::<Value, Value>("item('x', n)")
            .unwrap()
            .eval(&input)
            .unwrap_err()
            .kind()
    };
    assert_eq!(
        [json!({"n": "1"}), json!({"n": -1})].map(on_json),
        [ErrorKind::TypeMismatch, ErrorKind::Arithmetic]
    );
}
