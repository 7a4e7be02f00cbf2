//! What the page asks of expr-core. Answers are JSON, whose types are in `web/core.ts`.

mod rust;

use expr_core::{Error, ErrorKind, Parser, System};
use serde_json::{Value, json};
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

const MOST_BYTES: usize = 4000;
const MOST_STEPS: usize = 20_000;
const MOST_RULE_STEPS: usize = 200_000;
const MOST_CURVES: usize = 12;

/// Anyone can put a formula into an address, so the limits are low enough to keep the tab awake.
fn parser() -> Parser {
    Parser::new()
        .max_length(MOST_BYTES)
        .max_expansion(MOST_STEPS)
        .max_derivative_steps(MOST_STEPS)
        .max_rule_steps(MOST_RULE_STEPS)
}

/// An error's words, less what only a programmer who calls the library could act on.
fn words(error: &Error) -> String {
    let is_for_programs = |hint: &&str| {
        ["Parser", "System", "Expr", "!`", "macro", "Rust"].iter().any(|word| hint.contains(word))
    };
    match error.hint().filter(|hint| !is_for_programs(hint)) {
        _ if error.kind() == ErrorKind::LimitExceeded => {
            format!("too large for this page: {}", error.message())
        }
        Some(hint) => format!("{}; {hint}", error.message()),
        None => error.message().into(),
    }
}

fn for_visitors(error: Error) -> JsError {
    JsError::new(&words(&error))
}

/// What is typed as a bound or a value, such as `2pi`. NaN if it is no number.
#[wasm_bindgen]
pub fn number(text: &str) -> f64 {
    parser().parse(text).and_then(|formula| formula.eval(&[])).unwrap_or(f64::NAN)
}

/// A rule's result for a JSON input.
#[wasm_bindgen]
pub fn run_rule(text: &str, input: &str) -> Result<String, JsError> {
    let rule = parser().parse_rule::<Value, Value>(text).map_err(for_visitors)?;
    let input = serde_json::from_str(input)
        .map_err(|error| JsError::new(&format!("the input is not JSON: {error}")))?;
    let result = rule.eval(&input).map_err(|error| {
        let culprit = error.span().and_then(|span| text.get(span)).unwrap_or(text);
        JsError::new(&format!("at `{culprit}`: {}", words(&error)))
    })?;
    Ok(result.to_string())
}

#[wasm_bindgen]
pub fn rule_in_rust(text: &str) -> String {
    json!(rust::of_rule(text)).to_string()
}

/// JavaScript counts UTF-16 units where Rust counts bytes.
fn to_units(text: &str, byte: usize) -> usize {
    text[..text.floor_char_boundary(byte)].encode_utf16().count()
}

fn to_byte(text: &str, units: usize) -> usize {
    let before = char::decode_utf16(text.encode_utf16().take(units));
    before.flatten().map(char::len_utf8).sum()
}

#[wasm_bindgen]
pub fn colours(text: &str) -> String {
    let spans = parser().highlight(&text[..text.floor_char_boundary(MOST_BYTES)]).into_iter();
    let colour = |(span, class): (std::ops::Range<usize>, _)| json!({ "from": to_units(text, span.start), "to": to_units(text, span.end), "kind": format!("{class:?}") });
    spans.map(colour).collect::<Value>().to_string()
}

#[wasm_bindgen]
pub fn problems(text: &str, is_rule: bool) -> String {
    let problem = |found: Error| {
        let span = found.span().unwrap_or_default();
        json!({
            "from": to_units(text, span.start),
            "to": to_units(text, span.end),
            "message": words(&found),
        })
    };
    let found = if is_rule {
        parser().check_rule::<Value, Value>(text)
    } else {
        parser().check_system(text)
    };
    found.into_iter().map(problem).collect::<Value>().to_string()
}

#[wasm_bindgen]
pub fn completions(text: &str, cursor: usize, is_rule: bool) -> String {
    let (text, cursor) = (&text[..text.floor_char_boundary(MOST_BYTES)], to_byte(text, cursor));
    let offers = if is_rule {
        parser().complete_rule::<Value>(text, cursor)
    } else {
        parser().complete(text, cursor)
    };
    let offer = |offer: expr_core::Completion| {
        json!({
            "from": to_units(text, offer.span().start),
            "to": to_units(text, offer.span().end),
            "label": offer.text(),
            "detail": offer.signature().strip_prefix(offer.text()).unwrap_or(offer.signature()),
            "info": offer.help(),
        })
    };
    offers.into_iter().map(offer).collect::<Value>().to_string()
}

/// A line on the call that the cursor is in.
#[wasm_bindgen]
pub fn call_help(text: &str, cursor: usize) -> Option<String> {
    let (call, argument) = parser().call_at(text, to_byte(text, cursor))?;
    Some(format!("{}, argument {}: {}", call.signature(), argument + 1, call.help()))
}

/// A valid text, to be drawn along one of its variables.
#[wasm_bindgen]
pub struct Model {
    text: String,
    system: System,
    axis: String,
    slopes: Result<System, Error>,
}

#[wasm_bindgen]
impl Model {
    /// If the text has no variable `axis`, it takes `x`, `t` or the first.
    #[wasm_bindgen(constructor)]
    pub fn new(text: &str, axis: &str) -> Result<Model, JsError> {
        let system = parser().parse_system(text).map_err(for_visitors)?;
        if system.outputs().len() > MOST_CURVES {
            return Err(JsError::new(&format!("this page draws at most {MOST_CURVES} outputs")));
        }
        let names = system.variables();
        let wanted =
            [axis, "x", "t"].into_iter().find(|&wanted| names.iter().any(|name| name == wanted));
        let axis = wanted.or(names.first().map(String::as_str)).unwrap_or("x").to_owned();
        let slopes = system.jacobian(names.iter().filter(|&name| *name == axis));
        Ok(Self { text: text.into(), system, axis, slopes })
    }

    pub fn describe(&self) -> Result<String, JsError> {
        let Self { text, system, axis, slopes } = self;
        let slope = match parser().parse(text) {
            Ok(formula) => formula.derivative(axis).map(|slope| slope.to_latex()).ok(),
            Err(_) => slopes.as_ref().map(System::to_latex).ok(),
        };
        let description = json!({
            "variables": system.variables(),
            "outputs": system.outputs(),
            "axis": axis,
            "latex": system.to_latex(),
            "slope": slope.unwrap_or_default(),
            "slopeText": slopes.as_ref().map(System::to_string).unwrap_or_default(),
            "slopeProblem": slopes.as_ref().err().map(words),
            "tree": parser().to_postfix(text)?.tree().to_string(),
            "rust": rust::of_formula(text, system, parser().parse(text).is_ok()),
        });
        Ok(description.to_string())
    }

    pub fn curve_count(&self) -> usize {
        self.system.outputs().len() + self.slopes.as_ref().map_or(0, |it| it.outputs().len())
    }

    /// One curve at the `points` of the axis. The outputs come first, and then their slopes.
    pub fn curve(
        &self,
        number: usize,
        points: &[f64],
        values: &[f64],
    ) -> Result<Vec<f64>, JsError> {
        let count = self.system.outputs().len();
        let system = self.slopes.as_ref().ok().filter(|_| number >= count).unwrap_or(&self.system);
        let variables = system.variables().iter().zip(values.chunks(1));
        let columns: Vec<&[f64]> = variables
            .map(|(name, value)| if *name == self.axis { points } else { value })
            .collect();
        let mut table = vec![vec![0.0; points.len()]; count];
        system
            .eval_batch(&columns, &mut Vec::from_iter(table.iter_mut().map(Vec::as_mut_slice)))?;
        Ok(table.swap_remove(number % count))
    }

    /// One step of the conversion to postfix, or of the evaluation that follows it.
    pub fn step(&self, number: usize, values: &[f64]) -> Result<String, JsError> {
        let (text, trace) = (&self.text, parser().trace(&self.text));
        let evaluation =
            parser().trace_evaluation(text, self.system.variables().iter().zip(values))?;
        let (converting, evaluating) = (trace.steps(), evaluation.steps());
        let count = converting.len() + evaluating.len();
        let number = number.min(count - 1);
        let mut step = match converting.get(number) {
            Some(step) => json!({
                "description": step.description(),
                "from": to_units(text, step.span().start),
                "to": to_units(text, step.span().end),
                "rows": [["Operator stack", Value::from_iter(step.stack())], ["Output", Value::from_iter(step.output())]],
            }),
            None => {
                let step = &evaluating[number - converting.len()];
                json!({
                    "description": step.description(),
                    "from": 0,
                    "to": 0,
                    "rows": [["Value stack", Value::from_iter(step.stack())], ["Postfix left", Value::from_iter(step.remaining())]],
                })
            }
        };
        (step["number"], step["count"]) = (number.into(), count.into());
        Ok(step.to_string())
    }
}
