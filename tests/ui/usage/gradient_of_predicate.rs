use expr_macros::grad;

fn main() {
    let _ = grad!(|x| -> bool "x > 0");
}
