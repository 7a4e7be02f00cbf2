const F: &str = "x^2";

fn main() {
    let _ = (expr_macros::expr!(F), F);
}
