use expr_macros::expr;

fn main() {
    let _ = expr!(|(x, y)| "x + y");
}
