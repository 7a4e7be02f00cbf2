fn main() {
    let _ = expr_macros::batch!(|raw: &i16| "raw / 2");
}
