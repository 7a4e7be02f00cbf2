use expr_macros::expr;

fn main() {
    let _ = expr!(|n: u32| "n");
}
