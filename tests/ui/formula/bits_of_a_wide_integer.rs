fn main() {
    let _ = expr_macros::expr!(|flags: u64| "flags & 1");
}
