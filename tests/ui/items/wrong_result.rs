#[expr_macros::formula("x / 2")]
fn half(x: f64) -> u32;

fn main() {
    let _ = half(1.0);
}
