//! Each written call that is reached runs once, left to right, on every back end.

use crate::support::back_ends::value;
use expr_core::{ErrorKind, Parser};
use expr_macros::{batch, expr};
use std::sync::{Arc, Mutex};

#[derive(Clone, Default)]
struct Log(Arc<Mutex<Vec<f64>>>);

impl Log {
    fn function(&self) -> impl Fn(f64) -> f64 + Send + Sync + use<> {
        let log = self.clone();
        move |x| {
            log.0.lock().unwrap().push(x);
            x
        }
    }

    fn of<T>(&self, run: impl FnOnce() -> T) -> Vec<f64> {
        run();
        std::mem::take(&mut self.0.lock().unwrap())
    }
}

#[test]
fn calls_run_as_written() {
    let log = Log::default();
    let parser = Parser::new().parameters(["x"]).function("f", log.function());
    macro_rules! check {
        ($($formula:literal => $calls:expr,)*) => {$(
            let (parsed, calls): (_, &[i8]) = (parser.parse($formula).unwrap(), &$calls);
            let calls: Vec<f64> = calls.iter().map(|&call| call.into()).collect();
            let logs = [
                log.of(|| parsed.eval(&[1.0])),
                log.of(|| parsed.eval_batch(&[&[1.0]], &mut [0.0])),
                #[cfg(feature = "jit")]
                log.of(|| parsed.jit().unwrap().eval(&[1.0])),
                log.of(|| parser.trace_evaluation($formula, [("x", 1.0)])),
                log.of(|| expr!(|x| $formula, f = log.function())(1.0)),
                log.of(|| batch!(|x| $formula, f = log.function())(&[1.0], &mut [0.0])),
                log.of(|| batch!(#[fast] |x| $formula, f = log.function())(&[1.0], &mut [0.0])),
            ];
            assert!(logs.iter().all(|log| *log == calls), "{}: {logs:?}", $formula);
        )*};
    }
    check! {
        "f(1) + f(1)" => [1, 1],
        "f(1) - f(2) * f(f(3) + 1)" => [1, 2, 3, 4],
        "0 * f(1) + f(2)^0 + f(3)^2" => [1, 2, 3],
        "let a = f(1); let unused = f(2); a + a" => [1, 2],
        "x ? f(1) : f(2)" => [1],
        "if(x - 1, f(1), f(2)) + exp(x)" => [2],
        "x - 1 ? (x ? f(1) : f(2)) : x ? f(3) : f(4)" => [3],
        "f(0) and f(1) or f(2) or f(3)" => [0, 2],
        "f(1) and 0" => [1],
        "0 and f(1)" => [],
        "sqrt(-x) ? f(1) : f(2)" => [2],
        "twice(t) = t + t + 0 * f(9); twice(f(1)) + (x ? 0 : twice(f(2)))" => [1, 9],
        "f(1) + (0 * x ? b : 0); a = f(2); b = f(3) + c; c = f(4)" => [4, 3, 1, 2],
        "piecewise(f(1), f(0), f(2), f(x), f(3), f(4), f(5))" => [0, 1, 2],
        "sum([x, 0] ? f([1, 2]) : f(3)) + sum(f(k) for k in 4..6)" => [1, 3, 4, 5],
        "sum([0, x] ? sum(f([1, 2])) : 0)" => [1, 2],
    }
}

#[test]
fn in_columns_a_function_runs_only_on_rows_that_reach_it() {
    let log = Log::default();
    let f = Parser::new().function("f", log.function()).parse("x % 50 == 0 ? f(x) : -1").unwrap();
    let xs: Vec<f64> = (1..=160).map(f64::from).collect();
    assert_eq!(log.of(|| f.eval_batch(&[&xs], &mut [0.0; 160])), [50.0, 100.0, 150.0]);
}

#[test]
fn any_number_of_arguments() {
    let parser = Parser::new()
        .function("none", || 7.0)
        .function("six", |a: f64, b: f64, c: f64, d: f64, e: f64, f: f64| a - b + c * d - e / f)
        .variadic("last", |all| all[all.len() - 1] + all.len() as f64);
    let f = parser.parse("none() + six(x, 2, 3, 4, 6, 2) + last(1, last(x), 100x)").unwrap();
    assert_eq!(value(&f, &[1.0]), 7.0 + 8.0 + 103.0);
    for bad in ["none(1)", "six(1)", "last()"] {
        assert_eq!(parser.parse(bad).unwrap_err().kind(), ErrorKind::ArgumentCount);
    }
}
