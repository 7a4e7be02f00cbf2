//! Runs both examples as a user would.

use std::process::Command;

fn printed(program: &str, arguments: &[&str]) -> String {
    let output = Command::new(program).args(arguments).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    String::from_utf8(output.stdout).unwrap()
}

#[test]
fn the_stiff_model_reaches_its_known_state() {
    let picture = concat!(env!("CARGO_TARGET_TMPDIR"), "/robertson.svg");
    let found = printed(env!("CARGO_BIN_EXE_stiff"), &["robertson.expr", picture, "40", "a=1"]);
    assert_eq!(found, "a(40) = 7.1583e-1\nb(40) = 9.1855e-6\nc(40) = 2.8416e-1\n");
    assert!(std::fs::read_to_string(picture).unwrap().contains("b, peak 3.65e-5"));
}

#[test]
fn the_fit_finds_the_wave() {
    let found = printed(env!("CARGO_BIN_EXE_fit"), &["a * exp(-k * t) * cos(w * t) + c", "w=2.5"]);
    assert!(found.starts_with("a = 2.50\nk = 0.40\nw = 3.00\nc = 0.50\n"), "{found}");
}
