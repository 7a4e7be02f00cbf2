fn main() {
    let _ = expr_macros::grad!(|n: i32| "n^2");
}
