//! Writes a function around a formula's body, with its documentation.

use super::documentation;
use super::names::float_type;
use crate::read::function::Function;
use crate::read::signature::Signature;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use syn::{Attribute, Meta, Visibility};

/// The attributes that hold for a function's gradient as they do for the function.
const SHARED: [&str; 11] = [
    "allow",
    "cfg",
    "cold",
    "deny",
    "deprecated",
    "expect",
    "forbid",
    "inline",
    "must_use",
    "target_feature",
    "warn",
];

impl Function {
    /// The function itself. It is inlined and must be used, unless its own attributes say otherwise.
    pub(crate) fn with_body(&self, formula: Option<&str>, body: &TokenStream) -> TokenStream {
        let attributes = self.attributes.iter().map(documentation::rewritten);
        let section = formula.map(|text| documentation::of_formula(text, &self.attributes));
        let item = self.item(&self.name, &self.inputs, &self.output.to_token_stream(), body);
        quote!(#(#attributes)* #section #item)
    }

    /// A body for after a mistake, which leaves no parameter unused.
    pub(crate) fn failing_body(&self, failure: &TokenStream) -> TokenStream {
        let names = self.parameter_names();
        quote!(#(let _ = &#names;)* #failure)
    }

    /// Its twin that also returns the partials.
    pub(crate) fn gradient(
        &self,
        name: &Ident,
        result: &TokenStream,
        body: &TokenStream,
    ) -> TokenStream {
        let is_shared = |attribute: &&Attribute| match &attribute.meta {
            Meta::List(list) if list.path.is_ident("doc") => list.tokens.to_string() == "hidden",
            meta => SHARED.iter().any(|name| meta.path().is_ident(name)),
        };
        let attributes = self.attributes.iter().filter(is_shared).map(without_expectation);
        let inputs = self.inputs_with(|all| Some(all.iter().map(without_expectation).collect()));
        let documentation = format!("The value of `{}`, and its partial derivatives.", self.name);
        let item = self.item(name, &inputs, &quote!(-> #result), body);
        quote!(#[doc = #documentation] #(#attributes)* #item)
    }

    fn item(
        &self,
        name: &Ident,
        inputs: &TokenStream,
        output: &TokenStream,
        body: &TokenStream,
    ) -> TokenStream {
        let Self { attributes, visibility, qualifiers, generics, .. } = self;
        let has = |names: &[&str]| {
            attributes.iter().any(|it| names.iter().any(|name| it.path().is_ident(name)))
        };
        // A symbol that is exported cannot be inlined, and a trait's impl cannot say `must_use`.
        let inline =
            (!has(&["inline", "no_mangle", "export_name", "unsafe"])).then(|| quote!(#[inline]));
        let must_use = (matches!(visibility, Visibility::Public(_)) && !has(&["must_use"]))
            .then(|| quote!(#[must_use]));
        let bounds = &generics.where_clause;
        quote!(#inline #must_use #visibility #(#qualifiers)* fn #name #generics (#inputs) #output #bounds { #body })
    }
}

/// What is expected of a function need not come true of its twin, and is allowed there.
fn without_expectation(attribute: &Attribute) -> TokenStream {
    match &attribute.meta {
        Meta::List(syn::MetaList { path, tokens, .. }) if path.is_ident("expect") => {
            quote!(#[allow(#tokens)])
        }
        _ => attribute.to_token_stream(),
    }
}

/// The type of so many values, unless there is one number.
pub(crate) fn values_type(signature: &Signature, length: Option<usize>) -> TokenStream {
    let float = float_type(signature);
    length.map_or_else(|| float.clone(), |length| quote!([#float; #length]))
}

/// What `grad!` returns.
pub(crate) fn gradient_type(
    signature: &Signature,
    length: Option<usize>,
    slopes: usize,
) -> TokenStream {
    let (values, row) = (values_type(signature, length), values_type(signature, Some(slopes)));
    length.map_or_else(|| quote!((#values, #row)), |length| quote!((#values, [#row; #length])))
}
