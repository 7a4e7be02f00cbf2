//! How the yard's steps can be watched.

use super::Stacked;
use crate::syntax::entry::Entry;
use crate::text::span::Span;

/// What the shunting yard did in one step.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Action {
    /// Wrote the token to the output.
    Write,
    /// Pushed the token on the operator stack.
    Push,
    /// Popped an operator that binds tighter than the token.
    PopTighter,
    /// Popped an operator of the token's own precedence, since they group left.
    PopEqual,
    /// Popped an operator whose operand ends here, at a bracket, a separator or the end.
    PopFinished,
    /// Popped a call, subscript or binding that the token completes.
    PopComplete,
    /// Dropped an opening bracket or a prefix plus from the stack.
    Discard,
    /// Counted an argument at a comma.
    Separate,
}

/// Sees the yard after each step.
pub(crate) trait Watcher {
    fn step(&mut self, token: Span, action: Action, output: &[Entry], stack: &[Stacked]);
}
