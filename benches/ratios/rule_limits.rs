//! The time and memory of rules that run into the default limits.

use crate::common::timing::duration;
use expr_core::Rule;
use serde_json::{Value, json};
use std::{hint::black_box, time::Instant};

fn endless(test: &str) -> String {
    format!("any({} for i in 0..1e9)", vec![format!("not has({test})"); 10].join(" or "))
}

fn joined(count: usize, separator: &str, part: impl Fn(usize) -> String) -> String {
    Vec::from_iter((0..count).map(part)).join(separator)
}

/// Of two hundred shapes that we tried, these cost most of their kind.
fn shapes() -> [(&'static str, String); 9] {
    let list = joined(40_000, ", ", |n| n.to_string());
    [
        ("`gamma` in a loop", endless("gamma(-x)")),
        ("plain operations in a loop", endless("clamp(x, 0, 1)")),
        ("comparing maps of 100,000 keys", endless("large == large")),
        (
            "a list of 40,000 literals, used as often",
            format!("let v = [{list}]; {}", ["x in v"; 40_000].join(" or ")),
        ),
        ("a result of small objects", "[small for i in 0..400_000]".into()),
        ("searching with many word boundaries", endless(r"text.matches('\B\B\B\B\B\B\B\B\b')")),
        ("searching with 9,000 optional parts", endless(r"'é'.matches('(a?){9000}\b')")),
        ("compiling `(?i)[\\S]…` from the input", endless("''.matches(folded)")),
        (
            "35 constant patterns such as `\\w{30}N`",
            joined(35, " or ", |n| format!(r"text.matches('\w{{30}}N{n}')")),
        ),
    ]
}

pub fn run() {
    let large = Value::from_iter((0..100_000).map(|n| (format!("key{n}"), n)));
    let folded = "(?i)".to_owned() + &r"[\S]".repeat(12);
    let input = json!({"x": 170.5, "large": large, "small": {"k": 1}, "text": "éя中a𝐀".repeat(600), "folded": folded});
    println!("\n| rule | loading and running | peak memory |\n| --- | ---: | ---: |");
    for (name, text) in shapes() {
        let start = Instant::now();
        let memory = allocation_counter::measure(|| {
            drop(black_box(text.parse::<Rule<Value, Value>>().unwrap().eval(&input)));
        });
        let time = duration(start.elapsed().as_nanos() as f64);
        println!("| {name} | {time} | {} MiB |", memory.bytes_max >> 20);
    }
}
