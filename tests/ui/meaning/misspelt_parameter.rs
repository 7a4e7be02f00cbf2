#[expr_macros::formula("rho * aera * v^2 / 2")]
fn drag(rho: f64, area: f64, v: f64) -> f64;

fn main() {
    let _ = drag(1.0, 2.0, 3.0);
}
