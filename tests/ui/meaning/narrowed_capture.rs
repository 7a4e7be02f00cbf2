fn main() {
    let t0 = &1.7e9_f64;
    let _ = expr_macros::expr!(|t: f32| "t - t0");
}
