#[derive(expr_macros::Fields)]
enum Payment {
    Cash,
    Card(String),
}

fn main() {}
