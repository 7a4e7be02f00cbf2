//! Fields, any primitive number, systems, hygiene and other names for the core.

use crate::scratch_crate::{ROOT, ScratchCrate};
use expr_macros::{batch, expr, grad};

struct Particle {
    m: f32,
    count: usize,
    r#type: u8,
    path: Vec<f64>,
}

impl Particle {
    fn pull(&self, r: f64) -> f64 {
        expr!(|r| "self.m * self.count / r^2 + self.path[1]")(r) + expr!(self.m * x)(0.0)
    }
}

#[test]
fn a_dotted_name_is_a_field() {
    let p = Particle { m: 2.0, count: 4, r#type: 1, path: vec![0.0, 0.5] };
    assert_eq!(p.pull(2.0), 2.5);
    assert_eq!(expr!(|q: &Particle, v| "q.m * v^2 / 2 + q.type")(&p, 3.0), 10.0);
    assert_eq!(grad!(|q: &Particle, v| q.m * v ^ 2)(&p, 3.0), (18.0, [12.0]));
    assert_eq!(expr!(|v: &Vec<f64>| "c.m + v[1]", c = &p)(&p.path), 2.5);
}

#[test]
fn any_primitive_number_is_captured_as_a_cast_converts_it() {
    let (big, negative, double, whole, gain) = (u64::MAX, -3_i128, 0.1_f64, 2, 1.5);
    assert_eq!(expr!(|| "big + negative")(), big as f64 + negative as f64);
    assert_eq!(
        expr!(|x: f32| "d * whole * gain * x * n", d = double as f32, n = [1].len())(1.0),
        double as f32 * 2.0 * 1.5
    );
}

#[test]
fn a_string_is_read_as_rust_reads_it() {
    assert_eq!(expr!("\x32\u{d7}x\t+\r\n\u{3_C0}")(1.0), 2.0 + std::f64::consts::PI);
    assert_eq!(expr!("x # \"a\" \'b\' \\n + 5\n + 1")(1.0), 2.0);
    assert_eq!(expr!(r##"x + 1 # "# \n + 5 #"##)(1.0), 2.0);
    let continued = expr!(
        "1\
         2 * x"
    );
    assert_eq!(continued(1.0), 12.0);
}

#[test]
fn a_number_is_read_as_rust_reads_it() {
    let all = expr!(
        || "[a, b, c, d, f, g, h, i, j]",
        a = 1.,
        b = 0x1f32,
        c = 0o17,
        d = -0b1_01,
        f = 1_000.5e-1,
        g = 0.1f32,
        h = 0xe_u8,
        i = 2E+2,
        j = 5_000_000_000
    );
    assert_eq!(all(), [1.0, 7986.0, 15.0, -5.0, 100.05, f64::from(0.1f32), 14.0, 200.0, 5e9]);
    assert_eq!(expr!(|v: [f64; 0x2_usize]| "sum(v)")([1.0, 2.0]), 3.0);
}

#[test]
fn systems() {
    assert_eq!(expr!(|x, y| dx = y; dy = -x)(1.0, 2.0), [2.0, -1.0]);
    assert_eq!(
        expr!(|v: [f64; 3]| [v[i + 1] - v[i] for i in 0..len(v) - 1])([1.0, 3.0, 7.0]),
        [2.0, 4.0]
    );
    assert_eq!(expr!(|x| -> bool "[x, 1] > 1")(2.0), [true, false]);
    assert_eq!(grad!(|x, y| "[x * y, x + y]")(1.0, 2.0), ([2.0, 3.0], [[2.0, 1.0], [1.0, 1.0]]));
    let (mut xs, mut ys) = ([7.0_f32; 2], [7.0; 2]);
    let circle = batch!(
        #[fast]
        |t: f32| "[cos(t), sin(t)]"
    );
    assert!(circle(&[0.0], &mut [&mut xs]).is_err() && xs == [7.0; 2]);
    circle(&[0.0], &mut [&mut xs, &mut ys]).unwrap();
    assert_eq!((xs, ys), ([1.0; 2], [0.0; 2]));
}

#[test]
fn names_from_different_expansions_stay_apart() {
    let (x, k) = (10.0, 100.0);
    macro_rules! scaled {
        ($factor:expr) => {
            expr!(|x| x * $factor)
        };
    }
    macro_rules! bound { ($name:ident) => { grad!(|t| let x = 2 * t; $name + x) }; }
    macro_rules! shifted {
        ($($rest:tt)*) => {{
            let k = 1.0;
            expr!(|t| t + k + $($rest)*)(0.0)
        }};
    }
    assert_eq!(scaled!(x)(2.0), 20.0);
    assert_eq!(bound!(x)(2.0), (14.0, [2.0]));
    assert_eq!(shifted!(k), 101.0);
}

#[test]
fn the_core_may_be_renamed_or_reached_through_a_facade() {
    let main = r#"mod facade { pub use engine as core; }
        macro_rules! ours { ($($all:tt)*) => { expr_macros::expr!(#[crate = $crate::facade::core] $($all)*) }; }
        fn main() {
            let mut out = [0.0];
            expr_macros::batch!("gamma(x)")(&[4.0], &mut out).unwrap();
            print!("{} {} {}", out[0], ours!("erf(x)")(0.0), expr_macros::expr!(#[crate = "facade::core"] "erfc(x)")(0.0));
        }"#;
    let scratch = ScratchCrate::new("renamed", "2024", main);
    scratch.depend(&format!(
        "engine = {{ package = 'expr-core', path = '{ROOT}/expr-core', default-features = false }}"
    ));
    assert_eq!(scratch.cargo(&["run"]).success(), "6 0 1");
}
