//! The tests, by behaviour. One binary links far faster than many.

#[path = "../support/mod.rs"]
mod support;

mod allocation;
mod columns;
mod compiler;
mod decoding;
mod derivatives;
mod errors;
mod examples;
mod fast_mode;
mod grammars;
mod hygiene;
mod large_inputs;
mod macros;
mod manual;
#[cfg(feature = "jit")]
mod native_code;
mod parser;
mod properties;
mod scratch_crate;
mod steps;
#[cfg(feature = "serde")]
mod stored;
mod user_functions;
mod values;
mod views;
