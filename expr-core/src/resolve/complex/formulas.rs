//! Complex functions of `x + iy` as real formulas, with C99's branch cuts and signed zeros.
//!
//! The inverse functions and `tanh` use the identities of Kahan's "Branch Cuts for Complex
//! Elementary Functions". The rest of the care goes to range: a step must not overflow, underflow or
//! cancel where the result does not.

/// `(x + iy) / (c + id)`, with both multiplied by `u - iv`, which makes the divisor real. That is the
/// conjugate where the products stay in range. Otherwise its larger part is a power of two, as it is
/// for a divisor on an axis, whose quotient is then exact. A divisor with an infinite part gives 0.
pub(super) const QUOTIENT: &str = "
    let above = abs(x) + abs(y); let below = abs(c) + abs(d);
    let is_plain = above + below <= 1e150 and above >= 1e-150 and abs(c * d) >= 1e-300;
    let large = above < 1e-290 or below < 1e-290 ? 2^108 : above + below > 1e307 ? 0.25 : 1;
    let is_wide = abs(c) >= abs(d); let small = (is_wide ? d : c) / (is_wide ? c : d) * large;
    let u = is_plain ? c : is_wide ? large : small; let v = is_plain ? d : is_wide ? small : large;
    let divisor = c * u + d * v;
    let vanishes = (abs(c) == ∞ or abs(d) == ∞) and abs(x) < ∞ and abs(y) < ∞;
    let p = abs(c) == ∞ ? signum(c) : 0; let q = abs(d) == ∞ ? signum(d) : 0;
    [vanishes ? copysign(0, x * p + y * q) : (x * u + y * v) / divisor,
     vanishes ? copysign(0, y * p - x * q) : (y * u - x * v) / divisor]";

/// Once scaled, the squares stay in range, so columns need no call to `hypot`.
pub(super) const SQRT: &str = "
    let size = abs(x) + abs(y); let root = size > 1e150 ? 2^-300 : size < 1e-150 ? 2^300 : 1;
    let a = abs(x) * root^2; let b = abs(y) * root^2; let is_infinite = b >= ∞;
    let large = is_infinite ? ∞ : sqrt((a + sqrt(a^2 + b^2)) / 2) / root;
    let small = size <= 0 ? 0 : is_infinite ? ∞ : abs(y) / (2 * large);
    [x >= 0 ? large : small, copysign(x >= 0 ? small : large, y)]";

pub(super) const CBRT: &str = "
    let size = max(abs(x), abs(y)); let root = size > 1e300 ? 0.5 : size < 1e-290 ? 2^54 : 1;
    let radius = cbrt(hypot(x * root^3, y * root^3)) / root; let angle = atan2(y, x) / 3;
    [radius * cos(angle), radius * sin(angle)]";

pub(super) const EXP: &str = "
    let part = exp(x > 700 ? x / 2 : x); let rest = x > 700 ? part : 1;
    [part * cos(y) * rest, y == 0 ? y : part * sin(y) * rest]";

/// Takes `exp` of the same number as `c + id`.
pub(super) const EXPM1: &str = "[x > 1 ? c - 1 : expm1(x) * cos(y) - 2 * sin(y / 2)^2, d]";

pub(super) const LN: &str = "
    let large = max(abs(x), abs(y)); let small = min(abs(x), abs(y));
    let k = large > 1e300 ? 0.25 : large < 1e-290 ? 2^108 : 1;
    [0.5 < large and large < 2 ? log1p((large - 1) * (large + 1) + small^2) / 2 : ln(hypot(x * k, y * k)) - ln(k),
     atan2(y, x)]";

/// Takes `ln` of 1 plus the same number as `c + id`.
pub(super) const LOG1P: &str = "[max(abs(x), abs(y)) < 0.5 ? log1p(x * (2 + x) + y^2) / 2 : c, d]";

/// The power `c + id` of the number of this `size` whose logarithm is `x + iy`. `pow` keeps the
/// digits that `exp` of a large product would lose, wherever it stays in range.
pub(super) const POWER: &str = "
    let direct = size^c * exp(-d * y);
    let radius = 1e-300 < direct and direct < ∞ and size > 1e-300 ? direct : exp(c * x - d * y);
    let angle = d == 0 ? c * y : c * y + d * x;
    let is_one = c == 0 and d == 0; let is_zero = size == 0 and c > 0;
    [is_one ? 1 : is_zero ? 0 : radius * cos(angle), is_one or is_zero ? 0 : angle == 0 ? angle : radius * sin(angle)]";

pub(super) const SINH: &str = "
    let is_huge = abs(x) > 700; let half = exp(abs(x) / 2); let rest = is_huge ? half : 1;
    [(is_huge ? copysign(half / 2, x) : sinh(x)) * cos(y) * rest,
     y == 0 ? y : (is_huge ? half / 2 : cosh(x)) * sin(y) * rest]";

pub(super) const COSH: &str = "
    let is_huge = abs(x) > 700; let half = exp(abs(x) / 2); let rest = is_huge ? half : 1;
    [(is_huge ? half / 2 : cosh(x)) * cos(y) * rest,
     y == 0 ? y * signum(x) : (is_huge ? copysign(half / 2, x) : sinh(x)) * sin(y) * rest]";

pub(super) const TANH: &str = "
    let t = tan(y); let b = 1 + t^2; let s = sinh(x); let below = 1 + b * s^2;
    [abs(x) > 22 ? signum(x) : b * sqrt(1 + s^2) * s / below,
     abs(x) > 22 ? 4 * t / b * exp(-2 * abs(x)) : t / below]";

/// `asinh(x * y + c * d)`, for products of one sign.
pub(super) const ASINH_OF_PRODUCTS: &str = "
    let quarter = x / 4 * y + c / 4 * d;
    abs(quarter) > 1e300 ? copysign(ln(abs(quarter)) + ln(8), quarter) : asinh(x * y + c * d)";

/// The real part of the arcsine of a number whose real part is `part`, from the roots of 1 minus
/// it and 1 plus it.
pub(super) const ASIN_ANGLE: &str = "
    let k = abs(part) > 1e300 or abs(y) > 1e150 ? 0.25 : 1; atan2(part * k, x * k * c - y * k * d)";

pub(super) const ATANH: &str = "
    let a = abs(x); let is_huge = max(a, abs(y)) > 1e150; let half = hypot(x / 2, y / 2);
    let near = a == 1 and abs(y) < 1e-150 ? (ln(2) - ln(abs(y))) / 2 : log1p(4 * a / ((1 - a)^2 + y^2)) / 4;
    [copysign(is_huge ? (a == ∞ ? 0 : a / 4 / half / half) : near, x),
     is_huge ? copysign(pi / 2, y) : atan2(2 * y, (1 - a) * (1 + a) - y^2) / 2]";
