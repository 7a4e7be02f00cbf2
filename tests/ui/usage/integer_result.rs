use expr_macros::expr;

fn main() {
    let _ = expr!(|x| -> i32 "x");
}
