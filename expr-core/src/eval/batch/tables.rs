//! Asks a constant table about a block of rows.

use crate::builtins::Real;
use crate::graph::Query;

/// The searches that go side by side, so that none waits for its own last load.
const SIDE_BY_SIDE: usize = 8;

/// Replaces each value with the table's answer. The length is a multiple of 16.
#[clippy::msrv = "1.89"]
pub(super) fn apply<T: Real>(table: &[f64], query: Query, values: &mut [T]) {
    let answer = |query: Query, x: &mut T| *x = T::nearest(query.answer(table, x.widened()));
    match query {
        Query::Entry => return values.iter_mut().for_each(|x| answer(Query::Entry, x)),
        Query::Length => return values.iter_mut().for_each(|x| answer(Query::Length, x)),
        Query::Search => {}
    }
    // Rows that lie close together, as in a time series, need only a few of the knots.
    let (mut least, mut most) = ([f64::INFINITY; SIDE_BY_SIDE], [f64::NEG_INFINITY; SIDE_BY_SIDE]);
    for group in values.chunks_exact(SIDE_BY_SIDE) {
        for (lane, x) in group.iter().map(|x| x.widened()).enumerate() {
            least[lane] = if x < least[lane] { x } else { least[lane] };
            most[lane] = if x > most[lane] { x } else { most[lane] };
        }
    }
    let bounds = [
        least.into_iter().fold(f64::INFINITY, f64::min),
        most.into_iter().fold(f64::NEG_INFINITY, f64::max),
    ];
    let [first, last] = bounds.map(|x| table.partition_point(|&knot| knot <= x).saturating_sub(1));
    for group in values.chunks_exact_mut(SIDE_BY_SIDE) {
        let (mut positions, mut count) = ([first; SIDE_BY_SIDE], last.saturating_sub(first) + 1);
        while count > 1 {
            let half = count / 2;
            for (position, x) in positions.iter_mut().zip(&*group) {
                let is_above = table[*position + half] <= x.widened();
                *position = core::hint::select_unpredictable(is_above, *position + half, *position);
            }
            count -= half;
        }
        for (x, position) in group.iter_mut().zip(positions) {
            *x = if x.widened().is_nan() { *x } else { T::nearest(f64::from(position as u32)) };
        }
    }
}
