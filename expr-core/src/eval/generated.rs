//! The loops that `batch!` expansions run in. Each is compiled for every instruction set, with
//! the formula inlined, and the best one is chosen at run time.

use super::rows::{check_lengths, value_at};
use crate::builtins::Op;
use crate::error::Error;
use core::array::from_fn;

const BLOCK: usize = 64;

/// The values of one node in a block of rows.
type Block = [f64; BLOCK];

#[cfg(feature = "simd")]
use super::batch::instruction_sets::vectorized;

#[cfg(not(feature = "simd"))]
fn vectorized(run: impl FnOnce()) {
    run();
}

/// Fills `out` with the formula's value in each row.
#[inline]
pub fn map_rows<const N: usize>(
    names: [&str; N],
    columns: [&[f64]; N],
    out: &mut [f64],
    mut formula: impl FnMut([f64; N]) -> f64,
) -> Result<(), Error> {
    check_lengths(&columns, &names, out.len())?;
    // Stores that straddle cache lines are slow, so the rows before a line's start go apart.
    let (head, body) = out.split_at_mut(out.as_ptr().align_offset(64).min(out.len()));
    for (row, result) in head.iter_mut().enumerate() {
        *result = formula(columns.map(|column| value_at(column, row)));
    }
    let has_broadcast = columns.iter().any(|column| column.len() == 1);
    let repeated = has_broadcast
        .then(|| columns.map(|column| [column.first().map_or(0.0, |&value| value); BLOCK]));
    let step = if has_broadcast { BLOCK } else { body.len().max(1) };
    for (chunk, start) in body.chunks_mut(step).zip((head.len()..).step_by(step)) {
        let parts: [&[f64]; N] = from_fn(|i| match &repeated {
            Some(repeated) if columns[i].len() == 1 => &repeated[i],
            _ => &columns[i][start..],
        });
        vectorized(
            #[inline(always)]
            || fill(chunk, parts, &mut formula),
        );
    }
    Ok(())
}

#[inline(always)]
fn fill<const N: usize>(
    out: &mut [f64],
    mut parts: [&[f64]; N],
    formula: &mut impl FnMut([f64; N]) -> f64,
) {
    // With lengths that are known to be equal, the loop needs no bounds checks.
    for part in &mut parts {
        *part = &part[..out.len()];
    }
    for row in 0..out.len() {
        let mut values = [0.0; N];
        for (value, part) in values.iter_mut().zip(&parts) {
            *value = part[row];
        }
        out[row] = formula(values);
    }
}

/// As [`map_rows`], for a formula that works on whole blocks and is told how many rows are real.
#[inline]
pub fn map_blocks<const N: usize>(
    names: [&str; N],
    columns: [&[f64]; N],
    out: &mut [f64],
    mut formula: impl FnMut([&Block; N], usize) -> Block,
) -> Result<(), Error> {
    check_lengths(&columns, &names, out.len())?;
    let mut padded = [[0.0; BLOCK]; N];
    for (chunk, start) in out.chunks_mut(BLOCK).zip((0..).step_by(BLOCK)) {
        let whole = |i: usize| columns[i].get(start..).and_then(<[f64]>::first_chunk);
        for i in (0..N).filter(|&i| whole(i).is_none() && (start == 0 || columns[i].len() > 1)) {
            padded[i] = from_fn(|lane| value_at(columns[i], start + lane));
        }
        let blocks = from_fn(|i| whole(i).unwrap_or(&padded[i]));
        vectorized(
            #[inline(always)]
            || {
                let results = formula(blocks, chunk.len());
                chunk.copy_from_slice(&results[..chunk.len()]);
            },
        );
    }
    Ok(())
}

/// A block with `value` of each lane.
#[inline(always)]
pub fn lanes(mut value: impl FnMut(usize) -> f64) -> Block {
    let mut block = [0.0; BLOCK];
    for (lane, result) in block.iter_mut().enumerate() {
        *result = value(lane);
    }
    block
}

/// The fast version of `op` on each lane.
#[inline(always)]
pub fn fast(op: Op, mut x: Block, y: &Block) -> Block {
    #[cfg(feature = "simd")]
    super::batch::apply_fast(op, &mut x, y);
    #[cfg(not(feature = "simd"))]
    x.iter_mut().zip(y).for_each(|(x, &y)| *x = op.apply([*x, y, 0.0]));
    x
}
