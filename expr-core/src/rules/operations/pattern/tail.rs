//! Where the search for a pattern that ends in `$` can start.

use alloc::boxed::Box;
use regex_syntax::hir::{Class, Hir, HirKind, Look};

/// Every match lies in a text's last run of the bytes that the pattern takes.
pub(super) struct Tail {
    takes: Box<[bool; 256]>,
    longest: usize,
}

impl Tail {
    /// A pattern that starts with `^` has none, since it gives up early as it is.
    pub(super) fn of(hir: &Hir) -> Option<Self> {
        let facts = hir.properties();
        let is_at_the_end = facts.look_set_suffix().contains(Look::End)
            && !facts.look_set_prefix().contains(Look::Start);
        is_at_the_end.then(|| {
            let longest = facts.maximum_len().unwrap_or(usize::MAX);
            let mut tail = Self { takes: Box::new([false; 256]), longest };
            tail.take(hir);
            tail
        })
    }

    fn take(&mut self, hir: &Hir) {
        match hir.kind() {
            HirKind::Literal(text) => text.0.iter().for_each(|&byte| self.take_bytes(byte, byte)),
            HirKind::Class(Class::Bytes(class)) => {
                class.iter().for_each(|range| self.take_bytes(range.start(), range.end()));
            }
            HirKind::Class(Class::Unicode(class)) => {
                for range in class.iter().take_while(|range| range.start().is_ascii()) {
                    self.take_bytes(range.start() as u8, range.end().min('\x7f') as u8);
                }
                if !class.is_ascii() {
                    self.take_bytes(0x80, 0xff);
                }
            }
            other => other.subs().iter().for_each(|part| self.take(part)),
        }
    }

    fn take_bytes(&mut self, first: u8, last: u8) {
        self.takes[usize::from(first)..=usize::from(last)].fill(true);
    }

    pub(super) fn start_in(&self, text: &str) -> usize {
        let end = text.bytes().rev().take(self.longest);
        text.len() - end.take_while(|&byte| self.takes[usize::from(byte)]).count()
    }
}
