fn main() {
    let start = 1.7e9_f64;
    let _ = expr_macros::expr!(|t: f32| "t - t0", t0 = start + 1.0);
}
