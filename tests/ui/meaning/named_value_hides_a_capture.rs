fn main() {
    let a = 2.0_f64;
    let _ = expr_macros::grad!(#[by(a)] || "k * a", k = (a + 1.0).sqrt());
}
