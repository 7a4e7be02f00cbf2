//! Rules. `cases` and `properties` hold built and loaded rules to one meaning.

mod access;
mod cases;
#[cfg(feature = "editor")]
mod completions;
mod fields;
mod functions;
mod limits;
mod properties;
mod stored;
mod unknowns;

use expr_core::{Error, Fields, Rule, RuleResult};
use expr_macros::Fields;
use std::collections::HashMap;
use std::fmt::Debug;

#[derive(Clone, Copy, Fields)]
enum Tier {
    Basic,
    Gold,
    #[fields(rename = "top tier")]
    Top,
}

#[derive(Fields)]
struct Item {
    sku: String,
    price: f64,
    count: u32,
    taxed: bool,
}

#[derive(Fields)]
struct Order {
    total: f64,
    country: String,
    coupon: Option<String>,
    items: Vec<Item>,
    tier: Tier,
    labels: HashMap<String, i8>,
    #[fields(rename = "n")]
    count: u32,
    #[fields(skip)]
    _connection: std::time::Duration,
}

fn order() -> Order {
    let item = |sku: &str, price, count, taxed| Item { sku: sku.into(), price, count, taxed };
    Order {
        total: 62.5,
        country: "DE".into(),
        coupon: None,
        items: vec![item("A-1", 12.5, 3, true), item("B-7", 25.0, 1, false)],
        tier: Tier::Gold,
        labels: HashMap::from([("gift wrap".into(), 1)]),
        count: 4,
        _connection: std::time::Duration::ZERO,
    }
}

/// The one driver: a built rule's text is loaded, and both must give the same.
#[track_caller]
fn both<T: Fields, R: RuleResult + Debug + PartialEq>(
    built: &Rule<T, R>,
    input: &T::At<'_>,
) -> Result<R, Error> {
    let loaded: Rule<T, R> = built.to_string().parse().unwrap_or_else(|error| panic!("{error:#}"));
    let result = built.eval(input);
    assert_eq!(format!("{:?}", loaded.eval(input)), format!("{result:?}"), "{built}");
    assert_eq!(loaded.eval(input).err(), result.as_ref().err().cloned(), "{built}");
    assert_eq!(loaded.variables(), built.variables());
    result
}
