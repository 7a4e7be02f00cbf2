//! Each built-in against mpmath, over its whole range. `cases/reference.py` writes the table.

use expr_core::Expr;

/// In ULP. The gamma family is `libm`'s, or built on a sum that cancels near a root.
fn bound(function: &str) -> u64 {
    match function {
        "gamma" | "lgamma" => 16,
        "digamma" => 64,
        _ => 4,
    }
}

#[test]
fn every_function_is_accurate() {
    let mut misses = Vec::new();
    for line in include_str!("../cases/accuracy.tsv").lines() {
        let [function, point, exact] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let point: Vec<f64> = point.split(' ').map(|number| number.parse().unwrap()).collect();
        let f =
            Expr::parse(&format!("{function}({})", ["x", "y"][..point.len()].join(", "))).unwrap();
        let error =
            f.eval(&point).unwrap().to_bits().abs_diff(exact.parse::<f64>().unwrap().to_bits());
        misses.extend((error > bound(function)).then(|| format!("{line}: {error} ULP")));
    }
    assert!(misses.is_empty(), "{misses:#?}");
}
