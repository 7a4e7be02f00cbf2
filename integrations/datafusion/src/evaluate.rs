//! Runs a formula over one batch of Arrow columns.

use crate::{planning::Program, spare};
use datafusion::arrow::array::{Array, ArrayRef, AsArray, Float64Array, StructArray};
use datafusion::arrow::datatypes::{DataType, Float64Type};
use datafusion::arrow::{buffer::NullBuffer, compute::cast};
use datafusion::common::{Result, exec_datafusion_err};
use datafusion::logical_expr::ColumnarValue;
use expr_core::System;
use std::sync::Arc;

/// A null row holds arbitrary numbers. `skips_nulls` keeps them from the user's functions.
pub(crate) fn evaluate(
    program: &Program,
    arguments: &[ColumnarValue],
    rows: usize,
    skips_nulls: bool,
) -> Result<ArrayRef> {
    if let Some(columns) = plain_columns(arguments).filter(|_| program.fields.is_none()) {
        let mut values = spare::take(rows);
        run(&program.system, &columns, &mut [&mut values])?;
        let array = Float64Array::new(values.into(), None);
        spare::keep(array.values());
        return Ok(Arc::new(array));
    }
    let (mut arrays, mut nulls) = (Vec::with_capacity(arguments.len()), None);
    for argument in arguments {
        // A scalar becomes a column of one, which stands for every row. A Float64 is not copied.
        let mut array = argument.to_array(1)?;
        if array.data_type() != &DataType::Float64 {
            array = cast(&array, &DataType::Float64)?;
        }
        let own = match argument {
            ColumnarValue::Array(_) => array.nulls().cloned(),
            ColumnarValue::Scalar(_) => array.is_null(0).then(|| NullBuffer::new_null(rows)),
        };
        nulls = NullBuffer::union(nulls.as_ref(), own.as_ref());
        arrays.push(array);
    }
    let columns: Vec<&[f64]> =
        arrays.iter().map(|array| &array.as_primitive::<Float64Type>().values()[..]).collect();
    let mut outputs: Vec<Vec<f64>> =
        program.system.outputs().iter().map(|_| vec![0.0; rows]).collect();
    match nulls.as_ref().filter(|_| skips_nulls) {
        Some(nulls) => nulls
            .valid_slices()
            .try_for_each(|valid| fill(&program.system, &columns, &mut outputs, valid))?,
        None => fill(&program.system, &columns, &mut outputs, (0, rows))?,
    }
    let to_array =
        |values: Vec<f64>| Arc::new(Float64Array::new(values.into(), nulls.clone())) as ArrayRef;
    let mut outputs: Vec<ArrayRef> = outputs.into_iter().map(to_array).collect();
    Ok(match &program.fields {
        Some(fields) => {
            Arc::new(StructArray::try_new_with_length(fields.clone(), outputs, nulls, rows)?)
        }
        None => outputs.swap_remove(0),
    })
}

/// The arguments' values, if all are Float64 columns with no nulls.
fn plain_columns(arguments: &[ColumnarValue]) -> Option<Vec<&[f64]>> {
    arguments
        .iter()
        .map(|argument| {
            let ColumnarValue::Array(array) = argument else { return None };
            let array = array.as_primitive_opt::<Float64Type>()?;
            (array.null_count() == 0).then(|| &array.values()[..])
        })
        .collect()
}

fn fill(
    system: &System,
    columns: &[&[f64]],
    outputs: &mut [Vec<f64>],
    (start, end): (usize, usize),
) -> Result<()> {
    let columns: Vec<&[f64]> = columns
        .iter()
        .map(|&column| if column.len() == 1 { column } else { &column[start..end] })
        .collect();
    let mut outputs: Vec<&mut [f64]> =
        outputs.iter_mut().map(|output| &mut output[start..end]).collect();
    run(system, &columns, &mut outputs)
}

fn run(system: &System, columns: &[&[f64]], outputs: &mut [&mut [f64]]) -> Result<()> {
    system.eval_batch(columns, outputs).map_err(|error| exec_datafusion_err!("{error}"))
}
