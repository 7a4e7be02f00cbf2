use expr_macros::expr;

fn main() {
    let _ = expr!(|x: f32| "1e39 * x")(1.0);
}
