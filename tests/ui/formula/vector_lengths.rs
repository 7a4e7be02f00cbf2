use expr_macros::expr;

fn main() {
    let _ = expr!(|x| "[x, 1] + [1, 2, 3]");
}
