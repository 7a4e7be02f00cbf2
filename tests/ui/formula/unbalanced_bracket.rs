use expr_macros::expr;

fn main() {
    let _ = expr!("(1 + x]")(1.0);
}
