//! Where the column machine finds a block of values.

use super::lanes::Lanes;
use super::program::Source;

/// What instructions read, and which block they are at.
pub(super) struct Memory<'a, T: Lanes> {
    pub(super) columns: &'a [&'a [T]],
    /// The numbers in each row of a column.
    pub(super) parts: usize,
    pub(super) singles: &'a [T],
    pub(super) slots: &'a mut [T],
    pub(super) row: usize,
    /// The rows of this block that exist.
    pub(super) rows: usize,
    /// The rows of a whole block.
    pub(super) width: usize,
}

#[inline(always)]
pub(super) fn place(slot: u32, width: usize) -> core::ops::Range<usize> {
    slot as usize * width..(slot as usize + 1) * width
}

pub(super) enum Values<'a, T> {
    Same(T),
    Each(&'a [T]),
}

impl<T: Lanes> Memory<'_, T> {
    /// The source's values in this block. A column that ends within it is padded in `spare`.
    #[inline(always)]
    pub(super) fn read<'a>(
        &'a self,
        source: Source,
        width: usize,
        spare: &'a mut [T],
    ) -> Values<'a, T> {
        match source {
            Source::Single(position) => Values::Same(self.singles[position as usize]),
            Source::Slot(slot) => Values::Each(&self.slots[place(slot, width)]),
            Source::Column(column) => {
                let column = self.columns[column as usize];
                Values::Each(match column.get(self.row..self.row + width) {
                    Some(block) => block,
                    None => &pad(&column[self.row..], &mut spare[..width])[..width],
                })
            }
        }
    }

    /// As `read`, with one value for each lane in any case.
    #[inline(always)]
    pub(super) fn lanes<'a>(
        &'a self,
        source: Option<&Source>,
        width: usize,
        spare: &'a mut [T],
    ) -> &'a [T] {
        match source {
            Some(&Source::Single(position)) => spare[..width].fill(self.singles[position as usize]),
            Some(&source) => {
                return match self.read(source, width, spare) {
                    Values::Each(values) => values,
                    Values::Same(_) => unreachable!("only a single value is the same in all rows"),
                };
            }
            None => {}
        }
        &spare[..width]
    }

    /// The row that a lane of this block holds, where a vector has so many.
    #[cfg_attr(not(feature = "complex"), expect(unused_variables))]
    pub(super) fn row_in(&self, lane: usize, lanes: usize) -> usize {
        #[cfg(feature = "complex")]
        if self.parts == 2 && self.rows == self.width {
            return self.row + super::pairs::row_in(lane, lanes);
        }
        self.row + lane
    }

    pub(super) fn lane(&self, source: Source, lane: usize) -> T {
        match source {
            Source::Single(position) => self.singles[position as usize],
            Source::Slot(slot) => self.slots[place(slot, self.width)][lane],
            Source::Column(column) => self.columns[column as usize][self.row + lane],
        }
    }
}

#[cold]
#[inline(never)]
fn pad<'a, T: Lanes>(rest: &[T], buffer: &'a mut [T]) -> &'a [T] {
    let (real, padding) = buffer.split_at_mut(rest.len());
    real.copy_from_slice(rest);
    padding.fill(rest[0]);
    buffer
}
