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
        standard().infix("+", 1, Left),
        standard().postfix("*", 1),
        standard().prefix("-", 1),
        standard().infix("@", precedence::SUM, Right),
        standard().infix("?", 1, Left),
        standard().subscript("<", ">", 1),
        standard().name_characters("-"),
        Grammar::empty().subscript("|", "|", 1),
        Grammar::empty().infix("", 1, Left),
        Grammar::empty().infix("a b", 1, Left),
        Grammar::empty().infix("1+", 1, Left),
        Grammar::empty().prefix("(", 1),
    ] {
        assert_eq!(grammar.unwrap_err().kind(), ErrorKind::InvalidDeclaration);
    }
    let parser = Parser::new().infix("+", 1, Left, f64::max);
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
