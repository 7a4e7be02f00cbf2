//! What the page asks of expr-core. Answers are JSON, whose types are in `web/core.ts`.

use expr_core::{Error, Parser, System};
use serde_json::{Value, json};
use wasm_bindgen::prelude::{JsError, wasm_bindgen};

const MOST_BYTES: usize = 4000;
const MOST_STEPS: usize = 20_000;
const MOST_CURVES: usize = 12;

/// Anyone can put a formula into an address, so the limits are low enough to keep the tab awake.
fn parser() -> Parser {
    Parser::new().max_length(MOST_BYTES).max_expansion(MOST_STEPS).max_derivative_steps(MOST_STEPS)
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
pub fn problems(text: &str) -> String {
    let problem = |found: Error| {
        let span = found.span().unwrap_or_default();
        let hint = found.hint().map(|hint| format!("; {hint}")).unwrap_or_default();
        json!({
            "from": to_units(text, span.start),
            "to": to_units(text, span.end),
            "severity": if found.is_warning() { "warning" } else { "error" },
            "message": format!("{}{hint}", found.message()),
        })
    };
    parser().check_system(text).into_iter().map(problem).collect::<Value>().to_string()
}

#[wasm_bindgen]
pub fn completions(text: &str, cursor: usize) -> String {
    let offers = parser().complete(text, to_byte(text, cursor));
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
        let system = parser().parse_system(text)?;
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
            "slopeProblem": slopes.as_ref().err().map(Error::message),
            "tree": parser().to_postfix(text)?.tree().to_string(),
            "rust": format!("let f = expr!({text:?});\n// Call it as f({}).", system.variables().join(", ")),
        });
        Ok(description.to_string())
    }

    /// The outputs at the `points` of the axis, one after the other, and then their slopes.
    pub fn curves(&self, points: &[f64], values: &[f64]) -> Result<Vec<f64>, JsError> {
        let variables = self.system.variables().iter().zip(values.chunks(1));
        let columns: Vec<&[f64]> = variables
            .map(|(name, value)| if *name == self.axis { points } else { value })
            .collect();
        let mut all = Vec::new();
        for system in [&self.system].into_iter().chain(&self.slopes) {
            let mut table = vec![0.0; points.len() * system.outputs().len()];
            let mut outputs: Vec<&mut [f64]> = table.chunks_mut(points.len().max(1)).collect();
            system.eval_batch(&columns, &mut outputs)?;
            all.extend(table);
        }
        Ok(all)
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
