fn main() {
    let _ = expr_macros::expr!("a * (1 - e^2)");
}
