fn gamma(c: f64) -> f64 {
    c.powf(2.2)
}

#[expr_macros::formula("255 * gamma(c)")]
fn encode(c: f64) -> f64;

fn main() {
    let _ = encode(gamma(0.5));
}
