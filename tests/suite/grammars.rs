//! Users' own operators.

use crate::support::back_ends::value;
use expr_core::syntax::Associativity::{Left, NonChaining, Right};
use expr_core::syntax::{Grammar, precedence};
use expr_core::{Error, ErrorKind, Parser};

#[test]
fn a_table_from_nothing() -> Result<(), Error> {
    let grammar = Grammar::empty()
        .postfix("?", 1)?
        .infix("implies", 2, Right)?
        .infix("~", 3, NonChaining)?
        .prefix("no", 4)?
        .infix("+", 5, Left)?
        .infix("++", 6, Left)?
        .subscript("{", "}", 7)?;
    for (text, postfix) in [
        ("a + b ?", "a b + ?"),
        ("a implies b implies c", "a b c implies implies"),
        ("no a + b ~ nod", "a b + no nod ~"),
        ("a+b++c+d", "a b c ++ + d +"),
        ("a + f(b){1, 2}{3}", "a b f 1 2 {}/2 3 {} +"),
    ] {
        assert_eq!(grammar.to_postfix(text)?.to_string(), postfix);
    }
    for (text, kind) in [
        ("a ~ b ~ c", ErrorKind::Ambiguous),
        ("a * b", ErrorKind::UnexpectedToken),
        ("2 a", ErrorKind::MissingOperator),
        ("a{1)", ErrorKind::UnbalancedBracket),
    ] {
        assert_eq!(grammar.to_postfix(text).unwrap_err().kind(), kind, "{text}");
    }
    Ok(())
}

#[test]
fn the_standard_table_extended() -> Result<(), Error> {
    let grammar = Grammar::standard().infix("div", precedence::PRODUCT, Left)?;
    assert_eq!(grammar.to_postfix("1 + 2x div 3")?.to_string(), "1 2 x * 3 div +");
    Ok(())
}

#[test]
fn a_table_cannot_contradict_itself() {
    let standard = Grammar::standard;
    for grammar in [
        standard().infix("+", 1, Left).and_then(|it| it.infix("+", 2, Left)),
        standard().prefix("-", 1).and_then(|it| it.prefix("-", 2)),
        Grammar::empty().infix("*", 1, Left).and_then(|it| it.postfix("*", 1)),
        standard().infix("@", precedence::SUM, Right),
        standard().infix("?", 1, Left),
        standard().name_characters("-"),
        Grammar::empty().subscript("|", "|", 1),
        Grammar::empty().infix("", 1, Left),
        Grammar::empty().infix("a b", 1, Left),
        Grammar::empty().infix("1+", 1, Left),
        Grammar::empty().prefix("(", 1),
    ] {
        assert_eq!(grammar.unwrap_err().kind(), ErrorKind::InvalidDeclaration);
    }
    let parser = Parser::new().infix("?", 1, Left, f64::max);
    assert_eq!(parser.parse("1").unwrap_err().kind(), ErrorKind::InvalidDeclaration);
}

#[test]
fn operators_with_a_meaning_run_and_print() -> Result<(), Error> {
    let parser = Parser::new()
        .infix("∥", precedence::PRODUCT + 1, Left, |a, b| a * b / (a + b))
        .prefix("twice", precedence::SUM - 1, |a| 2.0 * a)
        .postfix("°", precedence::POSTFIX, f64::to_radians);
    let text = "(twice r1 ∥ r2 + 1) * sin(90°)";
    let f = parser.parse(text)?;
    let postfix = parser.to_postfix(text)?.to_string();
    for f in [parser.parse(&f.to_string())?, parser.parse_postfix(&postfix)?, f] {
        assert_eq!(value(&f, &[6.0, 3.0]), 6.0);
    }
    Ok(())
}

#[test]
fn any_operator_can_be_replaced() -> Result<(), Error> {
    let point = [1.5, 3.0];
    for spelling in expr_core::__private::vocabulary().1 {
        let infix = Parser::new().infix(spelling, 1, Left, |a, b| 10.0 * a + b);
        let prefix = Parser::new().prefix(spelling, 1, |a| a + 100.0);
        for (parser, text, expected) in
            [(&infix, format!("2 {spelling} 3"), 23.0), (&prefix, format!("{spelling} 3"), 103.0)]
        {
            let f = parser.parse(&text)?;
            let again = parser.parse_postfix(&parser.to_postfix(&text)?.to_string())?;
            assert_eq!(
                [f.eval(&[])?, again.eval(&[])?, parser.parse(&f.to_string())?.eval(&[])?],
                [expected; 3],
                "{text}"
            );

            // A derivative is written in the standard operators, whatever their spellings mean.
            let slope = parser
                .parse("prod(sigmoid(x), min(x, y), hypot(x, y), pow(x, y))")?
                .derivative("x")?;
            let printed = parser.clone().parameters(["x", "y"]).parse(&slope.to_string())?;
            assert_eq!(printed.eval(&point), slope.eval(&point), "{slope}");
        }
    }
    Ok(())
}

#[test]
fn a_product_is_not_implied_beside_a_replaced_one() {
    let parser = Parser::new().infix("*", precedence::PRODUCT, Left, f64::max);
    assert_eq!(parser.parse("2x").unwrap_err().kind(), ErrorKind::MissingOperator);
    assert_eq!(parser.parse("builtin.mul(2, 3) * 5").unwrap().eval(&[]), Ok(6.0));
}

#[test]
fn no_order_of_a_parsers_calls_changes_a_value() {
    type Call = fn(Parser) -> Parser;
    let cases: [(Call, Call, &str, &[f64], f64); 8] = [
        (|it| it.define("a = gamma[0]"), |it| it.parameters(["gamma[2]"]), "a", &[7.0, 8.0], 7.0),
        (|it| it.define("a = exp[2 - 1]"), |it| it.vector("exp", [7.0, 8.0]), "a", &[], 8.0),
        (|it| it.define("a = exp[2 - 1]"), |it| it.define("exp = [7, 8]"), "a", &[], 8.0),
        (|it| it.define("a = f[-1]"), |it| it.function("f", |x: f64| 3.0 * x), "a", &[], -3.0),
        (|it| it.alias("and2", "&"), |it| it.infix("&", 1, Left, f64::max), "1 and2 2", &[], 2.0),
        (|it| it.alias("top", "max"), |it| it.alias("max", "fmax"), "top(1, 0/0)", &[], 1.0),
        (|it| it.alias("f", "g"), |it| it.alias("g", "abs"), "f(-2)", &[], 2.0),
        (|it| it.alias("plus", "+"), |it| it.define("a = plus 1 plus 2"), "a", &[], 3.0),
    ];
    for (first, second, text, point, expected) in cases {
        for parser in [second(first(Parser::new())), first(second(Parser::new()))] {
            assert_eq!(parser.parse(text).unwrap().eval(point), Ok(expected), "{text}");
        }
    }
    for circle in [
        Parser::new().alias("min", "max").alias("max", "min"),
        Parser::new().alias("&", "&&").alias("&&", "&"),
    ] {
        assert_eq!(circle.parse("1").unwrap_err().kind(), ErrorKind::InvalidDeclaration);
    }
}
