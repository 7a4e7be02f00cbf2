fn main() {
    let e = 0.0167;
    let _ = expr_macros::expr!(|a| a * (1 - e * e))(e);
}
