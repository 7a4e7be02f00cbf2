//! Finds out how a file is written: its encoding, its delimiter, and the row that names the columns.

use crate::Result;
use csv::{ByteRecord, Reader, ReaderBuilder};
use encoding_rs_io::DecodeReaderBytesBuilder;
use std::io::{self, BufRead, BufReader, Read};
use std::{fs::File, path::PathBuf};

const DELIMITERS: [u8; 4] = *b",;\t|";
/// The rows that may stand above the header.
const MOST_TITLE_ROWS: usize = 20;

/// Turns UTF-16 into UTF-8. The bytes of any other encoding pass through to the output unchanged.
pub fn open(path: Option<&PathBuf>) -> Result<impl BufRead + use<>> {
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
    // The layout is found from what is buffered.
    let mut head = Vec::new();
    decoded.by_ref().take(1 << 16).read_to_end(&mut head)?;
    Ok(io::Cursor::new(head).chain(BufReader::new(decoded)))
}

pub struct Layout {
    pub delimiter: u8,
    /// The rows above the header.
    pub titles: usize,
    /// The first rows below the header.
    pub sample: Vec<ByteRecord>,
}

pub fn reader<R: Read>(input: R, delimiter: u8) -> Reader<R> {
    ReaderBuilder::new().delimiter(delimiter).flexible(true).has_headers(false).from_reader(input)
}

impl Layout {
    /// The header is the first row that `fits` and is as wide as the next, or else the first row.
    pub fn find(input: &mut impl BufRead, fits: impl Fn(&ByteRecord) -> bool) -> Result<Self> {
        let mut delimiters = DELIMITERS.to_vec();
        // A spreadsheet may name its delimiter.
        if let &[b's', b'e', b'p', b'=', delimiter, b'\r' | b'\n', ..] = input.fill_buf()? {
            input.consume(6);
            delimiters = vec![delimiter];
        }
        let head = input.fill_buf()?;
        let readings = delimiters.into_iter().map(|delimiter| {
            let rows = reader(head, delimiter).into_byte_records().map_while(|row| row.ok());
            let rows: Vec<ByteRecord> = rows.collect();
            let is_header = |&at: &usize| {
                fits(&rows[at]) && rows.get(at + 1).is_none_or(|next| next.len() == rows[at].len())
            };
            let header = (0..rows.len().min(MOST_TITLE_ROWS + 1)).find(is_header);
            let titles = header.unwrap_or(0);
            let rank = (header.is_none(), usize::MAX - rows.get(titles).map_or(0, ByteRecord::len));
            (rank, Self { delimiter, titles, sample: rows.into_iter().skip(titles + 1).collect() })
        });
        Ok(readings.min_by_key(|(rank, _)| *rank).ok_or("there is no delimiter to try")?.1)
    }
}
