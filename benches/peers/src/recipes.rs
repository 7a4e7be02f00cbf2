//! The recipes of docs/switching.md. A test holds the page to this file.

use expr_core::Parser;
use std::f64::consts::{E, PI, TAU};

pub fn meval() -> Parser {
    Parser::new().alias("max", "fmax").alias("min", "fmin")
}

pub fn fasteval() -> Parser {
    let suffixes = [("p", 1e-12), ("n", 1e-9), ("u", 1e-6), ("µ", 1e-6), ("m", 1e-3)];
    let suffixes =
        suffixes.into_iter().chain([("k", 1e3), ("K", 1e3), ("M", 1e6), ("G", 1e9), ("T", 1e12)]);
    suffixes
        .fold(meval(), |parser, (name, factor)| parser.suffix(name, factor))
        .alias("int", "trunc")
        .alias("sign", "signum")
        .function("pi", || PI)
        .function("e", || E)
        .define("log(x) = log10(x)")
        // In capitals, each takes only the calls that have its two arguments.
        .function("LOG", |base: f64, x: f64| match base {
            2.0 => x.log2(),
            10.0 => x.log10(),
            _ => x.log(base),
        })
        .function("ROUND", |step: f64, x: f64| (x / step).round() * step)
}

/// Remove each `math::` from the text first.
pub fn evalexpr() -> Parser {
    let parser = Parser::new().constant("true", 1.0).constant("false", 0.0);
    parser.alias("is_nan", "isnan").alias("is_finite", "isfinite").alias("is_infinite", "isinf")
}

/// Its `{a name}` is a name in backticks here.
pub fn exmex() -> Parser {
    meval().constant("E", E).constant("TAU", TAU).constant("τ", TAU).constant("tau", TAU)
}
