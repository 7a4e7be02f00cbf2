use expr_macros::expr;

fn main() {
    let _ = expr!(|x: f32| "k * x", k = 1e40);
}
