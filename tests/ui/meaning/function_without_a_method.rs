fn main() {
    let _ = expr_macros::expr!(|v: glam::Vec2| "2 * sign(v)");
}
