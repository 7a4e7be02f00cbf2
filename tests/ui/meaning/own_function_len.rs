fn len([x, y]: [f64; 2]) -> f64 {
    x.hypot(y)
}

#[expr_macros::formula("v / len(v)")]
fn unit(v: [f64; 2]) -> [f64; 2];

fn main() {
    let _ = len(unit([3.0, 4.0]));
}
