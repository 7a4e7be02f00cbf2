//! A rule as steps, whose names and types are still to be checked.

use super::flow::{Link, link};
use super::gap::{Gap, gaps};
use super::step::Step;
use super::write::{Extent, Written};
use crate::error::Place;
use alloc::{vec, vec::Vec};

pub(crate) struct Draft<'a> {
    pub(crate) steps: Vec<Step<'a>>,
    /// Where each step was written.
    pub(crate) places: Vec<Place>,
    pub(super) extents: Vec<Extent>,
    pub(super) links: Vec<Link>,
    pub(crate) result: Place,
    /// Of the built-ins that a fix may call, those whose names the program has taken.
    pub(super) replaced: Vec<&'static str>,
}

impl<'a> Draft<'a> {
    pub(super) fn new(
        written: Written<'a>,
        result: Place,
        is_taken: impl Fn(&str) -> bool,
    ) -> Self {
        let Written { steps, places, extents, .. } = written;
        let mut links = vec![Link::NONE; steps.len()];
        link(&steps, &mut links, &mut vec![0; steps.len()]);
        let replaced = ["contains", "exp", "int"].into_iter().filter(|it| is_taken(it)).collect();
        Self { steps, places, extents, links, result, replaced }
    }

    /// Whether a step is only a part of the work that its text stands for.
    pub(super) fn is_part(&self, at: usize) -> bool {
        !self.steps[at].effect().1
            || self.links[at].taker.is_some_and(|taker| self.extents[taker] == self.extents[at])
    }

    pub(crate) fn gaps(&self) -> Vec<Gap> {
        gaps(&self.steps, &self.links, &self.extents)
    }
}
