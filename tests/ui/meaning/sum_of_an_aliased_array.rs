type Rgb = [f64; 3];

#[expr_macros::formula("max(rgb)")]
fn brightest(rgb: Rgb) -> f64;

fn main() {
    let _ = brightest([0.0; 3]);
}
