use expr_macros::expr;

fn main() {
    let _ = expr!(#[crate = "("] "erf(x)");
}
