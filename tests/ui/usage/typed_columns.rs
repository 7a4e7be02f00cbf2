fn main() {
    let _ = expr_macros::batch!(|v: glam::Vec3| "v * v");
}
