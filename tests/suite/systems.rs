//! Systems and their Jacobians. `cases` has their values.

use crate::support::back_ends::{eval, outputs};
use crate::support::{AWKWARD, assert_same_bits, uniform};
use allocation_counter::measure;
use expr_core::{ErrorKind, Expr, Parser, System};

fn lorenz() -> System {
    let text = "dx = 10 * (y - x)\n dy = x * (28 - z) - y\n dz = x * y - 8/4 * z";
    Parser::new().parameters(["x", "y", "z"]).parse_system(text).unwrap()
}

fn at(system: &System, point: &[f64]) -> Vec<f64> {
    outputs(system, &[point.to_vec()]).remove(0)
}

#[test]
fn outputs_have_names() {
    let names = |text: &str| text.parse::<System>().unwrap().outputs().join(" ");
    assert_eq!(names("let t = 2x; v = [t, 1]; f(u) = u; w = 3"), "v[0] v[1] w");
    assert_eq!(names("a = 1; [a, x]"), "result[0] result[1]");
    assert_eq!(System::from(Expr::parse("x").unwrap()).outputs(), ["result"]);
    assert_eq!(lorenz().jacobian(["z"]).unwrap().outputs()[1], "diff(dy, z)");
}

#[test]
fn jacobians_dense_sparse_and_joined() {
    let (system, point) = (lorenz(), [1.0, 2.0, 3.0]);
    assert_eq!(
        at(&system.jacobian(["z", "x"]).unwrap(), &point),
        [0.0, -10.0, -1.0, 25.0, -2.0, 2.0]
    );
    let (entries, pattern) = system.sparse_jacobian(["z", "x"]).unwrap();
    assert_eq!(pattern, [(0, 1), (1, 0), (1, 1), (2, 0), (2, 1)]);
    let both = system.join(&entries).unwrap();
    assert_eq!(at(&both, &point), [10.0, 23.0, -4.0, -10.0, -1.0, 25.0, -2.0, 2.0]);
    let mut narrow = [0.0; 8];
    both.to_f32().unwrap().eval(&[1.0, 2.0, 3.0], &mut narrow).unwrap();
    assert_eq!(narrow.map(f64::from)[..], at(&both, &point));
    assert_eq!(Parser::new().parameters(["x", "y", "z"]).parse_system(&both.to_string()), Ok(both));
    assert_eq!(system.jacobian(["w"]).unwrap_err().kind(), ErrorKind::UnknownVariable);
}

#[test]
fn a_hessian_an_array_and_a_variable_left_out() {
    let f = Parser::new().parameters(["v[2]", "n"]).parse_system("v[0]^2 * v[1] * n!").unwrap();
    let hessian = f.jacobian(["v"]).unwrap().jacobian(["v"]).unwrap();
    assert_eq!(at(&hessian, &[3.0, 5.0, 2.0]), [20.0, 12.0, 12.0, 0.0]);
    assert_eq!(f.jacobian(["n"]).unwrap_err().span(), Some(17..18));
}

#[test]
fn joining_matches_variables_by_name() {
    let joined =
        System::parse("x - y").unwrap().join(&System::parse("[z - y, x]").unwrap()).unwrap();
    assert_eq!(joined.variables(), ["x", "y", "z"]);
    assert_eq!(at(&joined, &[1.0, 2.0, 7.0]), [-1.0, 5.0, 1.0]);
    let calling = Parser::new().function("f", f64::abs).parse_system("f(x)").unwrap();
    assert_eq!(at(&calling.join(&calling).unwrap(), &[-2.0]), [2.0, 2.0]);
    assert_eq!(joined.join(&calling).unwrap_err().kind(), ErrorKind::UnknownFunction);
}

#[test]
fn a_table_of_equations() {
    let parser = Parser::new().parameters(["x"]);
    let system = parser
        .parse_equations([("net pay", "gross - 1 # tax"), ("gross", "let k = 2; k * x")])
        .unwrap();
    assert_eq!(
        (system.outputs().join(","), at(&system, &[5.0])),
        ("net pay,gross".into(), vec![9.0, 10.0])
    );
    assert_eq!(parser.parse_system(&system.to_string()), Ok(system));
    for (rows, span) in [
        ([("a", "1"), ("b", "a + y")], 4..5),
        ([("a", "b"), ("b", "2 * a")], 4..5),
        ([("a", "1"), ("b", "1 +")], 2..3),
    ] {
        let error = parser.parse_equations(rows).unwrap_err();
        assert_eq!((error.origin(), error.span()), (Some("b"), Some(span)));
        assert!(error.to_string().contains("in the equation for `b`"), "{error}");
    }
    assert!(parser.parse_equations([("", ""); 0]).unwrap().outputs().is_empty());
}

#[test]
fn wrong_counts_leave_the_outputs_untouched() {
    let systems = [
        lorenz(),
        #[cfg(feature = "jit")]
        lorenz().jit().unwrap(),
    ];
    for system in systems {
        let (mut short, mut a, mut b, mut c) = ([7.0; 2], [7.0; 2], [7.0; 2], [7.0; 3]);
        assert_eq!(system.eval(&[1.0; 3], &mut short).unwrap_err().kind(), ErrorKind::ValueCount);
        assert_eq!(system.eval(&[1.0; 2], &mut c).unwrap_err().kind(), ErrorKind::ValueCount);
        let columns = [&[1.0, 2.0][..]; 3];
        assert_eq!(
            system.eval_batch(&columns, &mut [&mut a, &mut b]).unwrap_err().kind(),
            ErrorKind::ValueCount
        );
        assert_eq!(
            system.eval_batch(&columns, &mut [&mut a, &mut b, &mut c]).unwrap_err().kind(),
            ErrorKind::ColumnLength
        );
        assert_eq!((short, a, b, c), ([7.0; 2], [7.0; 2], [7.0; 2], [7.0; 3]));
    }
}

#[test]
fn one_number_is_due_in_an_expr() {
    let error = Expr::parse("2 * [x, y]").unwrap_err();
    assert!(error.span() == Some(2..3) && error.to_string().contains("`System`"), "{error}");
}

/// Wide ones run as waves unless they have a branch.
#[test]
fn a_wide_system_has_its_formulas_bits_and_does_not_allocate() {
    const SIZE: usize = 600;
    let parser = Parser::new().parameters([format!("x[{SIZE}]")]);
    let term = "-x[i] * 0.3 * x[(i + 1) % 600] + sin(x[i]) / x[(7i) % 600] - sum(x[(i * k) % 600] for k in 0..i % 9)";
    let points = [
        uniform(1, -2.0, 2.0).take(SIZE).collect(),
        AWKWARD.into_iter().cycle().take(SIZE).collect::<Vec<_>>(),
        vec![-0.0; SIZE],
    ];
    for term in [term.into(), format!("x[i] > 1 ? 0 : {term}")] {
        let system = parser.parse_system(&format!("[{term} for i in 0..{SIZE}]")).unwrap();
        let found = outputs(&system, &points);
        for i in (0..SIZE).step_by(23) {
            let f = parser.parse(&format!("i = {i}; {term}")).unwrap();
            points
                .iter()
                .zip(&found)
                .for_each(|(point, found)| assert_same_bits(found[i], f.eval(point).unwrap(), i));
        }
        let both = system.join(&system.sparse_jacobian(["x"]).unwrap().0).unwrap();
        let systems = [
            #[cfg(feature = "jit")]
            both.jit().unwrap(),
            both,
        ];
        for system in systems {
            let mut out = eval(&system, &points[0]);
            assert_eq!(measure(|| system.eval(&points[0], &mut out).unwrap()).count_total, 0);
        }
    }
}

#[test]
fn a_sparse_jacobian_costs_what_it_holds() {
    let parser = Parser::new().parameters(["x[20000]", "t"]);
    let chain = "let s = t;".to_owned() + &"let s = sin(s) + t;".repeat(5000);
    let system = parser.parse_system(&format!("{chain} [x[i] * s for i in 0..20000]")).unwrap();
    let (entries, pattern) = system.sparse_jacobian(["x", "t"]).unwrap();
    assert_eq!((pattern.len(), pattern[3]), (40_000, (1, 20_000)));
    let slope = Expr::parse(&format!("{chain} diff(s, t)")).unwrap().eval(&[0.5]).unwrap();
    assert!((eval(&entries, &vec![0.5; 20_001])[3] - 0.5 * slope).abs() < 1e-12);
    let error = system.jacobian(["x"]).map(drop).unwrap_err();
    assert!(
        error.kind() == ErrorKind::LimitExceeded && error.to_string().contains("sparse_jacobian")
    );
}
