//! A text has one reading, or is refused with a fix for each.

use crate::support::back_ends::value;
use crate::support::{assert_close, assert_same_bits, invariants};
use expr_core::{ErrorKind, Expr, Parser, System};
use expr_macros::{calc, expr};

/// What a macro with parameters cannot say: refusals, and calls in square brackets.
#[test]
fn each_row_has_its_value_or_is_refused() {
    for line in include_str!("../cases/declared.tsv").lines() {
        let [text, bindings, expected] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let pairs = bindings.split_whitespace().map(|pair| pair.split_once('=').unwrap());
        let (names, point): (Vec<_>, Vec<f64>) =
            pairs.map(|(name, value)| (name, value.parse::<f64>().unwrap())).unzip();
        let parser = Parser::new().parameters(names);
        invariants::check(&parser, text);
        match expected.parse() {
            Ok(expected) => {
                assert_close(value(&parser.parse(text).unwrap(), &point), expected, text)
            }
            Err(_) => assert!(!parser.parse(text).expect_err(text).fixes().is_empty(), "{text}"),
        }
    }
}

/// `text <TAB> the text after each fix`. A `=` marks the one that `upgrade` takes, and `⏎` a line end.
#[test]
fn each_fix_removes_its_error() {
    let mut faults = Vec::new();
    for line in include_str!("../cases/fixes.tsv").lines().map(|line| line.replace('⏎', "\n")) {
        let (text, expected) = line.split_once('\t').unwrap_or((&line, ""));
        let expected: Vec<&str> = expected.split_terminator('\t').collect();
        let error = System::parse(text).expect_err(text);
        let fixed: Vec<String> = error.fixes().iter().map(|fix| fix.apply(text)).collect();
        let upgraded = Parser::new().upgrade(text).ok();
        let is_right = fixed.iter().eq(expected.iter().map(|it| it.trim_start_matches('=')))
            && upgraded.as_deref() == expected.iter().find_map(|it| it.strip_prefix('='))
            && fixed.iter().all(|it| {
                System::parse(it).err().is_none_or(|next| next.message() != error.message())
            });
        faults.extend((!is_right).then(|| format!("{text:?}: {error}: {fixed:?}, {upgraded:?}")));
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn a_mask_that_no_float_holds_has_no_fix() {
    for text in ["x & 0xFFFFFFFFFFFFFFFF", "xor(18446744073709551615, x)"] {
        let error = Expr::parse(text).unwrap_err();
        assert!(error.fixes().is_empty() && error.to_string().contains("below 2^53"), "{error}");
    }
}

#[test]
fn what_has_one_reading_is_accepted() {
    for text in [
        "2 * e",
        "e^x",
        "3e^x",
        "pow(e, -x)",
        "15 % -3",
        "x%-3",
        "max(1,200,300)",
        "2 * [x + 1]",
        "2[x + 1]",
        "piecewise(3, V < -40, 7)",
        "9007199254740992",
        "0xFFFF000000000000",
        "x^2 & 1",
        "0e-400",
        "1e22",
        "(a + b) << 2",
        "a << 2 * b",
        "!a && b",
        "min(x, min)",
        "Gamma * gamma(x)",
        "exp[-x]",
        "a = sin\n(x)\na",
    ] {
        assert_eq!(Parser::new().check(text), [], "{text}");
        invariants::infix(text);
    }
    for comment in ["", " # done;", ";"] {
        let text = format!("let a = pi\n(a + 1) * 2{comment}");
        assert_eq!(expr_core::eval(&text), Ok((std::f64::consts::PI + 1.0) * 2.0));
    }
}

#[test]
fn words_are_constants_where_names_are_declared() {
    assert_eq!(expr_core::eval("true + false + (1 < inf) + isnan(NaN)"), Ok(3.0));
    assert_eq!((calc!("true + (1 < Infinity)"), expr!(|inf| "inf + 1")(2.0)), (2.0, 3.0));
    assert_eq!(expr!(15 % -4)(), 3.0);
    let f = Parser::new().parameters(["x"]).parse("min(x, inf)").unwrap();
    assert_eq!(
        f.eval_named([("x", 1.0), ("inf", 0.0)]).unwrap_err().kind(),
        ErrorKind::ValueForConstant
    );
    assert_eq!(
        f.bind(["x", "inf"]).err().map(|error| error.kind()),
        Some(ErrorKind::ValueForConstant)
    );
}

#[test]
fn a_doubt_in_a_definition_or_a_table_names_its_text() {
    let definitions = "r = a * (1 - e^2); grow(t) = e * t";
    let error = Parser::new().define(definitions).parse("r").unwrap_err();
    assert_eq!((error.origin(), error.span()), (Some("Parser::define"), Some(13..14)));
    assert!(Parser::new().define(definitions).parse("grow(x)").is_ok());
    assert_eq!(Parser::new().upgrade("f(t) = min(t, 1,500)").unwrap(), "f(t) = min(t, 1, 500)");
    let error = Parser::new().parse_equations([("a", "x"), ("b", "1 - e")]).unwrap_err();
    assert_eq!((error.origin(), error.span()), (Some("b"), Some(4..5)));
}

#[test]
fn nothing_that_is_printed_is_refused() {
    let declared = Parser::new().parameters(["x", "y", "2"]);
    for (parser, text) in [
        (&Parser::new(), "exp(1) * x * y"),
        (&Parser::new(), "`inf` * x^2 + `gamma` * builtin.gamma(y) * x"),
        (&Parser::new(), "x * builtin.log(2, y)"),
        (&Parser::new(), "x * pow(y, z) * (floor(y) & 7)"),
        (&Parser::new(), "x * (1 << (floor(y) + 1)) * (7 & (!y))"),
        (&declared, "x^2.0 * `2`"),
    ] {
        let f = parser.parse(text).unwrap();
        for printed in [f.derivative("x").unwrap(), f] {
            let again =
                parser.parse(&printed.to_string()).unwrap_or_else(|error| panic!("{error:#}"));
            let at = |f: &Expr| f.eval_with(|name| Some(1.5 + name.len() as f64)).unwrap();
            assert_same_bits(at(&again), at(&printed), &printed);
        }
    }
    assert_eq!(
        Parser::new().parse_postfix("a e * inf +").unwrap().to_string(),
        "a * exp(1) + `inf`"
    );
}

#[test]
fn an_upgrade_takes_any_number_of_doubts_and_names_other_mistakes() {
    let many = |term: &str| term.repeat(20_000) + "x";
    assert_eq!(Parser::new().upgrade(&many("e + 15%-4 + ")).unwrap(), many("exp(1) + 15 % -4 + "));
    let nested = Parser::new().upgrade(&("x^".repeat(2000) + "y & 1")).unwrap();
    assert_eq!(nested, "pow(x, ".repeat(2000) + "y" + &")".repeat(2000) + " & 1");

    assert_eq!(
        Parser::new().upgrade("step²(x)^0x2 + 2E!^0x2").unwrap(),
        "step² * pow((x), 0x2) + 2 * pow(E!, 0x2)"
    );
    assert_eq!(Parser::new().upgrade("e * x + sinn(x)").unwrap_err().span(), Some(8..12));
    assert_eq!(Parser::new().upgrade("@outputs\ta\r\ne * x").unwrap(), "@outputs\ta\r\nexp(1) * x");
    #[cfg(feature = "complex")]
    assert_eq!(Parser::new().upgrade("abs * abs(re(z))").unwrap(), "abs * builtin.abs(re(z))");
}

#[cfg(feature = "rules")]
#[test]
fn a_rule_has_fixes_too() {
    #[derive(expr_macros::Fields)]
    struct Order {
        total: f64,
        kind: Kind,
    }
    #[derive(expr_macros::Fields)]
    enum Kind {
        Retail,
    }

    let order = Order { total: 2.0, kind: Kind::Retail };
    for (text, expected) in [
        ("totl > 1", "total > 1"),
        ("kind == 'Retial'", "kind == 'Retail'"),
        ("kind == “Retail”", "kind == \"Retail\""),
        ("total in (1,2)", "total in [1,2]"),
        ("log(2, total) > 0", "log(total, 2) > 0"),
    ] {
        let error = text.parse::<expr_core::Rule<Order, bool>>().unwrap_err();
        assert_eq!(error.fixes()[0].apply(text), expected);
        assert_eq!(
            expected.parse::<expr_core::Rule<Order, bool>>().unwrap().eval(&order),
            Ok(true)
        );
    }
}
