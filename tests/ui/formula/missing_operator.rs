use expr_macros::expr;

fn main() {
    let _ = expr!("sin x")(1.0);
}
