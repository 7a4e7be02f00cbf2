#[expr_macros::formula("mass * sped")]
fn momentum(mass: f64) -> f64;

fn main() {
    let _ = momentum(1.0);
}
