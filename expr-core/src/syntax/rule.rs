//! How a symbol binds, and what it stands for.

use crate::builtins::Op;
use alloc::borrow::Cow;

/// What an [`Item`](super::Item) is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// A number, as it was written.
    Number,
    /// A variable, a constant or a bound name.
    Name,
    /// A string with its quotes, in a grammar that has [`quotes`](super::Grammar::quotes).
    String,
    /// An operator that stood before its operand.
    Prefix,
    /// An operator that stood between its operands.
    Infix,
    /// An operator or superscript that stood after its operand.
    Postfix,
    /// A call by name.
    Call,
    /// A subscript. Its operands are what it follows, then the indices.
    Subscript,
    /// `?1`: the condition is complete. If it is false, the first branch can be skipped.
    Then,
    /// `:1`: the first branch is complete. If it was taken, the second can be skipped.
    Else,
    /// `;1`: the end of a conditional. Its operands are the condition and both branches.
    Conditional,
    /// `=r`: gives its operand a name, and leaves nothing on the stack.
    Bind,
    /// `=`: an equation or a function. Its operands are both sides, and it leaves nothing.
    Definition,
    /// `[3]`: a vector. Its operands are the elements.
    Vector,
    /// `..i` or `..=i`: a vector over a range. Its operands are the element and both bounds, and
    /// its text is the name that counts.
    Range,
    /// The root of a tree whose text has definitions. Postfix has no such item.
    Statements,
}

/// How a run of operators of one precedence groups.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Associativity {
    /// `a - b - c` is `(a - b) - c`.
    Left,
    /// `a ^ b ^ c` is `a ^ (b ^ c)`.
    Right,
    /// `a < b < c` is refused.
    NonChaining,
}

/// A tag that the parser passes on unread, for whoever evaluates the postfix.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Meaning {
    None,
    Builtin(Op),
    /// A superscript, whose text is the exponent.
    Exponent,
    /// Prefix plus, which never reaches the output.
    Unchanged,
    /// A name that stands before a subscript.
    Array,
    /// A name or a call that ends its line in a binding, where the next line starts with a bracket.
    AcrossLines,
    /// A range that holds its upper bound.
    Inclusive,
    /// What stands in for a mistake, so that a check can go on.
    Mistake,
    /// A user's operator, by its position among the user's functions.
    User(u32),
    /// A user's subscript, by the positions of its brackets in the table.
    Brackets(u16, u16),
    /// `.name` after any operand, in a macro or a rule.
    Field,
    /// `.name(…)`, whose first operand is what it follows.
    Method,
    /// `for name in list`, in a rule. A third operand is the condition after `if`.
    Each,
    /// What only a rule can say.
    OfRules(Sign),
}

/// The operators of rules.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(not(feature = "rules"), allow(dead_code))]
pub(crate) enum Sign {
    In,
    NotIn,
    /// `??`
    Otherwise,
    /// `?.name`
    FieldOrNull,
    Range {
        is_inclusive: bool,
    },
    /// A literal or a function, whose text tells the rest.
    Word,
}

/// How one use of a symbol binds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Rule {
    pub(crate) precedence: u16,
    pub(crate) associativity: Associativity,
    pub(crate) meaning: Meaning,
}

impl Rule {
    /// For what is no operator.
    pub(crate) const NONE: Self = Self::left(u16::MAX, Meaning::None);

    pub(crate) const fn left(precedence: u16, meaning: Meaning) -> Self {
        Self { precedence, associativity: Associativity::Left, meaning }
    }

    /// The heart of the algorithm: whether this operator, arriving, pops one of precedence
    /// `stacked` from the operator stack.
    pub(crate) fn pops(self, stacked: u16) -> bool {
        stacked > self.precedence
            || stacked == self.precedence && self.associativity != Associativity::Right
    }
}

/// What a symbol does where an operator is due.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Suffix {
    Infix(Rule),
    Postfix(Rule),
    OpenSubscript(Rule),
    CloseSubscript,
}

impl Suffix {
    /// The kind and rule, unless this is a bracket.
    pub(crate) fn operator(self) -> Option<(Kind, Rule)> {
        match self {
            Self::Infix(rule) => Some((Kind::Infix, rule)),
            Self::Postfix(rule) => Some((Kind::Postfix, rule)),
            Self::OpenSubscript(_) | Self::CloseSubscript => None,
        }
    }
}

/// A row of the table. One spelling has at most two uses: where an operand is due, and after one.
#[derive(Clone, Debug)]
pub(crate) struct Symbol {
    pub(crate) spelling: Cow<'static, str>,
    pub(crate) prefix: Option<Rule>,
    pub(crate) suffix: Option<Suffix>,
    /// The row whose uses it follows, if it is another spelling of that one.
    pub(crate) alias_of: Option<u16>,
}

impl Symbol {
    /// A row that has no use yet.
    pub(crate) fn unused(spelling: &str) -> Self {
        Self { spelling: Cow::Owned(spelling.into()), prefix: None, suffix: None, alias_of: None }
    }
}
