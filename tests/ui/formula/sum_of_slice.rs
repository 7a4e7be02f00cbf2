use expr_macros::expr;

fn main() {
    let _ = expr!(|v: &[f64]| "sum(v)");
}
