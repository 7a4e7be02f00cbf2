//! Slopes against a reference whose exponents never overflow: seeded formulas, at points from tiny to huge.

use crate::support::random_bits;
use expr_core::Parser;

/// `fraction * 2^exponent`, with the fraction 0 or of magnitude in [1, 2).
#[derive(Clone, Copy)]
struct Wide(f64, i64);

impl Wide {
    fn new(fraction: f64, exponent: i64) -> Self {
        let shift = if fraction == 0.0 {
            return Self(0.0, -1 << 40);
        } else {
            fraction.abs().log2().floor()
        };
        Self(fraction / shift.exp2(), exponent + shift as i64)
    }

    fn plus(self, other: Self) -> Self {
        let top = self.1.max(other.1);
        Self::new(
            self.0 * ((self.1 - top) as f64).exp2() + other.0 * ((other.1 - top) as f64).exp2(),
            top,
        )
    }

    fn times(self, other: Self) -> Self {
        Self::new(self.0 * other.0, self.1 + other.1)
    }

    fn inverse(self) -> Self {
        Self::new(1.0 / self.0, -self.1)
    }

    fn root(self) -> Self {
        Self::new((self.0 * (1 + self.1.rem_euclid(2)) as f64).sqrt(), self.1.div_euclid(2))
    }

    fn float(self) -> f64 {
        self.0 * ((self.1 / 2) as f64).exp2() * ((self.1 - self.1 / 2) as f64).exp2()
    }
}

/// A positive formula, its value, its slope by `x`, and the sum of the sizes of the slope's terms.
struct Term {
    text: String,
    value: Wide,
    slope: Wide,
    size: Wide,
    /// The largest exponent among its parts' values and slopes.
    reach: i64,
}

fn term(bits: &mut dyn Iterator<Item = u64>, depth: u32, [x, y]: [f64; 2]) -> Term {
    let (choice, number) = (bits.next().unwrap() % 60, |value| Wide::new(value, 0));
    if depth == 0 {
        let (text, value, slope) =
            [("x", x, 1.0), ("y", y, 0.0), ("x", x, 1.0), ("3", 3.0, 0.0)][choice as usize % 4];
        return Term {
            text: text.into(),
            value: number(value),
            slope: number(slope),
            size: number(slope),
            reach: 0,
        };
    }
    let (a, b, zero) = (term(bits, depth - 1, [x, y]), term(bits, depth / 2, [x, y]), number(0.0));
    let (u, v) = (a.value, b.value);
    let (form, value, by_a, by_b) = match choice % 6 {
        0 => ("(A + B)", u.plus(v), number(1.0), number(1.0)),
        1 => ("(A * B)", u.times(v), v, u),
        2 => (
            "(A / B)",
            u.times(v.inverse()),
            v.inverse(),
            u.times(v.times(v).inverse()).times(number(-1.0)),
        ),
        3 => ("sqrt(A)", u.root(), u.root().inverse().times(number(0.5)), zero),
        4 => ("(A^2)", u.times(u), u.times(number(2.0)), zero),
        _ => {
            let length = u.times(u).plus(v.times(v)).root();
            ("hypot(A, B)", length, u.times(length.inverse()), v.times(length.inverse()))
        }
    };
    let magnitude = |it: Wide| Wide(it.0.abs(), it.1);
    let slope = by_a.times(a.slope).plus(by_b.times(b.slope));
    let size = magnitude(by_a).times(a.size).plus(magnitude(by_b).times(b.size));
    let exponents = [value, size].into_iter().filter(|it| it.0 != 0.0).map(|it| it.1.abs());
    let reach = exponents.chain([a.reach, b.reach]).max().unwrap();
    Term { text: form.replace('B', &b.text).replace('A', &a.text), value, slope, size, reach }
}

#[test]
fn a_slope_is_right_wherever_every_part_is_in_range() {
    let (mut bits, mut compared) = (random_bits(11), 0);
    for _ in 0..6000 {
        let point = [(); 2].map(|()| 1.37 * ((bits.next().unwrap() % 460) as f64 - 230.0).exp2());
        let Term { text, slope, size, reach, .. } = term(&mut bits, 3, point);
        // As the manual says, a slope holds higher powers than its formula: here up to the third.
        if reach < 330 {
            let f = Parser::new().parameters(["x", "y"]).parse(&text).unwrap();
            let mut slopes = [0.0; 2];
            f.gradient().unwrap().eval(&point, &mut slopes).unwrap();
            for found in [f.derivative("x").unwrap().eval(&point).unwrap(), slopes[0]] {
                assert!(
                    (found - slope.float()).abs() <= 1e-12 * size.float(),
                    "{text} at {point:?}: {found:e}, not {:e}",
                    slope.float()
                );
            }
            compared += 1;
        }
    }
    assert!(compared > 2000, "{compared}");
}
