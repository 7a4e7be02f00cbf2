//! Reads plain arithmetic straight into the graph, with no postfix in between.
//!
//! Most formulas hold only numbers, names, operators, implied products, round brackets, calls and
//! comments. At anything else, a mistake too, this gives up and the text takes the usual way. Debug
//! builds check each of its answers against that.

use super::formula::Formula;
use super::number;
use super::scope::{Scope, Undeclared, function_position};
use crate::builtins::{self, Function, Listed, Op};
use crate::derive::derivative;
use crate::error::Source;
use crate::error::limits::Budget;
use crate::graph::fold::Builder;
use crate::graph::inputs::{Inputs, Shape};
use crate::graph::{Id, Node, Numbers};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Lexer, Token, TokenKind, shortcut};
use crate::syntax::rule::{Meaning, Rule, Suffix};
use crate::syntax::shunting_yard::reads_as_per_cent;
use crate::syntax::standard::precedence::{COMPARISON, PREFIX};
use crate::syntax::standard::{IMPLIED_PRODUCT, SYMBOLS};
use crate::text::NameTable;
use crate::text::span::Span;
use alloc::{vec, vec::Vec};

/// So many operators and brackets can wait in a short text, which needs no allocation for them.
const DEPTH: usize = 32;
/// In bytes. A longer text gets a stack on the heap: `1+x*(` with its `)` takes three places in six.
const SHORT: usize = 56;
/// A call with more allocates.
const FEW_ARGUMENTS: usize = 8;

#[derive(Clone, Copy)]
enum Waiting {
    /// With its precedence and its left operand.
    Infix(Op, u16, Id),
    /// With its precedence. A plus has no operation.
    Prefix(Option<Op>, u16),
    Group,
    /// With the function's name.
    Call(Span),
    Argument(Id),
}

struct Reader<'a> {
    scope: &'a Scope,
    source: &'a Source,
    is_strict: bool,
    /// They must not run in a branch that is not taken, which the usual way sees to.
    has_users_functions: bool,
    derivatives: Budget,
    builder: Builder,
    inputs: Inputs,
    constants: NameTable<Span>,
}

/// The formula in `f64`, if it is plain.
#[inline]
pub(crate) fn read(
    grammar: &Grammar,
    scope: &Scope,
    is_strict: bool,
    source: &Source,
) -> Option<Formula> {
    // These come late in many texts, after most of the work would have been done in vain.
    let is_other = |&byte: &u8| {
        // `:`, `;`, `?`, `[` and `{`. A `matches!` here does not vectorise.
        let is_punctuation = (byte | 1 == b';') | (byte == b'?') | (byte | 0x20 == b'{');
        is_punctuation | (byte == b'#') | !byte.is_ascii()
    };
    let has_users_functions = !scope.functions.names().is_empty();
    let bytes = source.text.as_bytes();
    if !grammar.is_untouched()
        || !scope.definitions.texts.is_empty()
        || scope.limits.depth < DEPTH
        || has_any(bytes, is_other) && bytes.iter().copied().find(is_other) != Some(b'#')
        || has_users_functions && may_branch(bytes)
    {
        return None;
    }
    let mut reader = Reader {
        scope,
        source,
        is_strict,
        has_users_functions,
        derivatives: Budget::for_derivatives(scope.limits.derivative_steps),
        builder: Builder::new(source.text.len().min(48), Numbers::Double),
        inputs: if scope.inputs.slots == 0 { Inputs::default() } else { scope.inputs.clone() },
        constants: NameTable::new(),
    };
    let root = match bytes.len() {
        ..=SHORT => reader.formula(grammar, &mut [Waiting::Group; DEPTH]),
        length => reader
            .formula(grammar, &mut vec![Waiting::Group; scope.limits.depth.min(length / 3 * 2)]),
    }?;
    let Reader { builder, inputs, constants, .. } = reader;
    Some(Formula { graph: builder.graph, roots: vec![root], inputs, constants })
}

/// Only spares work: the reader gives up at a branch too, but later.
#[inline(never)]
fn may_branch(bytes: &[u8]) -> bool {
    has_any(bytes, |&byte| (byte == b'&') | (byte == b'|'))
        || bytes.split(|&byte| byte < b'0').any(|word| matches!(word, b"if" | b"and" | b"or"))
}

/// Looks at a vector's worth of bytes at a time.
#[inline(always)]
fn has_any(bytes: &[u8], is_wanted: impl Fn(&u8) -> bool) -> bool {
    let in_chunk = |chunk: &[u8]| chunk.iter().fold(false, |found, byte| found | is_wanted(byte));
    match bytes.last_chunk::<16>() {
        Some(last) => in_chunk(last) || bytes.chunks_exact(16).any(in_chunk),
        None => bytes.iter().any(&is_wanted),
    }
}

/// A number such as `.5` or `0xFF`, a rarer operator, or the token after line ends and comments
/// unless it may start another statement.
#[cold]
#[cfg_attr(not(feature = "fused"), inline)]
fn rarer_token(mut lexer: Lexer<'_>, follows_operand: bool) -> Option<Token> {
    lexer.skip_blanks();
    if let Some(token) = shortcut::token(lexer.text.as_bytes(), lexer.position) {
        let is_operand = matches!(token.kind, TokenKind::Name | TokenKind::Open(_));
        return (!(follows_operand && is_operand)).then_some(token);
    }
    let token = lexer.next_token().ok()?;
    let is_known = matches!(token.kind, TokenKind::Number | TokenKind::Symbol(_));
    (is_known && token.span.of(lexer.text).is_ascii()).then_some(token)
}

/// The position after the `(` that comes next, if one does.
#[inline(always)]
fn past_bracket(text: &str, mut position: usize) -> Option<usize> {
    while let Some(b' ' | b'\t') = text.as_bytes().get(position) {
        position += 1;
    }
    (text.as_bytes().get(position) == Some(&b'(')).then_some(position + 1)
}

/// Whether a comparison would pop another one, as in `a < b < c`.
#[cold]
fn chains(rule: Rule, stack: &[Waiting]) -> bool {
    let mut popped = stack.iter().rev().map_while(|waiting| match *waiting {
        Waiting::Infix(_, precedence, _) | Waiting::Prefix(_, precedence) => {
            rule.pops(precedence).then_some(precedence)
        }
        _ => None,
    });
    rule.precedence == COMPARISON && popped.any(|precedence| precedence == COMPARISON)
}

/// The lexer stands after a `%`. What stands before it is taken for a number, the stricter case.
#[cold]
fn may_be_per_cent(after: Lexer<'_>) -> bool {
    !after.text[..after.position].ends_with(" %") && reads_as_per_cent(after, true)
}

/// Whether another `!` comes next: `3!!` may be meant as a double factorial.
#[cold]
fn is_doubled(after: Lexer<'_>) -> bool {
    after.upcoming() == Some('!')
}

/// Whether an implied product has only one reading after what waits, unlike in `1/2x`.
fn takes_product(stack: &[Waiting]) -> bool {
    let is_sign = |it: &&Waiting| matches!(it, Waiting::Prefix(None | Some(Op::Neg), _));
    !matches!(
        stack.iter().rev().find(|it| !is_sign(it)),
        Some(Waiting::Infix(Op::Div | Op::Rem | Op::Pow, ..) | Waiting::Prefix(_, PREFIX))
    )
}

impl Reader<'_> {
    /// The shunting yard, where what would go to the output is added to the graph at once.
    #[cfg_attr(feature = "fused", inline(never))]
    #[cfg_attr(not(feature = "fused"), inline)]
    fn formula(&mut self, grammar: &Grammar, stack: &mut [Waiting]) -> Option<Id> {
        let (text, mut position, mut height) = (&*self.source.text, 0, 0);
        // The operand just read. If there is none, one is due.
        let (mut operand, mut is_name) = (None, false);
        loop {
            let Token { kind, span } = match shortcut::token(text.as_bytes(), position) {
                Some(token) => token,
                None => rarer_token(Lexer { grammar, text, position }, operand.is_some())?,
            };
            let follows_name = core::mem::replace(&mut is_name, matches!(kind, TokenKind::Name));
            position = span.end();
            let waiting = match (operand.take(), kind) {
                (None, TokenKind::Number) => {
                    operand =
                        Some(self.builder.constant(number::value(span.of(text), false).ok()?));
                    continue;
                }
                (None, TokenKind::Name) => match past_bracket(text, position) {
                    Some(inside) => {
                        position = inside;
                        Waiting::Call(span)
                    }
                    None => {
                        operand = Some(self.name(span.of(text), span)?);
                        continue;
                    }
                },
                (None, TokenKind::Open(_)) => Waiting::Group,
                (None, TokenKind::Symbol(row)) => {
                    let Rule { meaning, precedence, .. } = SYMBOLS[usize::from(row)].prefix?;
                    let op = if let Meaning::Builtin(op) = meaning { Some(op) } else { None };
                    Waiting::Prefix(op, precedence)
                }
                (None, _) => return None,
                (Some(value), TokenKind::Symbol(row)) => {
                    let rule = match SYMBOLS[usize::from(row)].suffix? {
                        Suffix::Infix(rule) => rule,
                        Suffix::Postfix(rule) if !is_doubled(Lexer { grammar, text, position }) => {
                            operand = Some(self.postfix(rule, value, span)?);
                            continue;
                        }
                        _ => return None,
                    };
                    let Meaning::Builtin(op) = rule.meaning else { return None };
                    match op {
                        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Pow => {}
                        Op::And | Op::Or if self.has_users_functions => return None,
                        Op::Rem if may_be_per_cent(Lexer { grammar, text, position }) => {
                            return None;
                        }
                        _ if chains(rule, &stack[..height]) => return None,
                        _ => {}
                    }
                    let left = self.pop_tighter(rule, stack, &mut height, value);
                    Waiting::Infix(op, rule.precedence, left)
                }
                (Some(value), TokenKind::Name | TokenKind::Open(_)) => {
                    if self.is_strict || follows_name || !takes_product(&stack[..height]) {
                        return None;
                    }
                    // An implied product. The token is read again, as its second factor.
                    position = span.start();
                    let left = self.pop_tighter(IMPLIED_PRODUCT, stack, &mut height, value);
                    Waiting::Infix(Op::Mul, IMPLIED_PRODUCT.precedence, left)
                }
                (Some(value), _) => {
                    let is_name_alone =
                        follows_name && matches!(stack[..height], [.., Waiting::Argument(_)]);
                    let loosest = Rule::left(0, Meaning::None);
                    let value = self.pop_tighter(loosest, stack, &mut height, value);
                    match (kind, &text.as_bytes()[position..]) {
                        (TokenKind::End, _) => return (height == 0).then_some(value),
                        // `1,050` may be one number.
                        (TokenKind::Comma, [b'0', b'0'..=b'9', ..]) => return None,
                        (TokenKind::Comma, _) => Waiting::Argument(value),
                        (TokenKind::Close(_), _) => {
                            (operand, height) = match &stack[..height] {
                                [below @ .., Waiting::Group] => (Some(value), below.len()),
                                stack => self
                                    .call(stack, value, is_name_alone)
                                    .map(|(id, at)| (Some(id), at))?,
                            };
                            continue;
                        }
                        _ => return None,
                    }
                }
            };
            *stack.get_mut(height)? = waiting;
            height += 1;
        }
    }

    #[inline(always)]
    fn pop_tighter(
        &mut self,
        rule: Rule,
        stack: &[Waiting],
        height: &mut usize,
        mut value: Id,
    ) -> Id {
        loop {
            value = match stack.get(height.wrapping_sub(1)) {
                Some(&Waiting::Infix(op, precedence, left)) if rule.pops(precedence) => {
                    self.builder.binary(op, left, value)
                }
                Some(&Waiting::Prefix(op, precedence)) if rule.pops(precedence) => {
                    op.map_or(value, |op| self.builder.op(op, &[value]))
                }
                _ => return value,
            };
            *height -= 1;
        }
    }

    #[inline(always)]
    fn name(&mut self, name: &str, span: Span) -> Option<Id> {
        let position = match self.inputs.table.position_in_line(name) {
            Some(position) => position,
            None => match self.scope.constants.get(name).copied().or(builtins::constant(name)) {
                Some(value) => {
                    if self.constants.get(name).is_none() {
                        self.constants.push(name, span);
                    }
                    return Some(self.builder.constant(value));
                }
                None if self.scope.undeclared != Undeclared::Variable => return None,
                None => self.inputs.push(name, Shape::Scalar),
            },
        };
        let input = &mut self.inputs.table.values_mut()[position];
        (input.is_used, input.first_use) = (true, input.first_use.or(Some(span)));
        (input.shape == Shape::Scalar).then(|| self.builder.input(input.first_slot))
    }

    /// Nothing binds tighter, so nothing is popped first.
    #[cold]
    fn postfix(&mut self, rule: Rule, operand: Id, span: Span) -> Option<Id> {
        let Meaning::Builtin(op) = rule.meaning else { return None };
        let first_new = self.builder.graph.len();
        let value = self.builder.op(op, &[operand]);
        self.builder.note_places(first_new, self.source, span);
        Some(value)
    }

    /// The call that `last` completes, and the height of the stack without it.
    #[cfg_attr(not(feature = "fused"), inline)]
    fn call(&mut self, stack: &[Waiting], last: Id, is_name: bool) -> Option<(Id, usize)> {
        let height = stack.iter().rposition(|it| !matches!(it, Waiting::Argument(_)))?;
        let (Waiting::Call(span), earlier) = (stack[height], &stack[height + 1..]) else {
            return None;
        };
        let (mut few, mut many) = ([last; FEW_ARGUMENTS], Vec::new());
        let arguments = few.get_mut(..=earlier.len()).unwrap_or_else(|| {
            many.resize(earlier.len() + 1, last);
            &mut many
        });
        for (argument, waiting) in arguments.iter_mut().zip(earlier) {
            if let Waiting::Argument(id) = *waiting {
                *argument = id;
            }
        }
        let (name, users) = (span.of(&self.source.text), &self.scope.functions);
        let first_new = self.builder.graph.len();
        let value = match function_position(users, name) {
            Some(user) if users.values()[user].arguments.contains(&arguments.len()) => {
                let always = self.builder.constant(1.0);
                self.builder.call(user, always, arguments)
            }
            Some(_) => return None,
            None => match Listed::find(name, arguments.len())?.function {
                Function::Fixed(Op::If) if self.has_users_functions => return None,
                Function::Fixed(op) => self.builder.op(op, arguments),
                Function::Variadic(op) => self.fold(op, arguments),
                Function::Derivative if is_name => {
                    let Node::Input(_) = self.builder.graph.node(last) else { return None };
                    derivative(&mut self.builder, arguments[0], last, &mut self.derivatives).ok()?
                }
                Function::Average => {
                    let sum = self.fold(Op::Add, arguments);
                    let count = self.builder.constant(arguments.len() as f64);
                    self.builder.op(Op::Div, &[sum, count])
                }
                _ => return None,
            },
        };
        self.builder.note_places(first_new, self.source, span);
        Some((value, height))
    }

    fn fold(&mut self, op: Op, nodes: &[Id]) -> Id {
        nodes[1..].iter().fold(nodes[0], |left, &right| self.builder.op(op, &[left, right]))
    }
}
