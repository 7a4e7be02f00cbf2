fn main() {
    let _ = expr_macros::expr!(|a: u128, b: u128| "a^8 - b^8");
}
