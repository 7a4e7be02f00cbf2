//! What must hold for any text at all. The property tests and the fuzz targets both check it.

use super::{assert_same_bits, back_ends};
use expr_core::{Error, ErrorKind, Expr, Parser};

/// Keeps a tower of `diff` calls from taking all of a search's time.
fn parser() -> Parser {
    Parser::new().max_derivative_steps(5000).max_expansion(2000)
}

fn point(f: &Expr) -> Vec<f64> {
    (0..f.variables().len()).map(|i| 0.7 + i as f64).collect()
}

fn check_error(text: &str, error: &Error) {
    match error.span() {
        Some(span) => assert!(text.get(span).is_some(), "{error:?} is not within {text:?}"),
        None => assert_eq!(error.kind(), ErrorKind::LimitExceeded),
    }
    for fix in error.fixes() {
        assert!(text.get(fix.span()).is_some(), "{fix:?} is not within {text:?}");
        assert_ne!(fix.apply(text), text, "{error:?}");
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

/// `check` finds a mistake exactly when `parse` fails, and only sound ones.
pub fn check(parser: &Parser, text: &str) {
    for (found, error) in [
        (parser.check(text), parser.parse(text).err()),
        (parser.check_system(text), parser.parse_system(text).err()),
    ] {
        found.iter().for_each(|item| check_error(text, item));
        assert_eq!(!found.is_empty(), error.is_some(), "{text:?}: {found:?}, {error:?}");
    }
}

/// A system reads back from each of its texts, and so does its Jacobian.
fn system(text: &str) {
    let Ok(system) = parser().parse_system(text) else { return };
    let parser = parser().literal_parameters(system.variables());
    let postfix = self::parser().to_postfix(text).unwrap().to_string();
    assert_eq!(self::parser().parse_system(&system.to_string()).as_ref(), Ok(&system));
    assert_eq!(self::parser().parse_postfix_system(&postfix).as_ref(), Ok(&system));
    assert!(
        self::parser()
            .trace_reduction(text, [("x", 1.0); 0])
            .is_ok_and(|steps| !steps.lines().is_empty())
    );
    let point: Vec<f64> = (0..system.variables().len()).map(|i| 0.7 + i as f64).collect();
    if let Ok(jacobian) = system.jacobian(system.variables()) {
        let again = parser
            .parse_system(&jacobian.to_string())
            .unwrap_or_else(|error| panic!("{jacobian}: {error:#}"));
        let [ours, theirs] = [&jacobian, &again].map(|it| back_ends::eval(it, &point));
        assert_eq!(ours.len(), theirs.len());
        ours.into_iter()
            .zip(theirs)
            .for_each(|(ours, theirs)| assert_same_bits(theirs, ours, &jacobian));
    }
    #[cfg(feature = "editor")]
    assert!(!system.to_latex().is_empty());
}

/// The calls for a formula box take any text and any cursor.
#[cfg(feature = "editor")]
fn editing(text: &str) {
    let parts = parser().highlight(text);
    assert!(
        parts.iter().all(|(span, _)| text.get(span.clone()).is_some_and(|part| !part.is_empty()))
    );
    assert!(parts.windows(2).all(|pair| pair[0].0.end <= pair[1].0.start));
    for cursor in 0..text.len().min(40) + 2 {
        let call = parser().call_at(text, cursor).map(|(function, _)| function);
        assert!(
            parser()
                .complete(text, cursor)
                .iter()
                .chain(&call)
                .all(|offer| text.get(offer.span()).is_some())
        );
    }
}

/// A sound error, or a formula that every view and text agrees with.
pub fn infix(text: &str) {
    let parser = parser();
    check(&parser, text);
    system(text);
    #[cfg(feature = "editor")]
    editing(text);
    let trace = parser.trace(text);
    assert!(trace.to_string().starts_with("Token"));
    let (f, upgraded) = (parser.parse(text), parser.upgrade(text));
    let f = match f {
        Ok(f) => f,
        Err(error) => return check_error(text, &error),
    };
    assert_eq!(upgraded.as_deref(), Ok(text));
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
    let declared = parser.literal_parameters(f.variables());
    if let Some(Ok(slope)) = f.variables().first().map(|name| f.derivative(name)) {
        check_same(&slope, declared.parse(&slope.to_string()));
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
    let point = |start| numbers.iter().copied().cycle().skip(start).take(5).collect();
    let points: Vec<Vec<f64>> = (0..numbers.len()).map(point).collect();
    if let Ok(system) = parser.parse_system(text) {
        back_ends::outputs(&system, &points);
    }
    let Ok(f) = parser.parse(text) else { return };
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

/// A rule loads exactly when its check finds nothing, and gives a value or a sound error.
#[cfg(feature = "rules")]
pub fn rule(text: &str) {
    use serde_json::Value;
    let parser = parser().max_rule_steps(20_000);
    let (found, loaded) =
        (parser.check_rule::<Value, Value>(text), parser.parse_rule::<Value, Value>(text));
    found.iter().for_each(|error| check_error(text, error));
    assert_eq!(found.is_empty(), loaded.is_ok(), "{text:?}: {found:?}");
    if let Ok(upgraded) = parser.upgrade_rule::<Value, Value>(text) {
        assert_eq!(
            parser.upgrade_rule::<Value, Value>(&upgraded).as_ref(),
            Ok(&upgraded),
            "{text:?}"
        );
    }
    let input = serde_json::json!({"x": 2, "n": -1.5, "s": "é", "v": [1, 2], "m": {"k": [null]}, "items": [{"count": 1}]});
    if let Err(error) = loaded.and_then(|rule| rule.eval(&input)) {
        check_error(text, &error);
    }
    if let Err(error) = parser.parse_rule::<Value, bool>(text).and_then(|rule| rule.eval(&input)) {
        check_error(text, &error);
    }
    #[cfg(feature = "editor")]
    for cursor in [text.len() / 2, text.len()] {
        let offers = parser.complete_rule::<Value>(text, cursor);
        assert!(offers.iter().all(|offer| text.get(offer.span()).is_some()));
    }
}
