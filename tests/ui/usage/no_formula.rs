use expr_macros::expr;

fn main() {
    let _ = expr!();
}
