use expr_macros::expr;

fn main() {
    let _ = expr!(|x| "x * k₁");
}
