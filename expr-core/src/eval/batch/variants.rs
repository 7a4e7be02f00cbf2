//! Keeps a program for each choice of which columns have a single value.

use super::program::Program;
use alloc::{boxed::Box, vec::Vec};
use std::sync::OnceLock;

/// A caller with more choices than this compiles the others on each call.
const MOST_KEPT: usize = 8;

/// A list that grows without a lock on the way to what is already there.
pub(crate) struct Variants<T>(OnceLock<Box<Variant<T>>>);

struct Variant<T> {
    is_single: Vec<bool>,
    program: Program<T>,
    next: Variants<T>,
}

impl<T> Variants<T> {
    pub(crate) fn new() -> Self {
        Self(OnceLock::new())
    }

    #[inline]
    pub(crate) fn with(
        &self,
        is_single: impl Iterator<Item = bool> + Clone,
        compile: impl Fn(&[bool]) -> Program<T>,
        run: impl FnOnce(&Program<T>),
    ) {
        let make = || {
            let is_single: Vec<bool> = is_single.clone().collect();
            Box::new(Variant { program: compile(&is_single), is_single, next: Self::new() })
        };
        let mut list = self;
        for _ in 0..MOST_KEPT {
            let variant = list.0.get_or_init(make);
            if variant.is_single.iter().copied().eq(is_single.clone()) {
                return run(&variant.program);
            }
            list = &variant.next;
        }
        run(&make().program);
    }
}
