//! What a release stored opens with the same meaning. The fixture was written by that release, and
//! is never changed: a later format gets a file of its own.

use crate::support::{assert_close, assert_same_bits};
use expr_core::{Expr, Parser};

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
        let stored = Expr::parse(field("stored")).unwrap();
        assert_eq!(stored.to_string(), field("infix"));
        assert_eq!(
            Parser::new().to_postfix(field("stored")).unwrap().to_string(),
            field("postfix")
        );
        // The last bits of a function's value differ between platforms.
        let value = stored.eval(&point).unwrap();
        assert_close(value, field("value").parse().unwrap(), line);
        let readings = [
            Expr::parse(field("infix")).unwrap(),
            Parser::new().parse_postfix(field("postfix")).unwrap(),
            #[cfg(feature = "serde")]
            serde_json::from_value(row["stored"].clone()).unwrap(),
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
        let readings = [
            expr_core::System::parse(field("stored")).unwrap(),
            expr_core::System::parse(field("infix")).unwrap(),
            Parser::new().parse_postfix_system(field("postfix")).unwrap(),
            #[cfg(feature = "serde")]
            serde_json::from_value(row["stored"].clone()).unwrap(),
            #[cfg(feature = "serde")]
            (*serde_json::from_value::<expr_core::Stored<Plain, expr_core::System>>(
                row["stored"].clone(),
            )
            .unwrap())
            .clone(),
        ];
        assert_eq!(readings[0].to_string(), field("infix"));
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

#[cfg(feature = "serde")]
struct Plain;

#[cfg(feature = "serde")]
impl expr_core::Dialect for Plain {
    fn parser() -> &'static Parser {
        static PARSER: std::sync::LazyLock<Parser> = std::sync::LazyLock::new(Parser::new);
        &PARSER
    }
}
