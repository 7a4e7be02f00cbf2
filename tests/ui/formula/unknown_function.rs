use expr_macros::expr;

fn main() {
    let _ = expr!("3 + sinn(x)")(1.0);
}
