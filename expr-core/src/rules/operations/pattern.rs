//! `matches`. A search takes at worst the text's length times the pattern's size, and pays for that.

use super::Computed;
use super::text::text_or_null;
use crate::error::{Error, ErrorKind, elided};
use crate::rules::{context::Context, value::Value};
use alloc::{format, string::ToString};
use regex::{Regex, RegexBuilder};
use std::sync::OnceLock;

const LONGEST: usize = 4096;
/// The regex crate tells only whether a pattern fits a size, so these are tried in turn.
const SIZES: [usize; 4] = [1 << 12, 1 << 15, 1 << 18, 1 << 21];
const SEARCH_MEMORY: usize = 1 << 18;
/// What compiling costs for each byte of the pattern. Folding the case of a class is that slow.
const STEPS_A_BYTE: usize = 256;

#[derive(Debug)]
pub(crate) struct Pattern {
    regex: Regex,
    size: usize,
}

impl Pattern {
    pub(crate) fn new(text: &str, context: &mut Context<'_>) -> Result<Self, Error> {
        for size in SIZES.into_iter().filter(|_| text.len() <= LONGEST) {
            context.spend(text.len() * STEPS_A_BYTE + size / 32)?;
            match RegexBuilder::new(text).size_limit(size).dfa_size_limit(SEARCH_MEMORY).build() {
                Ok(regex) => return Ok(Self { regex, size }),
                Err(regex::Error::CompiledTooBig(_)) => {}
                Err(error) => {
                    // The lines before the last draw the pattern, which our caret shows already.
                    let report = error.to_string();
                    let reason = report.lines().last().unwrap_or("").trim_start_matches("error: ");
                    let cause = format!("the pattern is malformed: {}", elided(reason));
                    return Err(Error::new(ErrorKind::InvalidPattern, cause));
                }
            }
        }
        let cause =
            format!("the pattern is past the limit of {LONGEST} bytes, or of 2 MiB once compiled");
        Err(Error::new(ErrorKind::LimitExceeded, cause))
    }

    pub(crate) fn search<'a>(&self, text: &Value<'a>, context: &mut Context<'a>) -> Computed<'a> {
        let Some(text) = text_or_null(text)? else { return Ok(Value::Null) };
        context.scan(text.len().saturating_mul(self.size >> 8))?;
        Ok(Value::Bool(self.regex.is_match(text)))
    }
}

pub(super) fn matches<'a>(
    text: Value<'a>,
    pattern: Value<'a>,
    context: &mut Context<'a>,
) -> Computed<'a> {
    match (text_or_null(&text)?, text_or_null(&pattern)?) {
        (Some(_), Some(pattern)) => Pattern::new(pattern, context)?.search(&text, context),
        _ => Ok(Value::Null),
    }
}

/// A constant pattern of `rule!`, which is compiled on first use.
pub struct LazyPattern(&'static str, OnceLock<Result<Pattern, Error>>);

impl LazyPattern {
    pub const fn new(text: &'static str) -> Self {
        Self(text, OnceLock::new())
    }

    pub fn search<'a>(&self, text: &Value<'a>, context: &mut Context<'a>) -> Computed<'a> {
        let compile = || Pattern::new(self.0, &mut Context::new(context.arena, usize::MAX));
        self.1.get_or_init(compile).as_ref().map_err(Error::clone)?.search(text, context)
    }
}
