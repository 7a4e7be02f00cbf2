//! Reads a function without a body, and the arguments of its `#[formula(…)]`.

use super::input::{self, Input, Parameter, Setting, is_at_end, named_argument, named_follows};
use crate::report::Result;
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{
    Attribute, Generics, ReturnType, Token, Type, TypeParamBound, Visibility, WherePredicate,
    parenthesized,
};

pub(crate) struct Function {
    pub(crate) attributes: Vec<Attribute>,
    pub(crate) visibility: Visibility,
    /// `const`, `unsafe`, `extern "C"` and the like.
    pub(crate) qualifiers: Vec<TokenTree>,
    pub(crate) name: Ident,
    pub(crate) generics: Generics,
    /// The parameters as they are written.
    pub(crate) inputs: TokenStream,
    pub(crate) output: ReturnType,
    /// A body, which is a mistake.
    pub(crate) body: Option<TokenTree>,
}

impl Parse for Function {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let (attributes, visibility) = (input.call(Attribute::parse_outer)?, input.parse()?);
        let mut qualifiers = Vec::new();
        while input.parse::<Option<Token![fn]>>()?.is_none() {
            if !(input.peek(Token![const])
                || input.peek(Token![async])
                || input.peek(Token![unsafe])
                || input.peek(Token![extern])
                || input.peek(syn::LitStr))
            {
                return Err(input.error(
                    "`#[formula]` goes on a function without a body: `fn area(r: f64) -> f64;`",
                ));
            }
            qualifiers.push(input.parse()?);
        }
        let (name, mut generics): (_, Generics) = (input.parse()?, input.parse()?);
        let content;
        parenthesized!(content in input);
        let (inputs, output) = (content.parse()?, input.parse()?);
        generics.where_clause = input.parse()?;
        let body =
            input.parse::<Option<Token![;]>>()?.is_none().then(|| input.parse()).transpose()?;
        Ok(Self { attributes, visibility, qualifiers, name, generics, inputs, output, body })
    }
}

impl Function {
    pub(crate) fn is_const(&self) -> bool {
        self.qualifiers.iter().any(|word| word.to_string() == "const")
    }

    /// The call that the signature and the attribute's `arguments` amount to.
    pub(crate) fn input(&self, arguments: TokenStream) -> Result<Input> {
        let mut call = attribute.parse2(arguments)?;
        (|input: ParseStream<'_>| parameters(input, &mut call)).parse2(self.inputs.clone())?;
        if let ReturnType::Type(_, written) = &self.output {
            call.returns = Some((**written).clone());
        }
        let is_chosen =
            call.options.iter().any(|option| option.name == "float" || option.name == "typed");
        if let Some(float) = self.generic_float().filter(|_| !is_chosen) {
            call.options
                .push(Setting { name: Ident::new("float", float.span()), value: quote!(#float) });
        }
        Ok(call)
    }

    /// The type parameter that the function itself bounds by `Float`.
    fn generic_float(&self) -> Option<&Ident> {
        let is_float = |bound: &TypeParamBound| matches!(bound, TypeParamBound::Trait(it) if it.path.segments.last().is_some_and(|last| last.ident == "Float"));
        let predicates = || self.generics.where_clause.iter().flat_map(|clause| &clause.predicates);
        let has_bound = |name: &Ident| {
            predicates().any(|it| {
                matches!(it, WherePredicate::Type(it) if *name == it.bounded_ty.to_token_stream().to_string() && it.bounds.iter().any(is_float))
            })
        };
        self.generics
            .type_params()
            .find(|it| it.bounds.iter().any(is_float) || has_bound(&it.ident))
            .map(|it| &it.ident)
    }
}

fn attribute(input: ParseStream<'_>) -> Result<Input> {
    let mut call = Input { formula: input::formula(input)?, ..Input::default() };
    while !is_at_end(input) {
        if option_follows(input) {
            input.parse::<Token![,]>()?;
            call.options.push(input.parse()?);
        } else {
            call.named.push(named_argument(input, |input| {
                named_follows(input) || option_follows(input)
            })?);
        }
    }
    input.parse::<Option<Token![,]>>()?;
    Ok(call)
}

/// Whether a comma comes next, and then an option. Only two of those take `=`.
fn option_follows(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    let Ok(name) = ahead.parse::<Token![,]>().and_then(|_| ahead.call(Ident::parse_any)) else {
        return false;
    };
    let options: &[&str] = if ahead.peek(Token![=]) {
        &["gradient", "crate"]
    } else {
        &["strict", "typed", "fast", "float", "define", "by", "gradient"]
    };
    options.iter().any(|option| name == option)
}

fn parameters(input: ParseStream<'_>, call: &mut Input) -> Result<()> {
    let parameters = call.parameters.insert(Vec::new());
    while !input.is_empty() {
        input.call(Attribute::parse_outer)?;
        let is_reference = input.parse::<Option<Token![&]>>()?.is_some();
        input.parse::<Option<syn::Lifetime>>()?;
        input.parse::<Option<Token![mut]>>()?;
        let is_plain = input.peek(Token![self])
            || !is_reference && input.peek(Ident::peek_any) && input.peek2(Token![:]);
        if !is_plain {
            return Err(input.error("expected a plain name: write `x: f64` or `v: [f64; 2]`"));
        }
        let name = input.call(Ident::parse_any)?;
        let written_type =
            input.parse::<Option<Token![:]>>()?.map(|_| input.parse::<Type>()).transpose()?;
        if name == "self" {
            call.receiver = Some(name);
        } else {
            parameters.push(Parameter::new(name, written_type));
        }
        input.parse::<Option<Token![,]>>()?;
    }
    Ok(())
}
