//! What names mean beyond the built-ins.

use super::outline::Definitions;
use crate::builtins::{self, Listed};
use crate::error::limits::{Allowance, Limits};
use crate::error::{Error, ErrorKind, quoted};
use crate::graph::inputs::{Inputs, Shape};
use crate::syntax::postfix_reader::{bare_arguments, is_counted};
use crate::syntax::rule::{Kind, Rule};
use crate::text::{NameTable, Shared};
use alloc::{format, string::String};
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

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Constant {
    Number(f64),
    Vector(Shared<[f64]>),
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
    pub(crate) constants: NameTable<Constant>,
    /// For each other name of a function, the name that it stands for.
    pub(crate) aliases: NameTable<String>,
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
            aliases: NameTable::new(),
            functions: NameTable::new(),
            definitions: Definitions::new(),
            limits: Limits::DEFAULT,
        }
    }

    /// What own texts of so many bytes may take. What the program has declared counts as text too.
    pub(crate) fn allowance(&self, bytes: usize) -> Allowance {
        let defined: usize = self.definitions.texts.iter().map(|text| text.source.text.len()).sum();
        let length = |constant: &Constant| {
            if let Constant::Vector(values) = constant { values.len() } else { 0 }
        };
        let values = self.inputs.slots + self.constants.values().iter().map(length).sum::<usize>();
        self.limits.allowance(bytes + defined + values / 2)
    }

    /// Whether a name is a built-in's or a Rust function's.
    pub(crate) fn is_function(&self, name: &str) -> bool {
        self.functions.contains(name) || Listed::exists(name)
    }

    /// Whether `name[…]` is a call, unless a text defines a vector of that name.
    pub(crate) fn is_called_in_brackets(&self, name: &str) -> bool {
        self.undeclared != Undeclared::Captured
            && self.inputs.table.get(name).is_none_or(|input| input.shape == Shape::Scalar)
            && !matches!(self.constants.get(name), Some(Constant::Vector(_)))
            && self.is_function(name)
    }

    /// The value that a name has here unless something is declared under it.
    pub(crate) fn builtin_constant(&self, name: &str) -> Option<f64> {
        if self.infers_names() {
            builtins::constant(name)
        } else {
            builtins::constant_or_word(name)
        }
    }

    /// Whether any name that a text reads becomes a variable, with no list to check it against.
    pub(crate) fn infers_names(&self) -> bool {
        matches!(self.undeclared, Undeclared::Variable | Undeclared::Parameter)
    }

    /// The arguments that a bare name takes in postfix text, if it is a function.
    pub(crate) fn postfix_arguments(&self, name: &str) -> Option<usize> {
        let defined = self.definitions.names.get(name).map(|&at| self.definitions.statement(at));
        match self.functions.get(name).map(|signature| signature.arguments.clone().into_inner()) {
            Some((0, 0)) => None,
            Some((fewest, _)) => Some(fewest.max(1)),
            None if bare_arguments(name).is_some() => bare_arguments(name),
            None if self.aliases.contains(name) && !Listed::exists(name) => Some(1),
            None => defined
                .map(|it| it.parameters.len())
                .filter(|&count| count > 0 && !is_counted(name)),
        }
    }

    /// The name of the function that a call means.
    pub(crate) fn unaliased<'a>(&'a self, name: &'a str) -> &'a str {
        self.alias_chain(name).last().unwrap_or(name)
    }

    /// A name, the one that it is an alias of, and so on.
    pub(crate) fn alias_chain<'a>(&'a self, name: &'a str) -> impl Iterator<Item = &'a str> {
        core::iter::successors(Some(name), |name| self.aliases.get(name).map(String::as_str))
    }

    /// A function may be declared after its alias, so this waits until a text is read.
    pub(crate) fn check_aliases(&self, is_declared: impl Fn(&str) -> bool) -> Result<(), Error> {
        let is_dangling = |&(_, target): &(&str, &String)| {
            !Listed::exists(target) && !is_declared(target) && !self.aliases.contains(target)
        };
        self.aliases.iter().find(is_dangling).map_or(Ok(()), |(name, target)| {
            let problem =
                format!("stands for {}, which is no operator or function", quoted(target));
            Err(bad_declaration(name, &problem))
        })
    }

    /// Whether the program has a function of this name, in Rust or as a definition.
    pub(crate) fn declares_function(&self, name: &str) -> bool {
        function_position(&self.functions, name)
            .or(function_position(&self.definitions.names, name))
            .is_some()
    }
}

/// The position of a user's name. One that is a built-in's ignores case, as the built-in does.
pub(crate) fn function_position<T>(table: &NameTable<T>, name: &str) -> Option<usize> {
    if table.names().is_empty() {
        return None;
    }
    table.position(name).or_else(|| table.in_another_case(name).filter(|_| Listed::exists(name)))
}

pub(crate) fn bad_declaration(name: &str, problem: &str) -> Error {
    Error::new(
        ErrorKind::InvalidDeclaration,
        format_args!("cannot declare {}: it {problem}", quoted(name)),
    )
}
