//! Warnings, and every mistake at once.

use crate::scratch_crate::ScratchCrate;
use expr_core::{ErrorKind, Parser, decode};

/// The text with «» around each finding, and a `!` after a warning's.
fn marked(parser: &Parser, text: &str) -> String {
    let mut marked = String::from(text);
    for item in parser.check(text).iter().rev() {
        let span = item.span().unwrap();
        marked.insert_str(span.end, if item.is_warning() { "»!" } else { "»" });
        marked.insert(span.start, '«');
    }
    marked
}

fn assert_marks(parser: &Parser, cases: &[&str]) {
    let found: Vec<String> = cases
        .iter()
        .map(|case| marked(parser, &case.replace("»!", "").replace(['«', '»'], "")))
        .collect();
    let wrong: Vec<_> = found.iter().zip(cases).filter(|(found, case)| found != *case).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn what_is_warned_of() {
    assert_marks(
        &Parser::new(),
        &[
            "q / (1 - «e»!)",
            "«e»!^2 + «e»!^(2 pi)",
            "let k = 2; «e»!^k",
            "e^x + e^-(x/2) + pow(e, x) + `e`",
            "e = 0.1; 1 - e",
            "200*15«%»!-3",
            "x % -3 + 7 % (-3)",
            "min(x, 12«,»!500)",
            "min(12«,»!500.5, x)",
            "min(x,12,500) + min(x, 12, 500) + pow(2,100)",
            "«inf»! + «Infinity»! + «nan»! + «NaN»! + «true»! + «false»! + inf + `true`",
            "«log»!(2, x) + «log»!(10, x)",
            "log(x, 2) + log(2) + log(10, 2)",
            "«sec²»!(x)",
            "β + ó + в + Ø²",
        ],
    );
    assert_marks(&Parser::new().parameters(["inf", "x"]), &["1 - e + inf"]);
    assert_marks(&Parser::new().constant("e", 0.1), &["1 - e"]);
}

#[test]
fn a_warning_names_both_fixes_and_can_be_denied() {
    let warning = Parser::new().check("1 - e").remove(0);
    assert!(
        warning.hint().is_some_and(|hint| hint.contains("backticks") && hint.contains("exp(1)"))
    );
    let strict = Parser::new().deny_warnings(true);
    let error = strict.parse("log(2, x) - e").unwrap_err();
    assert_eq!((error.span(), error.is_warning()), (Some(0..3), false));
    assert!(
        strict.check("1 - e").iter().all(|item| !item.is_warning()) && strict.parse("e^x").is_ok()
    );
}

#[test]
fn a_file_with_two_plausible_readings_is_warned_of() {
    for (bytes, other) in [
        (&b"pi * \xd8\xb2 / 4"[..], "`Ø²`"),
        (b"2\xc5\xb3", "`Å³`"),
        (b"2 \xd7\xa0x", "`×\u{a0}x`"),
    ] {
        let found = Parser::new().check(&decode(bytes).unwrap());
        assert!(
            matches!(&found[..], [only] if only.is_warning() && only.message().contains(other)),
            "{found:?}"
        );
    }
}

#[test]
fn independent_mistakes_and_no_echoes() {
    assert_marks(
        &Parser::new().parameters(["x", "y", "speed"]),
        &[
            "«sinn»(x) + «sped» * «cso»(x)",
            "1 + «*» 2 + «sped» + «atan2»(x)",
            "x «$» y + «z» «+»",
            "sin «x» + «z»",
            "Engine «RPM» * «z»",
            "«|»x| + «z»",
            "atan2(x«;» y) + «z»",
            "atan2(x, «)» + atan2(x «y») + «z»",
            "(x + y«]» * «z»«)»",
            "«z» + sin«(»x + 1",
            "1/«2x» + x < y «<» 1",
            "«1.2.3» + «1e999» + max(1«,»000) + «z»",
            "(x «?» y) + «z»",
            "a = «z» + «;» b = «w»; a + b",
            "a = «sinn»(x); a + a * «dot»([x, y], [1, 2, 3])",
            "a = b; b = «a»; «z» + a",
            "f(t) = t «+» [1, 2]; sum(f([x, y, x]) + f([1, 2, 3]))",
            "x; «y»; «z»",
        ],
    );
}

#[test]
fn a_check_stops_at_its_cap_in_a_text_of_any_length() {
    for piece in ["z + ", "$ x + ", "(1 +) * ", "x y + ", "| ", "a = 1; "] {
        let found = Parser::new().parameters(["x"]).check(&piece.repeat(200_000));
        assert!((1..=101).contains(&found.len()), "{piece}");
        assert!(found.len() < 101 || found[100].kind() == ErrorKind::LimitExceeded);
    }
    assert_eq!(Parser::new().check(&("e + ".repeat(100_000) + "1")).len(), 100);
}

#[test]
fn in_a_macro_a_warning_is_a_compile_warning() {
    let main = r#"fn main() {
        let e = 0.0167;
        print!("{} {}", expr_macros::expr!(|t| "1 - e * t")(0.0), expr_macros::expr!(|t| "1 - `e` * exp(t)")(0.0));
    }"#;
    let output = ScratchCrate::new("warned", "2024", main).cargo(&["run"]);
    assert_eq!(output.stderr.matches("warning: ").count(), 1, "{}", output.stderr);
    assert!(
        output.stderr.contains("pass `e = e`") && output.stderr.contains("main.rs:3:48"),
        "{}",
        output.stderr
    );
    assert_eq!(output.success(), "1 0.9833");
}
