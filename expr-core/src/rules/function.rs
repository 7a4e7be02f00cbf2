//! The user's own functions in rules.

use super::absence::Present;
use super::context::Context;
use super::field::{Field, shape_of};
use super::mistake::Mistake;
use super::operations::{numbers::are_present, present};
use super::result::{Outcome, fits};
use super::shape::{Base, Shape};
use super::value::Value;
use crate::error::{Error, ErrorKind, elided, quoted};
use crate::eval::function::UserFunction;
use crate::text::Shared;
use alloc::{boxed::Box, string::String, string::ToString};
use core::fmt;

/// A function of 0 to 6 arguments, as [`Parser::rule_function`] and `rule!` take it.
///
/// A parameter is `&str`, `String`, `bool`, a primitive number, `serde_json::Value`, or an `Option`
/// of one. The result is an owned value of any type that a field may have, or a `Result` of one
/// whose error is `Into<Box<dyn Error + Send + Sync>>`.
///
/// [`Parser::rule_function`]: crate::Parser::rule_function
#[diagnostic::on_unimplemented(
    message = "a rule cannot call `{Self}`",
    note = "it takes up to 6 of `&str`, `bool`, numbers and `Option`s of these, and gives an owned value or a `Result`",
    note = "give each closure parameter its type, as in `|ip: &str| ip.len()`"
)]
pub trait RuleFunction<Arguments>: Callable<Arguments> {}

impl<Arguments, F: Callable<Arguments>> RuleFunction<Arguments> for F {}

#[derive(Clone, Copy, Debug)]
pub struct Signature {
    /// `None` for floats, whose number has been checked.
    pub(super) parameters: Option<&'static [Shape]>,
    pub(super) result: Shape,
}

pub const fn signature_of<Arguments, F: RuleFunction<Arguments>>(_: &F) -> Signature {
    F::SIGNATURE
}

/// The mistake, if an argument does not suit its parameter.
pub(super) const fn check_argument(got: Shape, wanted: Shape) -> Result<(), Mistake<'static>> {
    Err(match wanted.base {
        _ if fits(got, wanted) => return Ok(()),
        Base::Bool => Mistake::Expected("a bool", got),
        Base::Integer if got.may_be_number() => Mistake::Expected("an integer", got),
        Base::Integer | Base::Float => Mistake::NoNumber(got),
        _ => Mistake::Expected(super::mistake::TEXT, got),
    })
}

pub trait Callable<Arguments>: Send + Sync + 'static {
    const SIGNATURE: Signature;

    fn call<'a>(
        &self,
        name: &str,
        arguments: &[Value<'a>],
        context: &mut Context<'a>,
    ) -> Result<Value<'a>, Error>;
}

pub trait Parameter {
    type At<'a>;
    const SHAPE: Shape;

    /// Where an argument is absent, the function is not called and gives unknown.
    #[inline]
    fn is_present(value: &Value<'_>, context: &mut Context<'_>) -> Result<Present<()>, Error> {
        let absence = match *value {
            Value::Values(elements) => context.unknown_among(elements, 1)?,
            _ => value.absence(),
        };
        Ok(absence.map_or(Ok(()), Err))
    }

    fn read<'a>(value: Value<'a>, context: &mut Context<'a>) -> Result<Self::At<'a>, Error>;
}

impl Parameter for &str {
    type At<'a> = &'a str;
    const SHAPE: Shape = Shape::TEXT;

    #[inline]
    fn read<'a>(value: Value<'a>, context: &mut Context<'a>) -> Result<&'a str, Error> {
        let text = if let Value::Text(text) = value { text } else { "" };
        context.scan(text.len()).map(|()| text)
    }
}

impl<T: Parameter> Parameter for Option<T> {
    type At<'a> = Option<T::At<'a>>;
    const SHAPE: Shape = T::SHAPE;

    #[inline]
    fn is_present(_: &Value<'_>, _: &mut Context<'_>) -> Result<Present<()>, Error> {
        Ok(Ok(()))
    }

    #[inline]
    fn read<'a>(value: Value<'a>, context: &mut Context<'a>) -> Result<Self::At<'a>, Error> {
        if value.absence().is_some() { Ok(None) } else { T::read(value, context).map(Some) }
    }
}

macro_rules! owned_parameters {
    ($($type:ty),*) => {$(
        impl Parameter for $type {
            type At<'a> = Self;
            const SHAPE: Shape = <Self as Outcome>::WANTED;

            #[inline]
            fn read<'a>(value: Value<'a>, context: &mut Context<'a>) -> Result<Self, Error> {
                if let Value::Text(text) = value {
                    context.scan(text.len())?;
                }
                Self::from_value(value, context)
            }
        }
    )*};
}

owned_parameters!(bool, f32, f64, String);
owned_parameters!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
#[cfg(feature = "json")]
owned_parameters!(serde_json::Value);

type Foreign = Box<dyn core::error::Error + Send + Sync>;

pub trait Returned {
    type Value: Field;

    fn into_result(self) -> Result<Self::Value, Foreign>;
}

impl<T: Field> Returned for T {
    type Value = T;

    fn into_result(self) -> Result<T, Foreign> {
        Ok(self)
    }
}

impl<T: Field, E: Into<Foreign>> Returned for Result<T, E> {
    type Value = T;

    fn into_result(self) -> Result<T, Foreign> {
        self.map_err(Into::into)
    }
}

#[cold]
fn failed(name: &str, source: Foreign) -> Error {
    let cause = alloc::format!("{} failed: {}", quoted(name), elided(&source.to_string()));
    Error::new(ErrorKind::FunctionFailed, cause).with_source(source)
}

macro_rules! callable {
    ($($index:literal $parameter:ident),*) => {
        // The first bound tells rustc the parameters' types, and the second frees their lifetimes.
        impl<F, R: Returned, $($parameter: Parameter),*> Callable<(R, $($parameter,)*)> for F
        where
            F: Fn($($parameter),*) -> R + for<'a> Fn($($parameter::At<'a>),*) -> R,
            F: Send + Sync + 'static,
        {
            const SIGNATURE: Signature = Signature {
                parameters: Some(&[$($parameter::SHAPE),*]),
                result: shape_of::<R::Value>(),
            };

            #[inline]
            #[allow(non_snake_case)]
            fn call<'a>(
                &self,
                name: &str,
                _arguments: &[Value<'a>],
                context: &mut Context<'a>,
            ) -> Result<Value<'a>, Error> {
                fn run<R, $($parameter),*>(f: impl Fn($($parameter),*) -> R, $($parameter: $parameter),*) -> R {
                    f($($parameter),*)
                }
                $(check_argument(_arguments[$index].shape(), $parameter::SHAPE).map_err(Mistake::into_error)?;)*
                $(present!($parameter::is_present(&_arguments[$index], context)?);)*
                let result = run::<R, $($parameter::At<'a>),*>(self, $($parameter::read(_arguments[$index], context)?),*);
                let result = result.into_result().map_err(|source| failed(name, source))?;
                context.keep(result.value(context.arena), 0)
            }
        }
    };
}

callable!();
callable!(0 A);
callable!(0 A, 1 B);
callable!(0 A, 1 B, 2 C);
callable!(0 A, 1 B, 2 C, 3 D);
callable!(0 A, 1 B, 2 C, 3 D, 4 E);
callable!(0 A, 1 B, 2 C, 3 D, 4 E, 5 G);

type Body =
    dyn for<'a> Fn(&[Value<'a>], &mut Context<'a>) -> Result<Value<'a>, Error> + Send + Sync;

/// A function whose Rust type is forgotten.
#[derive(Clone)]
pub(crate) struct Erased {
    pub(super) signature: Signature,
    body: Kind,
}

#[derive(Clone)]
enum Kind {
    OnValues(Shared<Body>),
    OnFloats(UserFunction),
}

impl Erased {
    pub(crate) fn new<Arguments, F: RuleFunction<Arguments>>(name: &str, function: F) -> Self {
        let name = String::from(name);
        Self {
            signature: F::SIGNATURE,
            body: Kind::OnValues(Shared::new(move |arguments, context| {
                function.call(&name, arguments, context)
            })),
        }
    }

    /// A function or operator of formulas.
    pub(super) fn on_floats(function: UserFunction) -> Self {
        Self {
            signature: Signature { parameters: None, result: Shape::FLOAT },
            body: Kind::OnFloats(function),
        }
    }

    pub(super) fn call<'a>(
        &self,
        arguments: &[Value<'a>],
        context: &mut Context<'a>,
    ) -> Result<Value<'a>, Error> {
        match &self.body {
            Kind::OnValues(body) => body(arguments, context),
            Kind::OnFloats(function) => {
                present!(are_present(arguments)?);
                let float = |at: usize| arguments[at].float().unwrap_or(f64::NAN);
                Ok(Value::Float(function.call_with(arguments.len(), float)))
            }
        }
    }
}

impl fmt::Debug for Erased {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("RuleFunction")
    }
}

// A rule only reads it, as a formula does its functions.
impl core::panic::UnwindSafe for Erased {}
impl core::panic::RefUnwindSafe for Erased {}
