const EPOCH: f64 = 1.7e9;
const AFTER: f32 = expr_macros::calc!(-> f32 "EPOCH + 1");

fn main() {
    let _ = AFTER;
}
