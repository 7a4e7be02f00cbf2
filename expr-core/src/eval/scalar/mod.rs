//! The interpreter: threaded code for a stack machine whose stack lives in registers.
//!
//! Each instruction ends by calling the next, which an optimised build turns into a jump. Most
//! formulas are one such chain and touch no memory but the caller's values. Shared values are
//! *kept* in scratch memory. A long program is cut into segments, which bounds the call depth of
//! an unoptimised build.
//!
//! A large system of like equations runs as `waves` instead, with no dispatch for each operation.

mod compile;
#[cfg(feature = "fused")]
mod fusion;
mod plan;
mod program;
#[cfg(feature = "fused")]
mod runs;
mod steps;
mod waves;

pub(crate) use program::Program;
pub(crate) use waves::Waves;
