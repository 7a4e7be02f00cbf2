//! Writes a typed formula with Rust's own operators, in the written order.
//!
//! It is built from tokens, since each operator carries its place for rustc's errors.

use super::captures::place;
use super::lints::{DISGUISE, resembles_constant};
use super::names::{Names, ident};
use crate::quote::Writer;
use crate::read::Call;
use crate::read::input::{flattened, is_punct};
use crate::report::{Error, Result};
use expr_core::__private::{Code, CollectVec, Id, Node, Op, Origin, Place, Shape};
use proc_macro::{Ident, Literal, Span, TokenStream, TokenTree};

const LONGEST_CHAIN: f64 = 16.0;

pub(super) struct Typed<'a> {
    call: &'a Call,
    code: &'a Code,
    names: &'a Names,
    /// How often each statement and each variable is still to be read. The last read moves.
    reads: Vec<usize>,
    variable_reads: Vec<usize>,
}

/// Items that copy a value out for one use. A reference to what is not `Copy` stays a reference, so
/// that a large matrix is not cloned.
pub(super) fn items(names: &Names) -> TokenStream {
    let [wrapper, other, get, like] =
        [names.capital("Value"), names.capital("Other"), names.other("get"), names.other("like")]
            .map(|name| ident(&name));
    quote!(
        struct #wrapper<'a, A>(&'a A);
        impl<A: ::core::marker::Copy> #wrapper<'_, &A> {
            #[inline(always)]
            fn #get(self) -> A { **self.0 }
        }
        trait #other<A> { fn #get(self) -> A; }
        impl<A: ::core::clone::Clone> #other<A> for #wrapper<'_, A> {
            #[inline(always)]
            fn #get(self) -> A { ::core::clone::Clone::clone(self.0) }
        }
        // Gives a bare number the type of the value beside it.
        const fn #like<A>(_: &A, #like: A) -> A { #like }
    )
}

impl<'a> Typed<'a> {
    pub(super) fn write(call: &'a Call, names: &'a Names) -> Result<TokenStream> {
        let code = &call.plan.code;
        let mut typed = Self {
            call,
            code,
            names,
            reads: vec![0; code.graph.len()],
            variable_reads: vec![0; call.plan.variables.len()],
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
            .collect_vec()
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
        let results = code.results.iter().map(result).try_collect_vec()?;
        Ok(if call.plan.length.is_some() {
            quote!(#body [#(#results),*])
        } else {
            quote!(#body #results)
        })
    }

    fn span(&self, id: Id) -> Span {
        Span::call_site().located_at(
            self.call.source.spans(Some(self.call.plan.origins[id.index()].0.clone())).0,
        )
    }

    fn guard(&self, id: Id) -> Option<Id> {
        self.call.plan.origins[id.index()]
            .1
            .filter(|&guard| self.code.graph.constant(guard).is_none_or(|value| value == 0.0))
    }

    fn local(&self, id: Id) -> Ident {
        ident(&self.names.other(&format!("t{}", id.index())))
    }

    fn copied(&self, place: &TokenStream, span: Span) -> TokenStream {
        let [wrapper, get] = [self.names.capital("Value"), self.names.other("get")]
            .map(|name| Ident::new(&name, span));
        quote_spanned!(span=> #wrapper(&#place).#get())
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
            Node::Constant(bits) => Ok(number(f64::from_bits(bits), span)),
            Node::Input(slot) => self.input(slot, span),
            Node::Op(op, _) if is_condition(op) => {
                self.computed_truth(id).map(|holds| quote!((if #holds { 1.0 } else { 0.0 })))
            }
            Node::Op(Op::If, [condition, yes, no]) => {
                let (condition, yes, no) =
                    (self.truth(condition)?, self.value(yes)?, self.value(no)?);
                Ok(quote_spanned!(span=> (if #condition { #yes } else { #no })))
            }
            Node::Op(op, _) => self.operation(id, op, span),
            Node::Element { .. } => Err(Error::new(
                span,
                "a typed formula has no NaN for a bad index, so its indices are constant",
            )),
            Node::Call(call) => {
                let (function, _, arguments) = self.code.graph.call(call);
                let arguments = arguments.iter().map(|&id| self.value(id)).try_collect_vec()?;
                let written = &self.call.input.named[function].value;
                // A path is called where it is used, so that a generic function may serve several types.
                let function = if is_path(written) {
                    quote!(#written)
                } else {
                    TokenTree::from(Ident::new(&self.names.function(function), span)).into()
                };
                Ok(quote_spanned!(span=> #function(#(#arguments),*)))
            }
        }
    }

    fn input(&mut self, slot: u32, span: Span) -> Result<TokenStream> {
        let (position, offset) = self.call.plan.owner(slot);
        let (variable, local) =
            (&self.call.plan.variables[position], Ident::new(&self.names.variable(position), span));
        let whole = if variable.origin == Origin::Captured {
            place(self.call, self.names, variable)?.0
        } else {
            quote!(#local)
        };
        self.variable_reads[position] -= 1;
        let written =
            self.call.input.parameters.as_ref().and_then(|parameters| parameters.get(position));
        let is_owned = written.is_none_or(|written| {
            !written.written_type.first().is_some_and(|first| is_punct(first, '&'))
        });
        let has_fields = self.call.plan.variables.iter().any(|other| {
            other.name.strip_prefix(&variable.name).is_some_and(|rest| rest.starts_with('.'))
        });
        Ok(match variable.shape {
            Shape::Scalar
                if variable.origin == Origin::Parameter
                    && self.variable_reads[position] == 0
                    && is_owned
                    && !has_fields =>
            {
                whole
            }
            Shape::Scalar => self.copied(&whole, span),
            _ => {
                let offset = Literal::usize_unsuffixed(offset as usize);
                self.copied(&quote_spanned!(span=> #whole[#offset]), span)
            }
        })
    }

    /// A node as a `bool`.
    fn truth(&mut self, id: Id) -> Result<TokenStream> {
        if let Some(value) = self.code.graph.constant(id) {
            return Ok(if value.abs() > 0.0 { quote!(true) } else { quote!(false) });
        } else if self.code.places[id.index()] != Place::Statement
            && matches!(self.code.graph.node(id), Node::Op(op, _) if is_condition(op))
        {
            return self.computed_truth(id);
        }
        let (value, x, span) = (self.value(id)?, ident(&self.names.other("x")), self.span(id));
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
        let truths = operands.iter().map(|&operand| self.truth(operand)).try_collect_vec()?;
        Ok(match op {
            Op::And => quote!((#(#truths)&&*)),
            Op::Or => quote!((#(#truths)||*)),
            _ => quote!((!#truths)),
        })
    }

    /// The operands become locals at the operator's place, so a mismatch is reported right there.
    fn operation(&mut self, id: Id, op: Op, span: Span) -> Result<TokenStream> {
        let operands = self.code.graph.operands(id);
        let values = operands.iter().map(|&operand| self.value(operand)).try_collect_vec()?;
        let locals = ["x", "y", "z"].map(|name| Ident::new(&self.names.other(name), span));
        let [x, y, _] = &locals;
        let (locals, like) = (&locals[..operands.len()], ident(&self.names.other("like")));
        let constant =
            |operand: usize| operands.get(operand).and_then(|&id| self.code.graph.constant(id));
        let result = match (op, sign(op), constant(1)) {
            (_, Some(sign), _) => {
                let mut written = Writer::new(span);
                written.list(&[x, y], sign);
                written.finish()
            }
            (Op::Neg, ..) => quote_spanned!(span=> -#x),
            (Op::Pow, _, Some(n)) if n % 1.0 == 0.0 && n != 0.0 && n.abs() <= LONGEST_CHAIN => {
                let power = whole_power(x, y, n.abs() as u32, span);
                if n < 0.0 { quote_spanned!(span=> 1.0 / { #power }) } else { power }
            }
            (Op::Pow, _, Some(0.5)) => quote_spanned!(span=> #x.sqrt()),
            (Op::Pow, ..) if constant(0) == Some(2.0) => quote_spanned!(span=> #y.exp2()),
            (Op::Pow, ..) if constant(0) == Some(std::f64::consts::E) => {
                quote_spanned!(span=> #y.exp())
            }
            _ => {
                let method = Ident::new(method(op).ok_or_else(|| no_method(op, span))?, span);
                let (others, typed) = (
                    &locals[1..],
                    (0..operands.len())
                        .find(|&operand| constant(operand).is_none())
                        .map(|at| &locals[at]),
                );
                let receiver =
                    if constant(0).is_some() { quote!(#like(&#typed, #x)) } else { quote!(#x) };
                quote_spanned!(span=> #receiver.#method(#(#others),*))
            }
        };
        Ok(quote_spanned!(span=> ({ let (#(#locals),*,) = (#(#values),*,); #result })))
    }
}

pub(super) fn is_path(value: &[TokenTree]) -> bool {
    flattened(value.to_vec())
        .iter()
        .all(|token| matches!(token, TokenTree::Ident(_)) || is_punct(token, ':'))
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
fn number(value: f64, span: Span) -> TokenStream {
    let (above, below) = if resembles_constant(value) {
        (value * DISGUISE, DISGUISE)
    } else if value.is_finite() {
        (value, 1.0)
    } else {
        (if value.is_nan() { 0.0 } else { value.signum() }, 0.0)
    };
    let mut literal = Literal::f64_unsuffixed(above.abs());
    literal.set_span(span);
    let sign = above.is_sign_negative().then(|| quote!(-));
    let divisor =
        (below != 1.0).then(|| Literal::f64_unsuffixed(below)).map(|below| quote!(/ #below));
    quote_spanned!(span=> (#sign #literal #divisor))
}

fn is_condition(op: Op) -> bool {
    matches!(op, Op::And | Op::Or | Op::Not)
        || sign(op).is_some_and(|sign| sign.contains(['<', '>', '=']))
}

fn sign(op: Op) -> Option<&'static str> {
    Some(match op {
        Op::Add => "+",
        Op::Sub => "-",
        Op::Mul => "*",
        Op::Div => "/",
        Op::Rem => "%",
        Op::Less => "<",
        Op::LessOrEqual => "<=",
        Op::Greater => ">",
        Op::GreaterOrEqual => ">=",
        Op::Equal => "==",
        Op::NotEqual => "!=",
        _ => return None,
    })
}

/// The method of `f64` that has this operation's meaning.
fn method(op: Op) -> Option<&'static str> {
    Some(match op {
        Op::Pow => "powf",
        Op::Expm1 => "exp_m1",
        Op::Log1p => "ln_1p",
        Op::Degrees => "to_degrees",
        Op::Radians => "to_radians",
        Op::Sign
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

fn no_method(op: Op, span: Span) -> Error {
    let fix = match op {
        Op::Sign => "write `signum`, which is 1 at 0".into(),
        Op::Factorial => "pass a function of your own after the formula".into(),
        _ => format!("pass your own after the formula: `{} = …`", op.name()),
    };
    Error::new(
        span,
        format!("`{}` is no method of `f64`, so a typed formula lacks it: {fix}", op.name()),
    )
}
