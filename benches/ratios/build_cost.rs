//! What the macro adds to a user's build.

use crate::common::timing::Comparison;
use std::path::{Path, PathBuf};
use std::{fs, process::Command, time::Instant};

const ROUNDS: usize = 7;
const FORMULAS: usize = 1000;
const EDITED_FORMULAS: usize = 200;

pub struct Crate(pub PathBuf);

impl Crate {
    pub fn new(name: &str, dependency: &str, code: &str) -> Self {
        let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("build-cost").join(name);
        fs::create_dir_all(folder.join("src")).unwrap();
        let package = format!("[package]\nname = {name:?}\nedition = \"2024\"\n[workspace]");
        fs::write(folder.join("Cargo.toml"), format!("{package}\n[dependencies]\n{dependency}"))
            .unwrap();
        fs::write(folder.join("src/lib.rs"), code).unwrap();
        let created = Self(folder);
        created.cargo(&["fetch"]);
        created
    }

    /// The nanoseconds that it took.
    pub fn cargo(&self, arguments: &[&str]) -> f64 {
        self.timed(arguments, "0")
    }

    fn timed(&self, arguments: &[&str], incremental: &str) -> f64 {
        let mut cargo = Command::new(env!("CARGO"));
        cargo.args(arguments).arg("--quiet").current_dir(&self.0);
        cargo.env("CARGO_TARGET_DIR", "target").env("CARGO_INCREMENTAL", incremental);
        let start = Instant::now();
        assert!(cargo.status().unwrap().success());
        start.elapsed().as_nanos() as f64
    }

    fn clean_build(&self) -> f64 {
        self.cargo(&["clean"]);
        self.cargo(&["build", "--offline"])
    }

    fn check_afresh(&self) -> f64 {
        let source = self.0.join("src/lib.rs");
        fs::write(&source, fs::read(&source).unwrap()).unwrap();
        self.cargo(&["check", "--offline"])
    }
}

/// The round with the median ratio. A build is too long to fit into a busy machine's quiet moments,
/// so the fastest round would favour the shorter one.
fn median_round(mut round: impl FnMut() -> [f64; 2]) -> [f64; 2] {
    let mut rounds: [[f64; 2]; ROUNDS] = std::array::from_fn(|_| round());
    rounds.sort_by(|a, b| f64::total_cmp(&(a[0] / a[1]), &(b[0] / b[1])));
    rounds[ROUNDS / 2]
}

fn our_dependency() -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("expr-macros");
    format!("expr-macros = {{ path = {path:?} }}")
}

/// `cargo check` as an editor runs it, after one number has changed in a file of easing functions.
pub fn edits() {
    const TEXT: &str = "\"t < 0.5 ? NUMBER * t^2 * K : 1 - K * (2 - 2t)^2 / 2\"";
    const BY_HAND: &str = "pub fn NAME(t: FLOAT) -> FLOAT { let u = 2.0 - 2.0 * t; \
                           if t < 0.5 { NUMBER * t * t * K } else { 1.0 - K * u * u / 2.0 } }";
    let attribute = "#[expr_macros::formula(TEXT)] pub fn NAME(t: FLOAT) -> FLOAT;";
    let in_body = |call| format!("pub fn NAME(t: FLOAT) -> FLOAT {{ expr_macros::{call} }}");
    let crates = ["edited", "edited_by_hand"].map(|name| Crate::new(name, &our_dependency(), ""));
    for (what, float, function) in [
        ("`#[formula]` with a `const`", "f64", attribute.replace("TEXT", TEXT)),
        ("`#[formula]` with `pi`", "f64", attribute.replace("TEXT", &TEXT.replace('K', "pi"))),
        ("`#[formula]` with a `const`, in `f32`", "f32", attribute.replace("TEXT", TEXT)),
        ("`expr!` with a `const`", "f64", in_body(format!("expr!(|t| {TEXT})(t)"))),
        ("`calc!` with a `const`", "f64", in_body(format!("calc!({TEXT})"))),
    ] {
        let mut edit = 1000;
        let mut round = || {
            edit += 1;
            [(&crates[0], &*function), (&crates[1], BY_HAND)].map(|(package, function)| {
                let one = |n| {
                    let number = if n == EDITED_FORMULAS / 2 { edit } else { n };
                    function
                        .replace("NAME", &format!("f{n}"))
                        .replace("NUMBER", &format!("{number}.5"))
                        + "\n"
                };
                let all: String = (0..EDITED_FORMULAS).map(one).collect();
                let code = format!("pub const K: FLOAT = 1.7;\n{all}").replace("FLOAT", float);
                fs::write(package.0.join("src/lib.rs"), code).unwrap();
                package.timed(&["check", "--offline"], "1")
            })
        };
        round();
        let mut comparison = Comparison::new(
            &format!("`cargo check` after an edit, 200 of {what}"),
            "written by hand",
        );
        comparison.add("", median_round(round), 1);
        comparison.print();
    }
}

pub fn run() {
    let ours = our_dependency();

    let one_formula = r#"pub const F: fn(f64) -> f64 = expr_macros::expr!("3 + 4 * x ^ 2");"#;
    let one_enum =
        r#"#[derive(Debug, thiserror::Error)] pub enum E { #[error("bad {0}")] Bad(u8) }"#;
    let crates = [
        Crate::new("one_formula", &ours, one_formula),
        Crate::new("one_enum", "thiserror = \"2\"", one_enum),
    ];
    let mut comparison = Comparison::new("clean build, one formula", "thiserror, one enum");
    comparison.add("", median_round(|| crates.each_ref().map(Crate::clean_build)), 1);
    comparison.print();

    let functions = |closure: fn(usize) -> String| -> String {
        let function =
            |n| format!("pub fn f{n}(a: f64) -> f64 {{ let f = {}; f(a, a) }}\n", closure(n));
        (0..FORMULAS).map(function).collect()
    };
    let by_macro =
        functions(|n| format!("expr_macros::expr!(\"{n}.5 * x^2 + sin(y) / (1 + x * y) - 3\")"));
    let by_hand = functions(|n| {
        format!("|x: f64, y: f64| {n}.5 * x.powi(2) + y.sin() / (1.0 + x * y) - 3.0")
    });
    let crates = [("by_macro", &*by_macro), ("by_hand", &by_hand), ("empty", "")];
    let crates = crates.map(|(name, code)| Crate::new(name, &ours, code));
    let added = median_round(|| {
        let [by_macro, by_hand, empty] = crates.each_ref().map(Crate::check_afresh);
        [by_macro - empty, by_hand - empty]
    });
    let mut comparison = Comparison::new("`cargo check`, 1,000 formulas", "written by hand");
    comparison.add("", added, 1);
    comparison.print();
}
