//! Writes the test tables out as macro calls, so that each row also goes through the macros.

#[cfg(feature = "rules")]
#[allow(dead_code, reason = "only the texts are needed here")]
mod rule_reference;

use std::{env, fs, path::Path};

/// Every so many rows of the ExprTk corpus are compiled, which keeps the build short.
const EXPRTK_STRIDE: usize = 7;

/// One row of a table, as pieces of Rust.
struct Row {
    number: usize,
    /// What follows a macro's `!`.
    call: String,
    /// The same in `f32`, unless a number in it does not fit there.
    single_call: Option<String>,
    is_vector: bool,
    /// Arguments for the closure, from a slice `_v`.
    values: String,
}

fn main() {
    println!("cargo::rerun-if-env-changed=EXPR_CORPORA");
    println!("cargo::rustc-check-cfg=cfg(corpora)");
    // More than one package is built with this script.
    let cases = Path::new(file!()).with_file_name("../cases");
    for (table, macros) in [
        ("values", "batch f32"),
        ("derivatives", "batch f32"),
        ("corners", "f32"),
        ("definitions", "batch f32"),
        ("vectors", "batch f32 grad"),
        ("bits", "batch f32 grad"),
        ("tables", "batch f32 grad"),
        ("rounding", "batch f32"),
        ("readings", "batch"),
    ] {
        write(table, rows(Some(&cases), table).iter().map(|row| expanded(row, macros)));
    }

    let corpora = env::var_os("EXPR_CORPORA").filter(|path| !path.is_empty());
    let corpora = corpora.as_ref().map(Path::new);
    if corpora.is_some() {
        println!("cargo::rustc-cfg=corpora");
    }
    #[cfg(feature = "rules")]
    write_rules(&cases, corpora);
    let (feynman, exprtk) = (rows(corpora, "feynman"), rows(corpora, "exprtk"));
    write("feynman", feynman.iter().map(|row| expanded(row, "batch grad f32")));
    write("feynman_timed", feynman.iter().map(timed));
    write("exprtk", exprtk.iter().step_by(EXPRTK_STRIDE).map(|row| expanded(row, "")));
}

#[cfg(feature = "rules")]
fn write_rules(cases: &Path, corpora: Option<&Path>) {
    for (name, result) in [("rules", "Value"), ("conditions", "bool")] {
        let table = read(Some(cases), &format!("{name}.tsv"));
        let texts = table
            .lines()
            .filter(|row| !row.contains("\trefused: "))
            .filter_map(|row| row.split('\t').next());
        write(name, texts.map(|text| format!("expr_macros::rule!(Value -> {result}, {text:?})")));
    }
    let cel = read(corpora, "cel.jsonl");
    let built = |line| {
        let case: serde_json::Value = serde_json::from_str(line).unwrap();
        format!("expr_macros::rule!(Value -> Value, {:?})", case["rule"].as_str().unwrap())
    };
    write("cel", cel.lines().map(built));
    let blind =
        (0..rule_reference::BUILT).map(|seed| rule_reference::Writer::new(seed).blind("P", 3));
    write("blind_rules", blind.map(|text| format!("expr_macros::rule!(Value -> bool, {text:?})")));
    let seeded =
        (0..rule_reference::BUILT).map(|seed| rule_reference::Writer::new(seed).integer(3).0);
    write(
        "seeded_rules",
        seeded.map(|text| format!("expr_macros::rule!(Sample -> Option<i64>, {text:?})")),
    );
}

/// It is empty if there is no folder.
fn read(folder: Option<&Path>, file: &str) -> String {
    folder.map_or_else(String::new, |folder| {
        let path = folder.join(file);
        println!("cargo::rerun-if-changed={}", path.display());
        fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
    })
}

fn rows(folder: Option<&Path>, table: &str) -> Vec<Row> {
    let text = read(folder, &format!("{table}.tsv"));
    let row = |(number, line): (usize, &str)| {
        let fields: Vec<&str> = line.split('\t').collect();
        let names: Vec<&str> =
            fields[1].split_whitespace().filter_map(|pair| pair.split('=').next()).collect();
        let spelled = |name: &&str| {
            if ["for", "in"].contains(name) { format!("r#{name}") } else { (*name).into() }
        };
        // A dotted name is a field where there is a list.
        let list = if fields[1].contains(".rate") {
            String::new()
        } else {
            format!("|{}|", names.iter().map(spelled).collect::<Vec<_>>().join(", "))
        };
        let numbers = fields[0].split(|c: char| !c.is_ascii_alphanumeric() && !".+".contains(c));
        let is_tiny = |part: &str| {
            part.split(|c: char| !c.is_ascii_digit()).next().and_then(|it| it.parse::<u32>().ok())
                > Some(45)
        };
        let fits =
            numbers.clone().all(|word| word.len() < if word.starts_with("0x") { 9 } else { 30 })
                && !fields[0].split("e-").skip(1).any(is_tiny)
                && numbers
                    .filter(|word| word.starts_with(|c: char| c.is_ascii_digit()))
                    .filter_map(|word| word.parse::<f64>().ok())
                    .all(|number| number < 3e38);
        Row {
            number,
            call: format!("({list} {:?})", fields[0]),
            single_call: fits.then(|| format!("(#[float(f32)] {list} {:?})", fields[0])),
            is_vector: fields[2].contains(' '),
            values: (0..names.len()).map(|i| format!("_v[{i}], ")).collect(),
        }
    };
    text.lines().enumerate().map(row).collect()
}

/// `macros` says which it has besides `expr!`.
fn expanded(Row { number, call, single_call, is_vector, values }: &Row, macros: &str) -> String {
    let optional = |name: &str, code: Option<String>| {
        code.filter(|_| macros.contains(name)).map_or("None".into(), |code| format!("Some({code})"))
    };
    let flat = |name: &str, call: &str| {
        format!("|_v| crate::support::Flat::flat(expr_macros::{name}!{call}({values}))")
    };
    let columns = |call: &str| {
        format!(
            "|_v, out| expr_macros::batch!{call}({values} out{}).unwrap()",
            if *is_vector { "" } else { "[0]" }
        )
    };
    let (expr, batch, grad) = (
        flat("expr", call),
        optional("batch", Some(columns(call))),
        optional("grad", Some(flat("grad", call))),
    );
    let single = optional("f32", single_call.as_deref().map(|call| flat("expr", call)));
    let single_batch =
        optional("batch f32", single_call.as_deref().map(columns).filter(|_| number % 4 == 0));
    format!(
        "Expanded {{ row: {number}, expr: {expr}, batch: {batch}, grad: {grad}, single: {single}, single_batch: {single_batch} }}"
    )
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
