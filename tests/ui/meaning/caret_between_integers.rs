#[expr_macros::formula("raw ^ mask")]
fn flip(raw: u16, mask: u16) -> f64;

fn main() {
    let _ = flip(1, 2);
}
