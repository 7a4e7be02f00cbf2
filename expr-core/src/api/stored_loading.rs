//! Gets a formula's text out of any serde format: from a string, a number, or a table of those.

use crate::error::Error;
use alloc::{format, string::String, vec::Vec};
use core::fmt;
use serde::de::{self, DeserializeSeed, Deserializer, EnumAccess, MapAccess, Unexpected, Visitor};

type FromTable<'a, T> = &'a dyn Fn(Vec<(String, String)>) -> Result<T, Error>;

/// It parses while the format still knows the place, so that an error can name the key or the line.
pub(super) struct Loader<'a, T> {
    /// Whether a bare `true` is a text too.
    pub(super) is_rule: bool,
    pub(super) text: &'a dyn Fn(&str) -> Result<T, Error>,
    pub(super) table: Option<FromTable<'a, T>>,
}

impl<'de, T> DeserializeSeed<'de> for Loader<'_, T> {
    type Value = T;

    fn deserialize<In: Deserializer<'de>>(self, input: In) -> Result<T, In::Error> {
        // A compact format cannot say what comes next, and holds only what we wrote: a string.
        if input.is_human_readable() {
            input.deserialize_any(self)
        } else {
            input.deserialize_string(self)
        }
    }
}

impl<'de, T> Visitor<'de> for Loader<'_, T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.is_rule {
            "a rule, as a string: put it in quotes"
        } else if self.table.is_some() {
            "a system, as a string or a map of names to formulas"
        } else {
            "a formula, as a string or a number"
        })
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        (self.text)(text).map_err(E::custom)
    }

    fn visit_bool<E: de::Error>(self, truth: bool) -> Result<T, E> {
        if self.is_rule {
            self.visit_str(&format!("{truth}"))
        } else {
            Err(E::invalid_type(Unexpected::Bool(truth), &self))
        }
    }

    fn visit_i64<E: de::Error>(self, number: i64) -> Result<T, E> {
        self.visit_i128(number.into())
    }

    fn visit_u64<E: de::Error>(self, number: u64) -> Result<T, E> {
        self.visit_i128(number.into())
    }

    fn visit_i128<E: de::Error>(self, number: i128) -> Result<T, E> {
        self.visit_str(&format!("{number}"))
    }

    fn visit_u128<E: de::Error>(self, number: u128) -> Result<T, E> {
        self.visit_str(&format!("{number}"))
    }

    fn visit_f64<E: de::Error>(self, number: f64) -> Result<T, E> {
        self.visit_str(&format!("{number:?}").replace("inf", "∞").replace("NaN", "0/0"))
    }

    /// YAML takes the start of `!banned` for a tag, and hands that over as a variant.
    fn visit_enum<Tagged: EnumAccess<'de>>(self, _: Tagged) -> Result<T, Tagged::Error> {
        let subject = if self.is_rule { "rule" } else { "formula" };
        Err(de::Error::custom(format_args!(
            "a {subject} that starts with `!` is read as a tag: put it in quotes"
        )))
    }

    fn visit_newtype_struct<In: Deserializer<'de>>(self, input: In) -> Result<T, In::Error> {
        self.deserialize(input)
    }

    fn visit_map<Map: MapAccess<'de>>(self, mut map: Map) -> Result<T, Map::Error> {
        let mut rows = Vec::new();
        while let Some(name) = map.next_key::<String>()? {
            rows.push((
                name,
                map.next_value_seed(Loader {
                    is_rule: false,
                    text: &|text| Ok(String::from(text)),
                    table: None,
                })?,
            ));
        }
        // XML gives an element's text as a map with one entry, and so does JSON a long number.
        let is_text = |name: &str| {
            matches!(
                name,
                "$text" | "$value" | "#text" | "#content" | "$serde_json::private::Number"
            )
        };
        let content: Vec<&(String, String)> =
            rows.iter().filter(|(name, _)| !name.starts_with('@')).collect();
        match (&content[..], self.table) {
            ([(name, text)], _) if is_text(name) => self.visit_str(text),
            // TOML gives a date in the same way, and its text would read as a subtraction.
            ([(name, _)], _) if name == "$__toml_private_datetime" => {
                Err(de::Error::invalid_type(Unexpected::Other("a date"), &self))
            }
            (_, Some(table)) => table(rows).map_err(de::Error::custom),
            _ => Err(de::Error::invalid_type(Unexpected::Map, &self)),
        }
    }
}
