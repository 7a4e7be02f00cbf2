//! Megabytes of formula on a small stack, and the limits past which text is refused.

use crate::support::large::{SHAPES, Shape};
use expr_core::{Error, ErrorKind, Expr, Parser};

fn on_a_small_stack(test: impl FnOnce() + Send + 'static) {
    std::thread::Builder::new().stack_size(256 << 10).spawn(test).unwrap().join().unwrap();
}

fn exercise(shape: &Shape) -> Result<(), Error> {
    let (text, (value, slope)) = ((shape.text)(shape.size), (shape.at_one)(shape.size as f64));
    let f = Expr::parse(&text)?;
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

    let postfix = Parser::new().to_postfix(&text)?;
    assert_eq!(lenient.parse_postfix(&postfix.to_string())?.eval(&ones)?, value);
    assert!(postfix.prefix().to_string().len() < 4 * text.len());
    assert!(postfix.tree().clone().to_string().lines().count() >= shape.size);
    Ok(())
}

#[test]
fn large_formulas_need_little_stack() {
    for shape in &SHAPES {
        println!("{}", shape.name);
        on_a_small_stack(|| exercise(shape).unwrap());
    }
}

#[cfg(feature = "jit")]
#[test]
fn native_code_for_deep_formulas() {
    for shape in &SHAPES {
        let jit = Expr::parse(&(shape.text)(1000)).unwrap().jit().unwrap();
        let ones = vec![1.0; jit.variables().len()];
        on_a_small_stack(move || assert_eq!(jit.eval(&ones), Ok((shape.at_one)(1000.0).0)));
    }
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
