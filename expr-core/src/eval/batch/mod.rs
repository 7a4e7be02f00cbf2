//! Evaluates a formula down whole columns, with the widest vectors that the machine has.

pub(crate) mod instruction_sets;
mod machine;
mod program;
mod vector_math;

pub(crate) use program::Program;

use crate::builtins::Op;
use fearless_simd::dispatch;

/// Replaces each `x` with the fast version of `op`. The length is a multiple of 16.
pub(super) fn apply_fast(op: Op, x: &mut [f64], y: &[f64]) {
    dispatch!(instruction_sets::level(), simd => vector_math::apply(simd, op, x, y));
}
