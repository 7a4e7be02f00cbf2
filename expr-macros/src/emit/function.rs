//! Writes a function around a formula's body, with its documentation.

use super::names::float_type;
use crate::read::function::Function;
use crate::read::signature::Signature;
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use syn::Visibility;

impl Function {
    /// The function itself. It is inlined and must be used, unless its own attributes say otherwise.
    pub(crate) fn with_body(&self, formula: Option<&str>, body: &TokenStream) -> TokenStream {
        let (attributes, output, documentation) =
            (&self.attributes, &self.output, formula.map(as_code));
        let documentation = documentation.iter();
        let item = self.item(&self.name, &quote!(#output), body);
        let quiet = formula.is_none().then(|| quote!(#[allow(unused_variables)]));
        quote!(#(#attributes)* #quiet #(#[doc = #documentation])* #item)
    }

    /// Its twin that also returns the partials.
    pub(crate) fn gradient(
        &self,
        name: &Ident,
        result: &TokenStream,
        body: &TokenStream,
    ) -> TokenStream {
        let is_shared = |name: &syn::Path| {
            ["cfg", "allow", "inline", "must_use", "deprecated"].iter().any(|it| name.is_ident(it))
        };
        let attributes = self.attributes.iter().filter(|attribute| is_shared(attribute.path()));
        let documentation = format!("The value of `{}`, and its partial derivatives.", self.name);
        let item = self.item(name, &quote!(-> #result), body);
        // The function itself warns of its parameters.
        quote!(#[doc = #documentation] #(#attributes)* #[allow(unused_variables)] #item)
    }

    fn item(&self, name: &Ident, output: &TokenStream, body: &TokenStream) -> TokenStream {
        let Self { attributes, visibility, qualifiers, generics, inputs, .. } = self;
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

/// A block that nothing in the text can end.
fn as_code(text: &str) -> String {
    let longest = text.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    let lines: Vec<String> =
        text.trim().lines().map(|line| format!(" {}", as_plain(line.trim()))).collect();
    format!("\n {fence}text\n{}\n {fence}", lines.join("\n"))
}

/// A line of documentation in which nothing is markup.
pub(crate) fn as_prose(line: &str) -> String {
    let mut prose = String::from(" ");
    for (position, c) in as_plain(line).chars().enumerate() {
        let is_markup = "\\`*_[]<>#~|&".contains(c) || position == 0 && "-+=".contains(c);
        prose.extend(is_markup.then_some('\\').into_iter().chain([c]));
    }
    prose
}

/// rustc refuses what could reorder the text around it.
fn as_plain(line: &str) -> String {
    line.replace(
        |c: char| c.is_control() || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}'),
        " ",
    )
}
