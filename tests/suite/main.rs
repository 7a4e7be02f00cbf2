//! The tests, by behaviour. One binary links far faster than many.

#[path = "../support/mod.rs"]
mod support;

mod accuracy;
mod allocation;
mod budget;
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
mod items;
mod large_inputs;
mod layers;
mod macros;
mod manual;
mod meaning;
mod misreadings;
#[cfg(feature = "jit")]
mod native_code;
mod parser;
mod plain_text;
mod properties;
mod range;
mod readings;
mod released_macros;
mod released_text;
#[cfg(feature = "rules")]
mod rules;
mod scratch_crate;
mod spellings;
mod steps;
#[cfg(feature = "serde")]
mod stored;
mod systems;
mod user_functions;
mod values;
mod views;
mod wide_slopes;
