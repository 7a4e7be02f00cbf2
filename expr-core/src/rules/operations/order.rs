//! The exact order of two numbers.

use crate::rules::value::Value;
use core::cmp::Ordering;

/// 2¹²⁷, the first float that is past the integers.
pub(super) const PAST_INTEGERS: f64 = -(i128::MIN as f64);

/// `None` unless both are numbers. Then the order, which NaN does not have.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn numeric_order(a: &Value<'_>, b: &Value<'_>) -> Option<Option<Ordering>> {
    Some(match (a, b) {
        (Value::Float(a), Value::Float(b)) => a.partial_cmp(b),
        (Value::Float(a), _) => mixed_order(*a, b.integer()?),
        (_, Value::Float(b)) => mixed_order(*b, a.integer()?).map(Ordering::reverse),
        _ => Some(a.integer()?.cmp(&b.integer()?)),
    })
}

/// The same in `f32`. A number outside that range stays as it is, and becomes no 0 or infinity.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn single_order(a: &Value<'_>, b: &Value<'_>) -> Option<Option<Ordering>> {
    let rounded = |number: f64| match number as f32 {
        single if single != 0.0 && single.is_finite() => single.into(),
        _ => number,
    };
    Some(rounded(a.float()?).partial_cmp(&rounded(b.float()?)))
}

#[inline(always)]
fn mixed_order(float: f64, integer: i128) -> Option<Ordering> {
    /// Only a tie with the rounded integer can be wrong, and then the float is whole.
    fn wide(float: f64, integer: i128) -> Option<Ordering> {
        match float.partial_cmp(&(integer as f64))? {
            Ordering::Equal if float >= PAST_INTEGERS => Some(Ordering::Greater),
            Ordering::Equal => Some((float as i128).cmp(&integer)),
            order => Some(order),
        }
    }
    i32::try_from(integer)
        .map_or_else(|_| wide(float, integer), |small| float.partial_cmp(&small.into()))
}
