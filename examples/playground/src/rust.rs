//! What "In Rust" shows. Each piece compiles as it stands, in a function that returns a `Result`.

use expr_core::{System, syntax::Grammar};

const KEYWORDS: &str = "abstract as async await become box break const continue do dyn else enum \
    extern false final fn for gen if impl in let loop macro match mod move mut override priv pub \
    ref return static struct trait true try type typeof unsafe unsized use virtual where while yield";
const NO_PARAMETERS: [&str; 9] =
    ["_", "self", "Self", "super", "crate", "None", "Some", "Ok", "Err"];
/// Well below the operations that a macro writes out.
const MOST_BUILT_STEPS: usize = 5000;

fn parameter(name: &str, system: &System) -> Option<String> {
    let is_letter = |c: char| c.is_ascii_alphabetic() || matches!(c, '_' | 'α'..='ω' | 'Α'..='Ω');
    let is_plain =
        name.starts_with(is_letter) && name.chars().all(|c| is_letter(c) || c.is_ascii_digit());
    // A parameter would also stand for the constant of its name.
    let is_taken = NO_PARAMETERS.contains(&name) || system.used_constants().any(|it| it == name);
    let prefix = if KEYWORDS.split(' ').any(|keyword| keyword == name) { "r#" } else { "" };
    (is_plain && !is_taken).then(|| format!("{prefix}{name}: f64"))
}

/// A function with parameters would take the `exp` of `exp[-x]` for an array in its scope.
fn calls_in_square_brackets(text: &str) -> bool {
    let readings =
        [Grammar::standard().to_postfix(text), expr_core::Parser::new().to_postfix(text)];
    let [as_subscripts, as_read] = readings.map(|it| it.map(|postfix| postfix.items().len()));
    as_subscripts != as_read
}

/// Each form's name and its code.
pub fn of_formula(text: &str, system: &System, is_number: bool) -> Vec<[String; 2]> {
    let (names, count) = (system.variables(), system.outputs().len());
    let result = if is_number { "f64".into() } else { format!("[f64; {count}]") };
    let order = if names.is_empty() {
        String::new()
    } else {
        format!("// It takes {}.\n", names.join(", ").escape_debug())
    };
    let mut forms = Vec::new();
    let small = expr_core::Parser::new()
        .max_expansion(MOST_BUILT_STEPS)
        .max_derivative_steps(MOST_BUILT_STEPS);
    if small.parse_system(text).is_ok() {
        forms.push(["expr!".into(), format!("{order}let f = expr_macros::expr!({text:?});")]);
        let list = names.iter().map(|name| parameter(name, system)).collect::<Option<Vec<_>>>();
        if let Some(list) = list.filter(|_| !calls_in_square_brackets(text)) {
            let allow = if names.concat().contains(char::is_uppercase) {
                "#[allow(non_snake_case)]\n"
            } else {
                ""
            };
            let function = format!("{allow}fn f({}) -> {result};", list.join(", "));
            forms.push([
                "#[formula]".into(),
                format!("#[expr_macros::formula({text:?})]\n{function}"),
            ]);
        }
    }
    let kind = if is_number { "Expr" } else { "System" };
    forms.push([
        "At run time".into(),
        format!("{order}let f = expr_core::{kind}::parse({text:?})?;"),
    ]);
    forms
}

pub fn of_rule(text: &str) -> Vec<[String; 2]> {
    let import = "use serde_json::Value;";
    vec![
        [
            "rule!".into(),
            format!("{import}\nlet rule = expr_macros::rule!(Value -> Value, {text:?});"),
        ],
        [
            "At run time".into(),
            format!("{import}\nlet rule: expr_core::Rule<Value, Value> = {text:?}.parse()?;"),
        ],
    ]
}
