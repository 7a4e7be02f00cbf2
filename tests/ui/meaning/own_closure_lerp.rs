fn main() {
    let lerp = |t: f64, a: f64, b: f64| a + t * (b - a);
    let _ = expr_macros::expr!(|t| "lerp(t, 10, 20)")(lerp(0.5, 0.0, 1.0));
}
