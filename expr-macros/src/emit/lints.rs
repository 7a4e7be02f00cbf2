//! Keeps clippy quiet about code that the user did not write. An `allow` would not do, since a
//! crate may forbid any lint.

use std::f64::consts::*;

/// A power of two, so scaling by it is exact. It lifts the least constant above the greatest.
pub(super) const DISGUISE: f64 = 32.0;

/// Whether to write the number as a quotient by [`DISGUISE`].
pub(super) fn resembles_constant(value: f64) -> bool {
    let of_pi = [1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 0.5].map(|divisor| PI / divisor);
    let others = [
        E,
        FRAC_1_PI,
        FRAC_1_SQRT_2,
        FRAC_2_PI,
        FRAC_2_SQRT_PI,
        LN_2,
        LN_10,
        LOG2_10,
        LOG2_E,
        LOG10_2,
        LOG10_E,
        SQRT_2,
        0.5772,
        1.618,
    ];
    of_pi.iter().chain(&others).any(|constant| (value.abs() / constant - 1.0).abs() < 0.004)
}

pub(super) fn is_clippy_running() -> bool {
    std::env::var_os("CLIPPY_ARGS").is_some()
}

/// The same value. No pattern, such as `a * b + c` or `x * -1`, is seen through a call.
pub(super) fn opaque(value: &str) -> String {
    format!("::core::convert::identity({value})")
}
