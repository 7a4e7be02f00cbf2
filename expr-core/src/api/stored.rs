//! Stores a formula or a system as its text.

use super::compiled::Compiled;
use super::expr::Expr;
use super::parser::Parser;
use super::recipe::Texts;
use super::settings::Notation;
use super::stored_text::Loader;
use super::system::System;
use crate::error::{Error, listed, quoted};
use alloc::{format, string::String, string::ToString};
use core::{fmt, marker::PhantomData, ops::Deref, str::FromStr};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de::DeserializeSeed, ser};

/// Names the parser that [`Stored`] formulas are read with.
pub trait Dialect {
    /// The same parser on each call, such as one in a `LazyLock`.
    fn parser() -> &'static Parser;
}

/// An [`Expr`], or a [`System`], that is read with a [`Dialect`]'s parser and stored as its text.
///
/// ```
/// use expr_core::{Dialect, Parser, Stored};
/// use std::sync::LazyLock;
///
/// static PARSER: LazyLock<Parser> = LazyLock::new(|| Parser::new().parameters(["level"]).function("d6", || 4.0));
///
/// struct Game;
/// impl Dialect for Game {
///     fn parser() -> &'static Parser {
///         &PARSER
///     }
/// }
///
/// let damage: Stored<Game> = "level + d6()".parse()?;
/// assert_eq!(damage.eval(&[2.0])?, 6.0);
/// # Ok::<(), expr_core::Error>(())
/// ```
pub struct Stored<D, T = Expr>(T, PhantomData<fn() -> D>);

/// The text as it was written, comments included, or else as it prints.
fn text_of(compiled: &Compiled<f64>, printed: &dyn fmt::Display) -> String {
    match &compiled.recipe.texts {
        Texts::One(source, Notation::Infix) if compiled.recipe.changes.is_empty() => {
            source.text.to_string()
        }
        _ => printed.to_string(),
    }
}

/// Stores the text, unless the default parser's reading of it differs from the formula.
fn store<S: Serializer>(system: &System, text: &str, serializer: S) -> Result<S::Ok, S::Error> {
    let ours = &*system.compiled;
    let reason = match System::parse(text) {
        _ if ours.formula.graph.has_calls() => {
            "it calls a function that only its own parser knows".into()
        }
        Err(error) => format!("the default parser refuses it: {error}"),
        Ok(read) if read.variables() != ours.variables() => {
            let [ours, theirs] = [system, &read].map(|it| listed(it.variables()));
            format!("its variables are [{ours}], but would be read back as [{theirs}]")
        }
        // What is printed from the graph has no constants by name, so it is exact by construction.
        Ok(read) if ours.recipe.changes.is_empty() && !read.compiled.is_same(ours) => {
            "it uses a constant that only its own parser knows, or such a definition".into()
        }
        Ok(_) => return serializer.serialize_str(text),
    };
    Err(ser::Error::custom(format!(
        "cannot store {} as text: {reason}; `Stored` keeps a parser with it",
        quoted(text)
    )))
}

/// Stores the text as it was written, comments included.
///
/// It fails unless [`Expr::parse`] reads that text back as the same formula with the same
/// variables in the same order. Fast mode is a setting of the parser, and is not stored.
impl Serialize for Expr {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        store(&self.clone().into(), &text_of(&self.0, self), serializer)
    }
}

/// As for an [`Expr`].
impl Serialize for System {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        store(self, &text_of(&self.compiled, self), serializer)
    }
}

fn load_expr<'de, In: Deserializer<'de>>(parser: &Parser, input: In) -> Result<Expr, In::Error> {
    Loader { text: &|text| parser.parse(text), table: None }.deserialize(input)
}

fn load_system<'de, In: Deserializer<'de>>(
    parser: &Parser,
    input: In,
) -> Result<System, In::Error> {
    Loader {
        text: &|text| parser.parse_system(text),
        table: Some(&|rows| parser.parse_equations(rows)),
    }
    .deserialize(input)
}

/// Loads from a string or a number.
impl<'de> Deserialize<'de> for Expr {
    fn deserialize<In: Deserializer<'de>>(input: In) -> Result<Self, In::Error> {
        load_expr(&Parser::new(), input)
    }
}

/// Loads from a string, or from a map of names to formulas in the order that the format gives them.
impl<'de> Deserialize<'de> for System {
    fn deserialize<In: Deserializer<'de>>(input: In) -> Result<Self, In::Error> {
        load_system(&Parser::new(), input)
    }
}

macro_rules! stored {
    ($($kind:ty: $parse:ident, $load:ident, $compiled:tt;)*) => {$(
        impl<D: Dialect> FromStr for Stored<D, $kind> {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self, Error> {
                D::parser().$parse(text).map(|read| Self(read, PhantomData))
            }
        }

        impl<'de, D: Dialect> Deserialize<'de> for Stored<D, $kind> {
            fn deserialize<In: Deserializer<'de>>(input: In) -> Result<Self, In::Error> {
                $load(D::parser(), input).map(|read| Self(read, PhantomData))
            }
        }

        impl<D> Serialize for Stored<D, $kind> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                serializer.serialize_str(&text_of(&(self.0).$compiled, &self.0))
            }
        }
    )*};
}

stored! {
    Expr: parse, load_expr, 0;
    System: parse_system, load_system, compiled;
}

impl<D, T> Deref for Stored<D, T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.0
    }
}

impl<D, T: Clone> Clone for Stored<D, T> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

impl<D, T: PartialEq> PartialEq for Stored<D, T> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

impl<D, T: Eq> Eq for Stored<D, T> {}

impl<D, T: fmt::Display> fmt::Display for Stored<D, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

impl<D, T: fmt::Debug> fmt::Debug for Stored<D, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}
