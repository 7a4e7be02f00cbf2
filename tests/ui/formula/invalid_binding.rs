use expr_macros::expr;

fn main() {
    let _ = expr!("let r = x")(1.0);
}
