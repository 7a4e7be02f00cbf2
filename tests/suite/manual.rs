//! Keeps the manual true where its doc tests cannot.

use expr_core::{Parser, syntax::Grammar};

#[test]
fn the_tables_on_the_syntax_page_are_real() {
    const FORMULA: &str = "3 + 4 × 2 ÷ ( 1 − 5 ) ^ 2 ^ 3";
    let (parser, values) = (Parser::new(), [("", 0.0); 0]);
    for table in [
        Grammar::standard().trace(FORMULA).to_string(),
        parser.to_postfix(FORMULA).unwrap().tree().to_string(),
        parser.trace_evaluation(FORMULA, values).unwrap().to_string(),
        parser.trace_reduction(FORMULA, values).unwrap().to_string(),
    ] {
        let page = include_str!("../../docs/syntax.md").replace('\r', "");
        assert!(page.contains(&format!("```text\n{table}\n```")), "the page lacks\n{table}");
    }
}

#[test]
fn the_language_page_has_every_function_and_operator() {
    let page = include_str!("../../docs/language.md").replace("\\|", "|");
    let (functions, operators) = expr_core::__private::vocabulary();
    for name in functions {
        assert!(page.contains(&format!("`{name}(")), "{name}");
    }
    for spelling in operators {
        assert!(page.contains(&format!("`{spelling}`")), "{spelling}");
    }
}

#[test]
fn the_recipes_for_switching_are_those_that_meet_the_rivals() {
    let letters = |text: &str| {
        text.replace("pub fn", "fn").replace(|c: char| c.is_whitespace() || c == ',', "")
    };
    let (_, recipes) = include_str!("../../benches/peers/src/recipes.rs").split_once("\n").unwrap();
    assert!(letters(include_str!("../../docs/switching.md")).contains(&letters(recipes)));
}

#[test]
fn the_macros_page_has_every_name_that_is_checked_for_a_rival() {
    let (_, page) = include_str!("../../docs/macros.md").split_once("| checked |").unwrap();
    let source = include_str!("../../expr-macros/src/emit/rivals.rs");
    let (lists, _) = source.split_once("const PLAIN_CONSTANTS").unwrap();
    let names: Vec<&str> = lists.split('"').skip(1).step_by(2).collect();
    assert!(names.contains(&"gamma"));
    for name in names {
        assert!(page.contains(&format!("`{name}`")), "{name}");
    }
}
