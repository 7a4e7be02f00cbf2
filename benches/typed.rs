//! Typed formulas beside the same ones in Rust. `cargo bench -p expr-typed`

#[allow(dead_code, reason = "shared with the other benchmarks")]
#[path = "common/timing.rs"]
mod timing;

use expr_macros::expr;
use glam::Vec3;
use nalgebra::Matrix3;
use num_complex::Complex64;
use std::hint::black_box;
use timing::{Comparison, race};
use uom::si::f64::{Mass, Velocity};

const ROWS: usize = 1024;

#[inline(never)]
fn each<A: Copy, B: Copy, R>(rows: &[(A, B)], out: &mut [R], function: impl Fn(A, B) -> R) {
    out.iter_mut().zip(black_box(rows)).for_each(|(out, &(a, b))| *out = function(a, b));
}

fn main() {
    let mut comparison = Comparison::new("typed `expr!` in a loop, a row", "written by hand");
    macro_rules! compare {
        ($row:expr, |$a:ident: $A:ty, $b:ident: $B:ty| $text:literal => $rust:expr) => {
            let (rows, by_hand) = (vec![$row; ROWS], |$a: $A, $b: $B| $rust);
            let out = std::cell::RefCell::new(vec![by_hand(rows[0].0, rows[0].1); ROWS]);
            let times = race([
                &mut || each(&rows, &mut out.borrow_mut(), expr!(|$a: $A, $b: $B| $text)),
                &mut || each(&rows, &mut out.borrow_mut(), by_hand),
            ]);
            comparison.add($text, times, ROWS);
        };
    }
    compare!((Mass::default(), Velocity::default()), |m: Mass, v: Velocity| "m * v^2 / 2" => m * (v * v) / 2.0);
    compare!((Vec3::X, Vec3::ONE), |p: Vec3, v: Vec3| "p + v * 0.1 - p / 3" => p + v * 0.1 - p / 3.0);
    compare!((Matrix3::repeat(0.5), Matrix3::identity()), |a: Matrix3<f64>, b: Matrix3<f64>| "a * b - b * a" => a * b - b * a);
    compare!((Complex64::I, Complex64::ONE), |z: Complex64, c: Complex64| "(z^2 + c) / (z - 2)" => (z * z + c) / (z - 2.0));
    Comparison::print_header();
    comparison.print();
}
