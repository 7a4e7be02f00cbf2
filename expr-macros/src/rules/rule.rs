//! `rule!`: a constant that checks the rule against its input's type, and a function that runs it.

use super::code;
use crate::read::input::{Named, named_arguments, unraw};
use crate::report::{Error, Result};
use expr_core::__private::first_repeat;
use expr_core::__private::rules::{Gap, NEEDS_REGEX, Operation, Site, Step, read_rule};
use proc_macro2::{Span, TokenStream, TokenTree};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{Parse, ParseStream};
use syn::{LitStr, Token, Type};

/// rustc runs the check in its interpreter, and builds every step as inlined code.
const MOST_STEPS: usize = 20_000;

/// Up to so many steps, a call would cost as much as the rule.
const MOST_INLINED: usize = 32;

struct Input {
    core: TokenStream,
    input: Type,
    result: Type,
    text: LitStr,
    functions: Vec<Named>,
}

impl Parse for Input {
    fn parse(tokens: ParseStream<'_>) -> Result<Self> {
        let usage =
            |error: Error| Error::new(error.span(), "write `rule!(Input -> Result, \"text\")`");
        let mut core = super::core_path();
        if tokens.parse::<Option<Token![#]>>()?.is_some() {
            let option;
            syn::bracketed!(option in tokens);
            option.parse::<Token![crate]>().and_then(|_| option.parse::<Token![=]>())?;
            core = option.parse::<syn::Path>()?.into_token_stream();
        }
        let input = tokens.parse().map_err(usage)?;
        let result = tokens.parse::<Token![->]>().and_then(|_| tokens.parse()).map_err(usage)?;
        let text = tokens.parse::<Token![,]>().and_then(|_| tokens.parse()).map_err(usage)?;
        let functions = named_arguments(tokens)?;
        let names: Vec<String> = functions.iter().map(|it| unraw(&it.name)).collect();
        if let Some(Named { name, .. }) = first_repeat(&names).map(|at| &functions[at]) {
            return Err(Error::new(name.span(), format!("`{name}` is given twice")));
        }
        Ok(Self { core, input, result, text, functions })
    }
}

pub(crate) fn expand(tokens: TokenStream) -> Result<TokenStream> {
    let input: Input = syn::parse2(tokens.clone())?;
    if let Some(span) = find_self(tokens) {
        let message =
            "`rule!` builds items of its own, which cannot see `Self`: write the type's name";
        return Err(Error::new(span, message));
    }
    let names: Vec<String> = input.functions.iter().map(|it| unraw(&it.name)).collect();
    let written = read_rule(&input.text.value(), &names, |steps, sites, gaps| {
        write(&input, steps, sites, gaps)
    });
    written.map_err(|error| Error::new(input.text.span(), format!("{error:#}")))?
}

fn find_self(tokens: TokenStream) -> Option<Span> {
    tokens.into_iter().find_map(|token| match token {
        TokenTree::Ident(name) if name == "Self" => Some(name.span()),
        TokenTree::Group(group) => find_self(group.stream()),
        _ => None,
    })
}

fn write(call: &Input, steps: &[Step<'_>], sites: &[Site], gaps: &[Gap]) -> Result<TokenStream> {
    let Input { core, input, result, text, functions } = call;
    if steps.len() > MOST_STEPS {
        let message =
            format!("a built rule is past the limit of {MOST_STEPS} steps: load it at run time");
        return Err(Error::new(text.span(), message));
    }
    let functions: Vec<&TokenStream> = functions.iter().map(|it| &it.value).collect();
    let (count, carets) = (steps.len(), sites.iter().map(|site| &site.caret));
    let (listed, body) = (steps.iter().map(code::step), code::body(steps, sites, &functions));
    let gaps = gaps.iter().map(code::gap);
    let inline = if count <= MOST_INLINED { quote!(#[inline(always)]) } else { quote!(#[inline]) };
    let refusal = quote_spanned!(text.span()=> if let ::core::option::Option::Some(__refusal) = &__CHECKED.refusal {
        ::core::panic!("{}", __refusal.as_str())
    });
    let code = quote!({
        use #core::__private::rules as __rules;
        const __TEXT: &::core::primitive::str = #text;
        const __STEPS: &[__rules::Step<'static>; #count] = &[#(#listed),*];
        const __GAPS: &[__rules::Gap] = &[#(#gaps),*];
        #[allow(long_running_const_eval)]
        const __CHECKED: &__rules::Checked<#count> = &__rules::check(
            __STEPS,
            &[#(#carets),*],
            __rules::shapes::<#input, #result>(),
            &[#(__rules::signature_of(&(#functions))),*],
        );
        const _: () = #refusal;
        #inline
        fn __run(__input: &<#input as #core::Fields>::At<'_>) -> ::core::result::Result<#result, #core::Error> {
            let __arena = <__rules::Bump as ::core::default::Default>::default();
            let __context = &mut __rules::Context::new(&__arena, __rules::MOST_STEPS);
            #body
        }
        const __LISTING: &__rules::Listing = &__rules::Listing { text: __TEXT, steps: __STEPS, notes: &__CHECKED.notes };
        __rules::built::<#input, #result>(__LISTING, __run)
    });
    let is_pattern =
        |step: &Step<'_>| matches!(step, Step::Matches(_) | Step::Apply(Operation::Matches, _));
    let Some(at) = steps.iter().position(is_pattern) else { return Ok(code) };
    let message = format!("{NEEDS_REGEX}{}", sites[at].caret);
    let refusal = Error::new(text.span(), message).into_compile_error();
    Ok(quote!(#core::__private::rules::with_patterns!({ #refusal } #code)))
}
