//! What names mean beyond the built-ins.

use super::outline::Definitions;
use crate::builtins::Listed;
use crate::error::limits::Limits;
use crate::graph::inputs::Inputs;
use crate::syntax::rule::{Kind, Rule};
use crate::text::NameTable;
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

/// What becomes of a name that nothing declares.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Undeclared {
    /// A variable, at run time.
    Variable,
    Refused,
    /// A parameter of a macro that lists none.
    Parameter,
    /// A capture of a macro, and an array if it has a subscript.
    Captured,
}

#[derive(Clone, Debug)]
pub(crate) struct Scope {
    pub(crate) inputs: Inputs,
    pub(crate) undeclared: Undeclared,
    pub(crate) constants: NameTable<f64>,
    pub(crate) functions: NameTable<Signature>,
    pub(crate) definitions: Definitions,
    pub(crate) limits: Limits,
}

impl Scope {
    pub(crate) const fn new() -> Self {
        Self {
            inputs: Inputs { table: NameTable::new(), slots: 0 },
            undeclared: Undeclared::Variable,
            constants: NameTable::new(),
            functions: NameTable::new(),
            definitions: Definitions::new(),
            limits: Limits::DEFAULT,
        }
    }

    /// Whether `name[…]` is a call.
    pub(crate) fn is_function(&self, name: &str) -> bool {
        self.inputs.table.get(name).is_none()
            && (self.functions.get(name).is_some() || Listed::is_reserved(name))
    }

    /// The arguments that a bare name takes in postfix text, if it is a function.
    pub(crate) fn postfix_arguments(&self, name: &str) -> Option<usize> {
        let defined = self.definitions.names.get(name).map(|&at| self.definitions.statement(at));
        match self.functions.get(name).map(|signature| signature.arguments.clone().into_inner()) {
            Some((0, 0)) => None,
            Some((fewest, _)) => Some(fewest.max(1)),
            None if Listed::is_reserved(name) => Some(Listed::usual_arguments(name)),
            None => defined
                .map(|it| it.parameters.len())
                .filter(|&count| count > 0 && !Listed::exists(name)),
        }
    }
}

/// The position of a user's name. One that is a built-in's ignores case, as the built-in does.
pub(crate) fn function_position<T>(table: &NameTable<T>, name: &str) -> Option<usize> {
    if table.names().is_empty() {
        return None;
    }
    table.position(name).or_else(|| table.in_another_case(name).filter(|_| Listed::exists(name)))
}
