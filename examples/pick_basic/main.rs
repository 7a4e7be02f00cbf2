//! Pick BASIC expressions, parsed by nothing but a table and evaluated by walking the postfix.
//!
//! Pass expressions as arguments, or none for a tour.

mod value;

use expr_core::syntax::Associativity::{Left, Right};
use expr_core::syntax::{Grammar, Item, Kind, Postfix};
use std::{error::Error, process::ExitCode};
use value::Value;

/// `^`, `]` and `\` are how Pick shows the marks between attributes, values and subvalues.
const VARIABLES: [(&str, &str); 5] = [
    ("S", "SHUNTING"),
    ("N", "2"),
    ("I", "1"),
    ("A", "WIDGET^3]7]11^4.5"),
    ("CUST.NAME", "ACME TOOLS"),
];

const TOUR: [&str; 4] =
    ["LEN(S[1,N+1]) + A<2,I*2> ** 2", "CUST.NAME[1,4] : '-' : A<1>", "A<2>", "-A<3> * 2 ** 3 ** 0"];

fn grammar() -> Result<Grammar, expr_core::Error> {
    Grammar::empty()
        .name_characters(".$")?
        .quotes("\"'")?
        .infix(":", 1, Left)?
        .infix("+", 2, Left)?
        .infix("-", 2, Left)?
        .infix("*", 3, Left)?
        .infix("/", 3, Left)?
        .prefix("-", 4)?
        .infix("**", 5, Right)?
        .subscript("[", "]", 6)?
        .subscript("<", ">", 6)
}

fn evaluate(postfix: &Postfix) -> Result<Value, String> {
    let mut stack = Vec::new();
    for item in postfix.items() {
        let operands = stack.split_off(stack.len() - item.operands());
        let place = |problem| format!("{problem}, in `{item}` at byte {}", item.span().start);
        stack.push(apply(item, &operands).map_err(place)?);
    }
    Ok(stack.remove(0))
}

fn apply(item: &Item, operands: &[Value]) -> Result<Value, String> {
    let text = item.text();
    Ok(match (item.kind(), text, operands) {
        (Kind::Number, ..) => Value::from(text).number()?.into(),
        (Kind::String, ..) => text[1..text.len() - 1].into(),
        (Kind::Name, ..) => {
            let variable = VARIABLES.iter().find(|&&(name, _)| name == text);
            variable.ok_or("no such variable")?.1.into()
        }
        (Kind::Prefix, "-", [a]) => (0.0 - a.number()?).into(),
        (Kind::Infix, ":", [a, b]) => format!("{a}{b}").as_str().into(),
        (Kind::Infix, "+", [a, b]) => (a.number()? + b.number()?).into(),
        (Kind::Infix, "-", [a, b]) => (a.number()? - b.number()?).into(),
        (Kind::Infix, "*", [a, b]) => (a.number()? * b.number()?).into(),
        (Kind::Infix, "/", [a, b]) => (a.number()? / b.number()?).into(),
        (Kind::Infix, "**", [a, b]) => a.number()?.powf(b.number()?).into(),
        (Kind::Call, "LEN", [a]) => (a.length() as f64).into(),
        (Kind::Call, "ABS", [a]) => a.number()?.abs().into(),
        (Kind::Call, "INT", [a]) => a.number()?.trunc().into(),
        (Kind::Subscript, "[]", [string, start, length]) => {
            string.substring(start.count()?, length.count()?)
        }
        (Kind::Subscript, "<>", [array, indices @ ..]) if indices.len() <= 3 => {
            array.extract(indices)?
        }
        _ => return Err(format!("nothing of this name takes {} operands", operands.len())),
    })
}

fn show(text: &str) -> Result<(), Box<dyn Error>> {
    let postfix = grammar()?.to_postfix(text)?;
    println!("{text}\n  postfix: {postfix}\n  value:   {}", evaluate(&postfix)?);
    Ok(())
}

fn main() -> ExitCode {
    let given: Vec<String> = std::env::args().skip(1).collect();
    let texts = if given.is_empty() { TOUR.map(String::from).into() } else { given };
    if let Err(error) = texts.iter().try_for_each(|text| show(text)) {
        eprintln!("error: {error:#}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
