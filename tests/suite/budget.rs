//! Short texts that ask for much work, at the default limits. Each gets its value or its refusal
//! in bounded memory.

use crate::support::on_a_small_stack;
use expr_core::{Error, ErrorKind, Expr, Parser, System};

const MOST_BYTES: u64 = 256 << 20;

#[track_caller]
fn capped(work: impl FnOnce()) {
    let memory = allocation_counter::measure(work);
    assert!(memory.bytes_max < MOST_BYTES, "{} bytes", memory.bytes_max);
}

#[track_caller]
fn assert_refused<T>(setter: &str, work: impl FnOnce() -> Result<T, Error>) {
    capped(|| {
        let error = work().err().expect("it is past the limit");
        assert_eq!(error.kind(), ErrorKind::LimitExceeded, "{error}");
        assert!(error.to_string().contains(setter), "{error}");
    });
}

#[test]
fn what_is_written_out_past_the_limit() {
    for text in [
        "let v = [k for k in 0..300000]; sum(interp(v * x, v, v))",
        "let v = [k for k in 0..50000]; sum(interp(v * x, v, v))",
        "let v = [k for k in 0..2000]; sum(interp(v * x, v + y, v * y))",
        "f(p) = diff(p[0], p[0]); w = [x for i in 0..9999]; sum(f(w) for i in 0..9999)",
        "s = sum(x * k for k in 0..2000); sum(piecewise(s, y > k) for k in 0..50000)",
        &format!("w = [x + i for i in 0..10000]; sum(w ? {}0 : 0)", "y?1:".repeat(2000)),
        &("a".repeat(9000) + " = [x for i in 0..100000]"),
    ] {
        assert_refused("max_expansion", || System::parse(text));
    }
    #[cfg(feature = "complex")]
    assert_refused("max_expansion", || {
        Parser::new().parse_complex("sum(asin(z + k) for k in 0..20000)")
    });
}

#[test]
fn what_is_differentiated_past_the_limit() {
    let arrays = Parser::new().parameters(["x", "v[100000]"]);
    assert_refused("max_derivative_steps", || {
        arrays.parse("sum(v[x + k] for k in 0..100)")?.gradient()
    });
    let names = (0..900).map(|n| format!("a{n}")).collect::<Vec<_>>().join(", ");
    let system =
        System::parse(&format!("s = prod({names}); [sin(s * k) for k in 0..20000]")).unwrap();
    assert_refused("max_derivative_steps", || system.sparse_jacobian(system.variables()));
}

/// The text whose derivative took most to print, of those that we tried at their largest.
#[test]
fn every_call_just_below_the_limits() {
    capped(|| {
        let f = Expr::parse("v = [k for k in 0..88]; sum(interp(v * x, v + y, v * y))").unwrap();
        let (slope, mut column) = (f.derivative("x").unwrap(), [0.0; 2]);
        // The knots are `v + 1` with the values `v`, so each term but the first has the slope `k`.
        let (point, expected) = ([1.0, 1.0], 3828.0);
        slope.eval_batch(&[&[1.0; 2], &[1.0; 2]], &mut column).unwrap();
        assert_eq!((slope.eval(&point), column), (Ok(expected), [expected; 2]));
        assert_eq!(slope.to_f32().unwrap().eval(&[1.0; 2]), Ok(expected as f32));
        assert_eq!(Expr::parse(&slope.to_string()).unwrap().eval(&point), Ok(expected));
        #[cfg(feature = "serde")]
        assert!(serde_json::to_string(&slope).unwrap().len() > 100_000);
        #[cfg(feature = "editor")]
        assert!(slope.to_latex().len() > 100_000);
    });
}

#[test]
fn the_allowance_grows_with_the_text_and_can_be_raised() {
    let sum = |terms: u32| format!("sum(1/k^2 for k in 1..={terms})");
    let is_near = |f: Expr| (f.eval(&[]).unwrap() - 1.64493).abs() < 2e-5;
    capped(|| assert!(is_near(Expr::parse(&sum(80_000)).unwrap())));
    assert_refused("max_expansion", || Expr::parse(&sum(150_000)));
    assert!(is_near(Expr::parse(&(sum(150_000) + &" ".repeat(30_000))).unwrap()));
    assert!(is_near(Parser::new().max_expansion(1 << 20).parse(&sum(150_000)).unwrap()));
}

#[test]
fn joins_nested_to_the_right() {
    on_a_small_stack(|| {
        let part = |n: u8| System::parse(&format!("y{n} = x + {n}")).unwrap();
        let all = (1..=200).fold(part(0), |rest, n| part(n).join(&rest).unwrap());
        let mut outputs = [0.0; 201];
        all.to_f32().unwrap().eval(&[0.5], &mut outputs).unwrap();
        assert_eq!((outputs[0], outputs[200]), (200.5, 0.5));
    });
}
