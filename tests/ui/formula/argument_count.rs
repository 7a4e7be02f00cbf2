use expr_macros::expr;

fn main() {
    let _ = expr!("atan2(x)")(1.0);
}
