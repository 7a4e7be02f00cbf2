use expr_macros::expr;

fn main() {
    let _ = expr!(|x| "a = b + x; b = 2 * a; a");
}
