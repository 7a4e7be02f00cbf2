fn main() {
    let _ = expr_macros::expr!(|x| "f(k) = 2k; f(k(x)) + k", k = f64::abs);
}
