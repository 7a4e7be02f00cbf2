#[expr_macros::formula("x.sin()")]
fn wave(x: f64) -> f64;

fn main() {
    let _ = wave(1.0);
}
