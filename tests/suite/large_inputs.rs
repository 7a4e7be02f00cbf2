//! Megabytes of formula on a small stack, and the limits past which text is refused.

use crate::support::large::{SHAPES, Shape};
use expr_core::{Error, ErrorKind, Expr, Parser};

/// Gives each shape a thread, named after it. `prepare` runs before, on an ordinary stack.
fn on_small_stacks<T: Send>(prepare: fn(&Shape) -> T, test: fn(&Shape, T)) {
    std::thread::scope(|scope| {
        for shape in &SHAPES {
            let thread = std::thread::Builder::new().name(shape.name.into()).stack_size(256 << 10);
            let prepared = prepare(shape);
            thread.spawn_scoped(scope, move || test(shape, prepared)).unwrap();
        }
    });
}

fn exercise(shape: &Shape, text: &str) -> Result<(), Error> {
    let (value, slope) = (shape.at_one)(shape.size as f64);
    let f = Expr::parse(text)?;
    let ones = vec![1.0; f.variables().len()];
    assert_eq!(f.clone().eval(&ones)?, value);
    assert_eq!(f.eval_named(f.variables().iter().zip(&ones))?, value);
    assert!(format!("{f:?}").len() > text.len() / 2);
    assert_eq!(Expr::parse(&f.to_string())?.eval(&ones)?, value);

    let mut out = [0.0; 3];
    f.eval_batch(&vec![&[1.0; 3][..]; ones.len()], &mut out)?;
    assert_eq!(out, [value; 3]);

    let derivative = f.derivative(&f.variables()[0])?;
    assert_eq!(derivative.eval(&ones)?, slope);
    let lenient = Parser::new().max_length(usize::MAX).parameters(f.variables());
    assert_eq!(lenient.parse(&derivative.to_string())?.eval(&ones)?, slope);
    let mut partials = ones.clone();
    assert_eq!((f.gradient()?.eval(&ones, &mut partials)?, partials[0]), (value, slope));

    let postfix = Parser::new().to_postfix(text)?;
    assert_eq!(lenient.parse_postfix(&postfix.to_string())?.eval(&ones)?, value);
    assert!(postfix.prefix().to_string().len() < 4 * text.len());
    assert!(postfix.tree().clone().to_string().lines().count() >= shape.size);
    Ok(())
}

#[test]
fn large_formulas_need_little_stack() {
    on_small_stacks(
        |shape| (shape.text)(shape.size),
        |shape, text| exercise(shape, &text).unwrap(),
    );
}

#[cfg(feature = "jit")]
#[test]
fn native_code_for_deep_formulas() {
    let compile = |shape: &Shape| Expr::parse(&(shape.text)(1000)).unwrap().jit().unwrap();
    on_small_stacks(compile, |shape, jit| {
        let ones = vec![1.0; jit.variables().len()];
        assert_eq!(jit.eval(&ones), Ok((shape.at_one)(1000.0).0));
    });
}

#[track_caller]
fn assert_past_limit(result: Result<Expr, Error>, limit: &str) {
    let error = result.map(drop).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded);
    assert!(error.message().contains(&format!("limit of {limit}")), "{error}");
}

#[test]
fn the_length_limit() {
    let padded = |length: usize| " ".repeat(length - 1) + "1";
    assert!(Expr::parse(&padded(4 << 20)).is_ok());
    assert_past_limit(Expr::parse(&padded((4 << 20) + 1)), "4194304 bytes");
    assert!(Parser::new().max_length(5 << 20).parse(&padded(5 << 20)).is_ok());
    assert_past_limit(Parser::new().max_length(3).parse_postfix("1 1 +"), "3 bytes");
}

#[test]
fn the_depth_limit() {
    let nested = |depth| "(".repeat(depth) + "1" + &")".repeat(depth);
    assert!(Expr::parse(&nested(10_000)).is_ok());
    assert_past_limit(Expr::parse(&nested(10_001)), "10000 levels");
    assert!(Parser::new().max_depth(20_000).parse(&nested(20_000)).is_ok());
    assert_past_limit(Parser::new().max_depth(1).parse("sin([1])"), "1 level");
}

#[test]
fn what_grows_faster_than_its_text_has_a_limit() {
    let repeated = "diff(".repeat(60) + "exp(sin(x) / x)" + &", x)".repeat(60);
    let parser = Parser::new().max_derivative_steps(100_000);
    assert_past_limit(parser.parse(&repeated), "100000 steps");
    assert_past_limit(Parser::new().parameters(["v[99999999999]"]).parse("1"), "1048576 values");
    let arrays = Parser::new().parameters(["a[1048576]", "b[1]"]);
    assert_past_limit(arrays.parse("1"), "1048576 values");
}
