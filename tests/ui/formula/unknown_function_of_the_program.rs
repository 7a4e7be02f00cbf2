use expr_macros::expr;

fn main() {
    let _ = expr!("ramp(x)")(1.0);
}
