//! Plain arithmetic is read by a shortcut, which must agree with the shunting yard.

use crate::support::uniform;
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
    let own = Parser::new().constant("g", 9.81).function("f", |a: f64, b: f64| a - b);
    let parsers = [Parser::new(), own.clone(), own.parameters(["y", "x", "v[2]"])];
    let mut draws = uniform(5, 0.0, 1.0);
    let mut pick = |count: usize| (draws.next().unwrap() * count as f64) as usize;
    let mut accepted = 0;
    for round in 0..30_000 {
        let mut text = String::new();
        for position in 0..=pick(4) {
            text += if position > 0 { joiners[pick(joiners.len())] } else { "" };
            (0..pick(3)).for_each(|_| text += openers[pick(openers.len())]);
            text += operands[pick(operands.len())];
        }
        text += &")".repeat(text.matches('(').count().saturating_sub(text.matches(')').count()));
        let parser = &parsers[round % parsers.len()];
        let is_refused = parser.check(&text).iter().any(|found| !found.is_warning());
        let parsed = parser.parse(&text);
        assert_eq!(parsed.is_err(), is_refused, "{text}");
        if let Ok(parsed) = parsed {
            let postfix = parser.to_postfix(&text).unwrap().to_string();
            assert_eq!(parser.parse_postfix(&postfix), Ok(parsed), "{text}");
            accepted += 1;
        }
    }
    assert!(accepted > 3000, "{accepted}");
}

/// A grammar with a name character of its own reads every token the long way.
#[test]
fn typeset_signs_are_read_as_the_lexer_proper_reads_them() {
    let characters: Vec<char> = "xαπ2²³⁻×·÷−√≤≥≠*/=.({} \u{301}\u{200b}".chars().collect();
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
fn more_brackets_than_the_shortcut_holds() {
    for depth in 28..36 {
        let text = format!("{}x{}", "1-(".repeat(depth), ")".repeat(depth));
        let expected = if depth % 2 == 0 { 5.0 } else { -4.0 };
        assert_eq!(Parser::new().parse(&text).unwrap().eval(&[5.0]), Ok(expected));
        let bare = format!("{}x{}", "(".repeat(depth), ")".repeat(depth));
        assert!(Parser::new().max_depth(depth).parse(&bare).is_ok());
        assert!(Parser::new().max_depth(depth - 1).parse(&bare).is_err());
    }
}
