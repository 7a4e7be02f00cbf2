//! Every mistake at once.

use expr_core::{ErrorKind, Parser};

/// The text with «» around each finding.
fn marked(parser: &Parser, text: &str) -> String {
    let mut marked = String::from(text);
    for item in parser.check(text).iter().rev() {
        let span = item.span().unwrap();
        marked.insert(span.end, '»');
        marked.insert(span.start, '«');
    }
    marked
}

fn assert_marks(parser: &Parser, cases: &[&str]) {
    let found: Vec<String> =
        cases.iter().map(|case| marked(parser, &case.replace(['«', '»'], ""))).collect();
    let wrong: Vec<_> = found.iter().zip(cases).filter(|(found, case)| found != *case).collect();
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn each_doubt_is_listed() {
    assert_marks(
        &Parser::new(),
        &[
            "q / (1 - «e»)",
            "x * «e»^2 + «e»^(2 pi)",
            "let k = 2; x * «e»^k",
            "e^x + e^-(x/2) + pow(e, x) + `e`",
            "e = 0.1; x - e",
            "200*15«%»-3",
            "x % -3 + 7 % (-3) + 7 % -3",
            "min(x, 12«,»500)",
            "min(12«,»500.5, x)",
            "min(x,12,500) + min(x, 12, 500) + pow(2,100)",
            "«inf» + «Infinity» + «nan» + «NaN» + «true» + «false» + «inf» + `true`",
            "«log»(2, x) + «log»(10, x)",
            "log(x, 2) + log(2) + log(10, 2)",
            "«sec²»(x) + «gamma»[3] + «sinn»(x) + 1 «<<» 2 + x",
            "β + ó + в + Ø²",
        ],
    );
    assert_marks(
        &Parser::new().parameters(["inf", "x"]),
        &["x - e + inf", "«sin²»(x) + «gamma»[3]"],
    );
    assert_marks(&Parser::new().constant("e", 0.1), &["x - e"]);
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
    assert_eq!(Parser::new().check(&("e + ".repeat(100_000) + "x")).len(), 101);
}
