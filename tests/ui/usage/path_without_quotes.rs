use expr_macros::include_expr;

fn main() {
    let _ = include_expr!(model.expr);
}
