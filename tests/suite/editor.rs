//! Completions, colours and LaTeX.

use expr_core::{Class, Parser, System};

fn parser() -> Parser {
    let parser = Parser::new()
        .parameters(["speed", "player.level", "Engine RPM", "v[3]"])
        .constant("g", 9.81);
    parser.function("spin", |a: f64, b: f64| a + b).define("hill(x, k) = x / (k + x)")
}

/// The best offer at the `¦`: the text with it put in, and its signature.
fn best(marked: &str) -> Option<(String, String)> {
    let mut text = marked.replace('¦', "");
    let offer = parser().complete(&text, marked.find('¦').unwrap()).into_iter().next()?;
    assert!(!offer.help().is_empty());
    text.replace_range(offer.span(), offer.text());
    Some((text, offer.signature().into()))
}

#[test]
fn completions() {
    for (marked, text, signature) in [
        ("2*sq¦", "2*sqrt", "sqrt(x)"),
        ("SQ¦r + 1", "sqrt + 1", "sqrt(x)"),
        ("sp¦", "speed", "speed"),
        ("spi¦", "spin", "spin(a, b)"),
        ("1 + player.¦", "1 + player.level", "player.level"),
        ("lev¦", "player.level", "player.level"),
        ("`Engine R¦ + 1", "`Engine RPM` + 1", "`Engine RPM`"),
        ("rpm¦", "`Engine RPM`", "`Engine RPM`"),
        ("v¦", "v", "v[3]"),
        ("(( $ hi¦", "(( $ hill", "hill(x, k)"),
        ("wob¦; wobble(t, a) = t", "wobble; wobble(t, a) = t", "wobble(t, a)"),
        ("let radius = 2; 2ra¦", "let radius = 2; 2radius", "radius"),
        ("1 + ¦", "1 + speed", "speed"),
    ] {
        assert_eq!(best(marked), Some((text.into(), signature.into())), "{marked}");
    }
    for marked in ["1 # sq¦", "12¦", "speed ¦", "zzz¦"] {
        assert_eq!(best(marked), None, "{marked}");
    }
}

#[test]
fn the_argument_at_the_cursor() {
    let at = |text: &str| {
        parser()
            .call_at(text, usize::MAX)
            .map(|(function, argument)| format!("{} {argument}", function.signature()))
    };
    assert_eq!(at("hill(max(1, 2), [3, 4").as_deref(), Some("hill(x, k) 1"));
    assert_eq!(at("1 + LOG(2,").as_deref(), Some("log(x, base) 1"));
    assert_eq!([at("sin(1) + (2"), at("nothing(")], [None, None]);
}

#[test]
fn colours() {
    use Class::*;
    let text = "let a = 2g²; sin(a $ `b c`) or pi # note";
    let classes: Vec<Class> =
        parser().highlight(text).into_iter().map(|(_, class)| class).collect();
    assert_eq!(classes[..7], [Keyword, Variable, Operator, Number, Constant, Number, Separator]);
    assert_eq!(
        classes[7..],
        [Function, Bracket, Variable, Invalid, Variable, Bracket, Keyword, Constant, Comment]
    );
}

#[test]
fn latex() {
    let mut wrong = Vec::new();
    for line in include_str!("../cases/latex.tsv").lines() {
        let (text, expected) = line.split_once('\t').unwrap();
        let found = System::parse(text).unwrap().to_latex();
        wrong.extend((found != expected).then_some(found));
    }
    assert!(wrong.is_empty(), "{wrong:?}");
}
