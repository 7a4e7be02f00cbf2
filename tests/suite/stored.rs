//! An `Expr` in a configuration file.

use expr_core::{Dialect, Expr, Parser, Stored, System};
use std::{collections::BTreeMap, sync::LazyLock};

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
    ];
    for (f, reason) in cases {
        let error = serde_json::to_string(&f.unwrap()).unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}

#[test]
fn what_the_parser_merely_declares_is_no_reason_to_refuse() {
    let parser = Parser::new().function("ln", f64::abs).constant("pi", 3.0).define("spare = 1");
    assert_eq!(
        serde_json::to_string(&parser.parse("log(x) * 3.141592653589793").unwrap()).unwrap(),
        r#""log(x) * 3.141592653589793""#
    );
}

#[derive(Debug, serde::Deserialize)]
struct Outer {
    #[serde(flatten)]
    config: Config,
}

#[test]
fn a_number_is_a_formula() {
    for (number, value) in [("12", 12.0), ("-0.5", -0.5), ("1e300", 1e300), ("\"2 * 3\"", 6.0)] {
        let (toml, json) = (format!("price = {number}"), format!("{{\"price\": {number}}}"));
        let plain: [Config; 3] = [
            toml::from_str(&toml).unwrap(),
            serde_json::from_str(&json).unwrap(),
            serde_norway::from_str(&json).unwrap(),
        ];
        let flat: [Outer; 3] = [
            toml::from_str(&toml).unwrap(),
            serde_json::from_str(&json).unwrap(),
            serde_norway::from_str(&json).unwrap(),
        ];
        plain
            .into_iter()
            .chain(flat.map(|outer| outer.config))
            .for_each(|config| assert_eq!(config.price.eval(&[]), Ok(value)));
    }
    assert_eq!(
        toml::from_str::<Config>("price = -inf").unwrap().price.eval(&[]),
        Ok(f64::NEG_INFINITY)
    );
    assert!(
        toml::from_str::<Config>("price = true")
            .unwrap_err()
            .message()
            .contains("a string or a number")
    );
}

#[test]
fn postcard_and_xml_keep_working() {
    let config = Config { price: "x < 2".parse().unwrap() };
    assert_eq!(
        postcard::from_bytes::<Config>(&postcard::to_allocvec(&config).unwrap()).unwrap().price,
        config.price
    );
    assert_eq!(
        quick_xml::de::from_str::<Config>(&quick_xml::se::to_string(&config).unwrap())
            .unwrap()
            .price,
        config.price
    );
}

struct Game;

impl Dialect for Game {
    fn parser() -> &'static Parser {
        static PARSER: LazyLock<Parser> =
            LazyLock::new(|| Parser::new().parameters(["hero.level"]).function("d6", || 4.0));
        &PARSER
    }
}

#[test]
fn a_dialect_loads_and_saves_its_own_functions() {
    let stored = "sword = \"hero.level + d6()\"\n";
    let rules: BTreeMap<String, Stored<Game>> = toml::from_str(stored).unwrap();
    assert_eq!(
        (rules["sword"].eval(&[2.0]), toml::to_string(&rules).unwrap()),
        (Ok(6.0), stored.into())
    );
    let error = toml::from_str::<BTreeMap<String, Stored<Game>>>("bow = 'hero.levl'").unwrap_err();
    assert!(error.message().contains("did you mean `hero.level`?"), "{error}");
    let table: Stored<Game, System> = toml::from_str("hit = 'd6()'\nmiss = 0").unwrap();
    assert_eq!(serde_json::to_string(&table).unwrap(), r#""hit = d6(); miss = 0""#);
}

#[test]
fn a_system_is_its_text_and_also_loads_from_a_map() {
    let system: System = serde_json::from_str(r#"{"dy": "-x * k", "k": 2, "dx": "y"}"#).unwrap();
    assert_eq!(system.outputs(), ["dy", "k", "dx"]);
    let stored = serde_json::to_string(&system).unwrap();
    assert_eq!(stored, r#""dy = -x * k; k = 2; dx = y""#);
    assert_eq!(serde_json::from_str::<System>(&stored).unwrap(), system);
    assert!(
        serde_json::from_str::<System>(r#"{"dy": "1 +"}"#)
            .unwrap_err()
            .to_string()
            .contains("`dy`")
    );
}

#[test]
fn what_is_derived_keeps_its_variables_and_outputs() {
    for text in ["sin(x) * y", "x + y", "`a b` * e^x + `e`", "interp(x, [0, 1], [y, 2])"] {
        let slope = Expr::parse(text).unwrap().derivative("x").unwrap();
        let again: Expr = serde_json::from_str(&serde_json::to_string(&slope).unwrap()).unwrap();
        let point = &[0.25, 2.0, 3.0][..slope.variables().len()];
        assert_eq!((again.variables(), again.eval(point)), (slope.variables(), slope.eval(point)));
    }
    let system = System::parse("`let` = x * y; v = [y, x^2]").unwrap();
    let jacobian = system.jacobian(["y", "x"]).unwrap();
    for derived in [system.join(&jacobian).unwrap(), jacobian, system] {
        let again: System =
            serde_json::from_str(&serde_json::to_string(&derived).unwrap()).unwrap();
        assert_eq!((again.variables(), again.outputs()), (derived.variables(), derived.outputs()));
        let [ours, theirs] =
            [&derived, &again].map(|it| crate::support::back_ends::eval(it, &[2.0, 3.0]));
        assert_eq!(ours, theirs);
    }
}

#[test]
fn formats_that_cannot_say_what_comes_next() {
    let (long, mut bytes) = (Expr::parse(&("x + ".repeat(2000) + "1")).unwrap(), Vec::new());
    ciborium::into_writer(&long, &mut bytes).unwrap();
    assert_eq!(ciborium::from_reader::<Expr, _>(&bytes[..]).unwrap(), long);
    let table = csv::ReaderBuilder::new().has_headers(false).from_reader(&b"2x,5,-0.5\n"[..]);
    let cells: [Expr; 3] = table.into_deserialize().next().unwrap().unwrap();
    assert_eq!(cells.map(|cell| cell.to_string()), ["2 * x", "5", "-0.5"]);
    // This one calls itself readable, so its string is read first.
    let written: serde_json_core::heapless::String<16> =
        serde_json_core::to_string(&Expr::parse("x + 1").unwrap()).unwrap();
    let (text, _): (&str, _) = serde_json_core::from_str(&written).unwrap();
    assert_eq!(Expr::parse(text).unwrap().eval(&[1.0]), Ok(2.0));
}

#[test]
fn a_flattened_field_of_a_csv_row() {
    let table = csv::Reader::from_reader(&b"price\n12\n2 * 3\n"[..]);
    let prices =
        table.into_deserialize().map(|row: csv::Result<Outer>| row.unwrap().config.price.eval(&[]));
    assert_eq!(prices.collect::<Vec<_>>(), [Ok(12.0), Ok(6.0)]);
}

#[test]
fn a_date_is_no_formula() {
    for date in ["2026-10-12", "2026-10-12T08:30:00Z", "08:30:00"] {
        let line = format!("price = {date}");
        let errors = [
            toml::from_str::<Config>(&line).unwrap_err(),
            toml::from_str::<System>(&line).unwrap_err(),
            toml::from_str::<BTreeMap<String, System>>(&line).unwrap_err(),
            toml::from_str::<Outer>(&line).unwrap_err(),
        ];
        errors.iter().for_each(|error| assert!(error.message().contains("a date"), "{error}"));
    }
}

#[test]
fn a_float_in_json_keeps_its_bits() {
    for number in crate::support::uniform(3, 0.0, 1000.0).take(500) {
        let loaded: Expr = serde_json::from_str(&format!("{number:?}")).unwrap();
        assert_eq!(loaded.eval(&[]), Ok(number));
    }
}

#[test]
fn any_line_end_follows_the_outputs() {
    for line_end in ["\n", "\r\n", "\r"] {
        let stored = format!("@outputs\ta\tb{line_end}[x, 2x]{line_end}");
        assert_eq!(serde_json::from_value::<System>(stored.into()).unwrap().outputs(), ["a", "b"]);
    }
}

#[test]
fn a_declared_formula_is_stored_with_one_reading() {
    let f = Parser::new().parameters(["a", "inf"]).parse("a * e + inf").unwrap();
    assert_eq!(serde_json::to_value(&f).unwrap(), "a * exp(1) + `inf`");
    let refusal = serde_json::from_value::<Expr>("a * e".into()).unwrap_err();
    assert_eq!(refusal.to_string(), Expr::parse("a * e").unwrap_err().to_string());
}

#[test]
fn the_list_of_variables_gets_a_short_name() {
    let name = format!("variables{}", "_".repeat(100_000));
    let slope = Expr::parse(&format!("x + {name} + variables")).unwrap().derivative("x").unwrap();
    let stored = serde_json::to_value(&slope).unwrap();
    assert_eq!(stored, format!("let variables1 = [x, {name}, variables]; let t1 = {name}; 1"));
}
