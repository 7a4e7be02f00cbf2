//! Runs the examples as a user would, and compares what they print.

use crate::scratch_crate::{Output, ROOT};
use std::process::{Command, Stdio};
use std::{io::Write, path::PathBuf, sync::LazyLock};

/// `cargo test` builds the examples only when it is not asked for one test binary.
static FOLDER: LazyLock<PathBuf> = LazyLock::new(|| {
    let target = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join("examples");
    let mut cargo = Command::new(env!("CARGO"));
    cargo.current_dir(ROOT).env("CARGO_TARGET_DIR", &target).env_remove("EXPR_CORPORA");
    Output::of(cargo.args([
        "build",
        "--examples",
        "--features=complex,rules",
        "--quiet",
        "--offline",
    ]))
    .success();
    target.join("debug/examples")
});

fn run(example: &str, arguments: &[&str], input: impl AsRef<[u8]>) -> Output {
    let mut command = Command::new(FOLDER.join(example));
    command.args(arguments).current_dir(ROOT).env_remove("CLICOLOR_FORCE");
    let piped = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    let mut child = piped.spawn().unwrap();
    let (mut stdin, input) = (child.stdin.take().unwrap(), input.as_ref());
    std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap().into()
    })
}

#[test]
fn those_without_input() {
    for example in [
        "quickstart",
        "physics",
        "sensor",
        "formula_file",
        "fit",
        "pick_basic",
        "game_rules",
        "firmware",
        "loot",
    ] {
        let expected = std::fs::read_to_string(format!("{ROOT}/tests/output/{example}.txt"));
        assert_eq!(run(example, &[], "").success(), expected.unwrap().replace('\r', ""));
    }
}

#[test]
fn formula_file_gives_the_same_at_run_time() {
    let run = |arguments| run("formula_file", arguments, "");
    assert_eq!(run(&["examples/formulas/shipping.expr"]).success(), run(&[]).success());
    assert!(run(&["nowhere.expr"]).failure().contains("nowhere.expr"));
}

#[test]
fn calc_takes_arguments_files_and_standard_input() {
    let calc = |arguments, input| run("calc", arguments, input).success();
    assert_eq!(calc(&["-x^2 + y", "x=-3", "y=1/2"], ""), "-8.5\n");
    assert_eq!(calc(&["2 e", "e=4"], ""), "8\n");
    assert_eq!(calc(&["--from-postfix", "3 4 -"], ""), "-1\n");
    assert_eq!(
        calc(&["--file", "examples/formulas/shipping.expr", "weight=1", "distance=1"], ""),
        "5.7\n"
    );
    assert_eq!(calc(&[], "r = 2\r\n\r\n# twice\r\n2r\r\nans + 1"), "r = 2\n4\n5\n");
    assert!(calc(&["--help"], "").contains("--step"));
}

#[test]
fn calc_shows_each_view() {
    let view = |flag| run("calc", &[flag, "A + (2 * 3)"], "").success();
    assert_eq!(view("--postfix"), "A 2 3 * +\n");
    assert_eq!(view("--prefix"), "+ A * 2 3\n");
    assert_eq!(view("--infix"), "A + 2 * 3\n");
    assert_eq!(view("--tree"), "+\n├── A\n└── *\n    ├── 2\n    └── 3\n");
    assert!(view("--reduce").contains("\nA + 6 "));
    assert!(view("--convert").starts_with("Token") && view("--evaluate").starts_with("Item"));
    assert_eq!(view("--step"), view("--convert") + &view("--evaluate"));
}

#[test]
fn calc_reports_errors_without_colour() {
    let output = run("calc", &["1 + * 2"], "");
    assert_eq!(output.stdout, "");
    assert_eq!(output.failure(), "error: an operand is missing before `*`\n  1 + * 2\n      ^\n");
    assert!(run("calc", &[], "1\nx").failure().starts_with("error: line 2: no value for `x`"));
}

#[test]
fn csv_column_keeps_every_cell() {
    let csv = |formula, input: &str| run("csv_column", &[formula], input).success();
    assert_eq!(csv("-a * e", "n,a,e\r\n\"x, y\",2, 3\r\n"), "n,a,e,result\n\"x, y\",2, 3,-6\n");
    assert_eq!(csv("2a", "\u{feff}a;b\n1;x"), "a;b;result\n1;x;2\n");
    let table = |row: fn(u32) -> String| (0..10_000).map(row).collect::<String>();
    let (input, output) = (table(|n| format!("{n}\n")), table(|n| format!("{n},{}\n", n + 1)));
    assert_eq!(csv("n + 1", &format!("n\n{input}")), format!("n,result\n{output}"));
}

#[test]
fn csv_column_names_a_bad_cell() {
    let failure = |input| run("csv_column", &["a + b"], input).failure();
    assert_eq!(failure("a,b\n1,2\n3,n/a\n"), "error: row 3, column `b`: \"n/a\" is not a number\n");
    assert!(failure("a;b\n1,500;2\n").contains("--decimal-comma"));
    assert!(failure("a,c\n1,2\n").contains("no column is named `b`"));
}

#[test]
fn csv_column_reads_ordinary_exports() {
    let csv = |input| run("csv_column", &["a + b"], input);
    for (input, expected) in [
        ("Sales, 2026\n\nA;B\n1,5;2\n", "Sales, 2026\nA;B;result\n1,5;2;3,5\n"),
        ("a,A,b\n1,2,3\n", "a,A,b,result\n1,2,3,4\n"),
        ("a,b\n,1\nNaN,2\n,\n", "a,b,result\n,1,\nNaN,2,NaN\n,,\n"),
    ] {
        assert_eq!(csv(input).success(), expected);
    }
    assert!(csv("a;b\n1,5;2.5\n").failure().contains("row 2, column `a`"));
    assert!(csv("a;b;c\n1.200;2;0,5\n").failure().contains("remove the `.`"));
    assert!(run("csv_column", &["ab"], "AB,Ab\n1,2\n").failure().contains("more than one"));
    assert!(run("csv_column", &["log(2, a)"], "a\n4\n").failure().contains("base second"));
}

#[test]
fn csv_column_takes_any_header_and_loses_no_row() {
    let csv = |formula, input| run("csv_column", &[formula], input);
    assert_eq!(csv("2 * `w[kg]`", "w[kg]\n3\n").success(), "w[kg],result\n3,6\n");
    assert_eq!(csv("min(a, inf) * true", "a,true\n3,2\n").success(), "a,true,result\n3,2,6\n");
    assert!(csv("a * e", "a,E\n1,2\n").failure().contains("may be the column `E`"));
    assert_eq!(csv("a", "a,n\n1,\"x\n\"\"y\"\n").success(), "a,n,result\n1,\"x\n\"\"y\",1\n");
    for input in ["a,n\n1,\"x\n2,y\n", "a,n\n1,\"x\n2,\"y\"\n3,z\n"] {
        assert!(csv("a", input).failure().contains("row 2 has a quote that is never closed"));
    }
    assert!(
        run("csv_column", &["a"], b"a,n\n1,caf\xe9\n").failure().contains("line 2 is not UTF-8")
    );
}

#[test]
fn calc_takes_definitions_and_systems() {
    let calc = |arguments, input| run("calc", arguments, input);
    assert_eq!(calc(&["u = x^2; sqrt(u)", "x=-3"], "").success(), "3\n");
    assert_eq!(calc(&["a = 2x; b = a + 1", "x=3"], "").success(), "a = 6\nb = 7\n");
    assert_eq!(calc(&[], "f(t) = 2t\nv = [3, 4]\nf(norm(v))").success(), "10\n");
    assert!(calc(&["200*15%-3"], "").failure().contains("per cent"));
}

#[test]
fn game_rules_names_the_key_of_a_typo() {
    let path = format!("{}/typo.toml", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, "[damage]\nkick = '2 * player.levle'").unwrap();
    let message = run("game_rules", &[&path], "").failure();
    for part in ["damage.kick", "`player.level`", "\n      ^^^^^^^^^^^^"] {
        assert!(message.contains(part), "{message}");
    }
}

#[test]
fn domain_colouring_paints_the_angle() {
    let path = format!("{}/angle.png", env!("CARGO_TARGET_TMPDIR"));
    run("domain_colouring", &["z", &path], "").success();
    let file = std::io::Cursor::new(std::fs::read(&path).unwrap());
    let mut pixels = vec![0; 600 * 600 * 3];
    png::Decoder::new(file).read_info().unwrap().next_frame(&mut pixels).unwrap();
    let strongest =
        |x: usize, y: usize| (0..3).max_by_key(|channel| pixels[3 * (600 * y + x) + channel]);
    assert_eq!([strongest(599, 300), strongest(150, 40), strongest(150, 560)], [0, 1, 2].map(Some));
    assert!(run("domain_colouring", &["z < 1", &path], "").failure().contains('^'));
}

#[test]
fn firmware_gives_the_same_from_a_file() {
    let run = |arguments| run("firmware", arguments, "");
    assert_eq!(run(&["examples/formulas/calibration.expr"]).success(), run(&[]).success());
}

#[test]
fn loot_takes_overrides_and_refuses_a_typo() {
    assert!(
        run("loot", &["examples/data/loot.toml"], "").success().contains("Tower finds 120 gold")
    );
    let path = format!("{}/loot.toml", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, "\nopens_chest = \"class == 'Theif'\"").unwrap();
    let message = run("loot", &[&path], "").failure();
    assert!(message.contains("line 2") && message.contains("did you mean `Thief`?"), "{message}");
}

#[test]
fn alerts_go_on_after_a_bad_rule_or_line() {
    let requests = std::fs::read(format!("{ROOT}/examples/data/requests.jsonl")).unwrap();
    assert_eq!(
        run("alerts", &[], requests).success(),
        "line 2: server error\nline 2: slow\nline 3: scanner\nslow: lines without a value that it needs: 2\n\
         scanner: lines without a value that it needs: 1\n"
    );
    let path = format!("{}/alerts.yaml", env!("CARGO_TARGET_TMPDIR"));
    std::fs::write(&path, "broken: n >\nlarge: n > 1").unwrap();
    let output =
        run("alerts", &[&path], "\u{feff}{\"n\": 2}\r\n{oops\n\n{\"n\": \"x\"}\n{\"n\": 3}");
    assert_eq!(output.stdout, "line 1: large\nline 5: large\n");
    let errors = output.failure();
    for part in [
        "alerts.yaml: broken: ",
        "line 2: key must be a string at column 2",
        "line 4: large: cannot compare",
    ] {
        assert!(errors.contains(part), "{errors}");
    }
}
