fn main() {
    let _ = expr_macros::expr!(|r| let area = r * r; 2 * aera);
}
