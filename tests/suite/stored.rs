//! An `Expr` in a configuration file.

use expr_core::{Expr, Parser};

#[derive(Debug, serde::Serialize, serde::Deserialize)]
struct Config {
    price: Expr,
}

#[test]
fn a_formula_is_stored_as_it_was_written() {
    let stored = "price = \"2weight + (1) # per kg\"\n";
    let config: Config = toml::from_str(stored).unwrap();
    assert_eq!(config.price.eval(&[3.0]), Ok(7.0));
    assert_eq!(toml::to_string(&config).unwrap(), stored);
    let json = serde_json::to_string(&config).unwrap();
    assert_eq!(json, r#"{"price":"2weight + (1) # per kg"}"#);
    let read: Config = serde_json::from_reader(json.as_bytes()).unwrap();
    assert_eq!(read.price.eval(&[3.0]), Ok(7.0));
}

#[test]
fn a_bad_formula_fails_with_our_message() {
    let error = toml::from_str::<Config>("price = '3 + sinn(x)'").unwrap_err();
    assert_eq!(error.message(), "unknown function `sinn` at column 5: did you mean `sin`?");
}

#[test]
fn formulas_from_other_sources_are_stored_as_infix() {
    let stored = |f: Expr| serde_json::to_string(&f).unwrap();
    assert_eq!(stored(Parser::new().parse_postfix("x 2 +").unwrap()), r#""x + 2""#);
    assert_eq!(stored(Expr::parse("x^2").unwrap().derivative("x").unwrap()), r#""2 * x""#);
    assert_eq!(stored(Parser::new().parameters(["x", "y"]).parse("x/y").unwrap()), r#""x/y""#);
}

#[test]
fn what_would_read_back_differently_is_refused() {
    let parser = Parser::new;
    let cases = [
        (parser().parameters(["y", "x"]).parse("x - y"), "would be read back as [`x`, `y`]"),
        (parser().parameters(["x", "y"]).parse("x"), "would be read back as [`x`]"),
        (parser().parameters(["e"]).parse("e"), "would be read back as []"),
        (parser().parameters(["v[1]"]).parse("v[0]"), "the default parser refuses it"),
        (parser().constant("g", 9.81).parse("g * x"), "would be read back as [`g`, `x`]"),
        (parser().constant("pi", 3.0).parse("pi * x"), "a constant that only its own parser"),
        (parser().function("sin", |x: f64| x).parse("sin(x)"), "a function that only its own"),
        (Expr::parse("x + y").unwrap().derivative("x"), "would be read back as []"),
    ];
    for (f, reason) in cases {
        let error = serde_json::to_string(&f.unwrap()).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}
