//! Lets `batch!` take columns of integers, which it converts a stretch at a time.

use super::columns::Table;
use crate::builtins::Real;
use crate::error::Error;
use crate::eval::rows::{check_each_length, rows_among, wrong_output_count};
use core::ops::Range;

const STRETCH: usize = 512;

/// A column that can be read as `T`.
pub trait Column<T> {
    /// The number of values.
    fn length(&self) -> usize;
    /// These rows, in `buffer` if they have to be converted.
    fn stretch<'a>(&'a self, rows: Range<usize>, buffer: &'a mut [T]) -> &'a [T];
}

impl<T: Real> Column<T> for &[T] {
    fn length(&self) -> usize {
        self.len()
    }

    fn stretch<'a>(&'a self, rows: Range<usize>, _: &'a mut [T]) -> &'a [T] {
        &self[rows]
    }
}

macro_rules! integer_columns {
    ($($integer:ty)*) => {$(
        integer_columns!(@as f64 $integer);
        integer_columns!(@as f32 $integer);
    )*};
    (@as $float:ident $integer:ty) => {
        impl Column<$float> for &[$integer] {
            fn length(&self) -> usize {
                self.len()
            }

            #[inline]
            fn stretch<'a>(&'a self, rows: Range<usize>, buffer: &'a mut [$float]) -> &'a [$float] {
                let buffer = &mut buffer[..rows.len()];
                buffer.iter_mut().zip(&self[rows]).for_each(|(float, &whole)| *float = whole as $float);
                buffer
            }
        }
    };
}

integer_columns!(u8 u16 u32 u64 u128 usize i8 i16 i32 i64 i128 isize);

/// Runs a table for each stretch of rows. It fails as [`Table::new`] does, before any is run.
pub fn converted<T: Real, const N: usize, const M: usize>(
    names: [&str; N],
    columns: [&dyn Column<T>; N],
    outputs: &mut [&mut [T]],
    mut run: impl FnMut(Table<'_, T, N, M>),
) -> Result<(), Error> {
    let lengths = columns.map(Column::length);
    let (rows, count) = (rows_among(outputs, lengths.into_iter())?, outputs.len());
    let outputs: &mut [&mut [T]; M] =
        outputs.try_into().map_err(|_| wrong_output_count(M, count))?;
    check_each_length(lengths.into_iter(), &names, rows)?;
    let mut buffers = [[T::default(); STRETCH]; N];
    for start in (0..rows).step_by(STRETCH) {
        let (end, mut values) = (rows.min(start + STRETCH), [&[][..]; N]);
        for ((values, column), buffer) in values.iter_mut().zip(columns).zip(&mut buffers) {
            *values = column.stretch(if column.length() == 1 { 0..1 } else { start..end }, buffer);
        }
        let mut outputs = outputs.each_mut().map(|output| &mut output[start..end]);
        let mut table = Table::new(names, values, &mut outputs)?;
        table.first_row = start;
        run(table);
    }
    Ok(())
}
