//! Reads plain arithmetic straight into the graph, with no postfix in between.
//!
//! Most formulas hold only numbers, names, `+ - * / ^`, `and`, `or`, `not`, implied products, round
//! brackets, calls and comments. At anything else, a mistake too, this gives up and the text takes
//! the usual way. Debug builds check each of its answers against that.

use super::formula::Formula;
use super::number;
use super::scope::{Scope, Undeclared, function_position};
use crate::builtins::{self, Function, Listed, Op};
use crate::error::Source;
use crate::graph::fold::Builder;
use crate::graph::inputs::{Inputs, Shape};
use crate::graph::{Id, Numbers};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::{Lexer, Token, TokenKind, shortcut};
use crate::syntax::rule::{Meaning, Rule, Suffix};
use crate::syntax::standard::{IMPLIED_PRODUCT, SYMBOLS};
use crate::text::NameTable;
use crate::text::span::Span;
use alloc::vec;

/// The most operators and brackets that can wait at once.
const DEPTH: usize = 32;
const MOST_ARGUMENTS: usize = 8;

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
        let lies_in = |low: u8, high: u8| byte.wrapping_sub(low) <= high - low;
        (byte > b'z') | lies_in(b'!', b'&') | lies_in(b':', b'?') | (byte == b'[')
    };
    let bytes = source.text.as_bytes();
    if !grammar.is_untouched()
        || !scope.definitions.texts.is_empty()
        || scope.limits.depth < DEPTH
        || has_any(bytes, is_other) && bytes.iter().copied().find(is_other) != Some(b'#')
    {
        return None;
    }
    let mut reader = Reader {
        scope,
        source,
        is_strict,
        builder: Builder::new(source.text.len().min(48), Numbers::Double),
        inputs: if scope.inputs.slots == 0 { Inputs::default() } else { scope.inputs.clone() },
        constants: NameTable::new(),
    };
    let root = reader.formula(grammar)?;
    let Reader { builder, inputs, constants, .. } = reader;
    Some(Formula { graph: builder.graph, roots: vec![root], inputs, constants })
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

/// A number such as `.5` or `0xFF`, an operator that is a word, or the token after line ends and
/// comments unless it may start another statement.
#[cold]
fn rarer_token(mut lexer: Lexer<'_>, follows_operand: bool) -> Option<Token> {
    lexer.skip_blanks();
    if let Some(token) = shortcut::token(lexer.text.as_bytes(), lexer.position) {
        let is_operand = matches!(token.kind, TokenKind::Name | TokenKind::Open(_));
        return (!(follows_operand && is_operand)).then_some(token);
    }
    let token = lexer.next_token().ok()?;
    let written = token.span.of(lexer.text);
    let is_number = token.kind == TokenKind::Number && written.is_ascii();
    (is_number || matches!(written, "and" | "or" | "not")).then_some(token)
}

impl Reader<'_> {
    /// The shunting yard, where what would go to the output is added to the graph at once.
    fn formula(&mut self, grammar: &Grammar) -> Option<Id> {
        let (text, mut position) = (&*self.source.text, 0);
        let (mut stack, mut height) = ([Waiting::Group; DEPTH], 0);
        // The operand just read. If there is none, one is due.
        let (mut operand, mut last) = (None, TokenKind::End);
        loop {
            let Token { kind, span } = match shortcut::token(text.as_bytes(), position) {
                Some(token) => token,
                None => rarer_token(Lexer { grammar, text, position }, operand.is_some())?,
            };
            let previous = core::mem::replace(&mut last, kind);
            position = span.end();
            let waiting = match (operand.take(), kind) {
                (None, TokenKind::Number) => {
                    operand =
                        Some(self.builder.constant(number::value(span.of(text), false).ok()?));
                    continue;
                }
                (None, TokenKind::Name) if text.as_bytes().get(position) == Some(&b'(') => {
                    if span.of(text) == "diff" {
                        return None;
                    }
                    position += 1;
                    Waiting::Call(span)
                }
                (None, TokenKind::Name) => {
                    operand = Some(self.name(span.of(text), span)?);
                    continue;
                }
                (None, TokenKind::Open(_)) => Waiting::Group,
                (None, TokenKind::Symbol(row)) => {
                    let Rule { meaning, precedence, .. } = SYMBOLS[usize::from(row)].prefix?;
                    let op = if let Meaning::Builtin(op) = meaning { Some(op) } else { None };
                    Waiting::Prefix(op, precedence)
                }
                (None, _) => return None,
                (Some(value), TokenKind::Symbol(row)) => {
                    let Suffix::Infix(rule) = SYMBOLS[usize::from(row)].suffix? else {
                        return None;
                    };
                    let Meaning::Builtin(op) = rule.meaning else { return None };
                    match op {
                        Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Pow => {}
                        Op::And | Op::Or if !self.has_users_functions() => {}
                        _ => return None,
                    }
                    let left = self.pop_tighter(rule, &stack, &mut height, value);
                    Waiting::Infix(op, rule.precedence, left)
                }
                (Some(value), TokenKind::Name | TokenKind::Open(_)) => {
                    let is_plain = |waiting: &Waiting| {
                        !matches!(waiting, Waiting::Infix(Op::Div | Op::Pow, ..))
                    };
                    let before =
                        stack[..height].iter().rev().find(|it| !matches!(it, Waiting::Prefix(..)));
                    if self.is_strict || previous == TokenKind::Name || !before.is_none_or(is_plain)
                    {
                        return None;
                    }
                    // An implied product. The token is read again, as its second factor.
                    position = span.start();
                    let left = self.pop_tighter(IMPLIED_PRODUCT, &stack, &mut height, value);
                    Waiting::Infix(Op::Mul, IMPLIED_PRODUCT.precedence, left)
                }
                (Some(value), _) => {
                    let loosest = Rule::left(0, Meaning::None);
                    let value = self.pop_tighter(loosest, &stack, &mut height, value);
                    match (kind, &text.as_bytes()[position..]) {
                        (TokenKind::End, _) => return (height == 0).then_some(value),
                        // `1,050` may be one number.
                        (TokenKind::Comma, [b'0', b'0'..=b'9', ..]) => return None,
                        (TokenKind::Comma, _) => Waiting::Argument(value),
                        (TokenKind::Close(_), _) => {
                            (operand, height) = match &stack[..height] {
                                [below @ .., Waiting::Group] => (Some(value), below.len()),
                                stack => self.call(stack, value).map(|(id, at)| (Some(id), at))?,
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
        let position = match self.inputs.table.position(name) {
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

    /// The call that `last` completes, and the height of the stack without it.
    fn call(&mut self, stack: &[Waiting], last: Id) -> Option<(Id, usize)> {
        let (mut below, mut arguments, mut first) =
            (stack, [last; MOST_ARGUMENTS], MOST_ARGUMENTS - 1);
        while let [rest @ .., Waiting::Argument(argument)] = below {
            first = first.checked_sub(1)?;
            (below, arguments[first]) = (rest, *argument);
        }
        let ([below @ .., Waiting::Call(span)], arguments) = (below, &arguments[first..]) else {
            return None;
        };
        let (name, users) = (span.of(&self.source.text), &self.scope.functions);
        let first_new = self.builder.graph.len();
        let value = match function_position(users, name) {
            Some(user) if users.values()[user].arguments.contains(&arguments.len()) => {
                let always = self.builder.constant(1.0);
                self.builder.call(user, always, arguments)
            }
            Some(_) => return None,
            None => match Listed::find(name, arguments.len())?.function {
                Function::Fixed(Op::If) if self.has_users_functions() => return None,
                Function::Fixed(op) => self.builder.op(op, arguments),
                Function::Variadic(op) => self.fold(op, arguments),
                Function::Average => {
                    let sum = self.fold(Op::Add, arguments);
                    let count = self.builder.constant(arguments.len() as f64);
                    self.builder.op(Op::Div, &[sum, count])
                }
                _ => return None,
            },
        };
        self.builder.note_places(first_new, self.source, *span);
        Some((value, below.len()))
    }

    /// They must not run in a branch that is not taken, which the usual way sees to.
    fn has_users_functions(&self) -> bool {
        !self.scope.functions.names().is_empty()
    }

    fn fold(&mut self, op: Op, nodes: &[Id]) -> Id {
        nodes[1..].iter().fold(nodes[0], |left, &right| self.builder.op(op, &[left, right]))
    }
}
