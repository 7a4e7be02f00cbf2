//! The rule for column lengths, which every way to evaluate columns shares.

use crate::error::{Error, ErrorKind, counted, quoted};
use alloc::format;

/// One call's rows.
pub(crate) struct Rows<'a, 'b, T> {
    pub(crate) columns: &'a [&'a [T]],
    /// The first row of the columns.
    pub(crate) start: usize,
    pub(crate) outputs: &'a mut [&'b mut [T]],
    pub(crate) count: usize,
}

/// Each column must have one value for each of the `rows`, or a single one for all of them.
#[inline]
pub(crate) fn check_lengths<T>(
    columns: &[&[T]],
    names: &[impl AsRef<str>],
    rows: usize,
) -> Result<(), Error> {
    check_each_length(columns.iter().map(|column| column.len()), names, rows)
}

#[inline]
pub(crate) fn check_each_length(
    lengths: impl Iterator<Item = usize>,
    names: &[impl AsRef<str>],
    rows: usize,
) -> Result<(), Error> {
    match lengths.enumerate().find(|&(_, length)| length != rows && length != 1) {
        None => Ok(()),
        Some((odd, length)) => Err(unequal(names[odd].as_ref(), length, rows)),
    }
}

/// The number of rows, which all outputs must have. With no outputs, the columns tell.
#[inline]
pub(crate) fn rows<T>(outputs: &[&mut [T]], columns: &[&[T]]) -> Result<usize, Error> {
    rows_among(outputs, columns.iter().map(|column| column.len()))
}

#[inline]
pub(crate) fn rows_among<T>(
    outputs: &[&mut [T]],
    mut lengths: impl Iterator<Item = usize>,
) -> Result<usize, Error> {
    let longest = || lengths.find(|&length| length != 1).unwrap_or(1);
    let rows = outputs.first().map_or_else(longest, |first| first.len());
    match outputs.iter().position(|output| output.len() != rows) {
        None => Ok(rows),
        Some(odd) => Err(unequal_outputs(odd, outputs[odd].len(), rows)),
    }
}

#[cold]
fn unequal_outputs(position: usize, length: usize, rows: usize) -> Error {
    let cause =
        format!("output {position} has {}, but output 0 has {rows}", counted(length, "row"));
    Error::new(ErrorKind::ColumnLength, cause)
}

#[cold]
pub(crate) fn wrong_output_count(outputs: usize, count: usize) -> Error {
    let cause = format!("the system has {}, got room for {count}", counted(outputs, "output"));
    Error::new(ErrorKind::ValueCount, cause)
}

#[cold]
fn unequal(name: &str, length: usize, rows: usize) -> Error {
    let (name, length) = (quoted(name), counted(length, "value"));
    let cause = format!("the column for {name} has {length}, but the output has {rows}");
    Error::new(ErrorKind::ColumnLength, cause)
        .with_hint("a column has one value a row, or just one")
}

/// A checked column's value in a row.
#[inline(always)]
pub fn value_at<T: Copy>(column: &[T], row: usize) -> T {
    column[row.min(column.len() - 1)]
}

/// An input's value in a row, where each column holds so many inputs in turn: two for the parts of
/// complex numbers.
#[inline(always)]
pub(crate) fn input_at<T: Copy>(columns: &[&[T]], parts: usize, input: usize, row: usize) -> T {
    let (column, part) =
        if parts == 1 { (columns[input], 0) } else { (columns[input / 2], input % 2) };
    column[(row * parts).min(column.len() - parts) + part]
}
