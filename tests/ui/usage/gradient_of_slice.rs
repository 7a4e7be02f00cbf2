use expr_macros::grad;

fn main() {
    let _ = grad!(|v: &[f64]| "v[0]");
}
