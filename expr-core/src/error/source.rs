//! The texts that errors point into: a formula, a parser's definitions, an equation of a table.

use super::{Error, quoted};
use crate::text::{Shared, span::Span};
use alloc::format;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Origin {
    Formula,
    Definitions,
    Equation(Shared<str>),
    /// A macro's file of definitions, by its path.
    File(Shared<str>),
}

#[derive(Clone, Debug)]
pub(crate) struct Source {
    pub(crate) text: Shared<str>,
    pub(crate) origin: Origin,
}

impl Source {
    pub(crate) fn new(text: &str, origin: Origin) -> Self {
        Self { text: text.into(), origin }
    }

    /// Makes an error whose span lies in this text draw it, and say which text it is.
    pub(crate) fn own(&self, mut error: Error) -> Error {
        if error.0.is_owned {
            return error;
        }
        error.0.is_owned = true;
        match &self.origin {
            Origin::Formula => {}
            Origin::Definitions => {
                error.0.cause += ", in the parser's definitions";
                error.0.origin = Some("Parser::define".into());
            }
            Origin::File(path) => error.0.origin = Some((**path).into()),
            Origin::Equation(name) => {
                error.0.cause += &format!(", in the equation for {}", quoted(name));
                error.0.origin = Some((**name).into());
            }
        }
        error.within(&self.text)
    }

    pub(crate) fn place(&self, span: Span) -> Place {
        Place { source: self.clone(), span }
    }
}

/// Where something was written.
#[derive(Clone, Debug)]
pub(crate) struct Place {
    source: Source,
    span: Span,
}

impl Place {
    #[cold]
    pub(crate) fn mark(&self, error: Error) -> Error {
        if error.0.is_owned { error } else { self.source.own(error.at(self.span)) }
    }

    #[cfg(feature = "rules")]
    pub(crate) fn source(&self) -> &Source {
        &self.source
    }

    #[cfg(feature = "rules")]
    pub(crate) fn span(&self) -> Span {
        self.span
    }

    #[cfg(feature = "rules")]
    pub(crate) fn written(&self) -> &str {
        self.span.of(&self.source.text)
    }
}
