use expr_macros::expr;

fn main() {
    let _ = expr!(|x: f32, y: f64| "x + y");
}
