//! Rust's own operands in a macro's formula: `v.len()`, `self.cells[i].mass`, `units::kelvin(t)`.
//!
//! Each becomes a call to a function of the user's, whose arguments are its subscripts and its
//! methods' arguments. The macro writes that function.

use crate::builtins::{BUILTIN_PREFIX, Listed, Op};
use crate::error::{Error, ErrorKind, Origin, quoted};
use crate::resolve::hints::{call_instead, has_foreign_prefix};
use crate::resolve::outline::Text;
use crate::syntax::entry::Entry;
use crate::syntax::rule::{Kind, Meaning, Rule};
use crate::text::{NameTable, span::Span};
use alloc::{format, string::String, vec, vec::Vec};
use core::ops::Range;

/// A Rust expression that starts from a name.
#[derive(Clone)]
pub struct Operand {
    /// A variable or a path.
    pub root: String,
    /// What follows it.
    pub links: Vec<Link>,
    /// Where it starts, if that is in the formula's own text.
    pub span: Option<Range<usize>>,
}

/// One step of an [`Operand`].
#[derive(Clone, PartialEq)]
pub enum Link {
    /// `.name`
    Field(String),
    /// `[…]`, which takes one argument.
    Index,
    /// `(…)`, which takes so many.
    Call(usize),
}

impl Link {
    /// How many of the function's arguments it takes.
    pub fn arguments(&self) -> usize {
        match *self {
            Self::Field(_) => 0,
            Self::Index => 1,
            Self::Call(count) => count,
        }
    }
}

/// An operand, as it stands in a text.
pub(super) struct Found {
    pub(super) operand: Operand,
    /// The name by which it is called, if it is no more than a call.
    pub(super) name: Option<String>,
    /// The text, by its position.
    pub(super) text: usize,
    pub(super) span: Span,
}

impl Operand {
    /// The dotted name that the first method is called on, or within. And that method with its count.
    pub(super) fn first_method(&self) -> Option<(String, &str, usize)> {
        let (at, method, count) =
            self.links.windows(2).enumerate().find_map(|(at, pair)| match pair {
                [Link::Field(method), Link::Call(count)] => Some((at, method, *count)),
                _ => None,
            })?;
        let fields = self.links[..at]
            .iter()
            .map_while(|link| if let Link::Field(name) = link { Some(name) } else { None });
        Some((
            fields.fold(self.root.clone(), |path, field| format!("{path}.{field}")),
            method,
            count,
        ))
    }
}

/// The error for a method on a number of the formula.
pub(super) fn no_methods(receiver: &str, method: &str, count: usize) -> Error {
    let error =
        Error::new(ErrorKind::UnexpectedToken, "a formula's numbers have no methods or fields");
    error.with_hint(match Listed::exists(method) {
        true => call_instead(receiver, method, count),
        false => format!(
            "{}, and pass that function after the formula",
            call_instead(receiver, method, count)
        ),
    })
}

/// An operand that may still go on.
struct Chain {
    operand: Operand,
    /// The positions of its own entries.
    entries: Vec<usize>,
}

/// Replaces the operands in one of the texts with calls. The first that is found is the user's
/// function number `first`. `is_callable` tells the parameters that are functions.
pub(super) fn collapse(
    text: &mut Text,
    number: usize,
    functions: &NameTable<()>,
    is_callable: &dyn Fn(&str) -> bool,
    first: usize,
    found: &mut Vec<Found>,
) -> Result<(), Error> {
    let (mut stack, mut chains): (Vec<Option<Chain>>, Vec<Chain>) = (Vec::new(), Vec::new());
    for (position, entry) in text.entries.iter().enumerate() {
        let (name, count) = (text.name(position), entry.operands());
        let mut operands = stack.drain(stack.len() - count..);
        let links = match (entry.kind, entry.rule.meaning) {
            (_, Meaning::Field) => vec![Link::Field(name.into())],
            (_, Meaning::Method) => vec![Link::Field(name.into()), Link::Call(count - 1)],
            (Kind::Subscript, _) if count == 2 => vec![Link::Index],
            _ => Vec::new(),
        };
        let is_rust_call = || {
            (name.contains(['.', ':']) || is_callable(name))
                && !name.starts_with(BUILTIN_PREFIX)
                && !functions.contains(name)
                && !has_foreign_prefix(name)
        };
        let mut chain = match entry.kind {
            Kind::Name => Some(start(text, position, None)),
            _ if !links.is_empty() => operands.next().flatten(),
            Kind::Call if is_rust_call() => Some(start(text, position, Some(count))),
            _ => None,
        };
        match &mut chain {
            Some(chain) => {
                chain.operand.links.extend(links);
                chain.entries.push(position);
            }
            None if matches!(links[..], [Link::Field(_), ..]) => {
                return Err(text.blame(no_methods("…", name, count - 1), position));
            }
            None => {}
        }
        chains.extend(operands.flatten());
        stack.extend(entry.leaves_value().then_some(chain));
    }
    let mut rewritten: Vec<Vec<Entry>> = text.entries.iter().map(|&entry| vec![entry]).collect();
    for Chain { operand, entries } in chains.into_iter().chain(stack.into_iter().flatten()) {
        let root = text.entries[entries[0]];
        let is_array = entries.len() == 1
            || matches!(entries[..], [_, last] if text.entries[last].kind == Kind::Subscript);
        if root.kind == Kind::Name && is_array {
            continue;
        }
        let name = (entries.len() == 1).then(|| text.name(entries[0]).into());
        if name.is_none() {
            for &position in &entries {
                rewritten[position].retain(|entry| entry.kind == Kind::Subscript);
                let rule = Rule { meaning: Meaning::Builtin(Op::Index), ..Rule::NONE };
                rewritten[position]
                    .iter_mut()
                    .for_each(|it| *it = Entry { kind: Kind::Postfix, rule, count: 1, ..*it });
            }
            let rule = Rule { meaning: Meaning::User((first + found.len()) as u32), ..Rule::NONE };
            let count = operand.links.iter().map(Link::arguments).sum::<usize>() as u32;
            rewritten[entries[entries.len() - 1]].push(Entry {
                kind: Kind::Call,
                rule,
                count,
                ..root
            });
        }
        found.push(Found { operand, name, text: number, span: root.span });
    }
    text.entries = rewritten.concat();
    Ok(())
}

fn start(text: &Text, position: usize, arguments: Option<usize>) -> Chain {
    let mut parts = text.name(position).split('.').map(String::from);
    let root = parts.next().unwrap_or_default();
    let links = parts.map(Link::Field).chain(arguments.map(Link::Call)).collect();
    let span = (text.source.origin == Origin::Formula).then(|| text.entries[position].span.range());
    Chain { operand: Operand { root, links, span }, entries: Vec::new() }
}

/// Refuses a method on what a slope is taken by, or on its owner. It would count as a constant.
pub(super) fn refuse_hidden_slope(operand: &Operand, variables: &[String]) -> Result<(), Error> {
    let Some((receiver, method, count)) = operand.first_method() else { return Ok(()) };
    let holds = |outer: &str, inner: &str| {
        inner
            .strip_prefix(outer)
            .is_some_and(|rest| rest.is_empty() || rest.starts_with(['.', '[']))
    };
    let Some(variable) = variables.iter().find(|it| holds(&receiver, it) || holds(it, &receiver))
    else {
        return Ok(());
    };
    let cause = format!(
        "the method {} may read {}, which a slope is taken by",
        quoted(method),
        quoted(variable)
    );
    Err(Error::new(ErrorKind::NoDerivative, cause)
        .with_hint(match Listed::exists(method) && *variable == receiver {
        true => call_instead(&receiver, method, count),
        false => {
            "write it out in the formula, or if it is constant, pass its value as a named argument"
                .into()
        }
    }))
}
