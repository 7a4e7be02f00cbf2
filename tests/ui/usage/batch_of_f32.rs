use expr_macros::batch;

fn main() {
    let _ = batch!(|x: f32| "x");
}
