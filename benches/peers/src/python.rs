//! Rivals that live in Python. Each script times itself, so that starting it does not count.

use std::io::Write;
use std::process::{Command, Stdio};

/// The numbers that a script prints. `None` if it fails.
pub fn run(script: &str, arguments: &[String], input: &[u8]) -> Option<Vec<f64>> {
    let mut python = Command::new("python3");
    python.args(["-c", script]).args(arguments).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = python.spawn().expect("Python is installed");
    // A script that stops reading has failed, which its status tells.
    _ = child.stdin.take().expect("it is piped").write_all(input);
    let output = child.wait_with_output().ok().filter(|output| output.status.success())?;
    String::from_utf8(output.stdout)
        .ok()?
        .split_whitespace()
        .map(|word| word.parse().ok())
        .collect()
}
