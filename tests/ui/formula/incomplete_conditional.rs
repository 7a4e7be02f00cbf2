use expr_macros::expr;

fn main() {
    let _ = expr!("x ? 1")(1.0);
}
