//! Writes numbers, and the table's code for an operation.
//!
//! Clippy also reads what a macro writes, and an `allow` would not do, since a crate may forbid any
//! lint. So the code shows none of the patterns that clippy has a lint for.

use super::names::{Names, primitive};
use expr_core::__private::{Op, STANDALONE};
use proc_macro2::{Group, Literal, TokenStream, TokenTree};
use quote::{ToTokens, format_ident, quote};
use std::f64::consts::*;

/// A power of two, so scaling by it is exact. It lifts the least constant above the greatest.
pub(super) const DISGUISE: f64 = 32.0;
const OPERANDS: [&str; 3] = ["x", "y", "z"];

/// Whether to write the number as a quotient by [`DISGUISE`].
pub(super) fn resembles_constant(value: f64) -> bool {
    let of_pi = [1.0, 2.0, 3.0, 4.0, 6.0, 8.0, 0.5].map(|divisor| PI / divisor);
    let of_logarithms = [E, LN_2, LN_10, LOG2_10, LOG2_E, LOG10_2, LOG10_E];
    let others = [FRAC_1_PI, FRAC_1_SQRT_2, FRAC_2_PI, FRAC_2_SQRT_PI, SQRT_2, 0.5772, 1.618];
    [of_pi, of_logarithms, others]
        .as_flattened()
        .iter()
        .any(|constant| (value.abs() / constant - 1.0).abs() < 0.004)
}

/// The same value. No pattern, such as `a * b + c` or `x * -1`, is seen through a block.
pub(super) fn opaque(value: &TokenStream) -> TokenStream {
    quote!(({ #value }))
}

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
    pub(super) fn number(self, value: f64) -> TokenStream {
        self.converted(self.literal(value))
    }

    fn literal(self, value: f64) -> TokenStream {
        let float = primitive(self.name);
        let digits = match value {
            _ if value.is_nan() => return quote!(#float::NAN),
            f64::INFINITY => return quote!(#float::INFINITY),
            f64::NEG_INFINITY => return quote!(#float::NEG_INFINITY),
            _ if resembles_constant(value) => {
                let [above, below] = [value * DISGUISE, DISGUISE].map(|part| self.literal(part));
                return quote!((#above / #below));
            }
            _ if self.name == "f32" => format!("{:e}_f32", value.abs() as f32),
            _ => format!("{:e}_f64", value.abs()),
        };
        let digits: Literal = digits.parse().expect("Rust reads the numbers that it prints");
        if value.is_sign_negative() { quote!((-#digits)) } else { quote!(#digits) }
    }

    /// A number of the primitive float as one of the formula's.
    pub(super) fn converted(self, number: TokenStream) -> TokenStream {
        self.through("from", number)
    }

    /// The reverse.
    pub(super) fn primitive(self, value: TokenStream) -> TokenStream {
        self.through("to", value)
    }

    fn through(self, conversion: &str, value: TokenStream) -> TokenStream {
        let conversion = self.generic.map(|_| self.names.local(conversion));
        conversion.map_or_else(|| value.clone(), |conversion| quote!(#conversion(#value)))
    }

    /// Matches an index that is whole with the element that `get` finds for it. Anything else is NaN.
    pub(super) fn subscript(
        self,
        index: TokenStream,
        get: impl FnOnce(TokenStream) -> TokenStream,
        value: impl FnOnce(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let [number, element] = ["index", "element"].map(|name| self.names.local(name));
        let (index, float, nan) =
            (self.primitive(index), primitive(self.name), self.number(f64::NAN));
        let position = quote!(#number as ::core::primitive::usize);
        let (found, value) = (get(position.clone()), value(quote!(#element)));
        quote!(({
            let #number = #index;
            match #found {
                ::core::option::Option::Some(#element) if ::core::cmp::PartialEq::eq(&(#position as #float), &#number) => #value,
                _ => #nan,
            }
        }))
    }

    /// An operation on values, of which some are `at_hand`: they can be written twice.
    pub(super) fn operation(
        self,
        op: Op,
        mut values: Vec<TokenStream>,
        is_at_hand: impl Fn(usize) -> bool,
    ) -> TokenStream {
        let code = op.rust();
        if let Some(call) = self.call(code, &values) {
            return call;
        }
        let mut bindings = TokenStream::new();
        for (operand, (value, name)) in values.iter_mut().zip(OPERANDS).enumerate() {
            let uses = code
                .split(|c: char| !c.is_ascii_alphanumeric() && c != '_')
                .filter(|&word| word == name);
            if uses.count() > 1 && !is_at_hand(operand) {
                let local = self.names.local(name);
                bindings.extend(quote!(let #local = #value;));
                *value = local.into_token_stream();
            }
        }
        let code = self.filled(code.parse().expect("the table's code is Rust"), &values);
        quote!(({ #bindings #code }))
    }

    /// An operation that the table leaves to a function of the core's.
    fn call(self, code: &str, values: &[TokenStream]) -> Option<TokenStream> {
        let (module, function) = code.split_once('(')?.0.split_once("::")?;
        let (module, function) = (module.trim(), function.trim());
        let standalone = STANDALONE.iter().map(|&(name, _)| name).find(|&name| name == module);
        let function =
            (module == "Special" || standalone.is_some()).then(|| format_ident!("{function}"))?;
        let arguments: Vec<TokenStream> =
            values.iter().map(|value| self.primitive(value.clone())).collect();
        let Some(module) = standalone else {
            let core = self.names.core();
            return Some(self.converted(quote!(#core::Special::#function(#(#arguments),*))));
        };
        let own = self.names.standalone(module, self.name);
        let Some(generic) = self.generic else {
            return Some(quote!(#own::#function(#(#arguments),*)));
        };
        // `f32` has its own shortest decimals, and its own range of whole numbers.
        let locals: Vec<_> =
            OPERANDS[..values.len()].iter().map(|name| self.names.local(name)).collect();
        let (narrow, [single, double]) =
            (self.names.standalone(module, "f32"), ["f32", "f64"].map(primitive));
        Some(self.converted(quote!({
            let [#(#locals),*] = [#(#arguments),*];
            if ::core::mem::size_of::<#generic>() == 4 { #narrow::#function(#(#locals as #single),*) as #double } else { #own::#function(#(#locals),*) }
        })))
    }

    fn filled(self, code: TokenStream, values: &[TokenStream]) -> TokenStream {
        let (mut filled, mut tokens) = (TokenStream::new(), code.into_iter());
        while let Some(token) = tokens.next() {
            match token {
                TokenTree::Group(group) => {
                    Group::new(group.delimiter(), self.filled(group.stream(), values))
                        .to_tokens(&mut filled)
                }
                TokenTree::Literal(number) => {
                    filled.extend(opaque(&self.number(
                        number.to_string().parse().expect("the table's numbers are plain"),
                    )));
                }
                TokenTree::Ident(word) => filled.extend(match word.to_string().as_str() {
                    "Self" => self.number(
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
                        Some(operand) => values[operand].clone(),
                        None => {
                            format_ident!("{}", name.trim_start_matches("lib_")).into_token_stream()
                        }
                    },
                }),
                sign => sign.to_tokens(&mut filled),
            }
        }
        filled
    }
}
