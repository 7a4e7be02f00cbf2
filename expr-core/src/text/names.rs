//! When two spellings are one name.

use crate::text::characters::{is_invisible, is_line_end, twin};
use alloc::{borrow::Cow, string::String, vec::Vec};
use unicode_normalization::char::{canonical_combining_class, compose, decompose_canonical};

/// The form in which names are compared: spellings that look the same get the same key.
#[inline(never)]
pub(crate) fn key(name: &str) -> Cow<'_, str> {
    if name.is_ascii() { Cow::Borrowed(name) } else { Cow::Owned(unicode_key(name)) }
}

/// Unicode's form NFC of the twins. The library's iterator for it would also link the tables of
/// NFKC, which are twice as large.
#[cold]
fn unicode_key(name: &str) -> String {
    // Plain Greek letters, and all that is a twin of ASCII, have no marks.
    let twins = name.chars().map(twin);
    if twins.clone().all(|c| matches!(c, '\0'..='~' | 'Α'..='Ω' | 'α'..='ω')) {
        return twins.collect();
    }
    let mut parts: Vec<char> = Vec::new();
    for c in name.chars().filter(|&c| !is_invisible(c)) {
        decompose_canonical(twin(c), |part| parts.push(part));
    }
    let mut composed: Vec<char> = Vec::new();
    let mut rest = &parts[..];
    while !rest.is_empty() {
        let marks = rest[1..].iter().take_while(|&&c| canonical_combining_class(c) != 0).count();
        let cluster;
        (cluster, rest) = rest.split_at(1 + marks);
        compose_cluster(cluster, &mut composed);
    }
    let mut key = String::new();
    composed.into_iter().for_each(|c| key.push(c));
    key
}

/// Appends a letter and its marks in the order of their classes, joining what can be joined.
fn compose_cluster(cluster: &[char], composed: &mut Vec<char>) {
    let classes = || cluster.iter().map(|&c| canonical_combining_class(c));
    let is_letter = |&at: &usize| canonical_combining_class(composed[at]) == 0;
    let mut letter = composed.len().checked_sub(1).filter(is_letter);
    let mut next_class = classes().min();
    while let Some(class) = next_class {
        let mut is_blocked = false;
        for (&c, _) in cluster.iter().zip(classes()).filter(|pair| pair.1 == class) {
            let open = letter.filter(|_| !is_blocked);
            match open.and_then(|at| Some((at, compose(composed[at], c)?))) {
                Some((at, joined)) => composed[at] = joined,
                None => {
                    letter = if class == 0 { Some(composed.len()) } else { letter };
                    is_blocked = true;
                    composed.push(c);
                }
            }
        }
        next_class = classes().filter(|&other| other > class).min();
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

/// For a few bytes, a plain loop beats the library's.
#[inline(always)]
pub(crate) fn is_ascii(name: &str) -> bool {
    name.bytes().all(|byte| byte.is_ascii())
}

#[cfg(test)]
mod tests {
    use super::*;
    use unicode_normalization::UnicodeNormalization;

    fn assert_is_nfc(name: &str) {
        let visible = name.chars().filter(|&c| !is_invisible(c));
        assert_eq!(key(name), visible.map(twin).nfc().collect::<String>(), "{name:?}");
    }

    #[test]
    fn a_key_is_what_the_library_normalises_to() {
        for c in '\u{80}'..='\u{2ffff}' {
            assert_is_nfc(c.encode_utf8(&mut [0; 4]));
        }
        // Letters, marks of several classes, Hangul's parts, and two letters that join.
        let parts: Vec<char> = "aoếα\u{301}\u{302}\u{323}\u{31b}\u{345}\u{344}\u{1100}\u{1161}\u{11a8}\u{9c7}\u{9be}\u{f73}".chars().collect();
        for number in 0..parts.len().pow(4) {
            let digit = |place: u32| parts[number / parts.len().pow(place) % parts.len()];
            assert_is_nfc(&(0..4).map(digit).collect::<String>());
        }
    }
}
