//! What each set of features costs a program that only parses and evaluates.

use crate::build_cost::Crate;
use crate::common::timing::duration;
use std::{fs, path::Path};

const PROGRAM: &str = "fn main() {
    let text = std::env::args().nth(1).unwrap_or_default();
    println!(\"{:?}\", expr_core::Expr::parse(&text).and_then(|f| f.eval(&[2.0])).ok());
}";
const EMPTY: &str = "fn main() { println!(\"{:?}\", std::env::args().nth(1)); }";
const FEATURES: [&str; 5] =
    ["std", "std,fused", "default", "default,complex,editor,rayon,serde", "default,jit"];

/// The nanoseconds of a clean release build with one job, and the stripped program's bytes.
fn cost(dependency: &str, code: &str) -> (f64, u64) {
    let program =
        Crate::new("footprint", &format!("{dependency}\n[profile.release]\nstrip = true"), "");
    fs::write(program.0.join("src/main.rs"), code).unwrap();
    program.cargo(&["clean"]);
    let time = program.cargo(&["build", "--release", "--offline", "--jobs=1"]);
    let file = format!("target/release/footprint{}", std::env::consts::EXE_SUFFIX);
    (time, fs::metadata(program.0.join(file)).unwrap().len())
}

pub fn run() {
    println!("\n| features | clean release build | added size |\n| --- | ---: | ---: |");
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
