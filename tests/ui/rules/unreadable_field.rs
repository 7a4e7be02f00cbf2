#[derive(expr_macros::Fields)]
struct Session {
    user: String,
    file: std::fs::File,
}

fn main() {}
