use expr_macros::expr;
use uom::si::f64::{Length, Time};

fn main() {
    let _ = expr!(|d: Length, t: Time| "d + t");
    let _ = expr!(|d: Length, t: Time| d * 2 + t);
}
