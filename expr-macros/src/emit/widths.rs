//! Writes arithmetic on integers, in a type that is wide enough for it.

use super::expression::Expression;
use super::integers::LONG_RANGE;
use super::names::{Names, Need, primitive};
use super::numbers::Float;
use expr_core::__private::Op;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

const SHORT_RANGE: f64 = (1_u64 << 61) as f64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Width {
    /// `i64`.
    Short,
    /// `i128`.
    Long,
    /// So many words, for the core's module `wide`.
    Wide(usize),
}

impl Width {
    /// It holds twice the `peak`, with a sign. All that a formula has past `i128` is of one width,
    /// which holds the `greatest` peak.
    pub(super) fn of(peak: f64, greatest: f64) -> Self {
        match peak {
            ..=SHORT_RANGE => Self::Short,
            ..=LONG_RANGE => Self::Long,
            _ => Self::Wide(((greatest.log2() + 3.0) / 64.0).ceil() as usize),
        }
    }
}

/// The integers of one width, on their way to a float.
#[derive(Clone, Copy)]
pub(super) struct Arithmetic<'a> {
    pub(super) float: Float<'a>,
    pub(super) width: Width,
}

impl Arithmetic<'_> {
    pub(super) fn is_wide(self) -> bool {
        matches!(self.width, Width::Wide(_))
    }

    fn call(self, function: &str, arguments: &[Expression]) -> Expression {
        let module = self.float.names.standalone("wide", self.float.name);
        let function = format_ident!("{function}");
        Expression::tight(quote!(#module::#function(#(#arguments),*)))
    }

    pub(super) fn zero(self) -> Expression {
        match self.width {
            Width::Wide(words) => {
                let words = Literal::usize_unsuffixed(words);
                Expression::tight(quote!([0; #words]))
            }
            _ => Expression::tight(quote!(0)),
        }
    }

    /// A primitive integer in this width.
    pub(super) fn widened(self, number: Expression, is_signed: bool) -> Expression {
        let Width::Wide(words) = self.width else {
            return number.cast(&primitive(if self.width == Width::Short {
                "i64"
            } else {
                "i128"
            }));
        };
        let (function, kind) = if is_signed { ("signed", "i128") } else { ("unsigned", "u128") };
        let module = self.float.names.standalone("wide", self.float.name);
        let (function, number) = (format_ident!("{function}"), number.cast(&primitive(kind)));
        let words = Literal::usize_unsuffixed(words);
        Expression::tight(quote!(#module::#function::<#words>(#number)))
    }

    /// The nearest primitive float.
    pub(super) fn rounded(self, whole: Expression) -> Expression {
        match self.width {
            Width::Short => whole.cast(&primitive(self.float.name)),
            Width::Long => {
                let Float { names, name, .. } = self.float;
                let rounded = names.needed(Need::Rounding(name), &format!("rounded_{name}"));
                Expression::tight(quote!(#rounded(#whole)))
            }
            Width::Wide(_) => self.call("rounded", &[whole]),
        }
    }

    pub(super) fn infix(self, left: Expression, op: Op, right: Expression) -> Expression {
        let function = match op {
            _ if !self.is_wide() => return left.infix(op, right),
            Op::Add => "plus",
            Op::Sub => "minus",
            Op::Mul => "times",
            Op::Rem => "remainder",
            _ => {
                let sign = self.call("sign", &[self.infix(left, Op::Sub, right)]);
                return sign.infix(op, Expression::tight(quote!(0)));
            }
        };
        self.call(function, &[left, right])
    }

    /// Its value, or for a comparison its `bool`.
    pub(super) fn operation(self, op: Op, values: Vec<Expression>) -> Expression {
        let locals = ["x", "y", "z"].map(|name| Expression::tight(self.float.names.local(name)));
        let ([x, y, z], first, zero) = (&locals, values[0].clone(), &self.zero());
        let infix = |x: &Expression, op, y: &Expression| self.infix(x.clone(), op, y.clone());
        let value = match op {
            Op::Index => return first,
            Op::Neg if self.is_wide() => return infix(zero, Op::Sub, &first),
            Op::Neg => return first.negated(),
            Op::Abs if self.is_wide() => return self.call("abs", &values),
            Op::Abs => {
                let first = first.receiver();
                return Expression::tight(quote!(#first.abs()));
            }
            Op::Min | Op::Fmin => infix(x, Op::LessOrEqual, y).choose(x, y),
            Op::Max | Op::Fmax => infix(x, Op::GreaterOrEqual, y).choose(x, y),
            Op::Clamp => {
                let is_high = infix(x, Op::Greater, z).infix(Op::Or, infix(y, Op::Greater, z));
                let raised = infix(x, Op::Less, y).choose(y, x);
                Expression::loose(quote!(if #is_high { #z } else #raised))
            }
            Op::Mod => infix(&infix(&infix(x, Op::Rem, y), Op::Add, y), Op::Rem, y),
            _ => return infix(&first, op, &values[1]),
        };
        let locals = &locals[..values.len()];
        Expression::loose(quote!({ let (#(#locals),*) = (#(#values),*); #value }))
    }
}

/// Most results fit an `i64`, which the processor converts by itself.
pub(super) fn rounding_item(names: &Names, float: &str) -> TokenStream {
    let [rounded, rare, whole] =
        [&format!("rounded_{float}"), "rare", "whole"].map(|it| names.local(it));
    let [kind, short, long] = [float, "i64", "i128"].map(primitive);
    quote!(
        #[inline]
        const fn #rounded(#whole: #long) -> #kind {
            #[cold]
            #[inline(never)]
            const fn #rare(#whole: #long) -> #kind { #whole as #kind }
            if #whole as #short as #long == #whole { #whole as #short as #kind } else { #rare(#whole) }
        }
    )
}
