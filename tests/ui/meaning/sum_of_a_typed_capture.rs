fn main() {
    let rgb = glam::Vec3::ONE;
    let _ = expr_macros::calc!(#[typed] "rgb / avg(rgb)");
}
