//! `#[derive(Fields)]`: writes a type's shape as a constant, and a way to read each field in place.

use crate::read::input::{flattened, unraw};
use crate::report::{Error, Result};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::spanned::Spanned;
use syn::{
    Attribute, Data, DataEnum, DeriveInput, GenericParam, LitStr, Member, Meta, Path, parse_quote,
};

#[derive(Default)]
struct Options {
    rename: Option<LitStr>,
    is_skipped: bool,
    core: Option<Path>,
}

impl Options {
    fn read(attributes: &[Attribute], allowed: &[&str]) -> Result<Self> {
        let mut options = Self::default();
        for attribute in named(attributes, "fields").filter(|it| !matches!(it.meta, Meta::Path(_)))
        {
            attribute.parse_nested_meta(|meta| {
                match allowed.iter().find(|name| meta.path.is_ident(name)) {
                    Some(&"skip") => options.is_skipped = true,
                    Some(&"rename") => options.rename = Some(meta.value()?.parse()?),
                    Some(_) => options.core = Some(meta.value()?.parse()?),
                    None => {
                        return Err(
                            meta.error(format!("expected `{}` here", allowed.join("` or `")))
                        );
                    }
                }
                Ok(())
            })?;
        }
        Ok(options)
    }

    /// Adds the name that rules know a field or variant by.
    fn add_name(&self, names: &mut Vec<String>, own: String, span: Span) -> Result<()> {
        let (name, span) = self.rename.as_ref().map_or((own, span), |it| (it.value(), it.span()));
        if names.contains(&name) {
            return Err(Error::new(span, format!("two are named {name:?}: rename one")));
        }
        names.push(name);
        Ok(())
    }
}

fn named<'a>(attributes: &'a [Attribute], name: &'a str) -> impl Iterator<Item = &'a Attribute> {
    attributes.iter().filter(move |it| it.path().is_ident(name))
}

/// What serde does not write is often a secret. A `#[fields]` of the field's own decides instead.
fn is_hidden_by_serde(attributes: &[Attribute]) -> bool {
    let is_skip =
        |token| matches!(token, TokenTree::Ident(it) if it == "skip" || it == "skip_serializing");
    let mut options = named(attributes, "serde").filter_map(|it| it.meta.require_list().ok());
    named(attributes, "fields").next().is_none()
        && options.any(|list| flattened(list.tokens.clone()).into_iter().any(is_skip))
}

/// What differs between a struct, a wrapper and an enum.
struct Parts {
    shape: TokenStream,
    value: TokenStream,
    /// For a struct, the functions that read it.
    record: Option<TokenStream>,
    /// The types that are read.
    types: Vec<syn::Type>,
}

pub(crate) fn derive(tokens: TokenStream) -> Result<TokenStream> {
    let mut input: DeriveInput = syn::parse2(tokens)?;
    let core = Options::read(&input.attrs, &["crate"])?
        .core
        .map_or_else(super::core_path, Path::into_token_stream);
    let (name, rules) = (&input.ident, quote!(#core::__private::rules));
    let title = unraw(name);
    let declared = |names: &[String], shapes: &[TokenStream]| {
        quote!(&#rules::Declared {
            name: #title, module: ::core::module_path!(), names: &[#(#names),*], shapes: &[#(#shapes),*],
        })
    };
    let Parts { shape, value, record, types } = match &input.data {
        Data::Struct(data) => of_struct(&data.fields, &rules, declared)?,
        Data::Enum(data) => of_enum(data, &rules, declared)?,
        Data::Union(_) => {
            return Err(Error::new(name.span(), "a rule cannot read a union: use a struct"));
        }
    };
    // Bounding the fields' own types would be a cycle for a recursive type.
    let words = quote!(#(#types)*).to_string();
    let is_read = |name: &syn::Ident| {
        words.split(|c| !unicode_ident::is_xid_continue(c)).any(|word| name == word)
    };
    for parameter in input.generics.type_params_mut().filter(|it| is_read(&it.ident)) {
        parameter.bounds.push(parse_quote!(#rules::Field));
    }
    let mut with_depth = input.generics.clone();
    with_depth.params.push(parse_quote!(__Depth: #rules::Depth));
    let ((generics, arguments, bounds), (with_depth, _, _)) =
        (input.generics.split_for_impl(), with_depth.split_for_impl());
    let record = record.map(|functions| {
        quote! {
            #[automatically_derived]
            impl #generics #rules::Record for #name #arguments #bounds { #functions }
        }
    });
    let as_input = matches!(input.data, Data::Struct(_)).then(|| as_input(&input, &core));
    Ok(quote! {
        #[automatically_derived]
        impl #with_depth #rules::Described<__Depth> for #name #arguments #bounds {
            const SHAPE: #rules::Shape = #shape;
        }

        #[automatically_derived]
        impl #generics #rules::Field for #name #arguments #bounds {
            type Shape<__Depth: #rules::Depth> = Self;

            #[inline]
            fn value<'__rule>(&'__rule self, __arena: &'__rule #rules::Bump) -> #rules::Value<'__rule> { #value }
        }

        #record
        #as_input
    })
}

/// A type that borrows can have any lifetime only if its parameters outlive them all.
fn as_input(input: &DeriveInput, core: &TokenStream) -> TokenStream {
    let (name, mut generics) = (&input.ident, input.generics.clone());
    if generics.lifetimes().next().is_some() {
        generics.type_params_mut().for_each(|it| it.bounds.push(parse_quote!('static)));
    }
    let any = generics.params.iter().map(|parameter| match parameter {
        GenericParam::Lifetime(_) => quote!('__any),
        GenericParam::Type(it) => it.ident.to_token_stream(),
        GenericParam::Const(it) => it.ident.to_token_stream(),
    });
    let (parameters, arguments, bounds) = generics.split_for_impl();
    quote! {
        #[automatically_derived]
        impl #parameters #core::Fields for #name #arguments #bounds {
            type At<'__any> = #name<#(#any),*>;
        }
    }
}

fn of_struct(
    fields: &syn::Fields,
    rules: &TokenStream,
    declared: impl Fn(&[String], &[TokenStream]) -> TokenStream,
) -> Result<Parts> {
    let (mut names, mut shapes, mut values, mut types) =
        (Vec::new(), Vec::new(), Vec::new(), Vec::new());
    for (field, member) in fields.iter().zip(fields.members()) {
        let options = Options::read(&field.attrs, &["rename", "skip"])?;
        if options.is_skipped || is_hidden_by_serde(&field.attrs) {
            continue;
        }
        let own = match &member {
            Member::Named(name) => unraw(name),
            Member::Unnamed(index) => index.index.to_string(),
        };
        options.add_name(&mut names, own, field.span())?;
        let ty = &field.ty;

        shapes.push(quote!(#rules::field::<#ty, __Depth>().0));
        values.push(quote!(#rules::field::<#ty, #rules::Bottom>().1(&self.#member, __arena)));
        types.push(ty.clone());
    }
    // A wrapper such as `Price(f64)` reads as what it wraps.
    if let (syn::Fields::Unnamed(_), [shape], [value], true) =
        (fields, &shapes[..], &values[..], names == ["0"])
    {
        return Ok(Parts { shape: shape.clone(), value: value.clone(), record: None, types });
    }
    let (declared, positions) = (declared(&names, &shapes), 0..names.len());
    let record = quote! {
        fn names(&self) -> &'static [&'static ::core::primitive::str] { &[#(#names),*] }

        #[inline]
        fn field<'__rule>(&'__rule self, __position: ::core::primitive::usize, __arena: &'__rule #rules::Bump) -> #rules::Value<'__rule> {
            match __position { #(#positions => #values,)* _ => #rules::Value::MISSING }
        }
    };
    let shape = quote!(#rules::Shape::of(#rules::Base::Record(#declared)));
    Ok(Parts { shape, value: quote!(#rules::Value::Record(self)), record: Some(record), types })
}

fn of_enum(
    data: &DataEnum,
    rules: &TokenStream,
    declared: impl Fn(&[String], &[TokenStream]) -> TokenStream,
) -> Result<Parts> {
    let mut names = Vec::new();
    for variant in &data.variants {
        if !variant.fields.is_empty() {
            let message = "a rule reads an enum as its variant's name, so a variant cannot have fields: \
                leave such an enum out with `#[fields(skip)]` where it is used";
            return Err(Error::new_spanned(&variant.fields, message));
        }
        Options::read(&variant.attrs, &["rename"])?.add_name(
            &mut names,
            unraw(&variant.ident),
            variant.ident.span(),
        )?;
    }
    let (declared, variants) = (declared(&names, &[]), data.variants.iter().map(|it| &it.ident));
    Ok(Parts {
        shape: quote!(#rules::Shape::of(#rules::Base::Enum(#declared))),
        value: quote!(match *self { #(Self::#variants { .. } => #rules::Value::Text(#names),)* }),
        record: None,
        types: Vec::new(),
    })
}
