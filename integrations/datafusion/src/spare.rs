//! Hands one batch's output memory to the next, which saves filling new memory with zeros.

use datafusion::arrow::buffer::{Buffer, ScalarBuffer};
use std::cell::Cell;

/// Bounds what an idle thread holds. DataFusion's batches have 8,192 rows unless told otherwise.
const MOST_ROWS: usize = 1 << 16;

thread_local! {
    static LAST: Cell<Option<Buffer>> = const { Cell::new(None) };
}

/// So many arbitrary numbers, all of which the caller must overwrite.
pub(crate) fn take(rows: usize) -> Vec<f64> {
    // `into_vec` fails while any array still reads the buffer.
    let spent = LAST.take().and_then(|buffer| buffer.into_vec().ok());
    spent.filter(|values| values.len() == rows).unwrap_or_else(|| vec![0.0; rows])
}

pub(crate) fn keep(values: &ScalarBuffer<f64>) {
    LAST.set((values.len() <= MOST_ROWS).then(|| values.inner().clone()));
}
