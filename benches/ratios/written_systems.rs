//! Systems from `expr!` beside the same ones in Rust.

use crate::common::formulas::{Formula, POINTS, agree, each_point};
use crate::common::timing::{Comparison, race};
use expr_macros::expr;

pub fn run() {
    let mut comparison =
        Comparison::new("`expr!`, a system of 3 to 10 equations", "written by hand");
    macro_rules! compare {
        (|$($name:ident),*| $text:literal => $rust:expr) => {
            let points = Formula::new($text, &[$(stringify!($name)),*]).points();
            let ours = |point: &[f64]| {
                let &[$($name),*] = point else { unreachable!("one value for each variable") };
                expr!(|$($name),*| $text)($($name),*)
            };
            let by_hand = |point: &[f64]| {
                let &[$($name),*] = point else { unreachable!("one value for each variable") };
                $rust
            };
            let first = &points[..points.len() / POINTS];
            assert!(ours(first).into_iter().zip(by_hand(first)).all(|(a, b)| agree(a, b)));
            comparison.add($text, race([&mut || each_point(&points, ours), &mut || each_point(&points, by_hand)]), POINTS);
        };
    }
    compare!(|x, y, z| "[10 * (y - x), x * (28 - z) - y, x * y - 8/3 * z]"
        => [10.0 * (y - x), x * (28.0 - z) - y, x * y - 8.0 / 3.0 * z]);
    compare!(|x, y, u, v| "r = (x^2 + y^2) * sqrt(x^2 + y^2); [u, v, -x / r, -y / r]" => {
        let r = (x * x + y * y) * (x * x + y * y).sqrt();
        [u, v, -x / r, -y / r]
    });
    compare!(|s, l, i, r| "let new = 0.3 * s * i / (s + l + i + r); [-new, new - 0.2 * l, 0.2 * l - 0.1 * i, 0.09 * i, 0.01 * i]" => {
        let new = 0.3 * s * i / (s + l + i + r);
        [-new, new - 0.2 * l, 0.2 * l - 0.1 * i, 0.09 * i, 0.01 * i]
    });
    compare!(|a, b, c, d, f| "[-0.5 * a, 0.5 * a - b * c, b * c - 0.2 * c, 0.2 * c - d * f, d * f - 0.1 * f, 0.1 * f, a + b, c - d, a * f / (1 + b), 1 - b * c]"
        => [-0.5 * a, 0.5 * a - b * c, b * c - 0.2 * c, 0.2 * c - d * f, d * f - 0.1 * f, 0.1 * f, a + b, c - d, a * f / (1.0 + b), 1.0 - b * c]);
    comparison.print();
}
