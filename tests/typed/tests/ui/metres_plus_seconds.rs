use expr_macros::expr;
use uom::si::f64::{Length, Velocity};

// Of two dimensions that differ, rustc names one by chance, so uom's case has only one.
#[derive(Clone)]
struct Metres(f64);
#[derive(Clone)]
struct Seconds(f64);

impl std::ops::Add for Metres {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }
}

fn main() {
    let _ = expr!(|d: Metres, t: Seconds| "d + t");
    let _ = expr!(|d: Metres, t: Seconds| d + t);
    let _ = expr!(|d: Length, v: Velocity| d * 2 + v);
}
