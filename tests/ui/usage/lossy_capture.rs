use expr_macros::expr;

fn main() {
    let count: u64 = 1;
    let _ = expr!(|x| "count * x");
}
