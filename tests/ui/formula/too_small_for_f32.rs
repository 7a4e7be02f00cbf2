fn main() {
    let _ = expr_macros::expr!(|x: f32| "1e-50 * x");
}
