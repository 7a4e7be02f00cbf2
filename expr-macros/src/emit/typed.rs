//! Writes a typed formula with Rust's own operators, in the written order.
//! Each operator carries its place, for rustc's errors.

use super::captures::{place, typed_operand};
use super::conversion::copied;
use super::expression::operator;
use super::lints::{DISGUISE, resembles_constant};
use super::names::{Names, Need, placed};
use super::primitives::{exactly, refuse_integer};
use super::typed_integers::{checked_operands, integers};
use crate::read::types::bare;
use crate::read::{Call, NO_SUBSCRIPTS};
use crate::report::{Error, Result, ours_at};
use expr_core::__private::{Code, Id, Link, Node, Op, Origin, Place, Shape};
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::{quote, quote_spanned};

const LONGEST_CHAIN: f64 = 16.0;

pub(super) struct Typed<'a> {
    call: &'a Call,
    code: &'a Code,
    names: &'a Names,
    /// How often each statement and each variable is still to be read. The last read moves.
    reads: Vec<usize>,
    variable_reads: Vec<usize>,
    /// For each node, whether bit operators show it to be an integer.
    is_integer: Vec<bool>,
    /// For each node, the operands that must be checked not to be primitive integers.
    checked: Vec<Vec<usize>>,
}

/// Items that read what is `Copy` out of a reference. Any other reference stays one, so that a large
/// matrix is not cloned.
pub(super) fn dereference_items(names: &Names) -> TokenStream {
    let [wrapper, other, get] = ["Value", "Other", "get"].map(|name| names.local(name));
    quote!(
        struct #wrapper<A>(A);
        impl<A: ::core::marker::Copy> #wrapper<&A> { #[inline] fn #get(self) -> A { *self.0 } }
        trait #other<A> { fn #get(self) -> A; }
        impl<A> #other<A> for #wrapper<A> { #[inline] fn #get(self) -> A { self.0 } }
    )
}

/// Gives a bare number the type of the value beside it.
pub(super) fn like_item(names: &Names) -> TokenStream {
    let like = names.local("like");
    quote!(const fn #like<A>(_: &A, #like: A) -> A { #like })
}

impl<'a> Typed<'a> {
    pub(super) fn write(call: &'a Call, names: &'a Names) -> Result<TokenStream> {
        let code = &call.plan.code;
        let is_integer = integers(code);
        let mut typed = Self {
            call,
            code,
            names,
            reads: vec![0; code.graph.len()],
            variable_reads: vec![0; call.plan.variables.len()],
            checked: checked_operands(call, &is_integer),
            is_integer,
        };
        let live = || code.graph.ids().filter(|id| code.places[id.index()] != Place::Dead);
        for &id in live().flat_map(|id| code.graph.operands(id)).chain(&code.results) {
            typed.reads[id.index()] += 1;
            if let Node::Input(slot) = code.graph.node(id) {
                typed.variable_reads[call.plan.owner(slot).0] += 1;
            }
        }
        let statements = || live().filter(|id| code.places[id.index()] == Place::Statement);
        statements()
            .filter_map(|id| typed.guard(id))
            .collect::<Vec<_>>()
            .into_iter()
            .for_each(|guard| typed.reads[guard.index()] = usize::MAX);
        let mut body = TokenStream::new();
        for id in statements() {
            let (local, guard) =
                (typed.local(id), typed.guard(id).map(|guard| typed.truth(guard)).transpose()?);
            let value = typed.computed(id)?;
            // What lies in a branch is computed only if that is taken.
            body.extend(match guard {
                Some(guard) => quote!(let #local = if #guard { ::core::option::Option::Some(#value) } else { ::core::option::Option::None };),
                None => quote!(let #local = #value;),
            });
        }
        let result =
            |&id: &Id| if call.signature.returns_bool { typed.truth(id) } else { typed.value(id) };
        let results = code.results.iter().map(result).collect::<Result<Vec<_>>>()?;
        Ok(if call.plan.length.is_some() {
            quote!(#body [#(#results),*])
        } else {
            quote!(#body #(#results)*)
        })
    }

    fn span(&self, id: Id) -> Span {
        ours_at(self.call.source.spans(Some(self.call.plan.origins[id.index()].0.clone())).0)
    }

    fn guard(&self, id: Id) -> Option<Id> {
        self.call.plan.origins[id.index()]
            .1
            .filter(|&guard| self.code.graph.constant(guard).is_none_or(|value| value == 0.0))
    }

    fn local(&self, id: Id) -> Ident {
        self.names.numbered("t", id.index())
    }

    fn copied(&self, place: &TokenStream, is_field: bool, span: Span) -> TokenStream {
        let [wrapper, get] =
            ["Value", "get"].map(|name| placed(self.names.needed(Need::Dereference, name), span));
        let copy = match is_field {
            true => copied(self.names, place, span),
            false => quote_spanned!(span=> ::core::clone::Clone::clone(&#place)),
        };
        quote_spanned!(span=> #wrapper(#copy).#get())
    }

    fn value(&mut self, id: Id) -> Result<TokenStream> {
        if self.code.places[id.index()] != Place::Statement {
            return self.computed(id);
        }
        self.reads[id.index()] -= 1;
        let local = self.local(id);
        let local = if self.reads[id.index()] == 0 {
            quote!(#local)
        } else {
            quote!(::core::clone::Clone::clone(&#local))
        };
        Ok(if self.guard(id).is_some() { quote!(#local.unwrap()) } else { local })
    }

    /// Recurses no deeper than the plan's trees.
    fn computed(&mut self, id: Id) -> Result<TokenStream> {
        let span = self.span(id);
        match self.code.graph.node(id) {
            Node::Constant(bits)
                if self.is_integer[id.index()] && f64::from_bits(bits) % 1.0 == 0.0 =>
            {
                Ok(integer(f64::from_bits(bits), span))
            }
            Node::Constant(bits) => Ok(number(f64::from_bits(bits), span)),
            Node::Input(slot) => self.input(slot, span),
            Node::Op(op, _) if op.is_condition() => {
                self.computed_truth(id).map(|holds| quote!((if #holds { 1.0 } else { 0.0 })))
            }
            Node::Op(Op::If, [condition, yes, no]) => {
                let (condition, yes, no) =
                    (self.truth(condition)?, self.value(yes)?, self.value(no)?);
                Ok(quote_spanned!(span=> (if #condition { #yes } else { #no })))
            }
            Node::Op(Op::Index, [index, ..]) => self.value(index),
            Node::Op(op, _) => self.operation(id, op, span),
            Node::Element { .. } | Node::Slice { .. } | Node::Table { .. } => {
                Err(Error::new(span, NO_SUBSCRIPTS))
            }
            Node::Call(call) => self.call(call, span),
        }
    }

    fn call(&mut self, call: u32, span: Span) -> Result<TokenStream> {
        let (function, _, ids) = self.code.graph.call(call);
        let operand = function.checked_sub(self.call.input.named.len());
        let links = operand.map_or(&[][..], |number| &self.call.plan.operands[number].links);
        ids.iter()
            .zip(self.call.are_subscripts(function))
            .for_each(|(id, is_index)| self.is_integer[id.index()] |= is_index);
        let arguments = ids.iter().map(|&id| self.value(id)).collect::<Result<Vec<_>>>()?;
        if let Some(number) = operand {
            let value = typed_operand(self.call, self.names, number, &arguments)?;
            return Ok(if matches!(links, [.., Link::Call(_)]) {
                value
            } else {
                self.copied(&value, matches!(links, [.., Link::Field(_)]), span)
            });
        }
        // A path is called where it is used, so that a generic function may serve several types.
        let (named, local) =
            (&self.call.input.named[function], placed(self.names.numbered("f", function), span));
        let function = if named.is_path() { named.value.clone() } else { quote!(#local) };
        Ok(quote_spanned!(span=> #function(#(#arguments),*)))
    }

    /// Where an input's value lies.
    fn place(&self, slot: u32, span: Span) -> Result<TokenStream> {
        let (position, offset) = self.call.plan.owner(slot);
        let variable = &self.call.plan.variables[position];
        let local = self.names.variable(position);
        let local = placed(local.clone(), local.span().located_at(span));
        let whole = if variable.origin == Origin::Captured {
            place(self.call, self.names, variable)?.value
        } else {
            quote!(#local)
        };
        let offset = Literal::usize_unsuffixed(offset as usize);
        Ok(if variable.shape == Shape::Scalar {
            whole
        } else {
            quote_spanned!(span=> #whole[#offset])
        })
    }

    fn input(&mut self, slot: u32, span: Span) -> Result<TokenStream> {
        let (position, whole) = (self.call.plan.owner(slot).0, self.place(slot, span)?);
        let variable = &self.call.plan.variables[position];
        self.variable_reads[position] -= 1;
        let written = self.call.parameter(position);
        let is_owned = !matches!(
            written.and_then(|it| it.written_type.as_ref()).map(bare),
            Some(syn::Type::Reference(_))
        );
        let has_fields =
            self.call.plan.operands.iter().any(|operand| operand.root == variable.name)
                || self.call.plan.variables.iter().any(|other| {
                    other
                        .name
                        .strip_prefix(&variable.name)
                        .is_some_and(|rest| rest.starts_with('.'))
                });
        let is_last = variable.origin == Origin::Parameter
            && variable.shape == Shape::Scalar
            && self.variable_reads[position] == 0;
        let is_field = variable.shape == Shape::Scalar && variable.name.contains('.');
        Ok(if is_last && is_owned && !has_fields {
            whole
        } else {
            self.copied(&whole, is_field, span)
        })
    }

    /// A node as a `bool`.
    fn truth(&mut self, id: Id) -> Result<TokenStream> {
        if let Some(value) = self.code.graph.constant(id) {
            return Ok(if value.abs() > 0.0 { quote!(true) } else { quote!(false) });
        } else if self.code.places[id.index()] != Place::Statement
            && matches!(self.code.graph.node(id), Node::Op(op, _) if op.is_condition())
        {
            return self.computed_truth(id);
        }
        let (value, x, span) = (self.value(id)?, self.names.local("x"), self.span(id));
        if self.is_integer[id.index()] {
            return Ok(quote_spanned!(span=> (#value != 0)));
        }
        Ok(quote_spanned!(span=> ({ let #x = #value; #x < 0.0 || #x > 0.0 })))
    }

    fn computed_truth(&mut self, id: Id) -> Result<TokenStream> {
        let (operands, span) = (self.code.graph.operands(id), self.span(id));
        let Node::Op(op @ (Op::And | Op::Or | Op::Not), _) = self.code.graph.node(id) else {
            let Node::Op(op, _) = self.code.graph.node(id) else {
                unreachable!("a condition is an operation")
            };
            return self.operation(id, op, span);
        };
        let truths =
            operands.iter().map(|&operand| self.truth(operand)).collect::<Result<Vec<_>>>()?;
        Ok(match op {
            Op::And => quote!((#(#truths)&&*)),
            Op::Or => quote!((#(#truths)||*)),
            _ => quote!((!#(#truths)*)),
        })
    }

    /// The operands become locals at the operator's place, so a mismatch is reported right there.
    fn operation(&mut self, id: Id, op: Op, span: Span) -> Result<TokenStream> {
        let operands = self.code.graph.operands(id);
        let values =
            operands.iter().map(|&operand| self.value(operand)).collect::<Result<Vec<_>>>()?;
        let locals = ["x", "y", "z"].map(|name| placed(self.names.local(name), span));
        let [x, y, z] = &locals;
        let locals = &locals[..operands.len()];
        let refusal = |&at: &usize| {
            let other =
                if op == Op::Pow { x } else { &locals[usize::from(at == 0 && locals.len() > 1)] };
            refuse_integer(self.names, [&locals[at], other], self.call.may_be_constant, span)
        };
        let check: TokenStream = self.checked[id.index()].iter().map(refusal).collect();
        let constant =
            |operand: usize| operands.get(operand).and_then(|&id| self.code.graph.constant(id));
        // A bare number takes the type of the value beside it.
        let typed =
            (0..operands.len()).find(|&operand| constant(operand).is_none()).map(|at| &locals[at]);
        let receiver = constant(0).map(|_| {
            let like = self.names.needed(Need::Like, "like");
            quote!(let #x = #like(&#typed, #x);)
        });
        let exact =
            |op, locals: &[Ident], otherwise| exactly(self.names, op, locals, 0, otherwise, span);
        let result = match (op, operator(op, span), constant(1)) {
            (_, Some(sign), _) => quote!(#x #sign #y),
            (Op::Neg, ..) => quote_spanned!(span=> -#x),
            (Op::BitNot, ..) => quote_spanned!(span=> !#x),
            (Op::Bit, ..) => quote_spanned!(span=> (#x >> #y) & 1),
            (Op::Pow, _, Some(n)) if n % 1.0 == 0.0 && n != 0.0 && n.abs() <= LONGEST_CHAIN => {
                let power = whole_power(x, y, n.abs() as u32, span);
                if n < 0.0 { quote_spanned!(span=> 1.0 / { #power }) } else { power }
            }
            (Op::Pow, _, Some(0.5)) => {
                exact(Op::HalfPower, &locals[..1], Some(quote_spanned!(span=> #x.sqrt())))
            }
            (Op::Pow, ..) if constant(0) == Some(2.0) => quote_spanned!(span=> #y.exp2()),
            (Op::Pow, ..) if constant(0) == Some(std::f64::consts::E) => {
                exactly(self.names, Op::Pow, locals, 1, Some(quote_spanned!(span=> #y.exp())), span)
            }
            (Op::RoundToOr, ..) => {
                let rounded = exact(Op::RoundTo, &locals[..2], Some(quote!(#z)));
                quote!(#receiver #rounded)
            }
            _ => {
                let others = &locals[1..];
                let by_method = method(op)
                    .map(|name| Ident::new(name, span))
                    .map(|name| quote_spanned!(span=> #x.#name(#(#others),*)));
                let differs = matches!(
                    op,
                    Op::Min
                        | Op::Max
                        | Op::Clamp
                        | Op::Copysign
                        | Op::Log
                        | Op::Asinh
                        | Op::Acosh
                        | Op::Atanh
                );
                let value = by_method
                    .clone()
                    .filter(|_| !differs)
                    .unwrap_or_else(|| exact(op, locals, by_method));
                quote!(#receiver #value)
            }
        };
        Ok(quote_spanned!(span=> ({ let (#(#locals),*,) = (#(#values),*,); #check #result })))
    }
}

/// A negative number is written as a complement, which unsigned types have too.
fn integer(value: f64, span: Span) -> TokenStream {
    let whole = value as i128;
    let mut literal = Literal::i128_unsuffixed(whole.max(!whole));
    literal.set_span(span);
    if whole < 0 { quote_spanned!(span=> (!#literal)) } else { quote!(#literal) }
}

/// The language's own chain: square and multiply, from the lowest bit of `n`.
fn whole_power(square: &Ident, product: &Ident, mut n: u32, span: Span) -> TokenStream {
    let (mut steps, mut has_product) = (TokenStream::new(), false);
    let copy = quote_spanned!(span=> ::core::clone::Clone::clone(&#square));
    while n > 1 {
        if n & 1 == 1 {
            steps.extend(if has_product {
                quote_spanned!(span=> let #product = #product * #copy;)
            } else {
                quote!(let #product = #copy;)
            });
            has_product = true;
        }
        steps.extend(quote_spanned!(span=> let #square = #copy * #square;));
        n >>= 1;
    }
    if has_product {
        quote_spanned!(span=> #steps #product * #square)
    } else {
        quote!(#steps #square)
    }
}

/// With no suffix, so that it takes the type that is due.
pub(super) fn number(value: f64, span: Span) -> TokenStream {
    let (above, below) = if resembles_constant(value) {
        (value * DISGUISE, DISGUISE)
    } else if value.is_finite() {
        (value, 1.0)
    } else {
        (if value.is_nan() { 0.0 } else { value.signum() }, 0.0)
    };
    // Where an `f32` is due, clippy would object to a literal with more digits than that holds.
    let fits_f32 = (above as f32).to_string() == above.to_string();
    let mut literal = if fits_f32 {
        Literal::f64_unsuffixed(above.abs())
    } else {
        Literal::f64_suffixed(above.abs())
    };
    literal.set_span(span);
    let literal =
        if fits_f32 { quote!(#literal) } else { quote_spanned!(span=> [0.0, #literal as _][1]) };
    let sign = above.is_sign_negative().then(|| quote!(-));
    let divisor =
        (below != 1.0).then(|| Literal::f64_unsuffixed(below)).map(|below| quote!(/ #below));
    quote_spanned!(span=> (#sign #literal #divisor))
}

/// The method of `f64` that has this operation's meaning.
fn method(op: Op) -> Option<&'static str> {
    Some(match op {
        Op::Pow => "powf",
        Op::Expm1 => "exp_m1",
        Op::Log1p => "ln_1p",
        Op::Degrees => "to_degrees",
        Op::Radians => "to_radians",
        Op::Fmin => "min",
        Op::Fmax => "max",
        Op::Sign
        | Op::Signed
        | Op::Mod
        | Op::Factorial
        | Op::Erf
        | Op::Erfc
        | Op::Gamma
        | Op::Lgamma
        | Op::Digamma => return None,
        _ => op.name(),
    })
}
