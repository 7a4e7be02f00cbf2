use expr_macros::expr;

fn main() {
    let _ = expr!("2 $ x")(1.0);
}
