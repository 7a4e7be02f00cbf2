fn main() {
    let _ = expr_macros::expr!(|rgb: glam::Vec3| -> glam::Vec3 "rgb / sum(rgb)");
}
