//! Rules and data from strangers.

use crate::support::on_a_small_stack;
use expr_core::{Error, ErrorKind, Parser, Rule};
use serde_json::{Value, json};

fn run(text: &str, input: &Value) -> Result<Value, Error> {
    let rule: Rule<Value, Value> = text.parse()?;
    assert!(format!("{rule:?}").len() > text.len());
    rule.eval(input)
}

#[track_caller]
fn assert_stopped(text: &str, input: &Value) {
    assert_eq!(
        run(text, input).map_err(|error| error.kind()),
        Err(ErrorKind::LimitExceeded),
        "{text:.80}"
    );
}

#[test]
fn long_and_deep_rules_need_little_stack() {
    on_a_small_stack(|| {
        let input = json!({"x": 1, "v": [0]});
        assert_eq!(run(&("x + ".repeat(50_000) + "x"), &input), Ok(json!(50_001)));
        assert_eq!(
            run(&("abs(x + ".repeat(5000) + "x" + &")".repeat(5000)), &input),
            Ok(json!(5001))
        );
        assert_eq!(run(&("x < 0 ? 0 : ".repeat(5000) + "7"), &input), Ok(json!(7)));
        assert_eq!(
            run(&("y ?? ".repeat(5000) + "y" + &".z".repeat(5000)), &input),
            Ok(Value::Null)
        );
        let loops = |count| "sum(".repeat(count) + "x" + &" for i in v)".repeat(count);
        assert_eq!(run(&loops(16), &input), Ok(json!(1)));
        assert_stopped(&loops(17), &input);
        assert_stopped(&("[".repeat(5000) + &"]".repeat(5000)), &input);
    });
}

#[test]
fn deep_data_needs_little_stack() {
    let nested = |depth| {
        (0..depth).fold(json!(1), |inner, level| {
            if level % 2 == 0 {
                Value::Array(vec![inner])
            } else {
                Value::Object([("k".into(), inner)].into_iter().collect())
            }
        })
    };
    let [deep, deeper] = [64, 1000].map(nested);
    on_a_small_stack(|| {
        let in_loops = "all(".repeat(16) + "k == k" + &" for i in 0..1)".repeat(16);
        assert_eq!(run(&in_loops, &deep), Ok(json!(true)));
        assert!(run("k", &deep).is_ok_and(|copy| copy.is_array()));
        assert_stopped("k == k", &deeper);
        assert_stopped("k", &deeper);
    });
}

#[test]
fn nothing_escapes_the_steps() {
    let input = json!({"s": "ab".repeat(100_000), "v": vec![0; 100_000], "p": "(a|b){1000}{1000}", "q": "a+"});
    assert_stopped("sum(sum(1 for i in 0..1e9) for j in 0..1e9)", &input);
    assert_stopped(&("let t = 'ab';".to_owned() + &"let t = t + t;".repeat(60) + "len(t)"), &input);
    assert_stopped(&("let t = [1];".to_owned() + &"let t = [t, t];".repeat(60) + "t == t"), &input);
    assert_stopped(
        &("let t = [1];".to_owned() + &"let t = [t, t];".repeat(20) + "[t, t, t, t]"),
        &input,
    );
    for test in [
        "1 in v",
        "'c' in s",
        "len(s) < 0",
        "s.upper() == ''",
        "s < s",
        "v != v",
        "'b'.matches(q)",
        "s.matches('c')",
    ] {
        assert_stopped(&format!("any({test} for i in v)"), &input);
    }
    assert_stopped("s.matches(p)", &input);
    let doubling: String = (0..40).map(|n| format!("f{}(x) = f{n}(x) + f{n}(x);", n + 1)).collect();
    assert_stopped(&format!("f0(x) = x; {doubling} f40(1)"), &input);
}

#[test]
fn the_steps_can_be_set() {
    let sum = |turns: u32| {
        let rule = Parser::new()
            .max_rule_steps(100)
            .parse_rule::<Value, i64>("sum(i for i in 0..n)")
            .unwrap();
        rule.eval(&json!({"n": turns})).map_err(|error| error.kind())
    };
    assert_eq!([sum(90), sum(101)], [Ok(4005), Err(ErrorKind::LimitExceeded)]);
}

#[test]
fn a_costly_function_in_a_loop_takes_more_steps() {
    let run = |element: &str| {
        let parser = expr_core::Parser::new().max_rule_steps(2000);
        let rule = parser
            .parse_rule::<serde_json::Value, f64>(&format!("sum({element} for k in 0..1000)"));
        rule.unwrap().eval(&serde_json::json!({})).map_err(|error| error.kind())
    };
    assert_eq!(run("k + 1"), Ok(500_500.0));
    for element in ["170!", "round(k / 7e20, 30)", "pchip(k, [0, 1], [0, 1])"] {
        assert_eq!(run(element), Err(expr_core::ErrorKind::LimitExceeded), "{element}");
    }
}
