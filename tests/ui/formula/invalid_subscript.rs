use expr_macros::expr;

fn main() {
    let _ = expr!(|v: [f64; 2]| "v[2]")(1.0);
}
