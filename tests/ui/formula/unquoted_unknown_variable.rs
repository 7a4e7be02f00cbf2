use expr_macros::expr;

fn main() {
    let speed = 1.0;
    let _ = expr!(|t| sped * t)(speed);
}
