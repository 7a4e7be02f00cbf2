use expr_macros::grad;

fn main() {
    let _ = grad!(|x| "2 * f(x)", f = f64::abs);
}
