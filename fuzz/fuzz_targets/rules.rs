//! Any text, read as infix, gives a sound error or a formula that reads back the same.

#![no_main]

#[path = "../../tests/support/mod.rs"]
mod support;

libfuzzer_sys::fuzz_target!(|text: &str| support::invariants::rule(text));
