use glam::Vec3;

#[expr_macros::formula("(rgb + ambient) / sum(rgb)")]
fn chromaticity(rgb: Vec3, ambient: Vec3) -> Vec3;

fn main() {
    let _ = chromaticity(Vec3::ONE, Vec3::ONE).x;
}
