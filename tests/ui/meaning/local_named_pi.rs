fn main() {
    let (i, pi) = (0.05, 0.02);
    let _ = expr_macros::calc!("(1 + i) / (1 + pi)") + pi;
}
