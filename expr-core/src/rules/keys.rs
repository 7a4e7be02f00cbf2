//! The paths that `Parser::parameters` lets a rule read.

use super::operations::Operation;
use super::step::Step;
use crate::error::{Error, ErrorKind, did_you_mean, listed, nearest, quoted};
use crate::resolve::scope::{Scope, Undeclared};
use alloc::{collections::BTreeSet, format, string::String};

pub(super) struct Keys<'a> {
    declared: &'a [String],
    /// The same, and all their starts that end before a dot, each with whether it is a whole one.
    starts: BTreeSet<(&'a str, bool)>,
}

impl<'a> Keys<'a> {
    /// `None` if a rule may read anything.
    pub(super) fn of(scope: &'a Scope) -> Option<Self> {
        let declared = scope.inputs.table.names();
        let starts = |path: &'a String| {
            path.match_indices('.').map(|(dot, _)| (&path[..dot], false)).chain([(&**path, true)])
        };
        (scope.undeclared == Undeclared::Refused)
            .then(|| Self { declared, starts: declared.iter().flat_map(starts).collect() })
    }

    /// Whether a declared path is this one, or starts with it.
    pub(super) fn has_start(&self, path: &str) -> bool {
        self.starts.contains(&(path, false)) || self.is_declared(path)
    }

    pub(super) fn is_declared(&self, path: &str) -> bool {
        self.starts.contains(&(path, true))
    }

    /// Refuses the path that starts with `name` and goes on in the steps `after` it, unless it is
    /// declared or lies under one that is. The error comes with how many of those steps it is about.
    pub(super) fn check(&self, name: &str, after: &[Step<'_>]) -> Result<(), (Refusal, usize)> {
        let (mut path, mut taken) = (String::from(name), 0);
        while !self.is_declared(&path) {
            match after.get(taken) {
                Some(Step::Apply(Operation::OrNull, _)) => {}
                Some(Step::Member(part)) => path.extend([".", part]),
                _ => return Err((Refusal(path), taken)),
            }
            taken += 1;
        }
        Ok(())
    }
}

/// A path that is not declared.
pub(super) struct Refusal(String);

impl Refusal {
    /// The error, and the path that was likely meant.
    pub(super) fn explained<'a>(&self, keys: &Keys<'a>) -> (Error, Option<&'a str>) {
        let meant = nearest(&self.0, keys.declared.iter().map(String::as_str));
        let hint = match meant {
            Some(meant) => did_you_mean(meant),
            None if keys.declared.is_empty() => "this rule may read nothing".into(),
            None => format!("a rule may read {}", listed(keys.declared)),
        };
        let cause = format!("{} is not among the declared keys", quoted(&self.0));
        (Error::new(ErrorKind::UnknownVariable, cause).with_hint(hint), meant)
    }
}
