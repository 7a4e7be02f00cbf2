//! The monotone cubic through a table, after Fritsch and Carlson, with Moler's slopes at the ends.

/// For the piece that starts at a knot, the factors of `t`, `t²` and `t³`, where `t` is the
/// distance from that knot. There are `length` knots, each an `[x, y]`. Past the last it is flat.
pub(crate) fn piece(at: usize, length: usize, knot: impl Fn(usize) -> [f64; 2]) -> [f64; 3] {
    if at + 1 == length {
        return [0.0; 3];
    }
    let chord = |at: usize| {
        let ([x0, y0], [x1, y1]) = (knot(at), knot(at + 1));
        Chord { width: x1 - x0, slope: (y1 - y0) / (x1 - x0) }
    };
    let slope_at = |at: usize| match at {
        _ if length == 2 => chord(0).slope,
        0 => at_end(chord(0), chord(1)),
        _ if at + 1 == length => at_end(chord(at - 1), chord(at - 2)),
        _ => between(chord(at - 1), chord(at)),
    };
    let (Chord { width, slope }, left, right) = (chord(at), slope_at(at), slope_at(at + 1));
    let bend = (left + right - 2.0 * slope) / width;
    [left, (slope - left) / width - bend, bend / width]
}

#[derive(Clone, Copy)]
struct Chord {
    width: f64,
    slope: f64,
}

fn have_one_sign(a: f64, b: f64) -> bool {
    a > 0.0 && b > 0.0 || a < 0.0 && b < 0.0
}

/// A weighted harmonic mean, or 0 at a peak.
fn between(before: Chord, after: Chord) -> f64 {
    if !have_one_sign(before.slope, after.slope) {
        return 0.0;
    }
    let weights = [2.0 * after.width + before.width, after.width + 2.0 * before.width];
    (weights[0] + weights[1]) / (weights[0] / before.slope + weights[1] / after.slope)
}

/// The slope of the parabola through three knots, held back where it would overshoot.
fn at_end(outer: Chord, inner: Chord) -> f64 {
    let slope = ((2.0 * outer.width + inner.width) * outer.slope - outer.width * inner.slope)
        / (outer.width + inner.width);
    if !have_one_sign(slope, outer.slope) {
        0.0
    } else if !have_one_sign(outer.slope, inner.slope) && slope.abs() > 3.0 * outer.slope.abs() {
        3.0 * outer.slope
    } else {
        slope
    }
}
