//! Reads a macro's tokens: `#[options] move |parameters| -> type formula, name = value, …`.

use crate::report::{Error, Result, ours_at};
use proc_macro2::{Delimiter, Group, Ident, TokenStream, TokenTree};
use quote::{ToTokens, quote};
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream, Parser};
use syn::{Lit, Token, Type, bracketed, parenthesized, token};

const OPTION_FORM: &str = "expected an option, such as `#[strict]`";
const NAMED_FORM: &str = "expected a named argument: write `name = value` after the formula";

#[derive(Clone, Default)]
pub(crate) struct Input {
    pub(crate) options: Vec<Setting>,
    pub(crate) is_move: bool,
    pub(crate) parameters: Option<Vec<Parameter>>,
    /// Whether no name comes from the scope, as in a module of formulas.
    pub(crate) is_closed: bool,
    /// The `self` of a method.
    pub(crate) receiver: Option<Ident>,
    /// The name of the function that the formula is the body of, and of its gradient.
    pub(crate) own_names: Vec<String>,
    pub(crate) returns: Option<Type>,
    pub(crate) formula: Vec<TokenTree>,
    pub(crate) named: Vec<Named>,
}

/// `name`, `name(value)` or `name = value`.
#[derive(Clone)]
pub(crate) struct Setting {
    pub(crate) name: Ident,
    pub(crate) value: TokenStream,
}

#[derive(Clone)]
pub(crate) struct Parameter {
    pub(crate) name: Ident,
    /// What the formula calls it.
    pub(crate) spelling: String,
    pub(crate) written_type: Option<Type>,
}

#[derive(Clone)]
pub(crate) struct Named {
    pub(crate) name: Ident,
    pub(crate) value: TokenStream,
}

impl Parameter {
    pub(crate) fn new(name: Ident, written_type: Option<Type>) -> Self {
        Self { spelling: unraw(&name), name, written_type }
    }
}

impl Input {
    /// Whether a name is its receiver's, a parameter's or a named argument's.
    pub(crate) fn has_name(&self, name: &str) -> bool {
        name == "self"
            || self.parameters.iter().flatten().any(|it| it.spelling == name)
            || self.named.iter().any(|it| unraw(&it.name) == name)
    }
}

impl Parse for Input {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut options = Vec::new();
        while input.parse::<Option<Token![#]>>()?.is_some() {
            if !input.peek(token::Bracket) {
                return Err(input.error(OPTION_FORM));
            }
            let content;
            bracketed!(content in input);
            while !content.is_empty() {
                options.push(content.parse()?);
                content.parse::<Option<Token![,]>>()?;
            }
        }
        // `move` is a variable unless a parameter list follows.
        let is_move = input.peek2(Token![|]) && input.parse::<Option<Token![move]>>()?.is_some();
        let parameters = input.peek(Token![|]).then(|| parameters(input)).transpose()?;
        let returns =
            input.parse::<Option<Token![->]>>()?.map(|_| return_type(input)).transpose()?;
        let (formula, named) = (formula(input)?, named_arguments(input)?);
        Ok(Self {
            options,
            is_move,
            parameters,
            is_closed: false,
            receiver: None,
            own_names: Vec::new(),
            returns,
            formula,
            named,
        })
    }
}

/// The same call, such that it can pass through `macro_rules!`, which drops invisible groups.
impl ToTokens for Input {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        let options = self.options.iter().map(|Setting { name, value }| quote!(#[#name(#value)]));
        let keyword = self.is_move.then(|| quote!(move));
        let parameters = self.parameters.as_ref().map(|all| {
            let each = all
                .iter()
                .map(|it| (&it.name, it.written_type.iter()))
                .map(|(name, written)| quote!(#name #(: #written)*));
            quote!(|#(#each),*|)
        });
        let (returns, formula) = (
            self.returns.iter(),
            self.formula.iter().cloned().map(|token| visibly_grouped(token, |_| true)),
        );
        let named = self.named.iter().map(|Named { name, value }| quote!(#name = #value));
        tokens.extend(
            quote!(#(#options)* #keyword #parameters #(-> #returns)* #(#formula)* #(, #named)*),
        );
    }
}

impl Parse for Setting {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let name =
            input.call(Ident::parse_any).map_err(|error| Error::new(error.span(), OPTION_FORM))?;
        let value = if input.peek(token::Paren) {
            let content;
            parenthesized!(content in input);
            content.parse()?
        } else if input.parse::<Option<Token![=]>>()?.is_some() {
            take_until(input, |input| input.peek(Token![,]))?.into_iter().collect()
        } else {
            TokenStream::new()
        };
        Ok(Self { name, value })
    }
}

fn parameters(input: ParseStream<'_>) -> Result<Vec<Parameter>> {
    const FORM: &str = "write parameters as `|x, y|` or `|x: f32, y: f32|`";
    let (bar, ahead) = (input.parse::<Token![|]>()?, input.fork());
    take_until(&ahead, |ahead| ahead.peek(Token![|]))?;
    if ahead.is_empty() {
        return Err(Error::new(
            bar.span,
            "the parameter list is never closed: write `|x, y| \"formula\"`",
        ));
    }
    let mut parameters = Vec::new();
    while input.parse::<Option<Token![|]>>()?.is_none() {
        if !input.peek(Ident::peek_any) || input.peek(Token![mut]) && input.peek2(Ident::peek_any) {
            return Err(input.error("expected a plain name: write `|x, y|` or `|v: [f64; 2]|`"));
        }
        let name = input.call(Ident::parse_any)?;
        let written_type = input.parse::<Option<Token![:]>>()?.map(|_| input.parse()).transpose();
        parameters.push(Parameter::new(
            name,
            written_type.map_err(|error| Error::new(error.span(), FORM))?,
        ));
        if input.parse::<Option<Token![,]>>()?.is_none() && !input.peek(Token![|]) {
            return Err(input.error(FORM));
        }
    }
    Ok(parameters)
}

/// The formula follows at once, and may start with `!` or `+`.
fn return_type(input: ParseStream<'_>) -> Result<Type> {
    if input.peek(syn::Ident) && input.peek2(Token![!]) {
        return syn::parse2(input.parse::<Ident>()?.into_token_stream());
    }
    Type::without_plus(input)
}

pub(crate) fn formula(input: ParseStream<'_>) -> Result<Vec<TokenTree>> {
    let formula = take_until(input, |input| input.peek(Token![,]))?;
    if formula.is_empty() {
        return Err(Error::new(input.span(), "expected a formula, such as `\"3 + 4 * x ^ 2\"`"));
    }
    Ok(formula)
}

fn take_until(
    input: ParseStream<'_>,
    stop: impl Fn(ParseStream<'_>) -> bool,
) -> Result<Vec<TokenTree>> {
    let mut tokens = Vec::new();
    while !input.is_empty() && !stop(input) {
        tokens.push(input.parse()?);
    }
    Ok(tokens)
}

/// Whether a comma and `name =` come next.
pub(super) fn named_follows(input: ParseStream<'_>) -> bool {
    input.peek(Token![,])
        && input.peek2(Ident::peek_any)
        && input.peek3(Token![=])
        && !input.peek3(Token![==])
}

pub(super) fn is_at_end(input: ParseStream<'_>) -> bool {
    let ahead = input.fork();
    ahead.parse::<Option<Token![,]>>().is_ok() && ahead.is_empty()
}

pub(crate) fn named_arguments(input: ParseStream<'_>) -> Result<Vec<Named>> {
    let mut named = Vec::new();
    while !is_at_end(input) {
        named.push(named_argument(input, named_follows)?);
    }
    input.parse::<Option<Token![,]>>()?;
    Ok(named)
}

/// Reads `, name = value`. A value may hold commas of its own, as `|a, b| a` does, so it goes on
/// until `next_follows`. Parsing it as Rust would need all of syn, and double the macros' build.
pub(super) fn named_argument(
    input: ParseStream<'_>,
    next_follows: fn(ParseStream<'_>) -> bool,
) -> Result<Named> {
    let is_named = named_follows(input);
    input.parse::<Token![,]>()?;
    if !is_named {
        return Err(input.error(NAMED_FORM));
    }
    let name = input.call(Ident::parse_any)?;
    input.parse::<Token![=]>()?;
    let value = take_until(input, |input| is_at_end(input) || next_follows(input))?;
    if value.is_empty() {
        return Err(Error::new(
            name.span(),
            format!("`{name}` has no value: write `{name} = value`"),
        ));
    }
    // Only closure parameters and generic arguments hold a comma outside brackets.
    let mut before_comma =
        value.iter().take_while(|token| !is_punct(token, '|') && !is_punct(token, '<'));
    if before_comma.any(|token| is_punct(token, ',')) {
        return Err(Error::new(
            before_comma.next().map_or(name.span(), TokenTree::span),
            NAMED_FORM,
        ));
    }
    let value = match <[TokenTree; 1]>::try_from(value).map(|[only]| ungrouped(only)) {
        Ok(TokenTree::Group(only)) if only.delimiter() == Delimiter::None => {
            Vec::from_iter(only.stream())
        }
        Ok(only) => vec![only],
        Err(several) => several,
    };
    Ok(Named {
        name,
        value: value.into_iter().map(|token| visibly_grouped(token, is_operand)).collect(),
    })
}

impl Named {
    /// Whether the value is a plain path, which can be named again without being evaluated again.
    pub(crate) fn is_path(&self) -> bool {
        syn::Path::parse_mod_style.parse2(self.value.clone()).is_ok()
    }

    /// The value's sign and decimal digits, if it is a number without a suffix.
    pub(crate) fn bare_number(&self) -> Option<String> {
        let signed = |input: ParseStream<'_>| {
            Ok((input.parse::<Option<Token![-]>>()?, input.parse::<Lit>()?))
        };
        let (sign, literal) = signed.parse2(self.value.clone()).ok()?;
        let digits = match &literal {
            Lit::Int(number) if number.suffix().is_empty() => number.base10_digits(),
            Lit::Float(number) if number.suffix().is_empty() => number.base10_digits(),
            _ => return None,
        };
        Some(match (sign, digits.strip_prefix('-')) {
            (Some(_), Some(size)) => size.into(),
            (Some(_), None) => format!("-{digits}"),
            (None, _) => digits.into(),
        })
    }
}

/// A name as a formula spells it: `type` for `r#type`.
pub(crate) fn unraw(name: &Ident) -> String {
    name.unraw().to_string()
}

/// A single token, out of the invisible groups that `macro_rules!` wraps around it.
pub(crate) fn ungrouped(token: TokenTree) -> TokenTree {
    match &token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            <[TokenTree; 1]>::try_from(Vec::from_iter(group.stream()))
                .map_or(token, |[inner]| ungrouped(inner))
        }
        _ => token,
    }
}

/// Puts brackets in place of the invisible groups that `need` them. Such a group is one operand to
/// Rust, but not once a procedural macro has passed it on.
fn visibly_grouped(token: TokenTree, need: fn(&Group) -> bool) -> TokenTree {
    match ungrouped(token) {
        TokenTree::Group(group) => {
            let (delimiter, span) = match group.delimiter() {
                Delimiter::None if need(&group) => (Delimiter::Parenthesis, ours_at(group.span())),
                delimiter => (delimiter, group.span()),
            };
            let inner = group.stream().into_iter().map(|token| visibly_grouped(token, need));
            let mut visible = Group::new(delimiter, inner.collect());
            visible.set_span(span);
            visible.into()
        }
        token => token,
    }
}

/// Whether a fragment can stand in brackets. A path may go on, and the others are no operands.
fn is_operand(fragment: &Group) -> bool {
    const STARTS: [&str; 12] =
        ["#", "'", "enum", "fn", "impl", "let", "mod", "pub", "static", "struct", "trait", "use"];
    let tokens = Vec::from_iter(fragment.stream());
    tokens.first().is_some_and(|first| !STARTS.contains(&&*first.to_string()))
        && !tokens.last().is_some_and(|last| is_punct(last, ';'))
        && syn::parse2::<syn::TypePath>(fragment.stream()).is_err()
}

pub(crate) fn is_punct(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

/// The tokens, with those of each invisible group in its place.
pub(crate) fn flattened(stream: TokenStream) -> Vec<TokenTree> {
    let spread = |token| match token {
        TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
            flattened(group.stream())
        }
        token => vec![token],
    };
    stream.into_iter().flat_map(spread).collect()
}
