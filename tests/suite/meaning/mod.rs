//! A macro gives the value that its writer meant. What it refuses instead is in `tests/ui/meaning`.

#![deny(warnings, clippy::pedantic)]
#![allow(clippy::float_cmp, reason = "the bits are the point")]

mod functions;
mod integers;
mod names;
mod output;
mod types;
mod wide_integers;
