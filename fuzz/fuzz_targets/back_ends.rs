//! Any formula that parses gives the same bits on every back end.

#![no_main]

#[path = "../../tests/support/mod.rs"]
mod support;

libfuzzer_sys::fuzz_target!(|text: &str| support::invariants::back_ends(text, &support::AWKWARD));
