//! What a release stored opens with the same meaning. The fixture was written by that release, and
//! is never changed: a later format gets a file of its own.

use crate::support::{assert_close, assert_same_bits};
use expr_core::{Expr, Parser};

/// Text that is accepted needs no change.
fn upgraded(stored: &str) -> String {
    let text = Parser::new().upgrade(stored).unwrap_or_else(|error| panic!("{stored}: {error:#}"));
    assert!(text == stored || expr_core::System::parse(stored).is_err(), "{stored}");
    text
}

#[test]
fn format_1() {
    let lines = include_str!("../released/format-1.jsonl").lines();
    assert!(lines.clone().count() > 300);
    for line in lines {
        let row: serde_json::Value = serde_json::from_str(line).unwrap();
        let field = |name: &str| row[name].as_str().unwrap();
        let bindings = field("at").split_whitespace().map(|pair| pair.split_once('=').unwrap());
        let (names, point): (Vec<_>, Vec<f64>) =
            bindings.map(|(name, value)| (name, value.parse::<f64>().unwrap())).unzip();
        let [text, infix] = [field("stored"), field("infix")].map(upgraded);
        let stored = Expr::parse(&text).unwrap();
        assert_eq!(stored.to_string(), infix);
        assert_eq!(
            Parser::new().to_postfix(field("stored")).unwrap().to_string(),
            field("postfix")
        );
        // The last bits of a function's value differ between platforms.
        let value = stored.eval(&point).unwrap();
        assert_close(value, field("value").parse().unwrap(), line);
        let readings = [
            Expr::parse(&infix).unwrap(),
            Parser::new().parse_postfix(field("postfix")).unwrap(),
            #[cfg(feature = "serde")]
            serde_json::from_value(text.into()).unwrap(),
        ];
        for read in readings {
            assert_eq!(read.variables(), names, "{line}");
            assert_same_bits(read.eval(&point).unwrap(), value, line);
        }
    }
}

#[test]
fn a_users_function_keeps_its_bare_name_in_postfix() {
    let parser = Parser::new().function("step", |x: f64| 5.0 * x);
    assert_eq!(parser.parse_postfix("2 step").unwrap().eval(&[]), Ok(10.0));
}

/// Definitions, vectors and systems, as the second release wrote them.
#[test]
fn format_1_with_statements() {
    let lines = include_str!("../released/format-1-systems.jsonl").lines();
    assert!(lines.clone().count() > 50);
    for line in lines {
        let row: serde_json::Value = serde_json::from_str(line).unwrap();
        let field = |name: &str| row[name].as_str().unwrap();
        let [text, infix] = [field("stored"), field("infix")].map(upgraded);
        let readings = [
            expr_core::System::parse(&text).unwrap(),
            expr_core::System::parse(&infix).unwrap(),
            Parser::new().parse_postfix_system(field("postfix")).unwrap(),
            #[cfg(feature = "serde")]
            serde_json::from_value(text.clone().into()).unwrap(),
            #[cfg(feature = "serde")]
            (*serde_json::from_value::<expr_core::Stored<Plain, expr_core::System>>(
                text.clone().into(),
            )
            .unwrap())
            .clone(),
        ];
        assert_eq!(readings[0].to_string(), infix);
        for read in readings {
            assert_eq!(
                (read.variables().join(" "), read.outputs().join(" ")),
                (field("variables").into(), field("outputs").into())
            );
            let point: Vec<f64> = (0..read.variables().len()).map(|at| 0.75 + at as f64).collect();
            for (found, expected) in crate::support::back_ends::eval(&read, &point)
                .into_iter()
                .zip(field("values").split(' '))
            {
                assert_close(found, expected.parse().unwrap(), line);
            }
        }
    }
}

/// Only the math library's last bits differ between platforms.
#[cfg(feature = "serde")]
fn assert_same_value(found: f64, expected: f64, text: &str) {
    if ["log", "gamma", "sin", "cos", "exp", "^", "ln"].iter().any(|call| text.contains(call))
        && !cfg!(all(target_os = "linux", target_env = "gnu"))
    {
        assert_close(found, expected, text);
    } else {
        assert_same_bits(found, expected, text);
    }
}

#[cfg(feature = "serde")]
#[test]
fn format_2() {
    let (lines, mut changed) = (include_str!("../released/format-2.jsonl").lines(), 0);
    for line in lines {
        let row: serde_json::Value = serde_json::from_str(line).unwrap();
        let stored = row["stored"].as_str().unwrap();
        let load = |text: &str| serde_json::from_value::<expr_core::System>(text.into());
        let text = upgraded(stored);
        assert_eq!(text == stored, load(stored).is_ok(), "{stored}");
        changed += usize::from(text != stored);

        let from_postfix =
            row["postfix"].as_str().map(|it| Parser::new().parse_postfix_system(it).unwrap());
        let reprinted = from_postfix.as_ref().map(|it| it.to_string().parse().unwrap());
        for read in [load(&text).unwrap()].into_iter().chain(from_postfix).chain(reprinted) {
            assert_eq!(
                serde_json::json!([read.variables(), read.outputs()]),
                serde_json::json!([row["variables"], row["outputs"]]),
                "{text}"
            );
            let point: Vec<f64> = (0..read.variables().len()).map(|at| 0.75 + at as f64).collect();
            let expected =
                row["values"].as_str().unwrap().split(' ').map(|value| value.parse().unwrap());
            for (found, expected) in
                crate::support::back_ends::eval(&read, &point).into_iter().zip(expected)
            {
                assert_same_value(found, expected, &text);
            }
        }
    }
    assert!(changed > 50, "{changed}");
}

#[cfg(feature = "rules")]
#[test]
fn format_2_rules() {
    use serde_json::Value;

    /// What the changelog names, by the start of the stored text.
    const OTHER_RESULTS: [(&str, &str); 10] = [
        ("len(coupon) < 3", "null"),
        ("coupon.starts_with('X') ?", "null"),
        ("totl > 5", "null"),
        ("coupon not in ['X'] and", "null"),
        ("'E' in country", "`in` looks in a list or a map, but this is text"),
        ("sum(i.taxed for", "expected a number, got a bool"),
        ("flags & 4 ?", "expected a condition, got an integer"),
        ("[id < 18446744073709551616.0", "cannot compare NaN"),
        // The same numbers, as integers.
        ("[avg(1, 2), sum(true, true)", "[1.5,2,1,1]"),
        ("piecewise(x < -40, 3, 7)", "0"),
    ];

    let (lines, mut changed) = (include_str!("../released/format-2-rules.jsonl").lines(), 0);
    for line in lines {
        let row: Value = serde_json::from_str(line).unwrap();
        let stored = row["stored"].as_str().unwrap();
        let load =
            |text: &str| serde_json::from_value::<expr_core::Rule<Value, Value>>(text.into());
        let text = Parser::new()
            .upgrade_rule::<Value, Value>(stored)
            .unwrap_or_else(|error| panic!("{error:#}"));
        assert_eq!(text == stored, load(stored).is_ok(), "{stored}");
        changed += usize::from(text != stored);
        let rule = load(&text).unwrap();
        assert_eq!(serde_json::json!(rule.variables()), row["variables"], "{text}");
        let expected = match OTHER_RESULTS.iter().find(|(start, _)| stored.starts_with(start)) {
            Some((_, now)) => (*now).to_owned(),
            None => row["value"].to_string(),
        };
        let found = rule.eval(&row["input"]);
        let found = found.map_or_else(|error| error.message().into(), |value| value.to_string());
        assert_eq!(found, expected, "{text}");
    }
    assert!(changed > 15, "{changed}");
}

#[cfg(feature = "serde")]
struct Plain;

#[cfg(feature = "serde")]
impl expr_core::Dialect for Plain {
    fn parser() -> &'static Parser {
        static PARSER: std::sync::LazyLock<Parser> = std::sync::LazyLock::new(Parser::new);
        &PARSER
    }
}
