fn main() {
    let _ = expr_macros::expr!(|flags: &u32| -> f32 "flags >> 4");
}
