//! Names, statements and a parser's definitions. `cases` has their values.

use crate::support::back_ends::value;
use expr_core::{ErrorKind, Expr, Parser};

#[test]
fn a_line_ends_a_statement_unless_the_next_continues_it() {
    for (text, expected) in [
        ("a = 1\nb = 2\na + b", 3.0),
        ("a = 1\n  + 2\n  - 4\n2a", -2.0),
        ("a = (1\n2)\na", f64::NAN),
        ("b = 2\na = b\n(a + 1) * 2", 6.0),
        ("let a = 3\r\n# note\r\n√a^2", 3.0),
        ("let a = pi\n[a] - pi", 0.0),
        ("a = sin\n(0)\nnot a", 1.0),
        ("k\nk = 0 ?\n1 :\n2", 2.0),
    ] {
        match expr_core::eval(text) {
            Ok(found) => assert!((found - expected).abs() < 1e-15, "{text:?}: {found}"),
            Err(error) => assert!(expected.is_nan(), "{error:#}"),
        }
    }
}

#[test]
fn variables_keep_the_order_of_the_text() {
    let parser = Parser::new().define("spare = u * w; area = w * h; twice(t) = t * two");
    assert_eq!(
        parser.parse("k * r; f(t) = t + c; r = f(a) + area").unwrap().variables(),
        ["k", "c", "a", "w", "h"]
    );
    assert_eq!(parser.parse("two = 2; twice(x)").unwrap().eval(&[4.0]), Ok(8.0));
}

#[test]
fn any_name_can_be_declared_and_printed() {
    let parser =
        Parser::new().parameters(["Engine RPM", "player.level", "or", "Speed [m/s]", "np.x"]);
    let f = parser.parse("`Engine RPM` * player.level * `or` * `Speed [m/s]` * np.x").unwrap();
    assert_eq!(f.variables()[0], "Engine RPM");
    let slope = f.derivative("player.level").unwrap();
    assert_eq!(slope.to_string(), "`Engine RPM` * `or` * `Speed [m/s]` * np.x");
    assert_eq!(
        Expr::parse("`e`^2 * `pi`").unwrap().derivative("pi").unwrap().to_string(),
        "`e` ^ 2"
    );
    assert_eq!(
        Parser::new().name_characters("@$").parse("a@b + c$").unwrap().variables(),
        ["a@b", "c$"]
    );
}

#[test]
fn an_error_in_a_definition_points_there() {
    let parser =
        Parser::new().parameters(["x"]).define("pad = 1\nsize(v) = sinn(v); ratio(t) = t!");
    assert!(parser.parse("x + pad").is_ok());
    let error = parser.parse("1 + size(x)").unwrap_err();
    assert_eq!((error.origin(), error.span()), (Some("Parser::define"), Some(18..22)));
    assert!(format!("{error:#}").contains("2 | size(v) = sinn(v)"), "{error:#}");
    let error = parser.parse("ratio(x)").unwrap().derivative("x").unwrap_err();
    assert_eq!((error.origin(), error.span()), (Some("Parser::define"), Some(39..40)));
}

#[test]
fn a_cycle_through_a_joined_line_says_so() {
    let hint = |text| Expr::parse(text).unwrap_err().hint().unwrap().to_owned();
    assert!(hint("a = 2x\n-a + 1").starts_with("line 2 starts with `-`, so it was joined"));
    assert!(hint("b = a\na = 2x\n\n− 3b").starts_with("line 4 starts with `−`"));
    assert!(!hint("a = 2x - a; a").contains("joined"));
}

#[test]
fn bad_definitions_are_errors() {
    let kind = |parser: Parser, text| parser.parse(text).unwrap_err().kind();
    let defining = |text| Parser::new().parameters(["x"]).function("f", f64::abs).define(text);
    assert_eq!(kind(defining("a = 1 +"), "1"), ErrorKind::MissingOperand);
    for (parser, text) in [
        (defining("a + 1"), "1"),
        (defining("a = 1").define("a = 2"), "1"),
        (defining("a = 1"), "a = 2; a"),
        (defining("a = b"), "b = a; b"),
        (defining("x = 1"), "x"),
        (defining("a = 1"), "x = 1; x"),
        (defining("a = 1"), "f(t) = t; x"),
    ] {
        assert_eq!(kind(parser, text), ErrorKind::InvalidDefinition, "{text}");
    }
    let error = Expr::parse("x = 0").unwrap_err();
    assert!(error.span() == Some(2..3) && error.to_string().contains("`==`"), "{error}");
}

#[test]
fn definitions_may_come_before_the_operators_they_use() {
    let parser = Parser::new().define("right = 90°").postfix("°", 1000, f64::to_radians);
    assert_eq!(value(&parser.parse("sin(right)").unwrap(), &[]), 1.0);
}

#[test]
fn long_chains_need_no_stack_and_doubling_is_refused() {
    let chain = |count, link: fn(usize) -> String| (0..count).map(link).collect::<String>();
    let run = move || {
        let equations = chain(50_000, |i| format!("a{i} = a{} + 1\n", i + 1)) + "a50000 = x; a0";
        assert_eq!(Expr::parse(&equations).unwrap().eval(&[0.0]), Ok(50_000.0));
        let functions =
            chain(50_000, |i| format!("f{i}(t) = f{}(t) + 1\n", i + 1)) + "f50000(t) = t; f0(x)";
        assert_eq!(Expr::parse(&functions).unwrap().eval(&[0.0]), Ok(50_000.0));
        let doubling =
            chain(200, |i| format!("f{i}(t) = f{0}(f{0}(t))\n", i + 1)) + "f200(t) = t * t; f0(x)";
        assert_eq!(Expr::parse(&doubling).unwrap_err().kind(), ErrorKind::LimitExceeded);
    };
    std::thread::Builder::new().stack_size(256 << 10).spawn(run).unwrap().join().unwrap();
    let nested = "sum(sum(sum(x for i in 0..9) for j in 0..9) for k in 0..9)";
    assert_eq!(
        Parser::new().max_expansion(500).parse(nested).unwrap_err().kind(),
        ErrorKind::LimitExceeded
    );
}

#[test]
fn the_views_show_definitions() {
    let text = "f(t) = t ^ 2; f(a) + 1; a = 2 * x";
    let postfix = Parser::new().to_postfix(text).unwrap();
    assert_eq!(Expr::parse("f(t)=t^2\nf(a)+1\na=2x;").unwrap().to_string(), text);
    assert_eq!(postfix.prefix().to_string(), ";/3 = f/1 t ^ t 2 + f/1 a 1 = a * 2 x");
    let run = Parser::new().trace_evaluation(text, [("x", 1.5)]).unwrap();
    assert_eq!(run.value(), Some(10.0));
    assert!(
        run.to_string().contains("f(3) = 9") && run.to_string().contains("define a = 3"),
        "{run}"
    );
}

#[test]
fn a_parser_may_be_given_no_definitions() {
    for text in ["", "\u{feff}\r\n", "# none yet\n"] {
        assert_eq!(Parser::new().define(text).parse("2").unwrap().eval(&[]), Ok(2.0));
    }
}
