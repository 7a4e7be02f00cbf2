mod shapes {
    pub fn step(x: f64) -> f64 {
        x.floor()
    }
}
use shapes::*;

fn main() {
    let x = step(2.5);
    let _ = expr_macros::calc!("step(x)");
}
