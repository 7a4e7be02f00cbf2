type Count = u8;

fn main() {
    let _ = expr_macros::expr!(|a: Count, b: Count| "a * b");
}
