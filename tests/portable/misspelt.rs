//! Two typos, for which an old compiler must not offer to replace the formula.

const GAIN: f64 = 2.0;

fn main() {
    let area = GAIN;
    let _ = expr_macros::calc!("2 * GAINS") + expr_macros::calc!("2 * areas");
}
