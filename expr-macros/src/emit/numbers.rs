//! Writes numbers, and the table's code for an operation.

use super::expression::{Binding, Expression};
use super::lints::{DISGUISE, resembles_constant};
use super::names::{Names, primitive};
use expr_core::__private::{Math, Op, STANDALONE};
use proc_macro2::{Delimiter, Group, Ident, Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};

const OPERANDS: [&str; 3] = ["x", "y", "z"];

/// The float that code is written for.
#[derive(Clone, Copy)]
pub(super) struct Float<'a> {
    pub(super) names: &'a Names,
    /// `f64` or `f32`.
    pub(super) name: &'static str,
    /// The `T` of `#[float(T)]`, whose numbers come from `f64`.
    pub(super) generic: Option<&'a TokenStream>,
}

impl Float<'_> {
    pub(super) fn number(self, value: f64) -> Expression {
        self.converted(self.literal(value, true))
    }

    /// The same, beside an operand that gives it its type.
    pub(super) fn bare_number(self, value: f64) -> Expression {
        self.converted(self.literal(value, false))
    }

    fn literal(self, value: f64, has_suffix: bool) -> Expression {
        if !value.is_finite() {
            let name = match value {
                f64::INFINITY => quote!(INFINITY),
                f64::NEG_INFINITY => quote!(NEG_INFINITY),
                _ => quote!(NAN),
            };
            let float = primitive(self.name);
            return Expression::tight(quote!(#float::#name));
        } else if resembles_constant(value) {
            let below = self.literal(DISGUISE, false);
            return Expression::tight(
                self.literal(value * DISGUISE, true).infix(Op::Div, below).receiver(),
            );
        }
        let mut digits = match self.name {
            "f32" => format!("{:?}", value.abs() as f32),
            _ => format!("{:?}", value.abs()),
        };
        digits.extend(has_suffix.then_some(["_", self.name]).into_iter().flatten());
        let digits: Literal = digits.parse().expect("Rust reads the numbers that it prints");
        let size = Expression::tight(digits);
        if value.is_sign_negative() { size.negated() } else { size }
    }

    /// A number of the primitive float as one of the formula's.
    pub(super) fn converted(self, number: Expression) -> Expression {
        self.through("from", number)
    }

    /// The reverse.
    pub(super) fn primitive(self, value: Expression) -> Expression {
        self.through("to", value)
    }

    /// A value of the formula as an `f64`.
    pub(super) fn double(self, value: Expression) -> Expression {
        if self.name == "f32" { value.cast(&primitive("f64")) } else { self.primitive(value) }
    }

    fn through(self, conversion: &str, value: Expression) -> Expression {
        if self.generic.is_none() {
            return value;
        }
        let conversion = self.names.local(conversion);
        Expression::tight(quote!(#conversion(#value)))
    }

    /// Matches an `f64` that is whole with the element that `get` finds for it. Anything else is NaN.
    pub(super) fn subscript(
        self,
        index: Expression,
        get: impl FnOnce(TokenStream) -> TokenStream,
        value: impl FnOnce(Expression) -> Expression,
    ) -> Expression {
        let [number, element] = ["index", "element"].map(|name| self.names.local(name));
        let (float, nan) = (primitive("f64"), self.number(f64::NAN));
        let position = quote!(#number as ::core::primitive::usize);
        let (found, value) =
            (get(position.clone()), value(Expression::tight(&element).dereferenced()));
        Expression::loose(quote!({
            let #number = #index;
            match #found {
                ::core::option::Option::Some(#element) if ::core::cmp::PartialEq::eq(&(#position as #float), &#number) => #value,
                _ => #nan,
            }
        }))
    }

    /// The table's code on values, of which some are `at_hand`: they can be written twice.
    pub(super) fn operation(
        self,
        op: Op,
        mut values: Vec<Expression>,
        is_at_hand: impl Fn(usize) -> bool,
    ) -> Expression {
        let code: TokenStream = op.rust().parse().expect("the table's code is Rust");
        if matches!(op.math(), Math::Special | Math::Standalone) {
            return self.call(&words(code), values);
        }
        let (words, mut bindings) = (words(code.clone()), TokenStream::new());
        for (operand, (value, name)) in values.iter_mut().zip(OPERANDS).enumerate() {
            if words.iter().filter(|&word| word == name).count() > 1 && !is_at_hand(operand) {
                let local = self.names.local(name);
                bindings.extend(quote!(let #local = #value;));
                *value = Expression::tight(local);
            }
        }
        let (is_chain, code) = (is_method_chain(code.clone()), self.filled(code, &values));
        match (bindings.is_empty(), is_chain) {
            (true, true) => Expression::tight(code),
            (true, false) => Expression::loose(code),
            (false, _) => Expression::loose(quote!({ #bindings #code })),
        }
    }

    /// An operation that the table leaves to a function of the core's, by the `words` of its path.
    fn call(self, words: &[Ident], values: Vec<Expression>) -> Expression {
        let (module, function) = (&words[0], &words[1]);
        let standalone = STANDALONE.iter().map(|&(name, _)| name).find(|name| module == name);
        let arguments: Vec<Expression> =
            values.into_iter().map(|value| self.primitive(value)).collect();
        let Some(module) = standalone else {
            let core = self.names.core();
            return self
                .converted(Expression::tight(quote!(#core::#module::#function(#(#arguments),*))));
        };
        let own = self.names.standalone(module, self.name);
        let Some(generic) = self.generic else {
            return Expression::tight(quote!(#own::#function(#(#arguments),*)));
        };
        // `f32` has its own shortest decimals, and its own range of whole numbers.
        let locals: Vec<_> =
            OPERANDS[..arguments.len()].iter().map(|name| self.names.local(name)).collect();
        let (narrow, [single, double]) =
            (self.names.standalone(module, "f32"), ["f32", "f64"].map(primitive));
        self.converted(Expression::loose(quote!({
            let [#(#locals),*] = [#(#arguments),*];
            if ::core::mem::size_of::<#generic>() == 4 { #narrow::#function(#(#locals as #single),*) as #double } else { #own::#function(#(#locals),*) }
        })))
    }

    fn filled(self, code: TokenStream, values: &[Expression]) -> TokenStream {
        let (mut filled, mut tokens) = (Vec::new(), Vec::from_iter(code).into_iter());
        let binding = if tokens.len() == 1 { Binding::Loose } else { Binding::Tight };
        while let Some(token) = tokens.next() {
            let number = |value| self.number(value).at_least(binding);
            filled.push(match token {
                TokenTree::Group(group) => {
                    Group::new(group.delimiter(), self.filled(group.stream(), values))
                        .into_token_stream()
                }
                TokenTree::Literal(digits) => {
                    number(digits.to_string().parse().expect("the table's numbers are plain"))
                }
                TokenTree::Ident(word) => match word.to_string().as_str() {
                    "Self" => number(
                        match tokens.nth(2).map(|constant| constant.to_string()).as_deref() {
                            Some("INFINITY") => f64::INFINITY,
                            Some("NEG_INFINITY") => f64::NEG_INFINITY,
                            _ => f64::NAN,
                        },
                    ),
                    name if name.starts_with("__") => {
                        self.names.local(&name[2..]).into_token_stream()
                    }
                    name => match OPERANDS.iter().position(|&operand| operand == name) {
                        Some(operand) => values[operand].clone().at_least(binding),
                        None => {
                            format_ident!("{}", name.trim_start_matches("lib_")).into_token_stream()
                        }
                    },
                },
                sign => sign.into_token_stream(),
            });
        }
        filled.into_iter().collect()
    }
}

/// Every identifier in the table's code, which nests only a little.
fn words(code: TokenStream) -> Vec<Ident> {
    let within = |token| match token {
        TokenTree::Ident(word) => vec![word],
        TokenTree::Group(group) => words(group.stream()),
        _ => Vec::new(),
    };
    code.into_iter().flat_map(within).collect()
}

fn is_method_chain(code: TokenStream) -> bool {
    code.into_iter().all(|token| match token {
        TokenTree::Punct(mark) => mark.as_char() == '.',
        TokenTree::Group(group) => group.delimiter() == Delimiter::Parenthesis,
        _ => true,
    })
}
