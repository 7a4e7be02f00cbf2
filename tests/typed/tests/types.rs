//! Each formula beside the same one in Rust.

use expr_macros::{expr, grad, include_expr};
use glam::Vec3;
use nalgebra::{DMatrix, Matrix2};
use num_complex::Complex64;
use num_traits::Float;
use uom::si::f64::{Energy, Length, Mass, Time, Velocity};
use uom::si::{
    energy::joule, length::meter, mass::kilogram, time::second, velocity::meter_per_second,
};

#[test]
fn units() {
    let (m, v) = (Mass::new::<kilogram>(3.0), Velocity::new::<meter_per_second>(4.0));
    let energy: Energy = expr!(|m: Mass, v: Velocity| "m * v^2 / 2")(m, v);
    assert_eq!(energy.get::<joule>(), 24.0);
    assert_eq!(include_expr!(|m: Mass, v: Velocity| "tests/energy.expr")(m, v), energy * 2.0);
    let (start, t) = (Length::new::<meter>(1.0), Time::new::<second>(2.0));
    let [here, there] = expr!(|t: Time| "moved(d) = start + d; [start, moved(v * t)]")(t);
    assert_eq!((there - here).get::<meter>(), 8.0);
    assert_eq!(
        expr!(|a: Length, b: Length| "sqrt(a^2 + b^2)")(start * 3.0, start * 4.0),
        start * 5.0
    );
    assert_eq!(expr!(|a: Length| "a > start ? a : start")(there), there);
}

#[test]
fn vectors_with_captures_fields_and_named_arguments() {
    struct Body {
        position: Vec3,
        velocity: Vec3,
    }
    let (p, v) = (Vec3::new(1.0, 2.0, 3.0), Vec3::X);
    assert_eq!(
        expr!(
            #[typed]
            |dt: f32| "p + v * dt"
        )(0.5),
        p + v * 0.5
    );
    let body = Body { position: p, velocity: v };
    assert_eq!(
        expr!(
            #[typed]
            |b: &Body| "b.position - 2 * b.velocity"
        )(&body),
        p - 2.0 * v
    );
    assert_eq!(
        expr!(|a: Vec3| "a * k + shift", k = 2.0_f32, shift = Vec3::Y)(p),
        p * 2.0 + Vec3::Y
    );
}

#[test]
fn matrices_keep_their_order_and_need_not_be_copy() {
    let (a, b) = (Matrix2::new(1.0, 2.0, 3.0, 4.0), Matrix2::new(0.0, 1.0, 1.0, 0.0));
    assert_eq!(
        expr!(|a: Matrix2<f64>, b: Matrix2<f64>| "a * b - b * a^3")(a, b),
        a * b - b * a * a * a
    );
    let m = DMatrix::from_fn(3, 3, |row, column| (row + 2 * column) as f64);
    assert_eq!(expr!(|x: DMatrix<f64>| "x^2 + x * m")(m.clone()), &m * &m + &m * &m);
    assert_eq!(expr!(|x: &DMatrix<f64>| "x * x - x")(&m), &m * &m - &m);
}

#[test]
fn complex_numbers_and_aliases() {
    let z = Complex64::new(0.3, -1.2);
    assert_eq!(expr!(|z: Complex64| "exp(z) / (1 + z^2)")(z), z.exp() / (1.0 + z * z));
    type Real = f32;
    assert_eq!(
        expr!(|x: Real| "3 + 4 * sin(x)^2")(0.7),
        3.0 + 4.0 * (0.7_f32.sin() * 0.7_f32.sin())
    );
}

#[test]
fn a_generic_float_has_the_bits_of_f64() {
    macro_rules! same {
        ($($text:literal),*) => {$({
            fn generic<T: Float>(x: T) -> (T, (T, [T; 1])) {
                (expr!(#[float(T)] |x| $text)(x), grad!(#[float(T)] |x| $text)(x))
            }
            for x in [-2.5, 0.0, 0.3, 1.7, 1e300_f64] {
                assert_eq!(format!("{:?}", generic(x)), format!("{:?}", (expr!(|x| $text)(x), grad!(|x| $text)(x))), $text);
            }
        })*};
    }
    same!(
        "3 + 4 * x^2",
        "2^x / hypot(x, 3) - x % 2",
        "x < 1 ? asinh(x) : round(x) * ln(x)",
        "sigmoid(x)"
    );
}

#[test]
fn mistakes() {
    trybuild::TestCases::new().compile_fail("tests/ui/*.rs");
}
