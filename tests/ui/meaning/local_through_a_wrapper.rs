macro_rules! turns {
    ($angle:expr) => {
        expr_macros::calc!(pi / $angle)
    };
}

fn main() {
    let pi = 0.02;
    let _ = turns!(2 * pi) + pi;
}
