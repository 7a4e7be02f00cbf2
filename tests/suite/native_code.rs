//! What is special to `Jit`. Its values are tested with every other back end's.

use expr_core::{ErrorKind, Expr, Parser};

#[test]
fn the_code_outlives_its_formula_and_crosses_threads() {
    let jit =
        Parser::new().function("f", |x: f64| x + 1.0).parse("f(x) * 2").unwrap().jit().unwrap();
    std::thread::scope(|scope| {
        for x in [1.0, 2.0] {
            let (shared, owned) = (&jit, jit.clone());
            scope.spawn(move || {
                assert_eq!(
                    [shared.eval(&[x]), owned.eval(&[x])].map(Result::unwrap),
                    [2.0 * x + 2.0; 2]
                );
            });
        }
    });
    assert_eq!(jit.eval(&[]).unwrap_err().kind(), ErrorKind::ValueCount);
}

#[test]
fn a_panic_in_a_user_function_reaches_the_caller() {
    let parser = Parser::new().function("f", |x: f64| if x < 0.0 { panic!("negative") } else { x });
    let jit = parser.parse("f(x) + 1").unwrap().jit().unwrap();
    let panic = std::panic::catch_unwind(std::panic::AssertUnwindSafe(|| jit.eval(&[-1.0])));
    assert_eq!(panic.unwrap_err().downcast_ref(), Some(&"negative"));
    assert_eq!(jit.eval(&[1.0]), Ok(2.0));
}

#[test]
fn past_the_limit_the_formula_stays_usable() {
    let parser = Parser::new().max_length(8 << 20);
    let long = parser.parse(&vec!["x"; (1 << 21) + 2].join("+")).unwrap();
    assert_eq!(long.jit().map(drop).unwrap_err().kind(), ErrorKind::LimitExceeded);
    assert_eq!(long.eval(&[1.0]), Ok(2_097_154.0));
}

#[test]
fn many_values_alive_across_many_branches() {
    let count = if cfg!(debug_assertions) { 2000 } else { 200_000 };
    let text = format!("v = [x > k ? x * k : 1 for k in 0..{count}]; sum(v) + dot(v, v)");
    let f = Parser::new().max_expansion(1 << 22).parse(&text).unwrap();
    assert_eq!(f.jit().unwrap().eval(&[700.5]), f.eval(&[700.5]));
}

/// Without SSE4.1 these are library calls.
#[test]
fn rounding() {
    let f = Expr::parse("floor(x) + 10 ceil(x) + 100 trunc(x)").unwrap();
    assert_eq!(f.jit().unwrap().eval(&[-1.5]), Ok(-112.0));
}
