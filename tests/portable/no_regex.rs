//! Without the feature `regex`, each use of `matches` is one compile error that names it.

use std::collections::BTreeMap;

fn main() {
    let _ = expr_macros::rule!(BTreeMap<String, String> -> bool, "name.matches('^a')");
    let _ = expr_macros::rule!(BTreeMap<String, String> -> bool, "name.matches(pattern)");
    let _ = expr_macros::rule!(BTreeMap<String, String> -> bool, "has(name) and name != 'a'");
}
