const PI: f64 = 3.0;

fn main() {
    let _ = expr_macros::expr!(|r| "PI * r^2")(PI);
}
