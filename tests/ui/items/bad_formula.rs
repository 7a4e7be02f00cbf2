#[expr_macros::formula("sinn(x)", gradient = slope)]
fn wave(x: f64) -> f64;

fn main() {
    let _ = (wave(1.0), slope(1.0));
}
