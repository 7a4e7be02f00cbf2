//! Values by name, closures and equality.

use allocation_counter::measure;
use expr_core::{ErrorKind, Expr, Parser};

#[test]
fn eval_with_asks_once_for_each_variable_in_use() {
    let f =
        Parser::new().parameters(["a", "spare", "v[3]", "x"]).parse("x * a + x * v[1]").unwrap();
    let mut asked = Vec::new();
    let found = f.eval_with(|name| {
        asked.push(name.to_owned());
        Some(asked.len() as f64)
    });
    assert_eq!(found, Ok(9.0));
    assert_eq!(asked, ["a", "v[1]", "x"]);
    assert!(f.used_variables().eq(&asked));
    let error = f.eval_with(|name| (name != "a").then_some(1.0)).unwrap_err();
    assert_eq!((error.kind(), error.span()), (ErrorKind::MissingValue, Some(4..5)));
}

#[test]
fn eval_with_does_not_allocate() {
    let names: Vec<String> = (0..32).map(|i| format!("x{i}")).collect();
    let f = Expr::parse(&names.join(" + ")).unwrap();
    assert_eq!(measure(|| assert_eq!(f.eval_with(|_| Some(1.0)), Ok(32.0))).count_total, 0);
}

#[test]
fn bind_gives_the_macros_closure() {
    fn call(f: impl Fn(f64, f64, f64) -> f64 + Send + Sync + 'static) -> f64 {
        f(1.0, 10.0, 100.0)
    }
    let f = Expr::parse("y - x + 0 * e^x").unwrap();
    assert_eq!(call(f.bind(["x", "unused", "y"]).unwrap()), 99.0);
    assert_eq!(f.bind(["y", "x"]).unwrap()(5.0, 1.0), 4.0);
    let kind = |names: [&str; 3]| f.bind(names).map(drop).unwrap_err().kind();
    assert_eq!(kind(["x", "yy", "z"]), ErrorKind::MissingValue);
    assert_eq!(kind(["x", "y", "x"]), ErrorKind::InvalidDeclaration);
    assert_eq!(kind(["x", "y", "e"]), ErrorKind::ValueForConstant);
}

#[test]
fn formulas_are_equal_once_folded() {
    let parser = Parser::new().function("f", f64::abs);
    let read = |text| parser.parse(text).unwrap();
    for (a, b) in [
        ("x*(1+1) + y", "2x + (y)"),
        ("s = x + 1; s * s", "(x+1) * (x+1)"),
        ("f(x) + 0/0", "f(x)+0/0"),
    ] {
        assert_eq!(read(a), read(b));
    }
    for (a, b) in [
        ("x + y", "y + x"),
        ("x - 1", "x + 1"),
        ("f(x)", "f(x + 1)"),
        ("f(x) + f(x)", "let a = f(x); a + a"),
    ] {
        assert_ne!(read(a), read(b));
    }
    assert_ne!(read("f(x)"), Parser::new().function("f", f64::sqrt).parse("f(x)").unwrap());
}

#[test]
fn in_place_takes_long_columns_and_checks_lengths() {
    let f = Expr::parse("x * gain + y").unwrap();
    let ys: Vec<f64> = (0..2049).map(f64::from).collect();
    let mut xs = ys.clone();
    f.eval_in_place(&mut xs, &[&[2.0], &ys]).unwrap();
    assert!(xs.iter().zip(&ys).all(|(x, y)| *x == 3.0 * y));
    assert_eq!(
        f.eval_in_place(&mut xs, &[&[2.0], &ys[1..]]).unwrap_err().kind(),
        ErrorKind::ColumnLength
    );
    assert_eq!(f.eval_in_place(&mut xs, &[&[2.0]]).unwrap_err().kind(), ErrorKind::ValueCount);
    assert_eq!(xs[1], 3.0);
}
