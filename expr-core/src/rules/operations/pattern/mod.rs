//! `matches`, on the engines of the regex crate.
//!
//! That crate's own `Regex` also searches backwards, and tells neither what a pattern will cost to
//! build nor to run. Here a pattern is priced first, and then built to search forwards only.

mod price;
mod stack;

use super::text::text_of;
use super::{Computed, present};
use crate::error::{Error, ErrorKind, elided};
use crate::rules::{absence::both, context::Context, value::Value};
use alloc::{boxed::Box, format, string::ToString};
use core::fmt::Display;
use price::{Size, Survey};
use regex_automata::hybrid::dfa::{self, DFA};
use regex_automata::nfa::thompson::pikevm::{self, PikeVM};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::{pool::Pool, prefilter::Prefilter};
use regex_automata::{Input, MatchKind};
use regex_syntax::ast::parse::Parser;
use regex_syntax::hir::literal::Extractor;
use regex_syntax::hir::{Hir, Look, translate::Translator};
use stack::with_room;
use std::sync::OnceLock;

const LONGEST: usize = 4096;
/// The most steps that one pattern may take to build.
const DEAREST: usize = 1 << 20;
/// The bytes that a pattern may keep between searches, for each step that it cost, and at most.
const MEMORY_A_STEP: usize = 16;
const MOST_MEMORY: usize = 1 << 21;

/// A pattern that is paid for, and still to be built.
pub(crate) struct Priced {
    hir: Hir,
    depth: usize,
    size: Size,
}

impl Priced {
    pub(crate) fn new(text: &str, context: &mut Context<'_>) -> Result<Self, Error> {
        if text.len() > LONGEST {
            return Err(too_large(&format_args!("{LONGEST} bytes")));
        }
        let too_dear = || too_large(&format_args!("{DEAREST} steps to compile"));
        let ast = Parser::new().parse(text).map_err(|error| malformed(error.kind()))?;
        let Survey { steps, depth } = Survey::of(text, &ast);
        (steps <= DEAREST).then_some(()).ok_or_else(too_dear)?;
        context.spend(steps)?;
        let (size, hir) = with_room(depth, || {
            let hir = Translator::new().translate(text, &ast);
            hir.map(|hir| (Size::of(&hir), hir)).map_err(|error| malformed(error.kind()))
        })?;
        (size.steps <= DEAREST).then_some(()).ok_or_else(too_dear)?;
        context.spend(size.steps).map(|()| Self { hir, depth, size })
    }

    pub(crate) fn build(&self) -> Result<Pattern, Error> {
        with_room(self.depth, || {
            let mut compiler = thompson::Compiler::new();
            compiler.configure(thompson::Config::new().which_captures(WhichCaptures::Implicit));
            let nfa = compiler.build_from_hir(&self.hir).map_err(|error| malformed(&error))?;
            // It gives up where it would be slower than the other, as the regex crate has it do.
            let config = DFA::config()
                .prefilter(start_finder(&self.hir))
                .unicode_word_boundary(true)
                .cache_capacity(MOST_MEMORY.min(self.size.steps * MEMORY_A_STEP))
                .skip_cache_capacity_check(true)
                .minimum_cache_clear_count(Some(3))
                .minimum_bytes_per_state(Some(10));
            let quick = DFA::builder().configure(config).build_from_nfa(nfa.clone());
            Ok(Pattern {
                quick: quick.map_err(|error| malformed(&error))?,
                sure: PikeVM::new_from_nfa(nfa).map_err(|error| malformed(&error))?,
                caches: Pool::new(Caches::default),
                width: self.size.width,
            })
        })
    }
}

/// What finds where a match may start. Short texts make a finder that is quick to build.
fn start_finder(hir: &Hir) -> Option<Prefilter> {
    if hir.properties().look_set_prefix().contains(Look::Start) {
        return None;
    }
    let mut starts = Extractor::new().limit_literal_len(4).extract(hir);
    starts.optimize_for_prefix_by_preference();
    Prefilter::new(MatchKind::LeftmostFirst, starts.literals()?).filter(Prefilter::is_fast)
}

#[cold]
fn too_large(limit: &dyn Display) -> Error {
    Error::new(ErrorKind::LimitExceeded, format_args!("the pattern is past the limit of {limit}"))
}

#[cold]
fn malformed(reason: &dyn Display) -> Error {
    let cause = format!("the pattern is malformed: {}", elided(&reason.to_string()));
    Error::new(ErrorKind::InvalidPattern, cause)
}

pub(crate) struct Pattern {
    quick: DFA,
    /// For the searches that the other gives up.
    sure: PikeVM,
    caches: Pool<Caches, fn() -> Caches>,
    width: usize,
}

#[derive(Default)]
struct Caches {
    quick: Option<Box<dfa::Cache>>,
    sure: Option<Box<pikevm::Cache>>,
}

impl Pattern {
    /// It pays for the worst case, so that what a cache holds never decides the result.
    pub(crate) fn search<'a>(&self, text: &Value<'a>, context: &mut Context<'a>) -> Computed<'a> {
        let text = present!(text_of(text)?);
        context.spend(price::of_search(self.width, text.len()))?;
        let input = Input::new(text).earliest(true);
        let mut caches = self.caches.get();
        let cache = caches.quick.get_or_insert_with(|| self.quick.create_cache().into());
        Ok(Value::Bool(match self.quick.try_search_fwd(cache, &input) {
            Ok(found) => found.is_some(),
            Err(_) => {
                let cache = caches.sure.get_or_insert_with(|| self.sure.create_cache().into());
                self.sure.is_match(cache, input)
            }
        }))
    }
}

pub(super) fn matches<'a>(
    text: Value<'a>,
    pattern: Value<'a>,
    context: &mut Context<'a>,
) -> Computed<'a> {
    let (_, pattern) = present!(both(text_of(&text)?, text_of(&pattern)?));
    Priced::new(pattern, context)?.build()?.search(&text, context)
}

/// A constant pattern of `rule!`, which is compiled on first use.
pub struct LazyPattern(&'static str, OnceLock<Result<Pattern, Error>>);

impl LazyPattern {
    pub const fn new(text: &'static str) -> Self {
        Self(text, OnceLock::new())
    }

    pub fn search<'a>(&self, text: &Value<'a>, context: &mut Context<'a>) -> Computed<'a> {
        let build = || Priced::new(self.0, &mut Context::new(context.arena, usize::MAX))?.build();
        self.1.get_or_init(build).as_ref().map_err(Error::clone)?.search(text, context)
    }
}
