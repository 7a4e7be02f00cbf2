//! Real processes on the loopback address. The program has a time limit of its own.

use std::process::Command;

const CHECKED: &str = "300000 rows and their slopes have the bits of eval_batch";

fn cluster(arguments: &[&str]) -> [String; 2] {
    let output = Command::new(env!("CARGO_BIN_EXE_cluster")).args(arguments).output().unwrap();
    [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap())
}

#[test]
fn a_query_runs_on_two_executors() {
    let [printed, errors] = cluster(&[]);
    assert!(printed.contains(CHECKED), "{printed}{errors}");
}

#[test]
fn losing_one_gives_the_right_answer_or_an_error() {
    let [printed, errors] = cluster(&["--lose-executor"]);
    assert!(printed.contains("one executor has ended"), "{printed}{errors}");
    assert!(
        printed.contains(CHECKED) || errors.contains("error: the query failed: "),
        "{printed}{errors}"
    );
}
