//! Reads the bytes of a formula file as text.

use crate::error::{Error, ErrorKind};
use crate::text::characters::line_number;
use alloc::{format, string::String};

/// Reads a file's bytes as text, as `include_expr!` does: UTF-8, or UTF-16 by its byte-order mark.
/// The mark is dropped.
///
/// ```
/// assert_eq!(expr_core::decode(b"\xff\xfe1\0+\0x\0")?, "1+x");
/// assert!(expr_core::decode(b"2 \xd7 x").is_err());
/// # Ok::<(), expr_core::Error>(())
/// ```
///
/// # Errors
///
/// If the bytes are anything else. The error gives the line.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    let (text, encoding, is_broken) = encoding_rs::UTF_8.decode(bytes);
    // No text holds a zero, while UTF-32 and unmarked UTF-16 are full of them.
    let Some(fault) = text.find(|c| c == '\0' || is_broken && c == char::REPLACEMENT_CHARACTER)
    else {
        return Ok(text.into_owned());
    };
    let cause = format!("line {} is not {} text", line_number(&text[..fault]), encoding.name());
    Err(Error::new(ErrorKind::Encoding, cause).with_hint("save the file as UTF-8"))
}
