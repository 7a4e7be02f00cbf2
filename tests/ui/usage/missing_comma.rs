use expr_macros::expr;

fn main() {
    let _ = expr!("k * x" k = 2.0);
}
