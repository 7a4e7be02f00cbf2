//! Writes the test tables out as macro calls, so that each row also goes through the macros.

use std::{env, fs, path::Path};

/// Every so many rows of the ExprTk corpus are compiled, which keeps the build short.
const EXPRTK_STRIDE: usize = 7;

/// One row of a table, as pieces of Rust.
struct Row {
    number: usize,
    /// What follows a macro's `!`.
    call: String,
    /// Arguments for the closure, from a slice `_v`.
    values: String,
}

fn main() {
    println!("cargo::rerun-if-env-changed=EXPR_CORPORA");
    println!("cargo::rustc-check-cfg=cfg(corpora)");
    for table in ["values", "derivatives"] {
        let rows = rows(Some(Path::new("tests/cases")), table);
        write(table, rows.iter().map(|row| expanded(row, &["batch"])));
    }

    let corpora = env::var_os("EXPR_CORPORA").filter(|path| !path.is_empty());
    let corpora = corpora.as_ref().map(Path::new);
    if corpora.is_some() {
        println!("cargo::rustc-cfg=corpora");
    }
    let (feynman, exprtk) = (rows(corpora, "feynman"), rows(corpora, "exprtk"));
    write("feynman", feynman.iter().map(|row| expanded(row, &["batch", "grad"])));
    write("feynman_timed", feynman.iter().map(timed));
    write("exprtk", exprtk.iter().step_by(EXPRTK_STRIDE).map(|row| expanded(row, &[])));
}

/// There are none if there is no folder.
fn rows(folder: Option<&Path>, table: &str) -> Vec<Row> {
    let text = folder.map_or_else(String::new, |folder| {
        let path = folder.join(format!("{table}.tsv"));
        println!("cargo::rerun-if-changed={}", path.display());
        fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    });
    let row = |(number, line): (usize, &str)| {
        let fields: Vec<&str> = line.split('\t').collect();
        let names: Vec<&str> =
            fields[1].split_whitespace().filter_map(|pair| pair.split('=').next()).collect();
        let call = format!("(|{}| {:?})", names.join(", "), fields[0]);
        Row { number, call, values: (0..names.len()).map(|i| format!("_v[{i}], ")).collect() }
    };
    text.lines().enumerate().map(row).collect()
}

fn expanded(Row { number, call, values }: &Row, other_macros: &[&str]) -> String {
    let optional = |name: &str, code: String| {
        if other_macros.contains(&name) { format!("Some({code})") } else { "None".into() }
    };
    let batch =
        optional("batch", format!("|_v, out| expr_macros::batch!{call}({values} out).unwrap()"));
    let grad = optional(
        "grad",
        format!("|_v| {{ let (f, d) = expr_macros::grad!{call}({values}); (f, d.to_vec()) }}"),
    );
    let expr = format!("|_v| expr_macros::expr!{call}({values})");
    format!("Expanded {{ row: {number}, expr: {expr}, batch: {batch}, grad: {grad} }}")
}

/// A benchmark's two loops: for the gradient, and for the value alone.
fn timed(Row { call, values, .. }: &Row) -> String {
    let job = |name| format!("|all| each_point(all, |_v| expr_macros::{name}!{call}({values}))");
    format!("[{}, {}]", job("grad"), job("expr"))
}

fn write(name: &str, elements: impl Iterator<Item = String>) {
    let path = Path::new(&env::var_os("OUT_DIR").unwrap()).join(format!("{name}.rs"));
    fs::write(path, format!("&[{}]", elements.collect::<Vec<String>>().join(",\n"))).unwrap();
}
