type Count = u8;

#[expr_macros::formula("a * b / 2")]
fn half(a: Count, b: Count) -> f64;

#[expr_macros::formula("x * a + sqrt(a)")]
fn scaled(a: Count, x: f32) -> f32;

fn main() {
    let _ = expr_macros::expr!(|a: Count| "1 - a / 255");
}
