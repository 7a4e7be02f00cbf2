//! The loops that `batch!` expansions run in. Each is compiled for every instruction set, with
//! the formula inlined, and the best one is chosen at run time.

use crate::builtins::{Op, Real};
use crate::error::Error;
use crate::eval::rows::{check_lengths, rows, value_at, wrong_output_count};
use core::{array::from_fn, ops::Range};

/// The rows at a time for a formula that works on blocks.
pub const BLOCK: usize = 64;
/// The rows at a time when a single value has to be repeated to look like a column.
const STRETCH: usize = 256;

#[cfg(feature = "simd")]
use crate::eval::batch::instruction_sets::vectorized;

#[cfg(not(feature = "simd"))]
fn vectorized(run: impl FnOnce()) {
    run();
}

/// The columns and outputs of one call, with their lengths checked.
pub struct Table<'a, T, const N: usize, const M: usize> {
    columns: [&'a [T]; N],
    outputs: [&'a mut [T]; M],
    rows: usize,
    /// Where it starts in the caller's columns.
    pub(super) first_row: usize,
}

impl<'a, T: Real, const N: usize, const M: usize> Table<'a, T, N, M> {
    /// Fails on a wrong length or a wrong number of outputs.
    #[inline]
    pub fn new(
        names: [&str; N],
        columns: [&'a [T]; N],
        outputs: &'a mut [&mut [T]],
    ) -> Result<Self, Error> {
        let (rows, count) = (rows(outputs, &columns)?, outputs.len());
        let outputs: &mut [&mut [T]; M] =
            outputs.try_into().map_err(|_| wrong_output_count(M, count))?;
        check_lengths(&columns, &names, rows)?;
        let outputs = outputs.each_mut().map(|output| &mut **output);
        Ok(Self { columns, outputs, rows, first_row: 0 })
    }

    /// Whether all the columns whose bits are set have one value for many rows.
    #[inline]
    pub fn are_single(&self, columns: u64) -> bool {
        self.rows > 1
            && (0..N.min(64)).all(|at| columns >> at & 1 == 0 || self.columns[at].len() == 1)
    }

    /// Fills the outputs with the formula's values in each row. `fixed` is handed to each by value:
    /// what a closure captures is read again after each store, and then the loop does not vectorise.
    /// With the row's number, the formula can read integers as they were given.
    #[inline]
    pub fn map_rows<F: Copy>(self, fixed: F, mut formula: impl FnMut([T; N], F, usize) -> [T; M]) {
        self.map_stretches(
            [],
            fixed,
            |_, _, _| T::default(),
            #[inline(always)]
            move |values, [], fixed, row| formula(values, fixed, row),
        );
    }

    /// The same, for a formula with costly parts that each depend on the columns in its `needs`,
    /// and on earlier parts. Where those are all single, the part is computed once. That must be so
    /// for one part at least. The formula itself `reads` only some of the columns.
    #[inline]
    pub fn map_parts<const H: usize, F: Copy>(
        mut self,
        needs: [u64; H],
        reads: u64,
        fixed: F,
        mut part: impl FnMut(usize, [T; N], [T; H]) -> T,
        mut formula: impl FnMut([T; N], [T; H], F) -> [T; M],
    ) {
        if !self.are_single(needs.iter().fold(0, |all, needs| all | needs)) {
            return self.map_stretches(
                needs,
                fixed,
                part,
                #[inline(always)]
                move |values, parts, fixed, _| formula(values, parts, fixed),
            );
        }
        // In a loop of their own the parts stay in registers, as literals would.
        let mut parts = [T::default(); H];
        for which in 0..H {
            parts[which] = part(which, self.columns.map(|column| column[0]), parts);
        }
        // A column that is not read need not be repeated: any long one can stand in for it.
        if let Some(long) = self.columns.into_iter().find(|column| column.len() > 1) {
            (0..N).filter(|at| reads >> at & 1 == 0).for_each(|at| self.columns[at] = long);
        }
        self.map_rows(
            (parts, fixed),
            #[inline(always)]
            move |values, (parts, fixed), _| formula(values, parts, fixed),
        );
    }

    #[inline]
    fn map_stretches<const H: usize, F: Copy>(
        mut self,
        needs: [u64; H],
        fixed: F,
        mut part: impl FnMut(usize, [T; N], [T; H]) -> T,
        mut formula: impl FnMut([T; N], [T; H], F, usize) -> [T; M],
    ) {
        let (columns, rows, is_single) =
            (self.columns, self.rows, needs.map(|needs| self.are_single(needs)));
        let has_single = rows > 1 && columns.iter().any(|column| column.len() == 1);
        let mut repeated = has_single.then(|| {
            (columns.map(|column| [value_at(column, 0); STRETCH]), [[T::default(); STRETCH]; H])
        });
        // Stores that straddle cache lines are slow, so the rows before a line's start go apart.
        let head = self.outputs.first().map_or(0, |first| first.as_ptr().align_offset(64) % 16);
        let (mut start, mut end) = (0, if rows > 16 { head } else { 0 });
        let mut is_first = true;
        while start < rows {
            if start == end {
                end = if has_single { rows.min(start + STRETCH) } else { rows };
            }
            let (mut values, mut parts): ([&[T]; N], [&[T]; H]) = ([&[]; N], [&[]; H]);
            for at in 0..N {
                values[at] = columns[at].get(start..end).unwrap_or_default();
            }
            if let Some((singles, computed)) = &mut repeated {
                (0..N)
                    .filter(|&at| columns[at].len() == 1)
                    .for_each(|at| values[at] = &singles[at]);
                for which in (0..H).filter(|&which| is_first || !is_single[which]) {
                    for row in 0..if is_single[which] { 1 } else { end - start } {
                        computed[which][row] = part(
                            which,
                            from_fn(|at| values[at][row]),
                            from_fn(|at| computed[at][row]),
                        );
                    }
                    if is_single[which] {
                        computed[which] = [computed[which][0]; STRETCH];
                    }
                }
                parts = from_fn(|at| &computed[at][..]);
            }
            let outputs = self.outputs.each_mut().map(|output| &mut output[start..end]);
            let numbers = self.first_row + start..self.first_row + end;
            vectorized(
                #[inline(always)]
                || fill(outputs, values, parts, fixed, numbers, &mut formula),
            );
            (start, is_first) = (end, false);
        }
    }

    /// [`map_parts`](Self::map_parts), for a formula that works on whole blocks.
    #[inline]
    pub fn map_block_parts<const H: usize>(
        self,
        needs: [u64; H],
        mut part: impl FnMut(usize, [&[T; BLOCK]; N], &[[T; BLOCK]; H]) -> [T; BLOCK],
        mut formula: impl FnMut([&[T; BLOCK]; N], &[[T; BLOCK]; H]) -> [[T; BLOCK]; M],
    ) {
        let is_single = needs.map(|needs| self.are_single(needs));
        let (mut parts, mut is_first) = ([[T::default(); BLOCK]; H], true);
        self.map_blocks(
            #[inline(always)]
            |values, _| {
                for which in 0..H {
                    if is_first || !is_single[which] {
                        parts[which] = part(which, values, &parts);
                    }
                }
                is_first = false;
                formula(values, &parts)
            },
        );
    }

    /// [`map_rows`](Self::map_rows), for a formula that works on whole blocks and is told which rows are real.
    #[inline]
    pub fn map_blocks(
        mut self,
        mut formula: impl FnMut([&[T; BLOCK]; N], Range<usize>) -> [[T; BLOCK]; M],
    ) {
        let (columns, mut padded) = (self.columns, [[T::default(); BLOCK]; N]);
        for start in (0..self.rows).step_by(BLOCK) {
            let whole = |i: usize| columns[i].get(start..).and_then(<[T]>::first_chunk);
            for i in (0..N).filter(|&i| whole(i).is_none() && (start == 0 || columns[i].len() > 1))
            {
                padded[i] = from_fn(|lane| value_at(columns[i], start + lane));
            }
            let (blocks, rows) =
                (from_fn(|i| whole(i).unwrap_or(&padded[i])), BLOCK.min(self.rows - start));
            vectorized(
                #[inline(always)]
                || {
                    let first = self.first_row + start;
                    let results = formula(blocks, first..first + rows);
                    for (output, results) in self.outputs.iter_mut().zip(&results) {
                        output[start..][..rows].copy_from_slice(&results[..rows]);
                    }
                },
            );
        }
    }
}

#[inline(always)]
fn fill<T: Real, const N: usize, const H: usize, const M: usize, F: Copy>(
    mut outputs: [&mut [T]; M],
    mut columns: [&[T]; N],
    mut parts: [&[T]; H],
    fixed: F,
    numbers: Range<usize>,
    formula: &mut impl FnMut([T; N], [T; H], F, usize) -> [T; M],
) {
    let rows = numbers.len();
    // With lengths that are known to be equal, the loop needs no bounds checks.
    for column in &mut columns {
        *column = &column[..rows];
    }
    for part in &mut parts {
        *part = &part[..rows];
    }
    for output in &mut outputs {
        *output = &mut core::mem::take(output)[..rows];
    }
    #[allow(clippy::needless_range_loop, reason = "the row indexes each output, not their list")]
    for row in 0..rows {
        let results =
            formula(in_row(&columns, row), in_row(&parts, row), fixed, numbers.start + row);
        for at in 0..M {
            outputs[at][row] = results[at];
        }
    }
}

#[inline(always)]
fn in_row<T: Real, const N: usize>(columns: &[&[T]; N], row: usize) -> [T; N] {
    let mut values = [T::default(); N];
    for (value, column) in values.iter_mut().zip(columns) {
        *value = column[row];
    }
    values
}

/// A block with `value` of each lane.
#[inline(always)]
pub fn lanes<T: Real>(mut value: impl FnMut(usize) -> T) -> [T; BLOCK] {
    let mut block = [T::default(); BLOCK];
    for (lane, result) in block.iter_mut().enumerate() {
        *result = value(lane);
    }
    block
}

/// The fast version of `op` on each lane.
#[inline(always)]
pub fn fast<T: Real>(op: Op, mut x: [T; BLOCK], y: &[T; BLOCK]) -> [T; BLOCK] {
    #[cfg(feature = "simd")]
    crate::eval::batch::apply_fast(op, &mut x, y);
    #[cfg(not(feature = "simd"))]
    x.iter_mut().zip(y).for_each(|(x, &y)| *x = T::apply(op, *x, y, y));
    x
}
