#![deny(unused_variables)]

#[expr_macros::formula("2x")]
fn twice(x: f64, y: f64) -> f64;

fn main() {
    let _ = twice(1.0, 2.0);
}
