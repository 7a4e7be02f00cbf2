//! Finds out how a file is written: its delimiter, and the row that names the columns.

use crate::Result;
use csv::{ReaderBuilder, StringRecord};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// The rows that may stand above the header.
const MOST_TITLE_ROWS: usize = 20;
/// The rows that the layout is found from.
const SAMPLED_ROWS: usize = 4096;

pub struct Layout<'a> {
    /// The file, less any line that names its delimiter.
    pub table: &'a str,
    pub delimiter: u8,
    /// The rows above the header.
    pub titles: usize,
    /// The first rows below the header.
    pub sample: Vec<StringRecord>,
}

pub fn rows(table: &str, delimiter: u8) -> impl Iterator<Item = Result<StringRecord>> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).flexible(true).has_headers(false);
    let mut reader = builder.from_reader(table.as_bytes());
    std::iter::from_fn(move || {
        let (mut row, start) = (StringRecord::new(), reader.position().clone());
        match reader.read_record(&mut row) {
            Ok(false) => None,
            Ok(true)
                if is_closed(
                    &row,
                    &table[start.byte() as usize..reader.position().byte() as usize],
                ) =>
            {
                Some(Ok(row))
            }
            Ok(true) => {
                Some(Err(
                    format!("row {} has a quote that is never closed", start.record() + 1).into()
                ))
            }
            Err(error) => Some(Err(error.into())),
        }
    })
}

/// The reader lets an open quote take in the later rows, so a cell of several lines is looked for
/// in what was `written`, between its quotes.
fn is_closed(row: &StringRecord, written: &str) -> bool {
    let mut long_cells = row.iter().filter(|cell| cell.contains(['\n', '\r']));
    long_cells.all(|cell| written.contains(&format!("\"{}\"", cell.replace('"', "\"\""))))
}

impl<'a> Layout<'a> {
    /// The header is the first row that `fits` and is as wide as the next, or else the first row.
    pub fn find(file: &'a str, fits: impl Fn(&StringRecord) -> bool) -> Result<Self> {
        // A spreadsheet may name its delimiter.
        let (table, delimiters) = match *file.as_bytes() {
            [b's', b'e', b'p', b'=', delimiter, b'\r' | b'\n', ..] => (&file[6..], vec![delimiter]),
            _ => (file, DELIMITERS.to_vec()),
        };
        let readings = delimiters.into_iter().map(|delimiter| {
            let rows: Vec<StringRecord> =
                rows(table, delimiter).take(SAMPLED_ROWS).map_while(|row| row.ok()).collect();
            let is_header = |&at: &usize| {
                fits(&rows[at]) && rows.get(at + 1).is_none_or(|next| next.len() == rows[at].len())
            };
            let header = (0..rows.len().min(MOST_TITLE_ROWS + 1)).find(is_header);
            let titles = header.unwrap_or(0);
            let rank =
                (header.is_none(), usize::MAX - rows.get(titles).map_or(0, StringRecord::len));
            (
                rank,
                Self {
                    table,
                    delimiter,
                    titles,
                    sample: rows.into_iter().skip(titles + 1).collect(),
                },
            )
        });
        Ok(readings.min_by_key(|(rank, _)| *rank).ok_or("there is no delimiter to try")?.1)
    }
}
