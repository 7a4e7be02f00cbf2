//! Rules on a struct, beside cel and rhai with their contexts filled beforehand, and plain Rust.

use crate::common::timing::{Comparison, race};
use expr_core::Rule;
use expr_macros::{Fields, rule};
use serde_json::{Value, json};
use std::hint::black_box;

#[derive(Fields)]
struct Order {
    total: f64,
    country: String,
    path: String,
    status: i64,
    prices: Vec<f64>,
}

const ORDERS: usize = 64;

fn order(n: usize) -> Order {
    Order {
        total: 20.0 + 7.5 * (n % 11) as f64,
        country: ["DE", "US", "FR", "JP"][n % 4].into(),
        path: ["/api/orders", "/static/logo.png", "/api/users"][n % 3].into(),
        status: [200, 503, 404, 500, 200][n % 5],
        prices: (0..4).map(|item| ((n + item) % 9) as f64 * 12.5).collect(),
    }
}

fn each<T>(inputs: &mut [T], mut test: impl FnMut(&mut T) -> bool) -> usize {
    black_box(black_box(inputs).iter_mut().map(|input| usize::from(test(input))).sum())
}

/// `texts` are cel's and rhai's. The times are those of the rows of [`compare`].
fn times(
    built: impl Fn(&Order) -> bool,
    by_hand: impl Fn(&Order) -> bool,
    text: &str,
    [in_cel, in_rhai]: [&str; 2],
) -> [[f64; 2]; 4] {
    let orders = || Vec::from_iter((0..ORDERS).map(order));
    let (loaded, on_json): (Rule<Order, bool>, Rule<Value, bool>) =
        (text.parse().unwrap(), text.parse().unwrap());
    let as_json = |it: Order| json!({"total": it.total, "country": it.country, "path": it.path, "status": it.status, "prices": it.prices});
    let (program, engine) = (cel::Program::compile(in_cel).unwrap(), rhai::Engine::new());
    let tree = engine.compile(in_rhai).unwrap();
    let context = |it: Order| {
        let mut context = cel::Context::default();
        context.add_variable_from_value("total", it.total);
        context.add_variable_from_value("country", it.country);
        context.add_variable_from_value("path", it.path);
        context.add_variable_from_value("status", it.status);
        context.add_variable_from_value("prices", it.prices);
        context
    };
    let scope = |it: Order| {
        let (mut scope, prices) =
            (rhai::Scope::new(), rhai::Array::from_iter(it.prices.into_iter().map(Into::into)));
        scope
            .push("total", it.total)
            .push("country", it.country)
            .push("path", it.path)
            .push("status", it.status)
            .push("prices", prices);
        scope
    };
    let [mut a, mut b, mut c] = [(); 3].map(|()| orders());
    let mut jsons = Vec::from_iter(orders().into_iter().map(as_json));
    let mut contexts = Vec::from_iter(orders().into_iter().map(context));
    let mut scopes = Vec::from_iter(orders().into_iter().map(scope));
    let count = each(&mut a, |it| by_hand(it));
    let [built, by_hand, loaded, on_json, cel, rhai] = race([
        &mut || assert_eq!(each(&mut a, |it| built(it)), count),
        &mut || assert_eq!(each(&mut b, |it| by_hand(it)), count),
        &mut || assert_eq!(each(&mut c, |it| loaded.eval(it).unwrap()), count),
        &mut || assert_eq!(each(&mut jsons, |it| on_json.eval(it).unwrap()), count),
        &mut || {
            assert_eq!(each(&mut contexts, |it| program.execute(it).unwrap() == true.into()), count)
        },
        &mut || {
            assert_eq!(
                each(&mut scopes, |it| engine.eval_ast_with_scope(it, &tree).unwrap()),
                count
            )
        },
    ])
    .map(|time| time / ORDERS as f64);
    let [load, cel_load, rhai_load] = race([
        &mut || drop(black_box(text.parse::<Rule<Order, bool>>())),
        &mut || drop(black_box(cel::Program::compile(in_cel))),
        &mut || drop(black_box(engine.compile(in_rhai))),
    ]);
    [
        [built, by_hand],
        [loaded, cel.min(rhai)],
        [on_json, cel.min(rhai)],
        [load, cel_load.min(rhai_load)],
    ]
}

pub fn compare(_: &crate::Formulas) -> Vec<Comparison> {
    const BETTER: &str = "the better of cel and rhai";
    let mut rows = [
        ("`rule!`", "written by hand"),
        ("a loaded `Rule`", BETTER),
        ("a loaded `Rule` on JSON", BETTER),
        ("loading a `Rule`", BETTER),
    ]
    .map(|(ours, rival)| Comparison::new(ours, rival));
    macro_rules! compare {
        ($($text:literal, $theirs:expr, $by_hand:expr;)*) => {$({
            static BUILT: Rule<Order, bool> = rule!(Order -> bool, $text);
            let times = times(|it| BUILT.eval(it).unwrap(), $by_hand, $text, $theirs);
            rows.iter_mut().zip(times).for_each(|(row, times)| row.add($text, times, 1));
        })*};
    }
    compare! {
        "total >= 50 and country in ['DE', 'FR']",
            [r#"total >= 50.0 && country in ["DE", "FR"]"#; 2],
            |it| it.total >= 50.0 && ["DE", "FR"].contains(&&*it.country);
        "status >= 500 and path.starts_with('/api')",
            [r#"status >= 500 && path.startsWith("/api")"#, r#"status >= 500 && path.starts_with("/api")"#],
            |it| it.status >= 500 && it.path.starts_with("/api");
        "total * 1.19 + 4.9 > 80 or status % 100 == 4",
            ["total * 1.19 + 4.9 > 80.0 || status % 100 == 4"; 2],
            |it| it.total * 1.19 + 4.9 > 80.0 || it.status % 100 == 4;
        "any(p > 90 for p in prices)",
            ["prices.exists(p, p > 90.0)", "prices.some(|p| p > 90.0)"],
            |it| it.prices.iter().any(|&p| p > 90.0);
    }
    rows.into_iter().chain([on_sparse_logs(), patterns()]).map(Comparison::print).collect()
}

/// Most events lack a key, which for cel is an error.
fn on_sparse_logs() -> Comparison {
    const TEXT: &str = "status >= 500 and timing.ms > 800";
    let event = |n: usize| match n % 4 {
        0 => json!({"status": 503, "timing": {"ms": 700 + 10 * n}}),
        1 => json!({"status": 503, "timing": {}}),
        2 => json!({"status": 500}),
        _ => json!({"path": "/"}),
    };
    let [mut ours, events] = [(); 2].map(|()| Vec::from_iter((0..ORDERS).map(event)));
    let context = |event: Value| {
        let mut context = cel::Context::default();
        for (key, value) in event.as_object().unwrap() {
            context.add_variable(key, value).unwrap();
        }
        context
    };
    let mut contexts = Vec::from_iter(events.into_iter().map(context));
    let rule: Rule<Value, Option<bool>> = TEXT.parse().unwrap();
    let program = cel::Program::compile(&TEXT.replace("and", "&&")).unwrap();
    let count = each(&mut contexts, |it| program.execute(it) == Ok(true.into()));
    let times = race([
        &mut || assert_eq!(each(&mut ours, |it| rule.eval(it).unwrap() == Some(true)), count),
        &mut || assert_eq!(each(&mut contexts, |it| program.execute(it) == Ok(true.into())), count),
    ]);
    let mut row = Comparison::new("a loaded `Rule` on JSON that lacks keys", "cel");
    row.add(TEXT, times, ORDERS);
    row
}

fn patterns() -> Comparison {
    let mut row = Comparison::new("`matches` in a loaded `Rule`", "the regex crate alone");
    let agent = "Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 Chrome/126.0 Safari/537.36";
    for (pattern, text) in [
        (r"^\w{1,64}$", "año_2026".to_owned()),
        (r"^/api/v\d+/(orders|users)/\d+$", "/api/v2/orders/1234".into()),
        (r"(?i)sqlmap|nikto", agent.into()),
        (r"\bunion\s+select\b", agent.repeat(100)),
        (r"[\w.]+@\w+\.org", agent.repeat(100)),
        (r"\.(png|jpg)$", agent.repeat(100)),
        (r"\d+$", agent.repeat(100)),
    ] {
        let (regex, order) =
            (regex::Regex::new(pattern).unwrap(), Order { path: text, ..order(0) });
        let rule: Rule<Order, bool> = format!("path.matches('{pattern}')").parse().unwrap();
        assert_eq!(rule.eval(&order), Ok(regex.is_match(&order.path)));
        let times = race([&mut || drop(black_box(rule.eval(black_box(&order)))), &mut || {
            _ = black_box(regex.is_match(black_box(&order.path)))
        }]);
        row.add(pattern, times, 1);
    }
    row
}
