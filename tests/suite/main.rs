//! The tests, by behaviour. One binary links far faster than many.

#[path = "../support/mod.rs"]
mod support;

mod accuracy;
mod allocation;
mod cases;
mod checking;
mod columns;
mod compiler;
#[cfg(feature = "complex")]
mod complex;
mod decoding;
mod definitions;
mod derivatives;
#[cfg(feature = "editor")]
mod editor;
mod errors;
mod everyday;
mod examples;
mod fast_mode;
mod grammars;
mod hygiene;
mod large_inputs;
mod layers;
mod macros;
mod manual;
#[cfg(feature = "jit")]
mod native_code;
mod parser;
mod plain_text;
mod properties;
mod released_macros;
mod released_text;
mod scratch_crate;
mod steps;
#[cfg(feature = "serde")]
mod stored;
mod systems;
mod user_functions;
mod values;
mod views;
