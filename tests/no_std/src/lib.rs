//! The macros and the run-time parser in a crate that has no `std`.

#![no_std]
#![forbid(unsafe_code)]

use expr_core::{Error, Expr};
use expr_macros::{batch, expr, grad};
#[cfg_attr(test, allow(unused_imports, reason = "the test harness links std's own methods"))]
use num_traits::Float;

/// Builds one formula in both precisions, and keeps its text for the run time.
macro_rules! formula {
    ($text:literal) => {
        pub const TEXT: &str = $text;
        pub const DOUBLE: fn(f64, f64) -> f64 = expr!(|x, y| $text);
        pub const SINGLE: fn(f32, f32) -> f32 = expr!(|x: f32, y: f32| $text);
    };
}

formula!(
    "abs(x) + sign(x) + sqrt(x) + cbrt(x) + exp(x) + exp2(x) + expm1(x) + ln(x) + log(x, y)
    + log2(x) + log10(x) + log1p(x) + pow(x, y) + hypot(x, y) + sin(x) + cos(x) + tan(x) + asin(x)
    + acos(x) + atan(x) + atan2(x, y) + sinh(x) + cosh(x) + tanh(x) + asinh(x) + acosh(y)
    + atanh(x) + floor(y) + ceil(y) + round(y) + trunc(y) + fract(y) + mod(y, x) + y % x
    + clamp(x, 0, y) + degrees(x) + radians(y) + erf(x) + erfc(x) + gamma(y) + lgamma(y)
    + if(x < y and not x == 0, x^0.5, y^3) + min(x, y) + max(x, y) + avg(x, y) + round(y)!
    + round(y, 1) + (round(y) << 2 | 1) + interp(x, [0, 1], [y, 2]) + pchip(x, [0, 1, 2], [0, 1, 4])"
);

pub fn parsed(x: f64, y: f64) -> Result<f64, Error> {
    Expr::parse(TEXT)?.eval(&[x, y])
}

#[expr_macros::formula("raw / 4096 * supply", supply = 3.3)]
pub fn volts(raw: u16) -> f32;

pub fn slopes(x: f64, y: f64) -> [f64; 2] {
    grad!(|x, y| "x * sin(y)")(x, y).1
}

pub fn lengths(xs: &[f64], ys: &[f64], out: &mut [f64]) -> Result<(), Error> {
    batch!(|x, y| "hypot(x, y)")(xs, ys, out)
}

#[cfg(feature = "bare")]
#[panic_handler]
fn halt(_: &core::panic::PanicInfo<'_>) -> ! {
    loop {
        core::hint::spin_loop();
    }
}

#[test]
fn the_macros_and_the_run_time_agree() {
    let value = parsed(0.25, 2.5).unwrap();
    assert!((DOUBLE(0.25, 2.5) - value).abs() < 1e-12, "{value}");
    assert!((f64::from(SINGLE(0.25, 2.5)) - value).abs() < 1e-4, "{value}");
    assert_eq!(volts(2048), 1.65);
    assert_eq!(slopes(3.0, 0.0), [0.0, 3.0]);

    let (mut built, mut read) = ([0.0; 2], [0.0; 2]);
    lengths(&[3.0, 0.0], &[4.0], &mut built).unwrap();
    Expr::parse("hypot(x, y)").unwrap().eval_batch(&[&[3.0, 0.0], &[4.0]], &mut read).unwrap();
    assert_eq!([built, read], [[5.0, 4.0]; 2]);
    assert_eq!(Expr::parse("1 +").unwrap_err().span(), Some(2..3));
}
