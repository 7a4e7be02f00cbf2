use expr_macros::{Fields, rule};

#[derive(Fields)]
enum Tier {
    Basic,
    Gold,
}

#[derive(Fields)]
struct Order {
    total: f64,
    country: String,
    tier: Tier,
}

fn main() {
    let _ = rule!(Order -> bool, "(tier ?? 'gold') != 'Gold'");
}
