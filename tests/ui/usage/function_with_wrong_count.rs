use expr_macros::expr;

fn ramp(t: f64) -> f64 {
    t.max(0.0)
}

fn main() {
    let _ = expr!(|x| "ramp(x, 1)", ramp = ramp);
}
