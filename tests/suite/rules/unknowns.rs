//! An answer that is given without some keys holds whatever they are.

use super::both;
use crate::support::random_bits;
use crate::support::rule_reference::{BUILT, Writer};
use expr_core::{ErrorKind, Parser, Rule};
use expr_macros::{Fields, rule};
use serde_json::{Value, json};

static SEEDED: &[Rule<Value, bool>] = include!(concat!(env!("OUT_DIR"), "/blind_rules.rs"));

/// An input with every key that the rules read. `bits` picks the values.
fn full(bits: &mut impl Iterator<Item = u64>) -> Value {
    let mut pick = |values: Value| {
        values[(bits.next().unwrap() >> 8) as usize % values.as_array().unwrap().len()].clone()
    };
    let numbers = || {
        json!([0, 1, -2, 3, 9_007_199_254_740_993_u64, 0.0, -0.0, 0.5, -1.5, 1e308, 5e-324, null])
    };
    let (flags, texts) =
        (|| json!([true, false, true, false, null]), || json!(["", "a", "Ab ", null]));
    let items = [(); 2].map(|()| json!({"n": pick(numbers()), "ok": pick(flags())}));
    json!({
        "x": pick(numbers()), "y": pick(numbers()), "p": pick(flags()), "q": pick(flags()), "s": pick(texts()),
        "u": {"n": pick(numbers()), "name": pick(texts())}, "items": items,
        "v": pick(json!([[], [1], [0.5, 3], [1, null], null])),
    })
}

/// The same without about one key in four, at any depth.
fn sparse(value: &Value, bits: &mut impl Iterator<Item = u64>) -> Value {
    match value {
        Value::Array(elements) => elements.iter().map(|it| sparse(it, bits)).collect(),
        Value::Object(object) => {
            let kept = |(key, it): (&String, _)| {
                (bits.next().unwrap() >> 62 > 0).then(|| (key.clone(), sparse(it, bits)))
            };
            Value::Object(object.iter().filter_map(kept).collect())
        }
        _ => value.clone(),
    }
}

/// `given`, with each key that it lacks taken from `other`.
fn filled(given: &Value, other: &Value) -> Value {
    match (given, other) {
        (Value::Object(given), Value::Object(other)) => {
            let entry = |(key, it): (&String, &Value)| {
                (key.clone(), given.get(key).map_or(it.clone(), |own| filled(own, it)))
            };
            Value::Object(other.iter().map(entry).collect())
        }
        (Value::Array(given), _) => {
            given.iter().enumerate().map(|(at, it)| filled(it, &other[at])).collect()
        }
        _ => given.clone(),
    }
}

#[test]
fn filling_in_missing_keys_never_changes_an_answer() {
    let (bits, mut counts) = (&mut random_bits(3), [0; 3]);
    assert_eq!(SEEDED.len() as u64, BUILT);
    for seed in 0..1500 {
        let text = Writer::new(seed).blind("P", 3);
        let loaded: Rule<Value, bool> = text.parse().unwrap_or_else(|error| panic!("{error:#}"));
        let run = |input: &Value| {
            SEEDED.get(seed as usize).map_or_else(|| loaded.eval(input), |built| both(built, input))
        };
        for _ in 0..6 {
            let given = sparse(&full(bits), bits);
            let answer = match run(&given) {
                Ok(answer) => answer,
                Err(error) => {
                    counts[2] += usize::from(error.kind() == ErrorKind::MissingValue);
                    continue;
                }
            };
            for _ in 0..8 {
                let whole = filled(&given, &full(bits));
                let again = run(&whole);
                assert_ne!(again, Ok(!answer), "{text} on {given} and on {whole}");
                counts[usize::from(answer)] += usize::from(again.is_ok());
            }
        }
    }
    assert!(counts.iter().all(|&count| count > 3000), "{counts:?}");
}

#[test]
fn a_filter_over_sparse_logs_allocates_nothing_for_unknown() {
    let built =
        rule!(Value -> Option<bool>, "not (timing.ms < 800) and any(t == 'a' for t in tags)");
    let loaded: Rule<Value, Option<bool>> = built.to_string().parse().unwrap();
    for (event, expected) in [
        (json!({}), None),
        (json!({"timing": null, "tags": [null, "a"]}), None),
        (json!({"tags": []}), Some(false)),
    ] {
        let run =
            || assert_eq!([built.eval(&event), loaded.eval(&event)], [Ok(expected), Ok(expected)]);
        assert_eq!(allocation_counter::measure(run).count_total, 0);
    }
}

#[derive(Fields)]
struct Request {
    authorization: Option<String>,
    token: Option<String>,
    age: Option<u8>,
}

#[test]
fn none_is_null() {
    let request = Request { authorization: None, token: None, age: None };
    for built in
        [rule!(Request -> bool, "authorization == token"), rule!(Request -> bool, "not (age < 18)")]
    {
        assert_eq!(both(&built, &request).unwrap_err().kind(), ErrorKind::MissingValue);
    }
    assert_eq!(both(&rule!(Request -> bool, "token != 'a' and token == null"), &request), Ok(true));
    assert_eq!(both(&rule!(Request -> f64, "age * 2"), &request).unwrap_err().span(), Some(0..3));
}

#[test]
fn a_function_sees_what_is_absent_only_through_an_option() {
    let parser = Parser::new()
        .rule_function("is_bad", |text: &str| text == "bad")
        .rule_function("has_one", |list: Value| list[0] == 1)
        .rule_function("is_none", |text: Option<&str>| text.is_none())
        .rule_function("nothing", || None::<u8>)
        .function("twice", |x: f64| 2.0 * x);
    let run =
        |text| parser.parse_rule::<Value, Option<bool>>(text).unwrap().eval(&json!({"n": null}));
    for text in [
        "is_bad(x) != true",
        "is_bad(n) != true",
        "twice(n) != 1",
        "has_one([x])",
        "has_one([[x]])",
    ] {
        assert_eq!(run(text), Ok(None), "{text}");
    }
    for text in ["is_none(x) and is_none(n)", "nothing() != 1", "not has_one([n])"] {
        assert_eq!(run(text), Ok(Some(true)), "{text}");
    }
}
