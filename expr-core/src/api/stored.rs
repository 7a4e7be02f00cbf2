//! Stores a formula or a system as its text.

use super::expr::Expr;
use super::outputs_line::{OUTPUTS, split_outputs};
use super::parser::Parser;
use super::stored_loading::Loader;
use super::system::System;
use crate::error::{Error, ErrorKind, listed, quoted};
use crate::graph::Numbers;
use crate::prepared::compiled::Compiled;
use crate::prepared::recipe::Texts;
use crate::prepared::settings::{DEFAULTS, Notation};
use crate::resolve::scope::Undeclared;
use crate::syntax::lexer::Lexer;
use crate::text::{NameTable, names::bare, names::key};
use crate::views::print::written_name;
use alloc::{format, string::String, string::ToString, vec::Vec};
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

/// A binding that nothing uses, and that names the variables in their order.
fn variables_first(system: &System, text: &str) -> String {
    let mut taken = NameTable::new();
    let words = Lexer::new(&DEFAULTS.grammar, text)
        .tokens()
        .flatten()
        .map(|token| bare(token.span.of(text)));
    let names = words.chain(system.variables().iter().map(String::as_str));
    names.filter(|name| key(name).starts_with("variables")).for_each(|name| taken.set(name, ()));
    let mut candidates = core::iter::once("variables".into())
        .chain((1..).map(|number| format!("variables{number}")));
    let name: String = candidates.find(|name: &String| !taken.contains(name)).unwrap_or_default();
    let list: Vec<String> = system
        .variables()
        .iter()
        .map(|name| written_name(&DEFAULTS.grammar, name, false))
        .collect();
    format!("let {name} = [{}]; {text}", list.join(", "))
}

/// The text from which the parser reads the same system, or why there is none.
fn faithful(parser: &Parser, system: &System, mut text: String) -> Result<String, String> {
    let ours = &*system.compiled;
    // A declared name, such as `inf`, may be in doubt where names are inferred.
    let read = |text: &mut String| {
        let again = parser.parse_system(text).or_else(|error| {
            if error.kind() != ErrorKind::Ambiguous {
                return Err(error);
            }
            *text = parser.settings().upgraded(text, Numbers::Double).text;
            parser.parse_system(text)
        });
        again.map_err(|error| format!("the default parser refuses it: {error}"))
    };
    let mut again = read(&mut text)?;
    let is_derived = !ours.recipe.changes.is_empty();
    let may_list = is_derived || ours.recipe.settings().scope.undeclared == Undeclared::Variable;
    let is_ours = |name: &String| ours.formula.inputs.table.contains(name);
    if again.variables() != ours.variables() && may_list && again.variables().iter().all(is_ours) {
        text = variables_first(system, &text);
        again = read(&mut text)?;
    }
    if again.variables() != ours.variables() {
        let [ours, theirs] = [system, &again].map(|it| listed(it.variables()));
        return Err(format!("its variables are [{ours}], but would be read back as [{theirs}]"));
    }
    // What is printed from the graph has no constants by name, so it is exact by construction.
    if !is_derived && !ours.formula.graph.has_calls() && !again.compiled.is_same(ours) {
        return Err(
            "it uses a constant that only its own parser knows, or such a definition".into()
        );
    }
    if again.outputs() != system.outputs() {
        text = format!("{OUTPUTS}\t{}\n{text}", system.outputs().join("\t"));
    }
    Ok(text)
}

fn store<S: Serializer>(system: &System, text: String, serializer: S) -> Result<S::Ok, S::Error> {
    let subject = quoted(&text).to_string();
    let stored = match system.compiled.formula.graph.has_calls() {
        true => Err("it calls a function that only its own parser knows".into()),
        false => faithful(&Parser::new(), system, text),
    };
    let refusal = |reason| {
        format!("cannot store {subject} as text: {reason}; `Stored` keeps a parser with it")
    };
    serializer.serialize_str(&stored.map_err(|reason| ser::Error::custom(refusal(reason)))?)
}

/// A dialect's own text is kept as it is. A table has none, and its printed one may need help.
fn store_in_dialect<S: Serializer>(
    system: &System,
    text: String,
    serializer: S,
) -> Result<S::Ok, S::Error> {
    let recipe = &system.compiled.recipe;
    let parser = Parser { settings: recipe.settings.clone() };
    let helped =
        matches!(recipe.texts, Texts::Table(_)).then(|| faithful(&parser, system, text.clone()));
    serializer.serialize_str(&helped.and_then(Result::ok).unwrap_or(text))
}

fn read_system(parser: &Parser, stored: &str) -> Result<System, Error> {
    let (names, text) = split_outputs(stored);
    let system = parser.parse_system(text)?;
    let Some(names) = names else { return Ok(system) };
    let names = Vec::from_iter(names.split_terminator('\t').map(String::from));
    system.compiled.check_outputs(names.len())?;
    Ok(System::of(system.compiled, names))
}

/// Stores the text as it was written, comments included.
///
/// A derived formula is stored as it prints, after a list of its variables if it needs one.
///
/// It fails unless [`Expr::parse`] reads that text back as the same formula with the same
/// variables in the same order. Fast mode is a setting of the parser, and is not stored.
impl Serialize for Expr {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        store(&self.clone().into(), text_of(&self.0, self), serializer)
    }
}

/// As for an [`Expr`].
impl Serialize for System {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        store(self, text_of(&self.compiled, self), serializer)
    }
}

fn load_expr<'de, In: Deserializer<'de>>(parser: &Parser, input: In) -> Result<Expr, In::Error> {
    Loader { is_rule: false, text: &|text| parser.parse(text), table: None }.deserialize(input)
}

fn load_system<'de, In: Deserializer<'de>>(
    parser: &Parser,
    input: In,
) -> Result<System, In::Error> {
    Loader {
        is_rule: false,
        text: &|text| read_system(parser, text),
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

        #[allow(clippy::useless_conversion)]
        impl<D> Serialize for Stored<D, $kind> {
            fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                store_in_dialect(&self.0.clone().into(), text_of(&(self.0).$compiled, &self.0), serializer)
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
