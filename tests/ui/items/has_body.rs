#[expr_macros::formula("2x")]
fn twice(x: f64) -> f64 {
    x
}

fn main() {
    let _ = twice(1.0);
}
