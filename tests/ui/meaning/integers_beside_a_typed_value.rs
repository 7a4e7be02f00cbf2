use std::time::Duration;

#[expr_macros::formula("pause * (tries - done)")]
fn wait(pause: Duration, tries: u32, done: u32) -> Duration;

fn main() {
    let _ = wait(Duration::ZERO, 1, 2);
}
