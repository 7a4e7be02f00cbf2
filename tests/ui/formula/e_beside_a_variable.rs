#![deny(deprecated)]

use expr_macros::expr;

fn main() {
    let _ = expr!(|t| "1 - e * cos(t)");
}
