//! What must hold for any text at all. The property tests and the fuzz targets both check it.

use super::{assert_same_bits, back_ends};
use expr_core::{Error, ErrorKind, Expr, Parser};

/// Keeps a tower of `diff` calls from taking all of a search's time.
fn parser() -> Parser {
    Parser::new().max_derivative_steps(5000)
}

fn point(f: &Expr) -> Vec<f64> {
    (0..f.variables().len()).map(|i| 0.7 + i as f64).collect()
}

fn check_error(text: &str, error: &Error) {
    match error.span() {
        Some(span) => assert!(text.get(span).is_some(), "{error:?} is not within {text:?}"),
        None => assert_eq!(error.kind(), ErrorKind::LimitExceeded),
    }
    assert!(!error.to_string().contains(char::is_control), "{error:?}");
    let drawn = format!("{error:#}");
    assert!(drawn.lines().count() <= 3 && drawn.len() < 4000, "{drawn}");
}

#[track_caller]
fn check_same(f: &Expr, again: Result<Expr, Error>) {
    let again = again.unwrap_or_else(|error| panic!("{f} does not read back: {error:#}"));
    assert_eq!(again.variables(), f.variables());
    assert_same_bits(again.eval(&point(f)).unwrap(), f.eval(&point(f)).unwrap(), f);
}

/// A sound error, or a formula that every view and text agrees with.
pub fn infix(text: &str) {
    let parser = parser();
    let trace = parser.trace(text);
    assert!(trace.to_string().starts_with("Token"));
    let f = match parser.parse(text) {
        Ok(f) => f,
        Err(error) => return check_error(text, &error),
    };
    let postfix = parser.to_postfix(text).unwrap();
    check_same(&f, parser.parse(&f.to_string()));
    check_same(&f, parser.parse_postfix(&postfix.to_string()));
    assert_eq!(parser.to_postfix(&f.to_string()).unwrap().to_string(), postfix.to_string());
    if trace.error().is_none() {
        assert!(
            trace
                .steps()
                .last()
                .unwrap()
                .output()
                .eq(postfix.items().iter().map(ToString::to_string))
        );
        check_steps(text, &f);
    }
    if let Some(Ok(slope)) = f.variables().first().map(|name| f.derivative(name)) {
        check_same(&slope, parser.parameters(f.variables()).parse(&slope.to_string()));
    }
}

fn check_steps(text: &str, f: &Expr) {
    let values: Vec<_> = f.variables().iter().zip(point(f)).collect();
    // With a value left out, the steps go the symbolic way.
    for given in [&values[..], &values[values.len().min(1)..]] {
        let run = parser().trace_evaluation(text, given.iter().copied()).unwrap();
        let reduction = parser().trace_reduction(text, given.iter().copied()).unwrap();
        assert_eq!(run.steps().last().unwrap().stack().len(), 1);
        assert!(given.len() < values.len() || run.value().is_some());
        for value in [run.value(), reduction.value()].into_iter().flatten() {
            assert_same_bits(value, f.eval(&point(f)).unwrap(), text);
        }
    }
}

/// A sound error, or a formula whose infix means the same.
pub fn postfix(text: &str) {
    match parser().parse_postfix(text) {
        Ok(f) => check_same(&f, parser().parse(&f.to_string())),
        Err(error) => check_error(text, &error),
    }
}

/// The same bits everywhere, at points made of `numbers`.
pub fn back_ends(text: &str, numbers: &[f64]) {
    let parser = parser().parameters(["x", "y", "z", "v[2]"]);
    let parser = parser.variadic("f", |all| all[0] - all[all.len() - 1] / 3.0);
    let Ok(f) = parser.parse(text) else { return };
    let point = |start| numbers.iter().copied().cycle().skip(start).take(5).collect();
    let points: Vec<Vec<f64>> = (0..numbers.len()).map(point).collect();
    let found = back_ends::values(&f, &points);
    if let Ok(gradient) = f.gradient() {
        assert_same_bits(gradient.eval(&points[0], &mut [0.0; 5]).unwrap(), found[0], text);
    }
    if let Ok(slope) = f.derivative("x") {
        let printed = parser.parse(&slope.to_string()).unwrap();
        for (value, point) in back_ends::values(&slope, &points).into_iter().zip(&points) {
            assert_same_bits(printed.eval(point).unwrap(), value, &slope);
        }
    }
}
