//! Stores an `Expr` as its text.

use crate::api::expr::{Compiled, Expr, Notation};
use crate::error::{listed, quoted};
use alloc::{format, string::String, string::ToString};
use core::fmt;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de, ser};

/// Stores the text as it was written, comments included.
///
/// It fails unless [`Expr::parse`] reads that text back as the same formula with the same
/// variables in the same order. Fast mode is a setting of the parser, and is not stored.
impl Serialize for Expr {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Compiled { text, notation, .. } = &*self.0;
        let text = match notation {
            Some(Notation::Infix) => text.to_string(),
            _ => self.to_string(),
        };
        match self.difference_from(&text) {
            None => serializer.serialize_str(&text),
            Some(reason) => {
                let text = quoted(&text);
                Err(ser::Error::custom(format!("cannot store {text} as text: {reason}")))
            }
        }
    }
}

impl Expr {
    /// How the default parser's reading of `text` differs from this formula.
    fn difference_from(&self, text: &str) -> Option<String> {
        if self.0.formula.graph.has_calls() {
            return Some("it calls a function that only its own parser knows".into());
        }
        match Self::parse(text) {
            Err(error) => Some(format!("the default parser refuses it: {error}")),
            Ok(read) if read.variables() != self.variables() => {
                let [ours, theirs] = [self, &read].map(|expr| listed(expr.variables()));
                Some(format!("its variables are [{ours}], but would be read back as [{theirs}]"))
            }
            // A derivative has no constants by name, so its text is exact by construction.
            Ok(read) if self.0.notation.is_some() && read.folded_text() != self.folded_text() => {
                Some("it uses a constant that only its own parser knows".into())
            }
            Ok(_) => None,
        }
    }
}

impl<'de> Deserialize<'de> for Expr {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(Text)
    }
}

struct Text;

impl de::Visitor<'_> for Text {
    type Value = Expr;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a formula, as a string")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Expr, E> {
        Expr::parse(text).map_err(E::custom)
    }
}
