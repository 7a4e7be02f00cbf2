fn main() {
    let x = 2.0_f32;
    let _: f32 = expr_macros::calc!("x / 3");
}
