use expr_core::Rule;
use expr_macros::{Fields, rule};

#[derive(Fields)]
struct Order {
    total: f64,
}

impl Order {
    const IS_LARGE: Rule<Self, bool> = rule!(Self -> bool, "total > 50");
}

fn main() {
    let _ = Order::IS_LARGE;
}
