//! Text that a constant can build, so that rustc and the loader refuse a rule in the same words.

use crate::error::{LONGEST_MISTYPED, slips};

const CAPACITY: usize = 1536;
/// The characters of a user's text that a message shows.
const SHOWN: usize = 40;

#[derive(Clone, Copy)]
pub struct Message {
    bytes: [u8; CAPACITY],
    length: usize,
}

impl Message {
    pub(super) const EMPTY: Self = Self { bytes: [0; CAPACITY], length: 0 };

    pub const fn as_str(&self) -> &str {
        match core::str::from_utf8(self.bytes.split_at(self.length).0) {
            Ok(text) => text,
            Err(_) => "",
        }
    }

    /// Leaves out a text that does not fit.
    pub(super) const fn add(&mut self, text: &str) -> &mut Self {
        let mut at = 0;
        while at < text.len() && self.length + text.len() <= CAPACITY {
            self.bytes[self.length + at] = text.as_bytes()[at];
            at += 1;
        }
        self.length += at;
        self
    }

    pub(super) const fn number(&mut self, number: usize) -> &mut Self {
        if number >= 10 {
            self.number(number / 10);
        }
        self.character((b'0' + (number % 10) as u8) as char)
    }

    /// A user's text, short and unable to move a terminal's cursor.
    pub(super) const fn quoted(&mut self, text: &str) -> &mut Self {
        let (letters, mut at) = (Letters::of(text), 0);
        self.add("`");
        while at < letters.count && at < SHOWN {
            self.character(match letters.all[at] {
                '\0'..='\x1f' | '\x7f'..='\u{9f}' | '\u{61c}' => '\u{fffd}',
                '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => '\u{fffd}',
                plain => plain,
            });
            at += 1;
        }
        self.add(if letters.count > SHOWN { "…`" } else { "`" })
    }

    const fn character(&mut self, character: char) -> &mut Self {
        self.add(character.encode_utf8(&mut [0; 4]))
    }
}

/// The first characters of a text.
struct Letters {
    all: [char; LONGEST_MISTYPED + 1],
    count: usize,
}

impl Letters {
    /// A constant cannot call `str::chars`.
    const fn of(text: &str) -> Self {
        let (mut letters, mut rest) =
            (Self { all: ['\0'; LONGEST_MISTYPED + 1], count: 0 }, text.as_bytes());
        while !rest.is_empty() && letters.count < letters.all.len() {
            let (ones, mut taken) = (rest[0].leading_ones() as usize, 1);
            let mut code = (rest[0] & (0x7f >> ones)) as u32;
            while taken < ones {
                code = code << 6 | (rest[taken] & 0x3f) as u32;
                taken += 1;
            }
            if let Some(letter) = char::from_u32(code) {
                letters.all[letters.count] = letter;
            }
            (letters.count, rest) = (letters.count + 1, rest.split_at(taken).1);
        }
        letters
    }

    const fn lowercase(&mut self) -> &[char] {
        let mut at = 0;
        while at < self.count {
            self.all[at].make_ascii_lowercase();
            at += 1;
        }
        self.all.split_at(self.count).0
    }
}

/// The name that a mistyped one was likely meant to be.
pub(super) const fn nearest(typed: &str, names: &[&'static str]) -> Option<&'static str> {
    let (mut typed, mut best, mut fewest, mut at) = (Letters::of(typed), None, usize::MAX, 0);
    while at < names.len() {
        match slips(typed.lowercase(), Letters::of(names[at]).lowercase()) {
            Some(count) if count < fewest => (best, fewest) = (Some(names[at]), count),
            _ => {}
        }
        at += 1;
    }
    best
}

pub(super) const fn is_same(a: &str, b: &str) -> bool {
    let (a, b, mut at) = (a.as_bytes(), b.as_bytes(), 0);
    while a.len() == b.len() && at < a.len() && a[at] == b[at] {
        at += 1;
    }
    a.len() == b.len() && at == a.len()
}

/// What stands before the first dot, and after it. A constant cannot call `str::split_once`.
pub(super) const fn split_at_dot(text: &str) -> Option<(&str, &str)> {
    let (bytes, mut at) = (text.as_bytes(), 0);
    while at < bytes.len() && bytes[at] != b'.' {
        at += 1;
    }
    let (before, [_, after @ ..]) = bytes.split_at(at) else { return None };
    match (core::str::from_utf8(before), core::str::from_utf8(after)) {
        (Ok(before), Ok(after)) => Some((before, after)),
        _ => None,
    }
}
