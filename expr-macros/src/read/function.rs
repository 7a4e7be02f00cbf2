//! Reads a function without a body, and the arguments of its `#[formula(…)]`.

use super::input::{
    self, Input, Parameter, Setting, is_at_end, named_argument, named_follows, ungrouped, unraw,
};
use crate::report::{Error, Result};
use proc_macro2::{Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use std::collections::BTreeMap;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{
    Attribute, Generics, ReturnType, Token, Type, TypeParamBound, Visibility, WherePredicate,
    parenthesized,
};

#[derive(Clone)]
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

    /// The parameters with other attributes. One that gets `None` is left out.
    pub(crate) fn inputs_with(
        &self,
        attributes: impl Fn(&[Attribute]) -> Option<TokenStream>,
    ) -> TokenStream {
        let Ok(all) = written_parameters.parse2(self.inputs.clone()) else {
            return self.inputs.clone();
        };
        let rewritten =
            all.iter().filter_map(|WrittenParameter { attributes: own, pattern, written_type }| {
                let (attributes, written_type) = (attributes(own)?, written_type.iter());
                Some(quote!(#attributes #(#pattern)* #(: #written_type)*))
            });
        quote!(#(#rewritten),*)
    }

    /// The names of the plain parameters that have no `cfg`.
    pub(crate) fn parameter_names(&self) -> Vec<Ident> {
        let all = written_parameters.parse2(self.inputs.clone()).unwrap_or_default();
        let is_certain =
            |it: &&WrittenParameter| it.attributes.iter().find_map(condition).is_none();
        all.iter()
            .filter(is_certain)
            .filter_map(WrittenParameter::name)
            .filter(|name| name != "_")
            .collect()
    }

    /// The distinct conditions of the `cfg`s on its parameters.
    pub(crate) fn conditions(&self) -> Vec<TokenStream> {
        let all = written_parameters.parse2(self.inputs.clone()).unwrap_or_default();
        let conditions = all.iter().flat_map(|it| &it.attributes).filter_map(condition);
        let distinct = BTreeMap::from_iter(conditions.map(|it| (it.to_string(), it.clone())));
        distinct.into_values().collect()
    }

    /// The function as it is where one of those `holds`, or does not.
    pub(crate) fn configured(&self, decided: &TokenStream, holds: bool) -> Self {
        let is_decided = |attribute: &&Attribute| {
            condition(attribute).is_some_and(|it| it.to_string() == decided.to_string())
        };
        let inputs = self.inputs_with(|attributes| {
            let others = attributes.iter().filter(|it| !is_decided(it));
            (holds || !attributes.iter().any(|it| is_decided(&it))).then(|| quote!(#(#others)*))
        });
        let mut function = Self { inputs, ..self.clone() };
        let condition = if holds { quote!(#decided) } else { quote!(not(#decided)) };
        function.attributes.push(syn::parse_quote!(#[cfg(#condition)]));
        function
    }

    /// The call that the signature and the attribute's `arguments` amount to.
    pub(crate) fn input(&self, arguments: TokenStream) -> Result<Input> {
        let mut call = attribute.parse2(arguments)?;
        let parameters = call.parameters.insert(Vec::new());
        for written in written_parameters.parse2(self.inputs.clone())? {
            let Some(name) = written.name() else {
                let message = "expected a plain name: write `x: f64` or `v: [f64; 2]`";
                return Err(Error::new_spanned(TokenStream::from_iter(written.pattern), message));
            };
            if name == "self" {
                call.receiver = Some(name);
            } else {
                parameters.push(Parameter::new(name, written.written_type));
            }
        }
        let twins = call.options.iter().filter(|option| option.name == "gradient");
        call.own_names = twins.map(|it| it.value.to_string()).chain([unraw(&self.name)]).collect();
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

struct WrittenParameter {
    attributes: Vec<Attribute>,
    pattern: Vec<TokenTree>,
    written_type: Option<Type>,
}

impl WrittenParameter {
    /// `None` for a pattern.
    fn name(&self) -> Option<Ident> {
        let (last, before) = self.pattern.split_last()?;
        let TokenTree::Ident(name) = ungrouped(last.clone()) else { return None };
        let is_plain = name == "self" || before.iter().all(|word| word.to_string() == "mut");
        is_plain.then_some(name)
    }
}

fn written_parameters(input: ParseStream<'_>) -> Result<Vec<WrittenParameter>> {
    let mut parameters = Vec::new();
    while !input.is_empty() {
        let attributes = input.call(Attribute::parse_outer)?;
        let mut pattern = Vec::new();
        while !(input.is_empty()
            || input.peek(Token![,])
            || input.peek(Token![:]) && !input.peek(Token![::]))
        {
            match input.parse::<Option<Token![::]>>()? {
                Some(colons) => pattern.extend(colons.into_token_stream()),
                None => pattern.push(input.parse()?),
            }
        }
        let written_type =
            input.parse::<Option<Token![:]>>()?.map(|_| input.parse()).transpose()?;
        parameters.push(WrittenParameter { attributes, pattern, written_type });
        input.parse::<Option<Token![,]>>()?;
    }
    Ok(parameters)
}

fn condition(attribute: &Attribute) -> Option<&TokenStream> {
    attribute.meta.require_list().ok().filter(|it| it.path.is_ident("cfg")).map(|it| &it.tokens)
}
