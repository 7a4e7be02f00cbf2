//! Random infix means what its postfix does.

use crate::support::uniform;
use expr_core::ErrorKind::{Ambiguous, MissingOperand, NoDerivative};
use expr_core::Parser;

#[test]
fn random_tokens_are_read_as_their_postfix_is() {
    let operands = ["x", "y", "v", "pi", "g", "1", "2", "0.5", "050", "1e-3", "2e", "not", "let"];
    let operands = [&operands[..], &[".5", "0xF", "1_0", "2pi", "2sin(x)", "5.x", "0５0"]].concat();
    let openers = ["-", "+", "(", "sin(", "max(", "if(", "f(", "F(", "clamp(", "digamma(", " "];
    let joiners = ["+", "-", "*", "/", "^", "**", ",", ",", ")", ")", ")*", "),", " ", "\n"];
    let joiners = [
        &joiners[..],
        &[" and ", "\nor not ", "\n-", "\r\n\t*", "+ # a = b?\n", " # é\u{2028}", ")\n"],
    ]
    .concat();
    let rarer = [
        "%", "% ", " %", "%- ", "%\n", "%# +\n", "<", " <= ", ">", ">=", "==", "!=", "&&", "||",
        "!", "!*", "!!-", "=",
    ];
    let joiners = [&joiners[..], &rarer].concat();
    let rarer = ["!", "not ", "diff(", "sin (", "cos\t(", "pi (", "let (", "_", "diff(x*y,"];
    let openers = [&openers[..], &rarer].concat();
    let own = Parser::new().constant("g", 9.81).function("f", |a: f64, b: f64| a - b);
    let parsers = [Parser::new(), own.clone(), own.parameters(["y", "x", "v[2]"])];
    let mut draws = uniform(5, 0.0, 1.0);
    let mut pick = |count: usize| (draws.next().unwrap() * count as f64) as usize;
    let mut accepted = 0;
    for round in 0..60_000 {
        let mut text = String::new();
        for position in 0..=pick(4) {
            text += if position > 0 { joiners[pick(joiners.len())] } else { "" };
            (0..pick(3)).for_each(|_| text += openers[pick(openers.len())]);
            text += operands[pick(operands.len())];
        }
        text += &")".repeat(text.matches('(').count().saturating_sub(text.matches(')').count()));
        let parser = &parsers[round % parsers.len()];
        let is_refused = !parser.check(&text).is_empty();
        let parsed = parser.parse(&text);
        assert_eq!(parsed.is_err(), is_refused, "{text}");
        if let Ok(parsed) = parsed {
            let postfix = parser.to_postfix(&text).unwrap().to_string();
            assert_eq!(parser.parse_postfix(&postfix), Ok(parsed), "{text}");
            accepted += 1;
        }
    }
    assert!(accepted > 6000, "{accepted}");
}

/// A grammar with a name character of its own reads every token the long way.
#[test]
fn typeset_signs_are_read_as_the_lexer_proper_reads_them() {
    let characters: Vec<char> = "xαπ2²³⁻×·÷−√≤≥≠*/=!<.({} \u{301}\u{200b}".chars().collect();
    let parsers = [Parser::new(), Parser::new().name_characters("@")];
    for number in 0..characters.len().pow(3) {
        let at = |place| characters[number / characters.len().pow(place) % characters.len()];
        let middle: String = (0..3).map(at).collect();
        for text in [format!("{middle} y"), format!("β {middle}")] {
            let [quick, long] =
                parsers.each_ref().map(|parser| parser.to_postfix(&text).map(|it| it.to_string()));
            assert_eq!(quick, long, "{text}");
        }
    }
}

#[test]
fn doubtful_operators_are_refused_in_plain_text_too() {
    let refusal = |text: &str| Parser::new().parse(text).map_err(|it| it.kind());
    for text in ["a < b < c", "a == -b + 1 != c", "a % 2x", "!2x", "!-2x", "3!!", "n! !"] {
        assert_eq!(refusal(text), Err(Ambiguous), "{text}");
    }
    assert_eq!(refusal("50% + 1"), Err(MissingOperand));
}

/// A comment lets text that is not ASCII reach the shortcut.
#[test]
fn no_kind_of_blank_hides_a_doubtful_operator() {
    let refusal = |text: String| Parser::new().parse(&text).map_err(|it| it.kind());
    for gap in ["\t", "\n", " # c\n", "\u{a0}", "\u{2028}", "\u{200b}", "\u{200b} "] {
        assert_eq!(refusal(format!("# c\n50%{gap}+ 1")), Err(MissingOperand), "{gap:?}");
        assert_eq!(refusal(format!("# c\nx%-{gap} 1")), Err(MissingOperand), "{gap:?}");
        assert_eq!(refusal(format!("# c\n3!{gap}!")), Err(Ambiguous), "{gap:?}");
    }
}

#[test]
fn a_derivative_is_by_a_variable_and_not_by_what_folds_to_one() {
    assert_eq!(Parser::new().parse("2 * diff(x^3, x)").unwrap().eval(&[2.0]), Ok(24.0));
    for by in ["1 * x", "--x", "x^1", "max(x)", "pi", "2"] {
        let parsed = Parser::new().parse(&format!("diff(x^3, {by})"));
        assert_eq!(parsed.map_err(|it| it.kind()), Err(NoDerivative), "{by}");
    }
}

#[test]
fn many_arguments_keep_their_order() {
    for count in [7, 8, 9, 31, 32, 33, 300, 3000] {
        let terms = (1..count).map(|n| format!("x / {n}, ")).collect::<String>();
        let expected = (1..count).fold(0.0, |sum, n| sum + 0.1 / f64::from(n)) + 7.0;
        let parsed = Parser::new().parse(&format!("sum({terms}7)")).unwrap();
        assert_eq!(parsed.eval(&[0.1]), Ok(expected), "{count}");
    }
}

#[test]
fn deep_nesting_in_short_and_long_texts() {
    for depth in 28..36 {
        let text = format!("{}x{}", "1-(".repeat(depth), ")".repeat(depth));
        let expected = if depth % 2 == 0 { 5.0 } else { -4.0 };
        assert_eq!(Parser::new().parse(&text).unwrap().eval(&[5.0]), Ok(expected));
        let signs = format!("{}x", "-".repeat(depth));
        let expected = if depth % 2 == 0 { 5.0 } else { -5.0 };
        assert_eq!(Parser::new().parse(&signs).unwrap().eval(&[5.0]), Ok(expected));
        let bare = format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
        assert!(Parser::new().max_depth(depth).parse(&bare).is_ok());
        assert!(Parser::new().max_depth(depth - 1).parse(&bare).is_err());
    }
}
