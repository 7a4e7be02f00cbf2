#[expr_macros::formula("k * x", k = x * x, gradient = slope)]
fn cube(x: f64) -> f64;

fn main() {
    let _ = (cube(2.0), slope(2.0));
}
