use expr_macros::expr;

fn main() {
    let _ = expr!(|x| 3 + sinn(x))(1.0);
}
