//! What is refused, where, and in which words.

use crate::scratch_crate::ScratchCrate;
use expr_core::{Error, ErrorKind, Expr};

/// `formula with «the culprit» <TAB> kind <TAB> words that the message must have`
fn cases() -> impl Iterator<Item = [&'static str; 3]> {
    let lines = include_str!("../cases/errors.tsv").lines();
    lines.map(|line| line.split('\t').collect::<Vec<_>>().try_into().unwrap())
}

fn unmarked(marked: &str) -> String {
    marked.replace(['«', '»'], "")
}

fn refusal(text: &str) -> Error {
    Expr::parse(text).expect_err(text)
}

#[test]
fn each_mistake_has_its_place_kind_and_words() {
    for [marked, kind, words] in cases() {
        let error = refusal(&unmarked(marked));
        let culprit = marked.find('«').unwrap()..marked.find('»').unwrap() - '«'.len_utf8();
        assert_eq!(error.span(), Some(culprit), "{marked}: {error}");
        assert_eq!(format!("{:?}", error.kind()), kind, "{marked}: {error}");
        assert!(error.to_string().contains(words), "{marked}: {error}");
    }
}

#[test]
fn the_macro_gives_one_error_in_the_same_words() {
    // In a macro a path or a method is an operand of Rust's, whose mistakes are in `tests/ui`.
    let is_rust = |text: &String| ["f64::consts::PI", "x.abs()"].contains(&&**text);
    let texts: Vec<_> =
        cases().map(|[marked, ..]| unmarked(marked)).filter(|text| !is_rust(text)).collect();
    let calls: String =
        texts.iter().map(|text| format!("let _: f64 = expr!({text:?})(1.0);\n")).collect();
    let main = format!("use expr_macros::expr; fn main() {{\n{calls}}}");
    let output =
        ScratchCrate::new("errors", "2024", &main).cargo(&["check", "--message-format=json"]);
    let messages = output.stdout.lines().filter_map(|line| {
        let json: serde_json::Value = serde_json::from_str(line).unwrap();
        json["message"]["message"].as_str().map(String::from)
    });
    let expected: Vec<_> = texts.iter().map(|text| format!("{:#}", refusal(text))).collect();
    assert_eq!(messages.collect::<Vec<_>>(), expected);
}

#[test]
fn the_caret_counts_columns_not_bytes() {
    assert_eq!(
        format!("{:#}", refusal("速度 + θ́ + 未知(1)")),
        "unknown function `未知`\n  速度 + θ́ + 未知(1)\n             ^^^^"
    );
}

#[test]
fn many_lines_show_the_one_at_fault() {
    for line_end in ["\n", "\r\n", "\r", "\u{2028}"] {
        let error = refusal(&["let a = 1;", "\ta + * 2", "+ 3"].join(line_end));
        assert_eq!(error.to_string(), "an operand is missing before `*` at line 2, column 6");
        assert!(format!("{error:#}").ends_with("\n  2 |  a + * 2\n           ^"), "{error:#}");
    }
}

#[test]
fn two_formulas_on_two_lines_are_not_a_product() {
    assert_eq!(refusal("x + 2\ny + 3").kind(), ErrorKind::MissingOperator);
}

#[test]
fn a_long_line_shows_a_window() {
    let side = "1 + ".repeat(10_000);
    let drawn = format!("{:#}", refusal(&format!("{side}$ {side}")));
    let [_, line, caret] = drawn.lines().collect::<Vec<_>>()[..] else { panic!("{drawn}") };
    assert!(line.starts_with("  …") && line.ends_with('…') && line.len() < 100, "{line}");
    assert_eq!(line.chars().nth(caret.len() - 1), Some('$'));
}

#[test]
fn text_cannot_steer_a_terminal() {
    for text in ["1 + \x1b[2J", "1 \u{202e} + 2", "|\x07|", "1 $ # \x1b]0;title\x07", "\u{9b}"] {
        let error = refusal(text);
        let shown = format!("{error} {error:#}").replace('\n', "");
        assert!(!shown.contains(|c: char| c.is_control() || c == '\u{202e}'), "{shown:?}");
    }
}

#[test]
fn an_empty_formula_draws_no_caret() {
    assert_eq!(format!("{:#}", refusal("")), "the formula is empty");
}
