//! Rules over structs: what they read, and what is refused when they load.

use super::{Item, Order, Tier, both, order};
use expr_core::{ErrorKind, Parser, Rule, RuleResult};
use expr_macros::{Fields, rule};
use serde_json::{Value, json};
use std::{borrow::Cow, collections::BTreeMap, rc::Rc, sync::Arc};

static FREE: Rule<Order, bool> = rule!(Order -> bool, "total >= 50 and country in ['DE', 'FR']");

#[test]
fn fields_of_every_kind() {
    let order = order();
    assert_eq!(both(&FREE, &order), Ok(true));
    assert_eq!(
        (FREE.variables(), format!("{:?}", FREE.clone()).starts_with("Rule(\"total")),
        (vec!["total", "country"], true)
    );
    assert_eq!(
        both(&rule!(Order -> f64, "sum(i.price * i.count for i in items if i.taxed)"), &order),
        Ok(37.5)
    );
    assert_eq!(
        both(&rule!(Order -> u64, "n + labels['gift wrap'] + (labels.other ?? 0)"), &order),
        Ok(5)
    );
    assert_eq!(
        both(
            &rule!(Order -> String, "tier in ['Gold', 'top tier'] ? tier : items[1]['sku']"),
            &order
        ),
        Ok("Gold".into())
    );
    assert_eq!(both(&rule!(Order -> Option<i64>, "len(coupon) + 1"), &order), Ok(None));
    assert_eq!(both(&rule!(Order -> Option<bool>, "items[7].taxed"), &order), Ok(None));
    assert_eq!(
        both(
            &rule!(Order -> bool, "items[0] == items[1] or not items[0].sku.matches('^A-\\d$')"),
            &order
        ),
        Ok(false)
    );
    assert_eq!(
        both(&rule!(Order -> Value, "items[1]"), &order),
        Ok(json!({"sku": "B-7", "price": 25.0, "count": 1, "taxed": false}))
    );
    assert_eq!(both(&rule!(Order -> u64, "-n"), &order).unwrap_err().kind(), ErrorKind::Arithmetic);
    assert_eq!(
        both(&rule!(Order -> String, "coupon"), &order).unwrap_err().hint(),
        Some("write `(coupon ?? '')` for a default, or ask `has(coupon)` first")
    );
    for (tier, name) in [(Tier::Basic, "Basic"), (Tier::Top, "top tier")] {
        assert_eq!(
            both(&rule!(Order -> String, "tier"), &Order { tier, ..super::order() }),
            Ok(name.into())
        );
    }
}

#[derive(Fields)]
struct Price(f32);

#[derive(Fields)]
struct Request<'a, T> {
    path: &'a str,
    parts: &'a [Cow<'a, str>],
    owner: Option<&'a Item>,
    shared: Arc<str>,
    boxed: Box<[Rc<T>]>,
    grid: [[u8; 2]; 2],
    letter: char,
    price: Price,
    r#type: BTreeMap<&'static str, bool>,
    extra: Value,
    e: i16,
}

#[test]
fn borrowed_generic_and_wrapped() {
    static ALL: Rule<Request<'static, u128>, Value> = rule!(Request<'static, u128> -> Value,
        "[path, parts[0], owner.sku, shared, boxed[0], grid[1][0], letter + 'b', price, 'k' in type, extra.a.b, e, π > 3]");
    let path = String::from("/api");
    let request = Request {
        path: &path,
        parts: &[Cow::Borrowed(&path[1..])],
        owner: None,
        shared: "s".into(),
        boxed: Box::new([Rc::new(9_u128)]),
        grid: [[1, 2], [3, 4]],
        letter: 'é',
        price: Price(0.5),
        r#type: BTreeMap::from([("k", false)]),
        extra: json!({"a": {"b": 1}}),
        e: -1,
    };
    assert_eq!(
        both(&ALL, &request),
        Ok(json!(["/api", "api", null, "s", 9, 3, "éb", 0.5, true, 1, -1, true]))
    );
    assert!(ALL.variables().contains(&"e") && !ALL.variables().contains(&"π"));
}

#[derive(Fields)]
struct Node {
    size: u8,
    next: Option<Box<Node>>,
    children: Vec<Node>,
}

#[test]
fn a_type_may_hold_itself() {
    let leaf = |size| Node { size, next: None, children: Vec::new() };
    let chain = (1..=20).fold(leaf(0), |next, size| Node {
        size,
        next: Some(Box::new(next)),
        children: vec![leaf(1)],
    });
    assert_eq!(
        both(&rule!(Node -> i64, "next.next.size + sum(c.size for c in children)"), &chain),
        Ok(19)
    );
    let far: Rule<Node, i64> = ("next.".repeat(15) + "size").parse().unwrap();
    assert_eq!(far.eval(&chain), Ok(5));
    assert!("next.children[0].sise".parse::<Rule<Node, i64>>().is_err());
}

#[track_caller]
fn refusal<R: RuleResult>(marked: &str, words: &str) {
    let text = marked.replace(['«', '»'], "");
    let error = text.parse::<Rule<Order, R>>().expect_err(marked);
    let (start, end) = (marked.find('«').unwrap(), marked.find('»').unwrap() - '«'.len_utf8());
    assert_eq!(
        (error.span(), error.to_string().contains(words)),
        (Some(start..end), true),
        "{error:#}"
    );
    assert_eq!(Parser::new().check_rule::<Order, R>(&text), [error]);
}

#[test]
fn mistakes_are_found_when_a_rule_loads() {
    refusal::<bool>("«totl» > 5", "`Order` has no field `totl` at column 1: did you mean `total`?");
    refusal::<bool>("any(i.«prise» > 5 for i in items)", "did you mean `price`?");
    refusal::<bool>("«count» > 5", "`country`");
    refusal::<bool>("f(x) = x * «zzz»; true", "it has `total`, `country`");
    refusal::<bool>("country «>» 5", "cannot compare text and an integer");
    refusal::<bool>("tier == «'Glod'»", "did you mean `Gold`?");
    refusal::<bool>("ok = ['Gold', «'basic'»]; tier in ok", "did you mean `Basic`?");
    refusal::<bool>("(tier ?? «'gold'») != 'Gold'", "did you mean `Gold`?");
    refusal::<bool>("(tier ?? 'Gold') != «'gold'»", "did you mean `Gold`?");
    refusal::<bool>("tier == (n > 1 ? 'Gold' : n > 2 ? «'basic'» : 'Basic')", "`Basic`?");
    refusal::<bool>("or_else(t) = t ?? «'gold'»; or_else(tier) in ['Gold']", "`Gold`?");
    refusal::<bool>("tier in [«'gold'», country.lower()]", "did you mean `Gold`?");
    refusal::<bool>("any(tier == t for t in ['Basic', «'gold'»])", "did you mean `Gold`?");
    refusal::<bool>("(tier ?? 'none') «<» 'Gold'", "an enum takes only");
    refusal::<bool>("«total» = 5; total > 1", "hides the field `total`");
    refusal::<bool>("total > «pi»", "write `π` for the constant; the input has no such field");
    refusal::<bool>("'D' «in» country", "write `text.contains(part)`");
    refusal::<bool>("«not» n", "expected a condition, got an integer");
    refusal::<bool>("items.«length» > 1", "write `len(…)`");
    refusal::<f64>("«total > 1»", "a bool is no number");
    refusal::<bool>("tier «<» 'Gold'", "an enum takes only");
    refusal::<bool>("tier.«lower»() == 'gold'", "an enum takes only");
    refusal::<bool>("country in ['DE', «5»]", "cannot compare text and an integer");
    refusal::<bool>("«total + 1»", "the result must be a bool, but this is a float");
    refusal::<i64>("«n / 2»", "`int(…)`");
    refusal::<f64>("items «*» 2", "got a list of `Item`");
    refusal::<f64>("«sum»(items)", "expected a number, got the struct `Item`");
    refusal::<bool>("total.«net» > 1", "expected a struct or a map, got a float");
    refusal::<bool>("country «and» true", "expected a condition, got text");
    refusal::<bool>("country.«startwith»('D')", "did you mean `starts_with`?");
    refusal::<bool>("country.matches(«'('»)", "unclosed group");
}

#[test]
fn a_fix_says_what_was_meant() {
    for (text, fixed) in [
        ("items.length > 1", "items.len() > 1"),
        ("!n >= 18", "not n >= 18"),
        ("country in ('DE')", "country in ['DE']"),
        ("n = 5; n > 1", "n_ = 5; n_ > 1"),
    ] {
        let error = text.parse::<Rule<Order, bool>>().unwrap_err();
        assert_eq!(error.fixes()[0].apply(text), fixed);
        assert_eq!(fixed.parse::<Rule<Order, bool>>().unwrap().eval(&order()), Ok(true));
    }
}

#[test]
fn a_default_for_an_enum_may_be_any_text_unless_it_is_compared() {
    let built = rule!(Order -> Value, "['a ' + (tier ?? 'none'), (tier ?? '') == 'Gold', (tier ?? country) == 'DE']");
    assert_eq!(both(&built, &order()), Ok(json!(["a Gold", true, false])));
}

#[derive(Fields)]
struct Reading {
    level: f32,
    maybe: Option<f32>,
    levels: Vec<f32>,
    wide: f64,
    zero: f32,
}

#[test]
fn an_f32_beside_a_literal_compares_in_f32() {
    let reading =
        Reading { level: 0.1, maybe: None, levels: vec![0.1, 16_777_216.0], wide: 0.1, zero: 0.0 };
    let built = rule!(Reading -> Value, "let limit = 0.1; [
        level == 0.1, 0.1 >= level, level <= limit, -level >= -0.1, level in [0.1], level in [wide, 0.1],
        level in 0..=0.1, 0.1 in levels, levels == [0.1, 16777217], any(it == 0.1 for it in levels),
        (maybe ?? 0.1) == 0.1, (maybe ?? level) == 0.1, max(level, zero) == 0.1,
        level != wide, level not in [wide, 1], level not in 0..=wide, level * 1 != 0.1, zero < 1e-60]");
    assert_eq!(both(&built, &reading), Ok(json!(vec![true; 18])));
}

#[test]
fn a_check_finds_every_mistake() {
    let found = Parser::new()
        .check_rule::<Order, bool>("totl > 5 and country > 5 or tier == 'Glod' or sinn(total +)");
    let kinds: Vec<_> = found.iter().map(|error| error.kind()).collect();
    use ErrorKind::*;
    assert_eq!(
        kinds,
        [UnknownVariable, TypeMismatch, UnknownVariable, UnknownFunction, MissingOperand]
    );
}

#[test]
fn a_rule_is_shared_between_threads() {
    let loaded: Rule<Order, bool> = "n == 4".parse().unwrap();
    std::thread::scope(|scope| {
        for rule in [&loaded, &FREE] {
            scope.spawn(move || assert_eq!(rule.clone().eval(&order()), Ok(true)));
        }
    });
}

#[test]
fn nothing_is_allocated_unless_text_or_a_list_is_built() {
    let built = rule!(Order -> bool,
        "let net = sum(i.price for i in items if i.sku.starts_with('A')); net^2 > 5 and country.trim() in ['DE'] and n in 1..9 and country.matches('E$')");
    let (loaded, order): (Rule<Order, bool>, _) = (built.to_string().parse().unwrap(), order());
    for rule in [built, loaded] {
        assert_eq!(rule.eval(&order), Ok(true));
        assert_eq!(
            allocation_counter::measure(|| assert_eq!(rule.eval(&order), Ok(true))).count_total,
            0
        );
    }
}
