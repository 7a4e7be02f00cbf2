//! Adds a formula column to a CSV file, a batch of rows at a time through `eval_batch`.
//!
//! `cargo run --example csv_column -- "price * quantity" examples/data/orders.csv`

mod cells;
mod layout;
mod names;

use clap::Parser;
use csv::{StringRecord, WriterBuilder};
use expr_core::Expr;
use layout::Layout;
use std::{error::Error, io, io::Read, path::PathBuf, process::ExitCode};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROWS_PER_BATCH: usize = 4096;

/// Adds a formula column to a CSV file. The header names the columns, which are the formula's
/// variables. A row with an empty cell in one of them gets an empty result.
#[derive(Parser)]
struct Arguments {
    /// The formula for the new column
    #[arg(allow_hyphen_values = true)]
    formula: String,
    /// The CSV file [default: standard input]
    file: Option<PathBuf>,
    /// The new column's name
    #[arg(long, default_value = "result")]
    name: String,
    /// Read and write numbers with a decimal comma, also where the file leaves that open
    #[arg(long)]
    decimal_comma: bool,
}

fn main() -> ExitCode {
    match run(&Arguments::parse()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn read(path: Option<&PathBuf>) -> Result<String> {
    let mut bytes = Vec::new();
    match path {
        Some(path) => {
            bytes = std::fs::read(path).map_err(|error| format!("{}: {error}", path.display()))?
        }
        None => _ = io::stdin().read_to_end(&mut bytes)?,
    }
    Ok(expr_core::decode(&bytes)?)
}

fn run(arguments: &Arguments) -> Result<()> {
    let (text, file) = (&arguments.formula, read(arguments.file.as_ref())?);
    let Layout { table, delimiter, titles, sample } =
        Layout::find(&file, |row| names::bind(text, row).is_ok())?;
    let mut records = layout::rows(table, delimiter);
    let titles = records.by_ref().take(titles).collect::<Result<Vec<StringRecord>>>()?;
    let mut header = records.next().transpose()?.unwrap_or_default();
    let (formula, positions) = names::bind(text, &header)?;
    let used = || sample.iter().flat_map(|row| positions.iter().filter_map(|&at| row.get(at)));
    // Semicolons go with decimal commas, so there any column can tell.
    let mut telling = used().chain(sample.iter().filter(|_| delimiter == b';').flatten());
    let decimal_comma = arguments.decimal_comma
        || telling.any(|cell| cells::has_decimals(cell, ','))
            && !used().any(|cell| cells::has_decimals(cell, '.'));
    let table = Table { formula, positions, width: header.len(), decimal_comma };

    let mut writer =
        WriterBuilder::new().delimiter(delimiter).flexible(true).from_writer(io::stdout().lock());
    header.push_field(arguments.name.as_str());
    titles.iter().chain([&header]).try_for_each(|row| writer.write_record(row))?;
    let is_blank =
        |row: &StringRecord| row.len() != table.width && row.as_slice().trim_ascii().is_empty();
    let mut records = records.filter(|record| !record.as_ref().is_ok_and(is_blank));
    loop {
        let mut batch =
            records.by_ref().take(ROWS_PER_BATCH).collect::<Result<Vec<StringRecord>>>()?;
        if batch.is_empty() {
            return Ok(writer.flush()?);
        }
        table.add_results(&mut batch)?;
        batch.iter().try_for_each(|row| writer.write_record(row))?;
    }
}

struct Table {
    formula: Expr,
    positions: Vec<usize>,
    width: usize,
    decimal_comma: bool,
}

impl Table {
    fn add_results(&self, batch: &mut [StringRecord]) -> Result<()> {
        let Self { formula, positions, width, decimal_comma } = self;
        let mut columns = vec![Vec::with_capacity(batch.len()); positions.len()];
        let mut is_complete = vec![true; batch.len()];
        for (record, is_complete) in batch.iter().zip(&mut is_complete) {
            let (row, found) = (record.position().map_or(0, |at| at.record() + 1), record.len());
            if found != *width {
                return Err(
                    format!("row {row} has {found} cells, but the header has {width}").into()
                );
            }
            for ((column, &at), name) in columns.iter_mut().zip(positions).zip(formula.variables())
            {
                let value = cells::number(&record[at], *decimal_comma)
                    .map_err(|problem| format!("row {row}, column `{name}`: {problem}"))?;
                *is_complete &= value.is_some();
                column.push(value.unwrap_or(f64::NAN));
            }
        }
        let mut results = vec![0.0; batch.len()];
        let columns: Vec<&[f64]> = columns.iter().map(Vec::as_slice).collect();
        formula.eval_batch(&columns, &mut results)?;
        let point = if *decimal_comma { "," } else { "." };
        for ((record, result), is_complete) in batch.iter_mut().zip(results).zip(is_complete) {
            let cell = is_complete.then(|| result.to_string().replace('.', point));
            record.push_field(&cell.unwrap_or_default());
        }
        Ok(())
    }
}
