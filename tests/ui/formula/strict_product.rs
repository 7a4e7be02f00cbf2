use expr_macros::expr;

fn main() {
    let _ = expr!(#[strict] |x| "2x")(1.0);
}
