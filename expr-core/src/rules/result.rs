//! Turns a value into the Rust type that a rule or a function's parameter names.

use super::absence::Absence;
use super::context::Context;
use super::mistake::Mistake;
use super::shape::{Base, Shape};
use super::value::Value;
use crate::error::{Error, ErrorKind};
use alloc::string::String;
use core::fmt::Display;

/// What a [`Rule`](crate::Rule) can give: `bool`, `f64`, `i64`, `u64`, `String`, an `Option` of
/// one of these, or `serde_json::Value`.
#[diagnostic::on_unimplemented(
    message = "a rule cannot give `{Self}`",
    note = "it gives `bool`, `f64`, `i64`, `u64`, `String`, an `Option` of one, or `serde_json::Value`"
)]
pub trait RuleResult: Outcome {}

impl RuleResult for bool {}
impl RuleResult for f64 {}
impl RuleResult for i64 {}
impl RuleResult for u64 {}
impl RuleResult for String {}
impl<T: RuleResult> RuleResult for Option<T> {}
#[cfg(feature = "json")]
impl RuleResult for serde_json::Value {}

pub trait Outcome: Sized {
    const WANTED: Shape;
    /// Whether it has a value for null and unknown.
    const TAKES_ABSENCE: bool = false;

    fn from_value<'a>(value: Value<'a>, context: &mut Context<'a>) -> Result<Self, Error>;

    /// The same for a rule's result, with the error for an absence that it has no value for.
    #[inline(always)]
    fn from_result<'a>(
        value: Value<'a>,
        context: &mut Context<'a>,
        missing: impl FnOnce(Absence) -> Error,
    ) -> Result<Self, Error> {
        match value {
            Value::Absent(absence) if !Self::TAKES_ABSENCE => Err(missing(absence)),
            _ => Self::from_value(value, context),
        }
    }
}

/// Whether a value of one type may stand where another is wanted.
pub(super) const fn fits(got: Shape, wanted: Shape) -> bool {
    match wanted.base {
        Base::Bool => got.may_be_bool(),
        Base::Integer => got.may_be_number() && !matches!(got.base, Base::Float),
        Base::Float => got.may_be_number(),
        Base::Text => got.may_be_name(),
        _ => true,
    }
}

#[cold]
fn wrong_result(wanted: Shape, got: Shape) -> Error {
    Mistake::Result(wanted, got).into_error()
}

#[cold]
pub(super) fn does_not_fit(number: &dyn Display, room: &str) -> Error {
    Error::new(ErrorKind::Arithmetic, format_args!("{number} does not fit in {room}"))
}

impl Outcome for bool {
    const WANTED: Shape = Shape::BOOL;

    #[inline(always)]
    fn from_value<'a>(value: Value<'a>, _: &mut Context<'a>) -> Result<Self, Error> {
        match value {
            Value::Bool(value) => Ok(value),
            _ => Err(wrong_result(Self::WANTED, value.shape())),
        }
    }
}

impl Outcome for String {
    const WANTED: Shape = Shape::TEXT;

    #[inline]
    fn from_value<'a>(value: Value<'a>, _: &mut Context<'a>) -> Result<Self, Error> {
        let Value::Text(text) = value else {
            return Err(wrong_result(Self::WANTED, value.shape()));
        };
        Ok(text.into())
    }
}

impl<T: Outcome> Outcome for Option<T> {
    const WANTED: Shape = T::WANTED;
    const TAKES_ABSENCE: bool = true;

    #[inline(always)]
    fn from_value<'a>(value: Value<'a>, context: &mut Context<'a>) -> Result<Self, Error> {
        if value.absence().is_some() { Ok(None) } else { T::from_value(value, context).map(Some) }
    }
}

macro_rules! floats {
    ($($float:ty),*) => {$(
        impl Outcome for $float {
            const WANTED: Shape = Shape::FLOAT;

            #[inline(always)]
            fn from_value<'a>(value: Value<'a>, _: &mut Context<'a>) -> Result<Self, Error> {
                value.float().map(|it| it as Self).ok_or_else(|| wrong_result(Self::WANTED, value.shape()))
            }
        }
    )*};
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl Outcome for $integer {
            const WANTED: Shape = Shape::INTEGER;

            #[inline(always)]
            fn from_value<'a>(value: Value<'a>, _: &mut Context<'a>) -> Result<Self, Error> {
                let wide = value.integer().ok_or_else(|| wrong_result(Self::WANTED, value.shape()))?;
                let room = concat!("`", stringify!($integer), "`");
                Self::try_from(wide).map_err(|_| does_not_fit(&{ wide }, room))
            }
        }
    )*};
}

floats!(f32, f64);
integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
