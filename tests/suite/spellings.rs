//! Other people's spellings, and tables that the program supplies.

use crate::support::back_ends::{eval, value};
use expr_core::{ErrorKind, Expr, Parser, System};
use std::collections::HashMap;

fn at(parser: &Parser, text: &str, point: &[f64]) -> f64 {
    let f = parser.parse(text).unwrap_or_else(|error| panic!("{error:#}"));
    assert_eq!(parser.parse(&f.to_string()).unwrap().eval(point), f.eval(point));
    let postfix = parser.to_postfix(text).unwrap().to_string();
    assert_eq!(parser.parse_postfix(&postfix).unwrap().eval(point), f.eval(point), "{postfix}");
    value(&f, point)
}

#[test]
fn a_suffix_is_part_of_its_literal() {
    let parser = Parser::new().suffix("k", 1e3).suffix("Mi", 1_048_576.0).suffix("m", 1e-3);
    for (text, point, expected) in [
        ("2.01k", &[][..], 2010.0),
        ("1/2k", &[], 0.0005),
        ("2k^2", &[], 4e6),
        ("1.5Mi + 4.1m", &[], 1_572_864.0 + 0.0041),
        ("2km", &[3.0], 6.0),
        ("2 k + k", &[3.0], 9.0),
    ] {
        assert_eq!(at(&parser, text, point), expected, "{text}");
    }
    for (name, factor) in [("", 1.0), ("2", 1.0), ("e3", 1.0), ("k", 0.0), ("k", f64::NAN)] {
        assert_eq!(
            Parser::new().suffix(name, factor).parse("1").unwrap_err().kind(),
            ErrorKind::InvalidDeclaration
        );
    }
}

#[test]
fn an_alias_spells_an_operator_or_a_function() {
    let parser =
        Parser::new().alias("<>", "!=").alias("heav", "step").alias("=", "==").define("two = 2");
    assert_eq!(at(&parser, "(x <> 1) + heav(x) + (x = two)", &[2.0]), 3.0);
    let error = Parser::new().alias("f", "nothing").parse("1").unwrap_err();
    assert!(error.kind() == ErrorKind::InvalidDeclaration && error.message().contains("`nothing`"));
}

#[test]
fn the_users_own_spelling_wins() {
    let left = expr_core::syntax::Associativity::Left;
    let parser =
        Parser::new().infix("&", 700, left, |a, b| a * 10.0 + b).function("xor", |a: f64| -a);
    assert_eq!(at(&parser, "1 + 2 & 3 + xor(4) + (1 | 2)", &[]), 23.0);
    assert_eq!(at(&Parser::new(), "interp(a) = 2a; interp(bit) + lookup", &[1.0, 2.0]), 4.0);
}

#[test]
fn odd_columns_and_primed_states() {
    let parser = Parser::new().literal_parameters(["Cyl [4]", "t[0]"]);
    assert_eq!(parser.parse("`Cyl [4]` - `t[0]`").unwrap().eval(&[5.0, 2.0]), Ok(3.0));
    let system = System::parse("x' = v; v' = -x").unwrap();
    assert_eq!(system.outputs(), ["x'", "v'"]);
    let (state, mut rates) = (HashMap::from([("x", 1.0), ("v", 2.0)]), [0.0; 2]);
    system.eval_with(|name| state.get(name).copied(), &mut rates).unwrap();
    assert_eq!((rates, eval(&system, &[2.0, 1.0])), ([2.0, -1.0], vec![2.0, -1.0]));
    assert_eq!(system.eval_with(|_| None, &mut rates).unwrap_err().kind(), ErrorKind::MissingValue);
    assert!(Expr::parse("y = x^2; y'").unwrap_err().hint().unwrap().contains("diff"));
}

#[test]
fn a_table_of_a_hundred_thousand_knots() {
    let knots = || (0..100_000).map(f64::from);
    let parser = Parser::new().vector("xs", knots()).vector("ys", knots().map(|x| x * x));
    assert_eq!(at(&parser, "interp(x, xs, ys)", &[70_000.5]), 4_900_070_000.5);
    assert_eq!(
        value(&parser.parse("lookup(x, xs, ys) + diff(interp(x, xs, ys), x)").unwrap(), &[3.5]),
        16.0
    );
    let list = format!("{:?}", knots().collect::<Vec<_>>());
    assert_eq!(value(&Expr::parse(&format!("pchip(x, {list}, {list})")).unwrap(), &[12.25]), 12.25);
}

#[test]
fn a_table_of_variables_has_slopes() {
    let f = Parser::new().parameters(["x", "xs[3]", "ys[3]"]).parse("interp(x, xs, ys)").unwrap();
    let (point, mut slopes) = ([2.0, 0.0, 1.0, 5.0, 0.0, 4.0, 12.0], [0.0; 7]);
    assert_eq!(
        (value(&f, &point), f.gradient().unwrap().eval(&point, &mut slopes)),
        (6.0, Ok(6.0))
    );
    assert_eq!(slopes, [2.0, 0.0, -1.5, -0.5, 0.0, 0.75, 0.25]);
}
