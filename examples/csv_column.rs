//! Adds a formula column to a CSV file, streaming it through `eval_batch`.
//!
//! `cargo run --example csv_column -- "price * quantity" examples/data/orders.csv`

use clap::Parser;
use csv::{ByteRecord, ReaderBuilder, WriterBuilder};
use encoding_rs_io::DecodeReaderBytesBuilder;
use expr_core::Expr;
use std::io::{self, BufRead, BufReader, Read};
use std::{error::Error, fs::File, path::PathBuf, process::ExitCode};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ROWS_PER_BATCH: usize = 4096;
const DELIMITERS: [u8; 4] = *b"|\t;,";

/// Adds a formula column to a CSV file. The first row names the columns, which are the formula's
/// variables.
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
    /// Read and write numbers with a decimal comma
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

fn run(arguments: &Arguments) -> Result<()> {
    let mut input = open(arguments.file.as_ref())?;
    let delimiter = delimiter(&mut input)?;
    let mut reader = ReaderBuilder::new().delimiter(delimiter).flexible(true).from_reader(input);
    let mut header = reader.byte_headers()?.clone();
    let (formula, positions) = bind(&arguments.formula, &header)?;
    let width = header.len();
    let mut writer = WriterBuilder::new().delimiter(delimiter).from_writer(io::stdout().lock());
    header.push_field(arguments.name.as_bytes());
    writer.write_byte_record(&header)?;

    let mut records = reader.byte_records().filter(|record| !record.as_ref().is_ok_and(is_blank));
    loop {
        let mut batch =
            records.by_ref().take(ROWS_PER_BATCH).collect::<csv::Result<Vec<ByteRecord>>>()?;
        if batch.is_empty() {
            return Ok(writer.flush()?);
        }
        let mut columns = vec![Vec::with_capacity(batch.len()); positions.len()];
        for record in &batch {
            let row = record.position().map_or(0, |position| position.record() + 1);
            if record.len() != width {
                return Err(format!(
                    "row {row} has {} cells, but the header has {width}",
                    record.len()
                )
                .into());
            }
            for ((column, &position), name) in
                columns.iter_mut().zip(&positions).zip(formula.variables())
            {
                let value = number(&record[position], arguments.decimal_comma);
                column.push(
                    value.map_err(|problem| format!("row {row}, column `{name}`: {problem}"))?,
                );
            }
        }
        let mut results = vec![0.0; batch.len()];
        formula.eval_batch(
            &columns.iter().map(Vec::as_slice).collect::<Vec<&[f64]>>(),
            &mut results,
        )?;
        for (record, result) in batch.iter_mut().zip(results) {
            let point = if arguments.decimal_comma { "," } else { "." };
            record.push_field(result.to_string().replace('.', point).as_bytes());
            writer.write_byte_record(record)?;
        }
    }
}

/// Turns UTF-16 into UTF-8. The bytes of any other encoding pass through to the output unchanged.
fn open(path: Option<&PathBuf>) -> Result<impl BufRead + use<>> {
    let source: Box<dyn Read> = match path {
        Some(path) => {
            Box::new(File::open(path).map_err(|error| format!("{}: {error}", path.display()))?)
        }
        None => Box::new(io::stdin()),
    };
    let mut source = BufReader::new(source);
    let unmarked = match source.fill_buf()? {
        [0, 0, ..] | [_, _, 0, 0, ..] => {
            return Err("the file is UTF-32 or no text: save it as UTF-8".into());
        }
        [_, 0, ..] => Some(encoding_rs::UTF_16LE),
        [0, _, ..] => Some(encoding_rs::UTF_16BE),
        _ => None,
    };
    let mut decoder = DecodeReaderBytesBuilder::new();
    let mut decoded = decoder.encoding(unmarked).utf8_passthru(true).strip_bom(true).build(source);
    // The delimiter is chosen from what is buffered, so that must hold the whole header.
    let mut head = Vec::new();
    decoded.by_ref().take(1 << 16).read_to_end(&mut head)?;
    Ok(io::Cursor::new(head).chain(BufReader::new(decoded)))
}

/// The delimiter that a spreadsheet's `sep=` line names, or else the header's most frequent one.
fn delimiter(input: &mut impl BufRead) -> Result<u8> {
    let head = input.fill_buf()?;
    if let &[b's', b'e', b'p', b'=', delimiter, b'\r' | b'\n', ..] = head {
        input.consume(6);
        return Ok(delimiter);
    }
    let header =
        head.trim_ascii_start().split(|byte| b"\r\n".contains(byte)).next().unwrap_or(head);
    let unquoted = || header.split(|&byte| byte == b'"').step_by(2).flatten();
    let count = |delimiter: &u8| unquoted().filter(|&byte| byte == delimiter).count();
    Ok(DELIMITERS.into_iter().max_by_key(count).unwrap_or(b','))
}

fn is_blank(record: &ByteRecord) -> bool {
    record.as_slice().trim_ascii().is_empty()
}

/// The formula, and the position of the column for each of its variables.
fn bind(text: &str, header: &ByteRecord) -> Result<(Expr, Vec<usize>)> {
    let names = header.iter().map(|cell| Ok(expr_core::decode(cell)?.trim().to_owned()));
    let names = names.collect::<Result<Vec<String>>>()?;
    // Evaluating one name as a formula over the header compares names as formulas do.
    let position_of = |variable: &str| -> Result<Vec<usize>> {
        let probe = expr_core::Parser::new().parameters([variable]).parse(variable)?;
        Ok((0..names.len()).filter(|&i| probe.eval_named([(&names[i], 0.0)]).is_ok()).collect())
    };
    // A column named `e` or `pi` is meant, rather than the constant.
    let mut variables = Expr::parse(text)?.variables().to_vec();
    let words = expr_core::Parser::new().to_postfix(text)?;
    let shadowed = ["e", "pi", "PI", "π"].into_iter().filter(|&constant| {
        names.iter().any(|name| name == constant)
            && words.items().iter().any(|item| item.text() == constant)
    });
    variables.extend(shadowed.map(String::from));

    let positions = variables.iter().map(|variable| match position_of(variable)?[..] {
        [position] => Ok(position),
        [] => Err(format!("no column is named `{variable}`; the first row has {names:?}").into()),
        _ => Err(format!("more than one column is named `{variable}`").into()),
    });
    let positions = positions.collect::<Result<Vec<usize>>>()?;
    Ok((expr_core::Parser::new().parameters(&variables).parse(text)?, positions))
}

fn number(cell: &[u8], decimal_comma: bool) -> Result<f64> {
    let cell = expr_core::decode(cell)?;
    let (point, other) = if decimal_comma { (',', '.') } else { ('.', ',') };
    let plain = cell.trim().replace(point, ".").replace(['−', '–'], "-");
    match plain.parse::<f64>() {
        Ok(value) if value.is_finite() && !cell.contains(other) => Ok(value),
        _ if cell.contains(other) => {
            let option = if decimal_comma { "leave out" } else { "pass" };
            let fix =
                format!("if `{other}` marks decimals, {option} --decimal-comma; else remove it");
            Err(format!("{cell:?} is not a number: {fix}").into())
        }
        _ => Err(format!("{cell:?} is not a number").into()),
    }
}
