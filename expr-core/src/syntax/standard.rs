//! The operators of the formula language.

use super::rule::Associativity::{self, Left, NonChaining, Right};
use super::rule::{Kind, Meaning, Rule, Suffix, Symbol};
use crate::builtins::Op;
use alloc::borrow::Cow;
use precedence::{
    AND, BIT_AND, BIT_OR, COMPARISON, NOT, OR, POSTFIX, POWER, PREFIX, PRODUCT, SHIFT, SUM,
};

/// The levels of the standard operators, loosest first, with room for yours between them.
pub mod precedence {
    /// `c ? a : b`
    pub const CONDITIONAL: u16 = 100;
    /// `or`
    pub const OR: u16 = 200;
    /// `and`
    pub const AND: u16 = 300;
    /// `not`
    pub const NOT: u16 = 400;
    /// `<`, `==` and the like
    pub const COMPARISON: u16 = 500;
    /// `|`
    pub const BIT_OR: u16 = 520;
    /// `&`
    pub const BIT_AND: u16 = 540;
    /// `<<` and `>>`
    pub const SHIFT: u16 = 560;
    /// `+` and `-`
    pub const SUM: u16 = 600;
    /// `*`, `/`, `%` and implied products
    pub const PRODUCT: u16 = 700;
    /// Prefix `-`, `+`, `!`, `~` and `√`
    pub const PREFIX: u16 = 800;
    /// `^`
    pub const POWER: u16 = 900;
    /// Postfix `!`, superscripts and subscripts
    pub const POSTFIX: u16 = 1000;
}

/// Typographic forms such as `×` and `−` have no rows: `characters::twin` maps them to these.
/// Rows that start alike stand together, which keeps the lexer's search short.
pub(crate) static SYMBOLS: [Symbol; 28] = [
    row("*", None, infix(PRODUCT, Left, Op::Mul)),
    row("**", None, infix(POWER, Right, Op::Pow)),
    row("/", None, infix(PRODUCT, Left, Op::Div)),
    row("+", Some(Rule::left(PREFIX, Meaning::Unchanged)), infix(SUM, Left, Op::Add)),
    row("-", Some(NEGATION), infix(SUM, Left, Op::Sub)),
    row("%", None, infix(PRODUCT, Left, Op::Rem)),
    row("^", None, infix(POWER, Right, Op::Pow)),
    row("√", prefix(PREFIX, Op::Sqrt), None),
    row("≤", None, infix(COMPARISON, NonChaining, Op::LessOrEqual)),
    row("≥", None, infix(COMPARISON, NonChaining, Op::GreaterOrEqual)),
    row("≠", None, infix(COMPARISON, NonChaining, Op::NotEqual)),
    row("<", None, infix(COMPARISON, NonChaining, Op::Less)),
    row("<=", None, infix(COMPARISON, NonChaining, Op::LessOrEqual)),
    row("<<", None, infix(SHIFT, Left, Op::ShiftLeft)),
    row(">", None, infix(COMPARISON, NonChaining, Op::Greater)),
    row(">=", None, infix(COMPARISON, NonChaining, Op::GreaterOrEqual)),
    row(">>", None, infix(SHIFT, Left, Op::ShiftRight)),
    row("==", None, infix(COMPARISON, NonChaining, Op::Equal)),
    row("!", prefix(PREFIX, Op::Not), Some(Suffix::Postfix(rule(POSTFIX, Left, Op::Factorial)))),
    row("!=", None, infix(COMPARISON, NonChaining, Op::NotEqual)),
    row("&&", None, infix(AND, Left, Op::And)),
    row("&", None, infix(BIT_AND, Left, Op::BitAnd)),
    row("||", None, infix(OR, Left, Op::Or)),
    row("|", None, infix(BIT_OR, Left, Op::BitOr)),
    row("~", prefix(PREFIX, Op::BitNot), None),
    row("not", prefix(NOT, Op::Not), None),
    row("and", None, infix(AND, Left, Op::And)),
    row("or", None, infix(OR, Left, Op::Or)),
];

pub(crate) const CONDITIONAL: Rule = rule(precedence::CONDITIONAL, Right, Op::If);
pub(crate) const NEGATION: Rule = rule(PREFIX, Left, Op::Neg);
pub(crate) const IMPLIED_PRODUCT: Rule = rule(PRODUCT, Left, Op::Mul);
pub(super) const SUPERSCRIPT: Rule = Rule::left(POSTFIX, Meaning::Exponent);
pub(super) const SUBSCRIPT: Rule = Rule::left(POSTFIX, Meaning::None);

pub(super) const FIELD: Rule = Rule::left(POSTFIX, Meaning::Field);
/// The level of a rule's `??`, and that of its ranges.
#[cfg(feature = "rules")]
pub(super) const OTHERWISE: u16 = COMPARISON + 5;
pub(super) const RANGE: u16 = COMPARISON + 10;

/// How an operation is written as an operator. Of several spellings, the table's last is used.
pub(crate) fn operator_for(op: Op) -> Option<(&'static str, Kind, Rule)> {
    SYMBOLS.iter().rev().find_map(|symbol| {
        let prefix = symbol.prefix.map(|rule| (Kind::Prefix, rule));
        let (kind, rule) = (prefix.into_iter().chain(symbol.suffix.and_then(Suffix::operator)))
            .find(|(_, rule)| rule.meaning == Meaning::Builtin(op))?;
        Some((&*symbol.spelling, kind, rule))
    })
}

const fn row(spelling: &'static str, prefix: Option<Rule>, suffix: Option<Suffix>) -> Symbol {
    Symbol { spelling: Cow::Borrowed(spelling), prefix, suffix, alias_of: None }
}

const fn rule(precedence: u16, associativity: Associativity, op: Op) -> Rule {
    Rule { precedence, associativity, meaning: Meaning::Builtin(op) }
}

const fn prefix(precedence: u16, op: Op) -> Option<Rule> {
    Some(rule(precedence, Left, op))
}

const fn infix(precedence: u16, associativity: Associativity, op: Op) -> Option<Suffix> {
    Some(Suffix::Infix(rule(precedence, associativity, op)))
}
