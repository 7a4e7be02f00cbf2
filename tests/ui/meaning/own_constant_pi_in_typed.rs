const PI: f32 = 3.0;

fn main() {
    let _ = expr_macros::expr!(|v: glam::Vec2| "PI * v")(glam::Vec2::splat(PI));
}
