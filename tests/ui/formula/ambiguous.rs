use expr_macros::expr;

fn main() {
    let _ = expr!("1/2x")(1.0);
}
