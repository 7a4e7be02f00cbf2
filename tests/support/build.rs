//! Writes the test tables out as macro calls, so that each row also goes through the macros.

use std::{env, fmt::Write, fs, path::Path};

/// Every so many rows of the ExprTk corpus are compiled, which keeps the build short.
const EXPRTK_STRIDE: usize = 7;

fn main() {
    println!("cargo::rerun-if-env-changed=EXPR_CORPORA");
    println!("cargo::rustc-check-cfg=cfg(corpora)");
    let cases = Path::new("tests/cases");
    generate("values", Some(cases), 1, &["batch"]);
    generate("derivatives", Some(cases), 1, &["batch"]);

    let corpora = env::var_os("EXPR_CORPORA").filter(|path| !path.is_empty());
    let corpora = corpora.as_ref().map(Path::new);
    if corpora.is_some() {
        println!("cargo::rustc-cfg=corpora");
    }
    generate("feynman", corpora, 1, &["batch", "grad"]);
    generate("exprtk", corpora, EXPRTK_STRIDE, &[]);
}

/// Writes an array of `Expanded`, which is empty if there is no folder.
fn generate(table: &str, folder: Option<&Path>, stride: usize, other_macros: &[&str]) {
    let text = folder.map_or_else(String::new, |folder| {
        let path = folder.join(format!("{table}.tsv"));
        println!("cargo::rerun-if-changed={}", path.display());
        fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    });
    let mut code = String::from("&[\n");
    for (row, line) in text.lines().enumerate().step_by(stride) {
        let fields: Vec<&str> = line.split('\t').collect();
        let names: Vec<&str> =
            fields[1].split_whitespace().filter_map(|pair| pair.split('=').next()).collect();
        let call = format!("(|{}| {:?})", names.join(", "), fields[0]);
        let values: String = (0..names.len()).map(|i| format!("_v[{i}], ")).collect();
        let optional = |name: &str, code: String| {
            if other_macros.contains(&name) { format!("Some({code})") } else { "None".into() }
        };
        let batch = optional(
            "batch",
            format!("|_v, out| expr_macros::batch!{call}({values} out).unwrap()"),
        );
        let grad = optional(
            "grad",
            format!("|_v| {{ let (f, d) = expr_macros::grad!{call}({values}); (f, d.to_vec()) }}"),
        );
        let expr = format!("|_v| expr_macros::expr!{call}({values})");
        writeln!(code, "Expanded {{ row: {row}, expr: {expr}, batch: {batch}, grad: {grad} }},")
            .unwrap();
    }
    let out = Path::new(&env::var_os("OUT_DIR").unwrap()).join(format!("{table}.rs"));
    fs::write(out, code + "]").unwrap();
}
