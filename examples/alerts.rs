//! Alert rules from a YAML file, run over JSON lines. A bad rule or line is reported
//! with its place, and the rest go on. Log lines often lack a key, so a rule gives an
//! `Option<bool>`: `None` where it cannot tell, which is counted, and costs no error.
//!
//! `cargo run --example alerts --features rules -- examples/data/alerts.yaml < examples/data/requests.jsonl`

use expr_core::Rule;
use serde_json::Value;
use serde_norway::{Mapping, Value as Yaml};
use std::io::{Read, Write};
use std::{error::Error, process::ExitCode};

type Alert = (String, Rule<Value, Option<bool>>);

/// A name or a rule as it was written. YAML reads `true` and `404` as other things than text.
fn text(value: &Yaml) -> Option<String> {
    match value {
        Yaml::String(text) => Some(text.clone()),
        Yaml::Bool(truth) => Some(truth.to_string()),
        Yaml::Number(number) => Some(number.to_string()),
        _ => None,
    }
}

fn load(path: &str, report: &mut impl FnMut(String)) -> Result<Vec<Alert>, Box<dyn Error>> {
    let rules: Mapping = serde_norway::from_str(&expr_core::decode(&std::fs::read(path)?)?)
        .map_err(|error| format!("{error}; if a rule is at fault, put it in quotes"))?;
    let mut alerts = Vec::new();
    for (name, rule) in &rules {
        let name = text(name).ok_or("an alert's name must be text")?.escape_debug().to_string();
        match text(rule).map(|text| text.parse()) {
            Some(Ok(rule)) => alerts.push((name, rule)),
            Some(Err(error)) => report(format!("{path}: {name}: {error:#}")),
            None => report(format!("{path}: {name}: a rule is text, so put it in quotes")),
        }
    }
    if alerts.is_empty() { Err("there is no rule to run".into()) } else { Ok(alerts) }
}

fn watch(alerts: &[Alert], report: &mut impl FnMut(String)) -> Result<(), Box<dyn Error>> {
    let mut input = Vec::new();
    std::io::stdin().read_to_end(&mut input)?;
    let mut undecided = vec![0_u64; alerts.len()];
    for (line, number) in expr_core::decode(&input)?.lines().zip(1_u64..) {
        match serde_json::from_str::<Value>(line) {
            Ok(event) => {
                for ((name, rule), undecided) in alerts.iter().zip(&mut undecided) {
                    match rule.eval(&event) {
                        Ok(Some(true)) => writeln!(std::io::stdout(), "line {number}: {name}")?,
                        Ok(Some(false)) => {}
                        Ok(None) => *undecided += 1,
                        Err(error) => report(format!("line {number}: {name}: {error:#}")),
                    }
                }
            }
            Err(_) if line.trim_ascii().is_empty() => {}
            Err(error) => {
                report(format!("line {number}: {error}").replace("at line 1 column", "at column"))
            }
        }
    }
    // A rule that can never tell has probably misspelt a key.
    for ((name, _), count) in alerts.iter().zip(undecided).filter(|&(_, count)| count > 0) {
        writeln!(std::io::stdout(), "{name}: lines without a value that it needs: {count}")?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let path = std::env::args().nth(1).unwrap_or_else(|| "examples/data/alerts.yaml".into());
    let mut status = ExitCode::SUCCESS;
    let mut report = |message: String| {
        eprintln!("error: {message}");
        status = ExitCode::FAILURE;
    };
    match load(&path, &mut report) {
        Ok(alerts) => watch(&alerts, &mut report).unwrap_or_else(|error| report(error.to_string())),
        Err(error) => report(format!("{path}: {error}")),
    }
    status
}
