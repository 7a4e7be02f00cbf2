//! What a rule may read: not what serde hides, and only the declared keys.

use super::{Order, both};
use expr_core::{ErrorKind, Parser, Rule};
use expr_macros::{Fields, rule};
use serde::Serialize;
use serde_json::{Value, json};
use std::collections::BTreeMap;

#[derive(Default, Fields, Serialize)]
struct User {
    #[serde(rename = "skip", skip_serializing_if = "String::is_empty")]
    name: String,
    #[serde(skip)]
    _hash: String,
    #[serde(default, skip_serializing)]
    _token: String,
    #[serde(skip)]
    _session: std::time::Duration,
    #[serde(skip)]
    #[fields]
    is_staff: bool,
    #[serde(skip)]
    #[fields(rename = "tries")]
    failed_logins: u8,
}

#[derive(Default, Fields)]
struct Visit {
    user: User,
}

#[test]
fn what_serde_does_not_write_a_rule_does_not_read() {
    for text in ["user._hash", "user._token", "user['_hash']", "user?._hash", "has(user._hash)"] {
        let error = text.parse::<Rule<Visit, Value>>().expect_err(text);
        assert_eq!(error.hint(), Some("it has `name`, `is_staff`, `tries`"), "{text}");
    }
    assert_eq!(
        both(&rule!(Visit -> Value, "[user, user['_ha' + 'sh']]"), &Visit::default()),
        Ok(json!([{"name": "", "is_staff": false, "tries": 0}, null]))
    );
}

#[test]
fn only_declared_keys_are_read() {
    let parser =
        Parser::new().parameters(["user.role", "items", "e", "v[2]"]).constant("limit", 3.0);
    let input = json!({"user": {"role": {"name": "a"}}, "items": [{"n": 4}], "e": 5, "v": [1, 2]});
    for text in [
        "user.role.name == 'a'",
        "user['role']?.name == 'a' and has(user?.role)",
        "any(i.n > limit for i in items)",
        "e == 5 and v[1] == 2",
        "let user = items[0]; user.n == 4",
    ] {
        assert_eq!(
            parser.parse_rule::<Value, bool>(text).unwrap().eval(&input),
            Ok(true),
            "{text}"
        );
    }
    for (text, path) in [
        ("secret == 1", "secret"),
        ("user.hash == 1", "user.hash"),
        ("user.roles == 1", "user.roles"),
        ("has(user?.hash)", "user?.hash"),
        ("user['hash'] == 1", "user['hash']"),
        ("user['ro' + 'le'] == 1", "user"),
        ("let u = user; u.hash == 1", "user"),
        ("'hash' in user", "user"),
        ("`items.secret` == 1", "`items.secret`"),
        ("f(x) = secret; true", "secret"),
    ] {
        let error = parser.parse_rule::<Value, bool>(text).expect_err(text);
        assert_eq!(
            (error.kind(), &text[error.span().unwrap()]),
            (ErrorKind::UnknownVariable, path)
        );
        assert_eq!(parser.check_rule::<Value, bool>(text), [error]);
    }
    let typo = parser.parse_rule::<Value, bool>("user.rol != 'guest'").unwrap_err();
    assert_eq!(typo.fixes()[0].apply("user.rol != 'guest'"), "user.role != 'guest'");
    assert!(parser.parse_rule::<Value, bool>("items = []; len(items) == 0").is_err());
    assert!(parser.parse_rule::<BTreeMap<String, u8>, bool>("secret == 1").is_err());
    assert!(Parser::new().parameters([""; 0]).parse_rule::<Value, bool>("n == 1").is_err());
}

#[test]
fn declared_keys_narrow_a_struct_too() {
    let parser = Parser::new().parameters(["total"]);
    let loads = |text| parser.parse_rule::<Order, bool>(text).is_ok();
    assert_eq!(["total > 1", "country == 'DE'"].map(loads), [true, false]);
}
