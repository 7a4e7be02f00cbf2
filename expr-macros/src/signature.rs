//! Checks the options, the parameters' types and the return type against the macro they are for.

use crate::expand::Macro;
use crate::input::{Input, Parameter, flattened, is_punct, unraw};
use crate::report::{Error, Result};
use expr_core::__private::{Shape, first_repeat};
use proc_macro2::{Delimiter, Ident, TokenStream, TokenTree};
use quote::quote;
use syn::Lit;

/// The longest array whose literal length is used. A longer one is treated as a slice.
const LONGEST_ARRAY: u32 = 1 << 20;

pub(crate) struct Signature {
    pub(crate) is_strict: bool,
    pub(crate) is_fast: bool,
    pub(crate) is_single: bool,
    pub(crate) returns_bool: bool,
    /// One for each written parameter.
    pub(crate) types: Vec<ParameterType>,
}

pub(crate) struct ParameterType {
    pub(crate) shape: Shape,
    is_reference: bool,
    /// An array's length, as written.
    length: Option<TokenStream>,
}

impl ParameterType {
    const SCALAR: Self = Self { shape: Shape::Scalar, is_reference: false, length: None };

    pub(crate) fn with_float(&self, float: &TokenStream) -> TokenStream {
        let reference = self.is_reference.then(|| quote!(&));
        match &self.length {
            _ if self.shape == Shape::Scalar => float.clone(),
            Some(length) => quote!(#reference [#float; #length]),
            None => quote!(&[#float]),
        }
    }
}

impl Signature {
    pub(crate) fn float(&self) -> &'static str {
        if self.is_single { "f32" } else { "f64" }
    }

    pub(crate) fn check(which: Macro, input: &Input) -> Result<Self> {
        check_distinct_names(input)?;
        let mut signature = Self {
            is_strict: false,
            is_fast: false,
            is_single: false,
            returns_bool: false,
            types: Vec::new(),
        };
        for option in &input.options {
            let problem = match (option.to_string().as_str(), which) {
                ("strict", _) => {
                    signature.is_strict = true;
                    continue;
                }
                ("fast", Macro::Batch) => {
                    signature.is_fast = true;
                    continue;
                }
                ("fast", _) => "`#[fast]` affects only columns: leave it out, or use `batch!`",
                _ => "unknown option: write `#[strict]`, or in `batch!` also `#[fast]`",
            };
            return Err(Error::new(option.span(), problem));
        }

        let mut floats = Vec::new();
        for parameter in input.parameters.iter().flatten() {
            let (parameter_type, float) = read_type(parameter)?;
            check_shape(which, parameter, parameter_type.shape)?;
            signature.types.push(parameter_type);
            floats.extend(float);
        }
        match &input.returns {
            Some(float) if is_float(float) => floats.push(float.clone()),
            Some(other) if other.to_string() != "bool" => {
                return Err(Error::new(
                    other.span(),
                    "a formula returns a float or `bool`: write `-> bool`, or leave this out",
                ));
            }
            Some(bool) if matches!(which, Macro::Grad | Macro::Batch) => {
                return Err(Error::new(
                    bool.span(),
                    "only `expr!` and `include_expr!` return `bool`: leave this out",
                ));
            }
            bool => signature.returns_bool = bool.is_some(),
        }
        signature.is_single = is_single(which, &floats)?;
        Ok(signature)
    }
}

fn is_float(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Ident(name) if name == "f64" || name == "f32")
}

fn is_single(which: Macro, floats: &[TokenTree]) -> Result<bool> {
    let Some(first) = floats.first() else { return Ok(false) };
    let name = first.to_string();
    if let Some(other) = floats.iter().find(|float| float.to_string() != name) {
        let message = format!("a formula has one float type: write `{name}` here too");
        return Err(Error::new(other.span(), message));
    }
    if name == "f32" && which == Macro::Batch {
        return Err(Error::new(
            first.span(),
            "columns are `f64`: for `f32`, call an `expr!` closure in a loop",
        ));
    }
    Ok(name == "f32")
}

/// The type, and the token that names its float.
fn read_type(parameter: &Parameter) -> Result<(ParameterType, Option<TokenTree>)> {
    let written = &parameter.written_type[..];
    let is_reference = written.first().is_some_and(|token| is_punct(token, '&'));
    let inner = match (&written[usize::from(is_reference)..], is_reference) {
        ([], false) => return Ok((ParameterType::SCALAR, None)),
        ([float], false) if is_float(float) => {
            return Ok((ParameterType::SCALAR, Some(float.clone())));
        }
        ([TokenTree::Group(group)], _) if group.delimiter() == Delimiter::Bracket => group.stream(),
        _ => TokenStream::new(),
    };
    let inner: Vec<TokenTree> = inner.into_iter().map(crate::input::ungrouped).collect();
    let (shape, length) = match &inner[..] {
        [float] if is_float(float) && is_reference => (Shape::Slice, None),
        [float, semicolon, length @ ..] if is_float(float) && is_punct(semicolon, ';') => {
            let length: TokenStream = length.iter().cloned().collect();
            let count = match &flattened(length.clone())[..] {
                [TokenTree::Literal(literal)]
                    if let Lit::Int(count) = Lit::new(literal.clone()) =>
                {
                    count.base10_digits().parse().ok()
                }
                _ => None,
            };
            let count = count.filter(|count| (1..=LONGEST_ARRAY).contains(count));
            (count.map_or(Shape::Slice, Shape::Array), Some(length))
        }
        _ => {
            let message = "a parameter is `f64`, `&[f64]` or `[f64; N]`, or the same with `f32`: \
                           convert other types where you call the closure";
            return Err(Error::across(written, message));
        }
    };
    Ok((ParameterType { shape, is_reference, length }, inner.into_iter().next()))
}

fn check_shape(which: Macro, parameter: &Parameter, shape: Shape) -> Result<()> {
    let message = match (which, shape) {
        (Macro::Batch, Shape::Array(_) | Shape::Slice) => {
            "each parameter of `batch!` is a column already: leave the type out, or capture the array"
        }
        (Macro::Grad, Shape::Slice) => {
            "`grad!` must know how many partials there are: write a literal length, as in `[f64; 3]`"
        }
        _ => return Ok(()),
    };
    Err(Error::across(&parameter.written_type, message))
}

fn check_distinct_names(input: &Input) -> Result<()> {
    let parameters = input.parameters.iter().flatten().map(|parameter| &parameter.name);
    let names: Vec<&Ident> =
        parameters.chain(input.named.iter().map(|named| &named.name)).collect();
    let spellings: Vec<String> = names.iter().map(|name| unraw(name)).collect();
    let Some(name) = first_repeat(&spellings).map(|position| names[position]) else {
        return Ok(());
    };
    Err(Error::new(name.span(), format!("`{name}` is declared twice: rename or remove one")))
}
