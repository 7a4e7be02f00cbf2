//! When two spellings are one name.

use crate::text::characters::{is_invisible, is_line_end, twin};
use alloc::{borrow::Cow, string::String, vec::Vec};
use unicode_normalization::char::{canonical_combining_class, decompose_canonical};

/// The form in which names are compared: spellings that look the same get the same key.
#[inline(never)]
pub(crate) fn key(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { Cow::Borrowed(name) } else { Cow::Owned(unicode_key(name)) }
}

/// Unicode's form NFD of the twins. The library's iterator for it would also link the tables of
/// NFKD, which are twice as large.
#[cold]
fn unicode_key(name: &str) -> String {
    let mut key = String::with_capacity(name.len());
    let mut marks = Vec::new();
    for c in name.chars().filter(|&c| !is_invisible(c)).map(twin) {
        let add: &mut dyn FnMut(char) = &mut |part| match class(part) {
            0 => {
                append_in_order(&mut marks, &mut key);
                key.push(part);
            }
            class => marks.push((class, part)),
        };
        if is_plain(c) { add(c) } else { decompose_canonical(c, add) }
    }
    append_in_order(&mut marks, &mut key);
    key
}

/// Spares the commonest letters the library's tables.
fn is_plain(c: char) -> bool {
    matches!(c, '\0'..='~' | 'Α'..='Ω' | 'α'..='ω')
}

#[inline(never)]
fn class(c: char) -> u8 {
    if is_plain(c) { 0 } else { canonical_combining_class(c) }
}

/// Moves a letter's marks to the key, by class. There are few classes, and a sort is much code.
#[inline(never)]
fn append_in_order(marks: &mut Vec<(u8, char)>, key: &mut String) {
    while let Some(&(first, _)) = marks.iter().min() {
        marks.retain(|&(class, mark)| {
            if class == first {
                key.push(mark);
            }
            class != first
        });
    }
}

/// A name without the backticks that it may be written in.
#[inline]
pub(crate) fn bare(written: &str) -> &str {
    match written.as_bytes() {
        [b'`', .., b'`'] => &written[1..written.len() - 1],
        _ => written,
    }
}

/// Whether a name can stand between backticks.
pub(crate) fn can_be_quoted(name: &str) -> bool {
    let is_barred = |c: char| c == '`' || c.is_control() || is_line_end(c);
    name.contains(|c| !is_invisible(c)) && !name.contains(is_barred)
}

/// A token as it is shown back to the user: as spelled, less what cannot be seen.
pub(crate) fn spelling(token: &str) -> String {
    let mut visible = String::from(token);
    visible.retain(|c| !is_invisible(c));
    visible
}

/// The name with its ASCII letters in upper case for so many characters, and then in lower case.
#[inline(never)]
pub(crate) fn with_capitals(name: &str, capitals: usize) -> String {
    let mut cased = String::with_capacity(name.len());
    for (count, c) in name.chars().enumerate() {
        cased.push(if count < capitals { c.to_ascii_uppercase() } else { c.to_ascii_lowercase() });
    }
    cased
}

/// Whether a word is in a list with spaces between, which is a third the size of an array.
#[inline(never)]
pub(crate) fn is_among(word: &str, list: &str) -> bool {
    list.split_ascii_whitespace().any(|listed| listed == word)
}

/// For a few bytes, a plain loop beats the library's.
#[inline(always)]
pub(crate) fn is_ascii(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii())
}

#[cfg(test)]
mod tests {
    use super::*;
    use unicode_normalization::UnicodeNormalization;

    fn assert_is_nfd(name: &str) {
        let visible = name.chars().filter(|&c| !is_invisible(c));
        assert_eq!(key(name), visible.map(twin).nfd().collect::<String>(), "{name:?}");
    }

    #[test]
    fn a_key_is_what_the_library_normalises_to() {
        for c in '\u{80}'..='\u{2ffff}' {
            assert_is_nfd(c.encode_utf8(&mut [0; 4]));
        }
        // Letters, marks of several classes, Hangul's parts, and two letters that join.
        let parts: Vec<char> = "aoếα\u{301}\u{302}\u{323}\u{31b}\u{345}\u{344}\u{1100}\u{1161}\u{11a8}\u{9c7}\u{9be}\u{f73}".chars().collect();
        for number in 0..parts.len().pow(4) {
            let digit = |place: u32| parts[number / parts.len().pow(place) % parts.len()];
            assert_is_nfd(&(0..4).map(digit).collect::<String>());
        }
    }
}
