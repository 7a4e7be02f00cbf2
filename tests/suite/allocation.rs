//! What evaluation asks of the allocator.

use allocation_counter::measure;
use expr_core::{Expr, Parser};

#[test]
fn evaluating_an_ordinary_formula_allocates_nothing() {
    let parser = Parser::new().parameters(["x", "y"]).variadic("first", |all| all[0]);
    let long = vec!["sin(x * y)"; 500].join(" + ");
    for text in ["x + y", "let r = hypot(x, y); sin(r) / r", "x > 0 ? first(y, 1) : 2", &long] {
        let f = parser.parse(text).unwrap();
        assert_eq!(measure(|| _ = f.eval(&[1.0, 2.0])).count_total, 0, "{text}");
    }
    let gradient = Expr::parse("exp(x * y) / y").unwrap().gradient().unwrap();
    assert_eq!(measure(|| _ = gradient.eval(&[1.0, 2.0], &mut [0.0; 2])).count_total, 0);
}

#[test]
fn scratch_memory_does_not_grow_with_the_rows() {
    let f = Expr::parse("sum(x + 1, x + 2, x + 3, x + 4, x + 5, x + 6, x + 7, sin(x))").unwrap();
    let bytes = |rows| {
        let (xs, mut out) = (vec![1.0; rows], vec![0.0; rows]);
        measure(|| f.eval_batch(&[&xs], &mut out).unwrap()).bytes_total
    };
    bytes(1);
    assert_eq!(bytes(100_000), bytes(100));
}
