//! Reads the bytes of a formula file as text, however it was saved.

use crate::error::{Error, ErrorKind};
use crate::text::characters::{line_number, windows_1252};
use alloc::{format, string::String};

/// Reads a file's bytes as text, as `include_expr!` does.
///
/// It knows UTF-8, UTF-16 and UTF-32 by their byte-order mark, which it drops, and UTF-16 without
/// one by its zero bytes. Bytes that are not UTF-8 are read as Windows-1252.
///
/// ```
/// assert_eq!(expr_core::decode(b"2 \xd7 x\xb2")?, "2 × x²");
/// assert_eq!(expr_core::decode(b"1\0+\0x\0")?, "1+x");
/// # Ok::<(), expr_core::Error>(())
/// ```
///
/// # Errors
///
/// If the bytes are broken in their own encoding, or mix UTF-8 with another.
pub fn decode(bytes: &[u8]) -> Result<String, Error> {
    match bytes {
        [0xef, 0xbb, 0xbf, rest @ ..] => utf8(rest),
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        _ if bytes.contains(&0) => unmarked_utf16(bytes),
        _ if is_meant_as_utf8(bytes) => utf8(bytes),
        _ => Ok(bytes.iter().copied().map(windows_1252).collect()),
    }
}

/// One true UTF-8 sequence rules Windows-1252 out: read so, `x×y` would be `xÃ` minus `y`.
fn is_meant_as_utf8(bytes: &[u8]) -> bool {
    // These arise by chance, as from Windows-1252's `×` before a no-break space.
    let is_proof = |c: char| !matches!(c, '\0'..='\u{7f}' | '\u{5c0}'..='\u{7ff}');
    core::str::from_utf8(bytes).is_ok()
        || bytes.utf8_chunks().any(|chunk| chunk.valid().contains(is_proof))
}

fn utf8(bytes: &[u8]) -> Result<String, Error> {
    let characters = bytes.utf8_chunks().flat_map(|chunk| {
        chunk.valid().chars().map(Some).chain(chunk.invalid().iter().map(|_| None))
    });
    collect(characters, "UTF-8")
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<String, Error> {
    let characters = char::decode_utf16(units(bytes).map(unit)).map(Result::ok);
    collect(characters.chain((0..bytes.len() % 2).map(|_| None)), "UTF-16")
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> Result<String, Error> {
    let characters = units(bytes).map(|quad| char::from_u32(unit(quad)));
    collect(characters.chain((0..bytes.len() % 4).map(|_| None)), "UTF-32")
}

fn units<const N: usize>(bytes: &[u8]) -> impl Iterator<Item = [u8; N]> {
    bytes.chunks_exact(N).filter_map(|unit| unit.try_into().ok())
}

/// Takes the byte order that shows more ASCII.
fn unmarked_utf16(bytes: &[u8]) -> Result<String, Error> {
    let ascii_count = |unit: fn([u8; 2]) -> u16| {
        units(bytes).filter(|&pair| (1..0x80).contains(&unit(pair))).count()
    };
    // A stray zero in 8-bit text must not turn all of it into ideographs, which are valid names.
    let is_8_bit = |&[first, second]: &[u8; 2]| first.is_ascii_graphic() && second >= b' ';
    let (little, big) = (ascii_count(u16::from_le_bytes), ascii_count(u16::from_be_bytes));
    let looks_8_bit = units(bytes).filter(is_8_bit).count();
    if little.max(big) < 2 && looks_8_bit > 0 || units(bytes).any(|pair| pair == [0, 0]) {
        let cause = "the file holds zero bytes, but is not UTF-16 text";
        return Err(Error::new(ErrorKind::Encoding, cause).with_hint(SAVE_AS_UTF8));
    }
    utf16(bytes, if little >= big { u16::from_le_bytes } else { u16::from_be_bytes })
}

const SAVE_AS_UTF8: &str = "save the file as UTF-8";

fn collect(
    characters: impl Iterator<Item = Option<char>>,
    encoding: &str,
) -> Result<String, Error> {
    let mut text = String::new();
    for character in characters {
        let Some(character) = character else {
            let line = line_number(&text);
            let cause = format!("the file is {encoding}, but line {line} has bytes that are not");
            return Err(Error::new(ErrorKind::Encoding, cause).with_hint(SAVE_AS_UTF8));
        };
        text.push(character);
    }
    Ok(text)
}
