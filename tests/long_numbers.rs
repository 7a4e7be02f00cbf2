//! serde_json's `arbitrary_precision` changes every crate in a build, so this has a build of its own:
//! `cargo test --features rules,serde_json/arbitrary_precision --test long_numbers -- --ignored`

#![cfg(feature = "rules")]

use expr_core::Rule;
use serde_json::Value;

#[test]
#[ignore = "needs serde_json's `arbitrary_precision`"]
fn a_number_of_any_length_compares_by_its_size() {
    let input = r#"{"huge": 1e999, "low": -1e999, "id": 18446744073709551617, "half": 0.5}"#;
    let input: Value = serde_json::from_str(input).unwrap();
    for text in ["huge > 1e308", "low < -1e308", "id - 18446744073709551616 == 1", "half == 0.5"] {
        assert_eq!(text.parse::<Rule<Value, bool>>().unwrap().eval(&input), Ok(true), "{text}");
    }
}
