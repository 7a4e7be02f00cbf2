use expr_macros::{expr, grad};
use glam::Vec3;

fn main() {
    let _ = expr!(|v: Vec3| "diff(v * v, v)");
    let _ = grad!(|v: Vec3| "v * v");
}
