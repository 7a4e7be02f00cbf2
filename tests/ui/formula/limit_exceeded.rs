use expr_macros::grad;

fn main() {
    let _ = grad!(|v: [f64; 20000]| "v[0]");
}
