//! The monotone cubic through a table, after Fritsch and Carlson, with Moler's slopes at the ends.

/// A piece is `unit` times a cubic in `t`, which is `scale` times the distance from its first knot.
/// Both are powers of two, and are 1 unless a factor would else leave the range of the floats.
pub(crate) struct Piece {
    pub(crate) scale: f64,
    pub(crate) unit: f64,
    /// Those of the powers from 0 up.
    pub(crate) factors: [f64; 4],
}

/// The piece that starts at a knot. There are `length` knots, each an `[x, y]`, and past the last it
/// is flat. `most` is the largest exponent that a normal float may have with either sign.
pub(crate) fn piece(
    at: usize,
    length: usize,
    most: i32,
    knot: impl Fn(usize) -> [f64; 2],
) -> Piece {
    let [x0, y0] = knot(at);
    if at + 1 == length {
        return Piece { scale: 1.0, unit: 1.0, factors: [y0, 0.0, 0.0, 0.0] };
    }
    let [x1, y1] = knot(at + 1);
    let two_to = |exponent: i32| libm::scalbn(1.0, exponent);
    let [width, height] =
        [x1 - x0, y0.abs().max(y1.abs())].map(|size| libm::ilogb(size).clamp(-most, most));
    // Powers of two change no digit, and bring the piece near the unit square.
    let (scale, size) = (two_to(-width), two_to(height));
    let near_one = factors(at, length, |at| [knot(at)[0] * scale, knot(at)[1] / size]);

    let plain =
        [1, 2, 3].map(|power| libm::scalbn(near_one[power - 1], height - power as i32 * width));
    let range = two_to(-most)..two_to(most - HEADROOM);
    let fits = near_one
        .iter()
        .zip(plain)
        .all(|(&near_one, plain)| near_one == 0.0 || range.contains(&plain.abs()));
    if fits && width < most && height < most - HEADROOM {
        return Piece { scale: 1.0, unit: 1.0, factors: [y0, plain[0], plain[1], plain[2]] };
    }
    let unit =
        two_to(if height >= most - HEADROOM { 2 * HEADROOM } else { (height + most / 2).min(0) });
    let [a, b, c] = near_one.map(|factor| factor * (size / unit));
    Piece { scale, unit, factors: [y0 / unit, a, b, c] }
}

/// The bits by which a sum on the way may exceed the values.
const HEADROOM: i32 = 6;

/// The factors of `t`, `t²` and `t³`, where `t` is the distance from the knot.
fn factors(at: usize, length: usize, knot: impl Fn(usize) -> [f64; 2]) -> [f64; 3] {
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
    let mean = (weights[0] + weights[1]) / (weights[0] / before.slope + weights[1] / after.slope);
    // Beside a piece too wide to measure, the slope is as good as 0.
    if mean.is_finite() { mean } else { 0.0 }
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
