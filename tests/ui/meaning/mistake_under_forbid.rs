#![forbid(unused_variables)]

#[expr_macros::formula("x +", gradient = slope)]
fn broken(x: f64) -> f64;

fn main() {
    let _ = (broken(1.0), slope(1.0));
}
