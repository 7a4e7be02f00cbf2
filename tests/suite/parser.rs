//! The run-time calls: `eval`, `Expr` and the `Parser`'s settings.

use crate::support::back_ends::{value, values};
use expr_core::{Error, ErrorKind, Expr, Gradient, Parser, eval};

fn kind<T: std::fmt::Debug>(result: Result<T, Error>) -> ErrorKind {
    result.unwrap_err().kind()
}

#[test]
fn public_types_can_be_shared_between_threads() {
    fn check<T: Clone + std::fmt::Debug + Send + Sync + 'static>() {}
    check::<(Expr, Parser, Gradient, Error, expr_core::System, expr_core::ExprF32)>();
    let f: Expr = "x + 1".parse().unwrap();
    assert_eq!(std::thread::spawn(move || f.eval(&[1.0])).join().unwrap(), Ok(2.0));
}

#[test]
fn eval_refuses_variables() {
    assert_eq!(eval("1 + 2"), Ok(3.0));
    assert_eq!(eval("1 + x").unwrap_err().span(), Some(4..5));
}

#[test]
fn variables_come_in_order_of_first_appearance() {
    let f = Expr::parse("let t = b * pi; a + t + b + (0 ? c : pi)").unwrap();
    assert_eq!(f.variables(), ["b", "a", "c"]);
}

#[test]
fn a_wrong_count_names_the_variables() {
    let error = Expr::parse("x + y").unwrap().eval(&[1.0]).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::ValueCount);
    assert_eq!(error.to_string(), "the formula takes 2 values, got 1: its variables are `x`, `y`");
}

#[test]
fn values_by_name() {
    let f = Parser::new().parameters(["speed"]).parse("speed * e").unwrap();
    let map = std::collections::HashMap::from([("speed".to_owned(), 0.0), ("other".into(), 1.0)]);
    assert_eq!(f.eval_named(&map), Ok(0.0));
    let missing = f.eval_named([("sped", 1.0)]).unwrap_err();
    assert_eq!(missing.to_string(), "no value for `speed` at column 1: did you mean `sped`?");
    let constant = f.eval_named([("speed", 1.0), ("e", 2.0)]).unwrap_err();
    assert_eq!((constant.kind(), constant.span()), (ErrorKind::ValueForConstant, Some(8..9)));
    assert_eq!(f.eval_named([("speed", 0.0), ("pi", 3.0)]), Ok(0.0));
    let declared = Parser::new().parameters(["spare", "x", "v[2]"]).parse("x + v[1]").unwrap();
    assert_eq!(declared.eval_named([("x", 1.0), ("v[1]", 2.0)]), Ok(3.0));
}

#[test]
fn names_that_look_the_same_are_the_same() {
    let f = Expr::parse("\u{b5} + e\u{301}").unwrap();
    assert_eq!(f.eval_named([("\u{3bc}", 1.0), ("\u{e9}", 2.0)]), Ok(3.0));
}

#[test]
fn parameters_fix_the_order_and_refuse_other_names() {
    let parser = Parser::new().parameters(["height", "unused", "x"]);
    assert_eq!(parser.parse("x - height").unwrap().eval(&[1.0, 0.0, 5.0]), Ok(4.0));
    let error = parser.parse("x + heigth").unwrap_err();
    assert_eq!(error.to_string(), "unknown variable `heigth` at column 5: did you mean `height`?");
}

#[test]
fn declared_names_win_over_built_in_ones() {
    let parser = Parser::new().constant("pi", 3.0).constant("g", 1.0).constant("g", 10.0);
    let parser = parser.parameters(["e"]).function("sin", |x: f64| -x);
    assert_eq!(parser.parse("pi + g * e + sin(1)").unwrap().eval(&[2.0]), Ok(22.0));
}

#[test]
fn bad_declarations_are_errors() {
    for names in [["x", "x"], ["x", "a`b"], ["x", "v[0]"], ["x", "v[n]"], ["x", ""], ["x", "a\nb"]]
    {
        assert_eq!(kind(Parser::new().parameters(names).parse("1")), ErrorKind::InvalidDeclaration);
    }
    assert_eq!(kind(Parser::new().constant("", 1.0).parse("1")), ErrorKind::InvalidDeclaration);
}

#[test]
fn arrays() {
    let parser = Parser::new().parameters(["i", "v[3]"]);
    let f = parser.parse("v[i] - v[0]").unwrap();
    let indices = [2.0, -0.0, 3.0, -1.0, 0.5, f64::NAN, f64::INFINITY, 1e19];
    let found = values(&f, &indices.map(|i| vec![i, 1.0, 2.0, 4.0]));
    assert_eq!(found[..2], [3.0, 0.0]);
    assert!(found[2..].iter().all(|value| value.is_nan()), "{found:?}");
    assert!(value(&parser.parse("v[1 + 2]").unwrap(), &[0.0; 4]).is_nan());
    assert_eq!(f.eval_named([("i", 1.0), ("v[0]", 1.0), ("v[1]", 5.0), ("v[2]", 0.0)]), Ok(4.0));
    for bad in ["v[3]", "v[-1]", "v[0.5]", "v", "v + 1", "i[0]", "v[0, 1]", "v[0][1]"] {
        assert_eq!(kind(parser.parse(bad)), ErrorKind::InvalidSubscript, "{bad}");
    }
}

#[test]
fn strict_mode_refuses_implied_products() {
    let parser = Parser::new().strict(true);
    for text in ["2x", "(a)(b)", "2πr", "3 sin(x)"] {
        assert_eq!(kind(parser.parse(text)), ErrorKind::MissingOperator, "{text}");
    }
    assert!(parser.parse("2 * x").is_ok());
}

#[test]
fn display_has_the_fewest_brackets() {
    for (text, printed) in [
        ("((a + b)) + (c * d)", "a + b + c * d"),
        ("a + (b + c)", "a + (b + c)"),
        ("(a ^ b) ^ (c ^ d)", "(a ^ b) ^ c ^ d"),
        ("(-a) ^ (-b)", "(-a) ^ -b"),
        ("-(a ^ b) * (-c)", "-a ^ b * -c"),
        ("(a < b) == (c < d)", "(a < b) == (c < d)"),
        ("(a ? b : c) ? (d ? 1 : 2) : (f ? 3 : 4)", "(a ? b : c) ? d ? 1 : 2 : f ? 3 : 4"),
        ("(not a) + 1", "(not a) + 1"),
        ("(3!)!", "(3!)!"),
        ("let r=1/(2x) ; [r] # half", "let r = 1 / (2 * x); r"),
    ] {
        assert_eq!(Expr::parse(text).unwrap().to_string(), printed);
    }
}
