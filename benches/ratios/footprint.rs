//! What each set of features costs a program that only parses and evaluates.

use crate::build_cost::Crate;
use crate::common::timing::duration;
use std::{fs, path::Path};

const PROGRAM: &str = "fn main() {
    let text = std::env::args().nth(1).unwrap_or_default();
    println!(\"{:?}\", expr_core::Expr::parse(&text).and_then(|f| f.eval(&[2.0])).ok());
}";
/// It reads and prints a number too, which is no cost of ours.
const EMPTY: &str = "fn main() {
    let text = std::env::args().nth(1).unwrap_or_default();
    println!(\"{:?}\", text.parse::<f64>().ok());
}";
const FEATURES: [&str; 4] = ["std", "std,fused", "default", "default,complex,editor,rayon,serde"];

/// The nanoseconds of CPU time that this process's finished children took, where Linux tells it.
fn children_time() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/stat").ok()?;
    let ticks = status.rsplit(')').next()?.split_whitespace().skip(13).take(2);
    ticks.map(|ticks| ticks.parse::<f64>().ok().map(|hundredths| hundredths * 1e7)).sum()
}

/// The CPU time of a clean release build, and the stripped program's bytes.
fn cost(dependency: &str, code: &str) -> (f64, u64) {
    let program =
        Crate::new("footprint", &format!("{dependency}\n[profile.release]\nstrip = true"), "");
    fs::write(program.0.join("src/main.rs"), code).unwrap();
    program.cargo(&["clean"]);
    let before = children_time();
    let elapsed = program.cargo(&["build", "--release", "--offline", "--jobs=1"]);
    let time = children_time().zip(before).map_or(elapsed, |(after, before)| after - before);
    let file = format!("target/release/footprint{}", std::env::consts::EXE_SUFFIX);
    (time, fs::metadata(program.0.join(file)).unwrap().len())
}

pub fn run() {
    println!("\n| features | clean release build, CPU time | added size |\n| --- | ---: | ---: |");
    let (path, (_, empty)) =
        (Path::new(env!("CARGO_MANIFEST_DIR")).join("expr-core"), cost("", EMPTY));
    for names in FEATURES {
        let features: Vec<&str> = names.split(',').collect();
        let line = format!(
            "expr-core = {{ path = {path:?}, default-features = false, features = {features:?} }}"
        );
        let (time, size) = cost(&line, PROGRAM);
        println!(
            "| `{}` | {} | {} kB |",
            features.join("`, `"),
            duration(time),
            (size - empty) / 1000
        );
    }
}
