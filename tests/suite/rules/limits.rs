//! Rules and data from strangers.

use crate::support::on_a_small_stack;
use expr_core::{Error, ErrorKind, Parser, Rule};
use serde_json::{Value, json};
use std::sync::atomic::Ordering::Relaxed;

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
        "s.contains('c')",
        "len(s) < 0",
        "s.upper() == ''",
        "s < s",
        "v != v",
        "'b'.matches(q)",
        "s.matches('c')",
        r"''.matches('(a?){9000}\b') and false",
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
    for element in
        ["builtin.factorial(170)", "gamma(k)", "round(k / 7e20, 30)", "pchip(k, [0, 1], [0, 1])"]
    {
        assert_eq!(run(element), Err(expr_core::ErrorKind::LimitExceeded), "{element}");
    }
}

#[test]
fn a_loop_that_cannot_end_in_time_is_not_begun() {
    let calls = std::sync::Arc::new(std::sync::atomic::AtomicUsize::new(0));
    let counter = calls.clone();
    let parser = Parser::new().rule_function("count", move || counter.fetch_add(1, Relaxed));
    let text = format!("sum(count() + {} for i in 0..4e6)", ["gamma(i)"; 10].join(" + "));
    let result = parser.parse_rule::<Value, f64>(&text).unwrap().eval(&json!({}));
    assert_eq!((result.unwrap_err().kind(), calls.load(Relaxed)), (ErrorKind::LimitExceeded, 0));
}

#[test]
fn a_pattern_of_any_depth_needs_little_stack() {
    on_a_small_stack(|| {
        let groups =
            (1..=12).chain([120]).map(|depth| "(".repeat(depth) + r"\w" + &")*".repeat(depth));
        let stars = (1..=12).chain([200]).map(|depth| r"\w".to_owned() + &"*".repeat(depth));
        let choices =
            (1..=4).chain([80]).map(|depth| "(?:é|".repeat(depth) + &r"\b)é?".repeat(depth));
        for pattern in groups.chain(stars).chain(choices) {
            let in_loops = "all(".repeat(16) + "'é'.matches(p)" + &" for i in 0..1)".repeat(16);
            for text in [in_loops, format!("'é'.matches('{pattern}')")] {
                assert_eq!(run(&text, &json!({"p": pattern})), Ok(json!(true)), "{pattern}");
            }
        }
        let too_deep = json!({"p": "a".to_owned() + &"*".repeat(2000)});
        assert_eq!(run("''.matches(p)", &too_deep).unwrap_err().kind(), ErrorKind::InvalidPattern);
    });
}

/// A pattern that was compiled would have taken megabytes.
#[test]
fn dear_patterns_are_refused_before_they_are_built() {
    let many = Vec::from_iter((0..100).map(|n| format!(r"s.matches('\w{{30}}N{n}')"))).join(" or ");
    let one = |pattern: String| format!("s.matches('{pattern}')");
    for text in [
        many,
        one("(?i)".to_owned() + &r"[\S]".repeat(1000)),
        one(r"(?i:[[^a]b])".repeat(100)),
        one(r"\w{1000}".into()),
    ] {
        let used = allocation_counter::measure(|| assert_stopped(&text, &json!({"s": ""})));
        assert!(used.bytes_max < 2 << 20, "{used:?}");
    }
}

#[test]
fn ordinary_patterns_fit_on_long_texts() {
    let input =
        json!({"name": "é".repeat(64), "body": "lorem ipsum ".repeat(100_000) + "a@b.org NIKTO"});
    for text in [
        r"name.matches('^\w{1,64}$') and not name.matches('^\p{L}{1,50}$')",
        r"name.matches('(?i)^[\p{L}\p{N} ._-]{1,255}$') and name.matches('\bé+\b')",
        r"body.matches('(?i)sqlmap|nikto')",
        r"body.matches('[a-z]+@[a-z]+\.[a-z]{2,}')",
    ] {
        assert_eq!(run(text, &input), Ok(json!(true)), "{text}");
    }
}

#[test]
fn a_result_takes_bounded_memory() {
    let nested = format!("let a = {}1{}; [a for i in 0..60000]", "[".repeat(60), "]".repeat(60));
    for text in [&*nested, "[m for i in 0..400000]"] {
        let used = allocation_counter::measure(|| assert_stopped(text, &json!({"m": {"k": 1}})));
        assert!(used.bytes_max < 128 << 20, "{text}: {used:?}");
    }
}

#[test]
fn a_long_list_may_be_used_as_often() {
    let list = Vec::from_iter((0..40_000).map(|n| n.to_string())).join(", ");
    let text = format!("let v = [{list}]; {}", ["0 in v"; 40_000].join(" and "));
    assert_eq!(run(&text, &json!({})), Ok(json!(true)));
}
