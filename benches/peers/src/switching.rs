//! Lists the texts that another crate accepts and that have another value here, and counts those
//! that only we refuse. docs/switching.md sums them up.
//!
//! `EXPR_CORPORA=<folder> cargo run --release --manifest-path benches/peers/Cargo.toml --bin switching`

mod recipes;

use evalexpr::{ContextWithMutableVariables, HashMapContext, Value};
use exmex::Express;
use std::collections::BTreeMap;

type Values = BTreeMap<String, f64>;
type Rival = fn(&str, &Values) -> Option<f64>;

/// Where languages tend to part, separated by `|`.
const PROBES: &str = "log(100) | log(2, 8) | 0 || 5 | 2 && 5 | 0 or 5 | 2 and 5 | -2^2 | 2^3^2 | 2^-1^2 | sign(0) | signum(0) \
    | max(0/0, 1) | max(1, 0/0) | min(0/0, 1) | min(1, 0/0) | 7/2 | -7 % 3 | 2*7 % 4 | 7 % 4*2 | 8/2*4 | 2*3 % 4 | 1-2+3 | round(2.5) \
    | round(0.1, 2.55) | round(10, 1234) | 1 == 1.0 | 1 == 1 + 1e-16 | 0.1 + 0.2 == 0.3 | 1e-20 == 0 | !1e-20 | 1 < 2 == 1 | 3 > 2 > 1 | 2m | 2k | 2e | 2E | 1e3 \
    | 010 | 0x10 | 2(3) | (2)(3) | atan2(1, 2) | fract(-1.5) | 5 // 2 | 1; 2 | 2^0.5 | (-8)^(1/3) | 0^0 | 9007199254740993 - 9007199254740992 | 2^-2 | !0 + 1";

const RIVALS: [(&str, Rival); 4] = [
    ("meval", |text, values| {
        let mut context = meval::Context::new();
        values.iter().for_each(|(name, &value)| _ = context.var(name, value));
        meval::eval_str_with_context(text, context).ok()
    }),
    ("fasteval", |text, values| fasteval::ez_eval(text, &mut values.clone()).ok()),
    ("evalexpr", |text, values| {
        let mut context: HashMapContext = HashMapContext::new();
        for (name, &value) in values {
            context.set_value(name.clone(), Value::Float(value)).ok()?;
        }
        match evalexpr::eval_with_context(text, &context).ok()? {
            Value::Boolean(holds) => Some(holds.into()),
            value => value.as_number().ok(),
        }
    }),
    ("exmex", |text, values| {
        let f = exmex::parse::<f64>(text).ok()?;
        let point = f.var_names().iter().map(|name| values.get(name).copied());
        f.eval(&point.collect::<Option<Vec<f64>>>()?).ok()
    }),
];

fn cases() -> Vec<(String, Values)> {
    let folder = std::env::var("EXPR_CORPORA").ok();
    let read =
        |name| Some(std::fs::read_to_string(format!("{}/{name}.tsv", folder.as_ref()?)).unwrap());
    let corpora: String = ["feynman", "exprtk"].into_iter().filter_map(read).collect();
    let case = |line: &str| {
        let mut fields = line.split('\t');
        let text = fields.next().unwrap_or_default().to_owned();
        let pairs =
            fields.next().unwrap_or_default().split(' ').filter_map(|pair| pair.split_once('='));
        (text, pairs.map(|(name, value)| (name.to_owned(), value.parse().unwrap())).collect())
    };
    PROBES.split(" | ").chain(corpora.lines()).map(case).collect()
}

/// For each rival, texts on which its recipe must give its very value, or refuse as it does.
fn check_recipes() {
    let probes = [
        (recipes::meval(), "max(0/0, 1) | min(1, 0/0) | signum(0) | ln(e) + pi"),
        (
            recipes::fasteval(),
            "2.01k | 4.1m | 1/2k | 3µ | 7T | ram k | log(100) | log(10, 1000) | log(2, 8) | log(3, 7) \
            | log(1, 2, 3) | round(2.5) | round(0.1, 2.55) | round(1, 2, 3) | sign(0) | int(-pi()) | e() | max(1, 0/0)",
        ),
        (
            recipes::evalexpr(),
            "if(math::is_finite(1) == true, math::sqrt(9), 0) | math::is_nan(0.0/0.0) | math::is_infinite(2.0)",
        ),
        (recipes::exmex(), "TAU / PI + ln(E) | τ | max(0/0, 1)"),
    ];
    let values = Values::from([("ram".into(), 2.0)]);
    for ((name, rival), (parser, texts)) in RIVALS.into_iter().zip(probes) {
        for text in texts.split(" | ") {
            let ours =
                parser.parse(&text.replace("math::", "")).and_then(|f| f.eval_named(&values));
            assert_eq!(ours.ok(), rival(text, &values), "{name}: {text}");
        }
    }
    eprintln!("the recipes agree with their rivals");
}

fn main() {
    check_recipes();
    let cases = cases();
    // Some rivals panic on text that they cannot read.
    std::panic::set_hook(Box::new(|_| {}));
    for (name, rival) in RIVALS {
        let (mut accepted, mut refused, mut changed) = (0, 0, 0);
        for (text, values) in &cases {
            let Ok(Some(theirs)) = std::panic::catch_unwind(|| rival(text, values)) else {
                continue;
            };
            accepted += 1;
            let parsed = expr_core::Parser::new().parameters(values.keys()).parse(text);
            let Ok(ours) = parsed.and_then(|f| f.eval_named(values)) else {
                refused += 1;
                continue;
            };
            let is_close = (ours - theirs).abs() <= 1e-9 * ours.abs().max(1.0);
            if !(is_close || ours == theirs || ours.is_nan() && theirs.is_nan()) {
                changed += 1;
                println!("{name}\t{text}\t{theirs}\t{ours}");
            }
        }
        eprintln!("{name} accepts {accepted}: we refuse {refused}, and {changed} change value");
    }
}
