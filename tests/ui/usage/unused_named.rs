use expr_macros::expr;

fn main() {
    let _ = expr!(|x| "2 * x", gain = 2.0);
}
