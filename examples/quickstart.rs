//! The macro, the run-time parser as its fallback, and an error.

use expr_core::{Error, Expr};
use expr_macros::expr;

fn main() -> Result<(), Error> {
    // Known when you build: a closure, as fast as if written by hand.
    let built = expr!("3 + 4 * x ^ 2");
    println!("at build time: f(2) = {}", built(2.0));

    // Known only when you run: the same language, and the same bits.
    let parsed = Expr::parse("3 + 4 * x ^ 2")?;
    println!("at run time:   f(2) = {}", parsed.eval(&[2.0])?);
    println!("its slope:     f'(x) = {}", parsed.derivative("x")?);

    // In `expr!`, this mistake would be a compile error with the same words.
    if let Err(error) = Expr::parse("3 + sinn(x)") {
        println!("\nerror: {error:#}");
    }
    Ok(())
}
