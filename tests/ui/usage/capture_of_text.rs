use expr_macros::expr;

fn main() {
    let count = "three";
    let _ = expr!(|x| "count * x");
}
