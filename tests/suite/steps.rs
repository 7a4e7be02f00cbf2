//! The three step-by-step accounts, as data. `manual` checks their tables.

use expr_core::syntax::{Action, Grammar};
use expr_core::{ErrorKind, Parser};

const NO_VALUES: [(&str, f64); 0] = [];

#[test]
fn conversion_gives_the_reason_for_each_pop() {
    use Action::*;
    let trace = Grammar::standard().trace("f(a * b - c - d, 1)");
    let actions = trace.steps().iter().map(|step| step.action());
    let reasons: Vec<_> = actions.filter(|action| !matches!(action, Write | Push)).collect();
    assert_eq!(reasons, [PopTighter, PopEqual, PopFinished, Separate, Discard, PopComplete]);
    let step = &trace.steps()[5];
    assert_eq!((step.token(), step.span()), ("-", 8..9));
    assert!(step.output().eq(["a", "b", "*"]) && step.stack().eq(["f", "("]));
}

#[test]
fn conversion_shows_the_steps_up_to_an_error() {
    let trace = Grammar::standard().trace("1 + * 2");
    assert_eq!(trace.steps().len(), 2);
    assert_eq!(trace.error().unwrap().span(), Some(4..5));
    assert!(trace.to_string().contains("\nerror: an operand is missing before `*`"));
}

#[test]
fn evaluation_skips_the_branch_not_taken() {
    let items = |c: f64| {
        let run = Parser::new().trace_evaluation("c ? 1 + 2 : 4", [("c", c)]).unwrap();
        (run.steps().iter().map(|step| step.item()).collect::<Vec<_>>().join(" "), run.value())
    };
    assert_eq!(items(1.0), ("c ?1 1 2 + :1 ;1".into(), Some(3.0)));
    assert_eq!(items(0.0), ("c ?1 4 ;1".into(), Some(4.0)));
}

#[test]
fn a_name_with_no_value_stays_symbolic() {
    let run = Parser::new().trace_evaluation("A + B * C", NO_VALUES).unwrap();
    assert!(run.steps()[2].remaining().eq(["*", "+"]));
    assert!(run.steps()[3].stack().eq(["A", "B * C"]));
    assert_eq!(run.value(), None);
}

#[test]
fn reduction_does_one_operation_a_line() {
    let lines = |text| Parser::new().trace_reduction(text, NO_VALUES).unwrap().lines().join(" → ");
    assert_eq!(
        lines("3 + 7 ÷ (4 × 5 − 6)"),
        "3 + 7 ÷ (4 × 5 − 6) → 3 + 7 ÷ (20 − 6) → 3 + 7 ÷ 14 → 3 + 0.5 → 3.5"
    );
    assert_eq!(lines("(1 - 3)^2 * x"), "(1 - 3) ^ 2 * x → (-2) ^ 2 * x → 4 * x");
    assert_eq!(lines("1 > 2 and 1/0"), "1 > 2 and 1 / 0 → 0 and 1 / 0 → 0");
}

#[test]
fn tables_have_a_limit() {
    let long = vec!["1"; 501].join("+");
    let errors = [
        Grammar::standard().trace(&long).error().cloned(),
        Parser::new().trace_evaluation(&long, NO_VALUES).err(),
        Parser::new().trace_reduction(&long, NO_VALUES).err(),
    ];
    assert_eq!(errors.map(|error| error.unwrap().kind()), [ErrorKind::LimitExceeded; 3]);
    assert_eq!(Parser::new().trace_reduction(&long[2..], NO_VALUES).unwrap().value(), Some(500.0));
}
