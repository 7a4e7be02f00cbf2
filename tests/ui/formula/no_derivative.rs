use expr_macros::expr;

fn main() {
    let _ = expr!("diff(x!, x)")(1.0);
}
