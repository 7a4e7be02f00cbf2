//! References, packed fields, and values whose type only rustc knows.

use expr_macros::{calc, expr, formula, grad};
use std::time::Duration;

#[test]
fn a_reference_to_a_number_is_that_number() {
    #[formula("a / b + on")]
    const fn ratio(a: &i32, b: &&u8, on: &bool) -> f64;

    assert_eq!(expr!(|a: &i32, b: &i32| "a / b")(&7, &2), 3.5);
    assert_eq!(expr!(|a: &mut u8, x: &f32| "a * a / x")(&mut 20, &8.0), 50.0);
    assert_eq!(expr!(|v: [&u8; 2], i| "v[0] / v[i]")([&7, &2], 1.0), 3.5);
    assert_eq!(grad!(|x: &f64, n: &i8| "x^2 / n")(&3.0, &2), (4.5, [3.0]));
    assert_eq!((const { ratio(&7, &&2, &true) }), 4.5);
    let (twice, mut owned) = (&&7_usize, 2.0);
    let borrowed = &mut owned;
    assert_eq!(calc!("twice / borrowed"), 3.5);
}

#[test]
#[allow(non_snake_case)]
fn a_name_in_capitals_may_be_a_reference() {
    const BEHIND: &u8 = &3;
    const ON: bool = true;
    const HALF: f32 = calc!(-> f32 "ON ? BEHIND / 2 : 0");
    const PAIR: (bool, &f64) = (true, &0.5);
    assert_eq!((const { calc!("PAIR.0 + PAIR.1") }), 1.5);
    let (K, N) = (0.5, 3);
    assert_eq!((calc!("K * N"), calc!("N - K")), (1.5, 2.5));
    let (T, x) = (&300.0_f64, 1);
    assert_eq!((calc!("T * 2"), calc!("T * x"), HALF), (600.0, 300.0, 1.5));
}

#[test]
fn a_field_of_a_packed_struct_is_read() {
    #[repr(C, packed)]
    struct Packet {
        on: bool,
        volts: f64,
        gain: f32,
        count: u64,
        at: glam::Vec2,
    }

    impl Packet {
        #[formula("self.on * self.volts * self.gain + self.count")]
        fn level(&self) -> f64;
    }

    let p = Packet { on: true, volts: 1.5, gain: 2.0, count: 4, at: glam::Vec2::X };
    assert_eq!((p.level(), calc!("p.volts * k", k = p.count)), (7.0, 6.0));
    assert_eq!(calc!(-> f32 "p.gain / p.count"), 0.5);
    assert_eq!(calc!(-> glam::Vec2 "p.at * p.gain", ).x, 2.0);
    let all = [p];
    assert_eq!(expr!(|i| "all[i].volts")(0.0), 1.5);
}

#[test]
fn a_field_may_be_a_reference() {
    struct View<'a> {
        shared: &'a u64,
        unique: &'a mut f32,
    }
    let view = View { shared: &3, unique: &mut 0.5 };
    assert_eq!(calc!("view.shared * view.unique"), 1.5);
    assert_eq!(calc!(-> f32 "view.shared * view.unique"), 1.5);
}

#[test]
fn a_capture_leaves_its_type_to_inference() {
    let (values, mut total) = ([1.0, 2.0], 0.0);
    for i in [0, 1] {
        total += calc!("i + 1") * values[i];
    }
    for weight in &[0.5, 0.25] {
        total += f64::from(calc!(-> f32 "4 weight"));
    }
    assert_eq!(total, 8.0);
}

#[test]
fn calc_is_an_f64_wherever_it_stands() {
    let x = 4;
    let boxed: Box<dyn std::fmt::Debug> = Box::new(calc!("x"));
    assert_eq!(format!("{boxed:?} {}", calc!("x").sqrt()), "4.0 2");
    assert_eq!([1, 2].map(|n| calc!("n / x")).iter().sum::<f64>(), 0.75);
}

#[test]
fn a_typed_formula_keeps_what_means_the_same_on_integers() {
    type Count = u8;
    type Real = f64;
    struct Table {
        rows: [(Duration,); 2],
    }

    #[formula("a * b")]
    const fn constant(a: Real, b: Real) -> Real;

    #[formula("diff(a^2, a) * sum(b)")]
    fn on_floats(a: Real, b: &Real) -> Real;

    assert_eq!(on_floats(2.0, &3.0), 12.0);
    let table = Table { rows: [(Duration::ZERO,), (Duration::from_secs(1),)] };
    assert_eq!(expr!(|d: Duration, n: u32| "d * n")(table.rows[1].0, 3).as_secs(), 3);
    assert_eq!(
        expr!(|d: Duration, i: usize, j: usize| "d + table.rows[i + j].0")(table.rows[1].0, 0, 1)
            .as_secs(),
        2
    );
    assert_eq!(expr!(|a: Count, b: Count| "a & b | 1")(6, 12), 5);
    assert_eq!(
        expr!(
            #[typed]
            |a: Count, b: Count| "a * b"
        )(6, 12),
        72
    );
    assert_eq!(expr!(|a: Real| "sum(a) * max(a)")(3.0), 9.0);
    assert_eq!((const { constant(2.0, 3.0) }), 6.0);
}

#[test]
fn a_typed_value_is_reduced_by_its_own_method() {
    use glam::Vec3;
    let shares = expr!(|rgb: Vec3| "rgb / sum(rgb)", sum = Vec3::element_sum);
    assert_eq!(shares(Vec3::new(1.0, 1.0, 2.0)), Vec3::new(0.25, 0.25, 0.5));
}

#[test]
fn a_power_of_integers_can_be_asked_for() {
    assert_eq!(
        expr!(|a: u8, b: u8| "[pow(a, b), a ** b, xor(a, b), a ^ 2]")(2, 3),
        [8.0, 8.0, 1.0, 4.0]
    );
    assert_eq!(expr!(|x, n: u8| "x ^ n")(2.0, 3), 8.0);
    let (base, count, rate) = (2, 3_u32, 2.0);
    assert_eq!(
        calc!("[pow(base, count), base ** count, rate ^ count, count ^ rate]"),
        [8.0, 8.0, 8.0, 9.0]
    );
    assert_eq!(calc!("base ^ n", n = 3), 8.0);
}
