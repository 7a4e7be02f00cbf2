//! What names mean beyond the built-ins, and the errors for names that mean nothing.

use crate::builtins::{FUNCTIONS, Function};
use crate::error::limits::Limits;
use crate::error::{Error, ErrorKind, counted, listed, quoted, shortened, suggestion};
use crate::graph::inputs::Inputs;
use crate::syntax::entry::{Decider, Entry, deciding_operands};
use crate::syntax::rule::{Kind, Rule};
use crate::text::names::NameTable;
use alloc::{format, string::String, vec::Vec};
use core::ops::RangeInclusive;

/// How a user's function is written, and how many arguments it takes.
#[derive(Clone, Debug)]
pub(crate) struct Signature {
    pub(crate) kind: Kind,
    pub(crate) rule: Rule,
    pub(crate) arguments: RangeInclusive<usize>,
}

impl Signature {
    pub(crate) fn call(arguments: RangeInclusive<usize>) -> Self {
        Self { kind: Kind::Call, rule: Rule::NONE, arguments }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Scope {
    pub(crate) inputs: Inputs,
    /// Whether other names are refused, rather than taken as further inputs.
    pub(crate) is_closed: bool,
    pub(crate) constants: NameTable<f64>,
    pub(crate) functions: NameTable<Signature>,
    pub(crate) limits: Limits,
    /// Whether the arithmetic is `f32`.
    pub(crate) is_single: bool,
}

/// What other systems call our functions.
const OTHER_NAMES: [(&str, &str); 16] = [
    ("power", "pow"),
    ("powf", "pow"),
    ("powi", "pow"),
    ("fabs", "abs"),
    ("sgn", "sign"),
    ("signum", "sign"),
    ("ceiling", "ceil"),
    ("average", "avg"),
    ("mean", "avg"),
    ("minimum", "min"),
    ("maximum", "max"),
    ("clip", "clamp"),
    ("lg", "log10"),
    ("tg", "tan"),
    ("arctan2", "atan2"),
    ("where", "if"),
];

impl Scope {
    pub(crate) const fn new() -> Self {
        Self {
            inputs: Inputs { table: NameTable::new(), slots: 0 },
            is_closed: false,
            constants: NameTable::new(),
            functions: NameTable::new(),
            limits: Limits::DEFAULT,
            is_single: false,
        }
    }

    /// Whether `name[…]` is a call.
    pub(crate) fn is_function(&self, name: &str) -> bool {
        self.inputs.table.get(name).is_none()
            && (self.functions.get(name).is_some() || Function::exists(name))
    }

    /// The arguments that a bare name takes in postfix text, if it is a function.
    pub(crate) fn postfix_arguments(&self, name: &str) -> Option<usize> {
        match self.functions.get(name).map(|signature| signature.arguments.clone().into_inner()) {
            Some((0, 0)) => None,
            Some((fewest, _)) => Some(fewest.max(1)),
            None => Function::exists(name).then(|| Function::usual_arguments(name)),
        }
    }

    /// The built-in that an entry calls, unless a user's function hides it.
    pub(crate) fn builtin_called(&self, text: &str, entry: &Entry) -> Option<Function> {
        let name = entry.span.of(text);
        let may_be_builtin = entry.kind == Kind::Call && self.functions.get(name).is_none();
        may_be_builtin.then(|| Function::find(name, entry.operands()))?
    }

    pub(crate) fn deciders(&self, text: &str, entries: &[Entry]) -> Vec<Option<Decider>> {
        deciding_operands(entries, |entry| match self.builtin_called(text, entry)? {
            Function::Fixed(op) => Some(op),
            _ => None,
        })
    }

    pub(super) fn unknown_variable(&self, name: &str) -> Error {
        let parameters = self.inputs.table.names();
        let known = parameters.iter().chain(self.constants.names()).map(String::as_str);
        let hint = if self.functions.get(name).is_some() || Function::exists(name) {
            format!("it is a function; write `{}(…)`", shortened(name))
        } else if let Some(hint) = suggestion(name, known.chain(["pi"])) {
            hint
        } else if parameters.is_empty() {
            "this formula can have no variables".into()
        } else {
            format!("the parameters are {}", listed(parameters))
        };
        Error::new(ErrorKind::UnknownVariable, format!("unknown variable {}", quoted(name)))
            .with_hint(hint)
    }

    /// The error for a call that matches no function. `is_value` if the name is known as one.
    pub(super) fn bad_call(&self, name: &str, count: usize, is_value: bool) -> Error {
        let accepted = match self.functions.get(name) {
            Some(signature) => Some(signature.arguments.clone().into_inner()),
            None => Function::named(name)
                .map(|function| function.arguments().into_inner())
                .reduce(|(fewest, _), (_, most)| (fewest, most)),
        };
        let Some((fewest, most)) = accepted else {
            return Error::new(
                ErrorKind::UnknownFunction,
                format!("unknown function {}", quoted(name)),
            )
            .with_optional_hint(self.function_hint(name, count, is_value));
        };
        let takes = match most {
            usize::MAX => format!("at least {}", counted(fewest, "argument")),
            _ if most == fewest => counted(fewest, "argument"),
            _ => format!("{fewest} or {most} arguments"),
        };
        Error::new(ErrorKind::ArgumentCount, format!("{} takes {takes}, got {count}", quoted(name)))
    }

    fn function_hint(&self, name: &str, count: usize, is_value: bool) -> Option<String> {
        let product =
            (count == 1).then(|| format!("to multiply, write `{} * (…)`", shortened(name)));
        if is_value || name.chars().count() == 1 {
            return product;
        }
        let lowercase = name.to_ascii_lowercase();
        if let "and" | "or" | "not" = &*lowercase {
            return Some(format!("`{lowercase}` is an operator, in lower case"));
        }
        if let Some((_, ours)) = OTHER_NAMES.iter().find(|(theirs, _)| *theirs == lowercase) {
            return Some(format!("did you mean `{ours}`?"));
        }
        let users = self.functions.names().iter().map(String::as_str);
        suggestion(name, users.chain(FUNCTIONS.iter().map(|&(name, _)| name)))
    }
}
