//! Checks the options, the parameters' types and the return type against the macro they are for.

use super::input::{Input, Setting, flattened, is_punct, ungrouped, unraw};
use super::literal::number_value;
use super::source::string_literal;
use crate::report::{Error, Result};
use expr_core::__private::{CollectVec, PushAll, Shape, first_repeat};
use proc_macro::{Delimiter, Ident, TokenStream, TokenTree};

/// The longest array whose literal length is used. A longer one is treated as a slice.
const LONGEST_ARRAY: u32 = 1 << 20;
pub(crate) const INTEGERS: [&str; 12] =
    ["u8", "u16", "u32", "u64", "u128", "usize", "i8", "i16", "i32", "i64", "i128", "isize"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Macro {
    Expr,
    Include,
    Grad,
    Batch,
}

#[derive(Default)]
pub(crate) struct Signature {
    pub(crate) is_strict: bool,
    pub(crate) is_fast: bool,
    pub(crate) is_single: bool,
    /// The option, if it is given. A formula may also be typed by its parameters.
    pub(crate) typed: Option<Ident>,
    /// The `T` of `#[float(T)]`.
    pub(crate) generic: Option<TokenStream>,
    /// The path to `expr-core`, if it is given.
    pub(crate) core: Option<TokenStream>,
    pub(crate) returns_bool: bool,
    /// One for each written parameter.
    pub(crate) types: Vec<ParameterType>,
    /// Why the formula cannot be one of plain floats, though it may be typed.
    pub(super) unless_typed: Option<Error>,
}

pub(crate) struct ParameterType {
    /// `None` for a type of the user's own that is no array.
    pub(crate) shape: Option<Shape>,
    /// Whether it is the formula's float, or an array of that.
    pub(crate) is_float: bool,
    is_reference: bool,
    /// An array's length, as written.
    length: Option<TokenStream>,
}

impl ParameterType {
    pub(crate) fn with_float(&self, float: &TokenStream) -> TokenStream {
        let reference = self.is_reference.then(|| quote!(&));
        match &self.length {
            _ if self.shape == Some(Shape::Scalar) => float.clone(),
            Some(length) => quote!(#reference [#float; #length]),
            None => quote!(&[#float]),
        }
    }
}

impl Signature {
    pub(crate) fn float(&self) -> &'static str {
        if self.is_single { "f32" } else { "f64" }
    }

    pub(super) fn check(which: Macro, input: &Input) -> Result<Self> {
        check_distinct_names(input)?;
        let (mut signature, mut floats) = (Self::default(), Vec::new());
        input.options.iter().try_for_each(|option| signature.set(which, option, &mut floats))?;
        for written in input.parameters.iter().flatten().map(|parameter| &parameter.written_type) {
            let parameter_type = signature.read_type(written, &mut floats)?;
            check_shape(which, written, &parameter_type)?;
            signature.types.push(parameter_type);
        }
        match &input.returns[..] {
            [bool] if bool.to_string() == "bool" && matches!(which, Macro::Grad | Macro::Batch) => {
                return Err(Error::new(
                    bool.span(),
                    "only `expr!` and `include_expr!` return `bool`: leave this out",
                ));
            }
            [bool] if bool.to_string() == "bool" => signature.returns_bool = true,
            written
                if signature.read_type(written, &mut floats).is_ok_and(|read| read.is_float) => {}
            other => {
                let message =
                    "a formula returns a float or `bool`: write `-> bool`, or leave this out";
                signature.unless_typed = Some(Error::across(other, message));
            }
        }
        let name = signature
            .generic
            .as_ref()
            .map(ToString::to_string)
            .or_else(|| floats.first().map(ToString::to_string))
            .unwrap_or_default();
        if let Some(other) = floats.iter().find(|float| float.to_string() != name) {
            let message = format!("a formula has one float type: write `{name}` here too");
            signature.unless_typed.get_or_insert(Error::new(other.span(), message));
        }
        signature.is_single = name == "f32";
        Ok(signature)
    }

    fn set(
        &mut self,
        which: Macro,
        Setting { name, value }: &Setting,
        floats: &mut Vec<TokenTree>,
    ) -> Result<()> {
        let refuse = |problem| Err(Error::new(name.span(), problem));
        match (name.to_string().as_str(), &value[..]) {
            ("strict", []) => self.is_strict = true,
            ("fast", []) if which == Macro::Batch => self.is_fast = true,
            ("fast", []) => {
                return refuse("`#[fast]` affects only columns: leave it out, or use `batch!`");
            }
            ("typed", []) => self.typed = Some(name.clone()),
            ("float", [float]) if is_primitive_float(float) => floats.push(float.clone()),
            ("float", [_, ..]) if which == Macro::Batch => {
                return refuse(
                    "columns are `f64` or `f32`: for another float, call an `expr!` closure in a loop",
                );
            }
            ("float", [_, ..]) => self.generic = Some(value.iter().cloned().collect()),
            ("crate", [first, ..]) => {
                let path = match string_literal(first) {
                    Some(quoted) => path_from(&quoted.value),
                    None => Some(value.iter().cloned().collect()),
                };
                let refusal = || Error::new(first.span(), "expected the path to `expr_core`");
                self.core = Some(path.ok_or_else(refusal)?);
            }
            _ => {
                return refuse(
                    "unknown option: write `#[strict]`, `#[typed]`, `#[float(T)]`, `#[crate = path]`, or in `batch!` also `#[fast]`",
                );
            }
        }
        Ok(())
    }

    /// Adds to `floats` the token that names a primitive float.
    fn read_type(
        &self,
        written: &[TokenTree],
        floats: &mut Vec<TokenTree>,
    ) -> Result<ParameterType> {
        let is_reference = written.first().is_some_and(|token| is_punct(token, '&'));
        let inner: Vec<TokenTree> = match &written[usize::from(is_reference)..] {
            [TokenTree::Group(group)] if group.delimiter() == Delimiter::Bracket => {
                group.stream().into_iter().map(ungrouped).collect_vec()
            }
            _ => Vec::new(),
        };
        let mut parts = inner.splitn(2, |token| is_punct(token, ';'));
        let element = parts.next().filter(|_| !inner.is_empty()).unwrap_or(written);
        let length: Option<TokenStream> =
            parts.next().map(|length| length.iter().cloned().collect());
        let spelled = element.iter().cloned().collect::<TokenStream>().to_string();
        let is_primitive = matches!(element, [float] if is_primitive_float(float));
        let is_float = element.is_empty()
            || is_primitive
            || self.generic.as_ref().is_some_and(|generic| generic.to_string() == spelled);
        if INTEGERS.contains(&&*spelled) && self.typed.is_none()
            || !inner.is_empty() && length.is_none() && !is_reference
        {
            let message = "a parameter is `f64`, `&[f64]` or `[f64; N]`, the same with `f32`, or a type of your own: \
                           convert whole numbers where you call the closure";
            return Err(Error::across(written, message));
        }
        floats.push_all(element.iter().filter(|_| is_primitive).cloned());
        let shape = match &length {
            _ if inner.is_empty() => is_float.then_some(Shape::Scalar),
            Some(length) => Some(literal_length(length).map_or(Shape::Slice, Shape::Array)),
            None => Some(Shape::Slice),
        };
        Ok(ParameterType { shape, is_float, is_reference, length })
    }
}

fn is_primitive_float(token: &TokenTree) -> bool {
    matches!(token, TokenTree::Ident(name) if matches!(&*name.to_string(), "f64" | "f32"))
}

/// Other characters could make the compiler's own reading of the text fail, with no place.
fn path_from(text: &str) -> Option<TokenStream> {
    let is_in_path = |c: char| unicode_ident::is_xid_continue(c) || matches!(c, ':' | '#' | ' ');
    if text.chars().all(is_in_path) { text.parse().ok() } else { None }
}

fn literal_length(length: &TokenStream) -> Option<u32> {
    let [TokenTree::Literal(literal)] = &flattened(length.clone())[..] else { return None };
    number_value(literal)?.digits.parse().ok().filter(|count| (1..=LONGEST_ARRAY).contains(count))
}

fn check_shape(which: Macro, written: &[TokenTree], read: &ParameterType) -> Result<()> {
    let message = match (which, read.shape) {
        (Macro::Batch, Some(Shape::Array(_) | Shape::Slice)) => {
            "each parameter of `batch!` is a column already: leave the type out, or capture the array"
        }
        (Macro::Grad, Some(Shape::Slice)) if read.is_float => {
            "`grad!` must know how many partials there are: write a literal length, as in `[f64; 3]`"
        }
        _ => return Ok(()),
    };
    Err(Error::across(written, message))
}

fn check_distinct_names(input: &Input) -> Result<()> {
    let parameters = input.parameters.iter().flatten().map(|parameter| &parameter.name);
    let names: Vec<&Ident> =
        parameters.chain(input.named.iter().map(|named| &named.name)).collect_vec();
    let spellings = names.iter().map(|name| unraw(name)).collect_vec();
    let Some(name) = first_repeat(&spellings).map(|position| names[position]) else {
        return Ok(());
    };
    Err(Error::new(name.span(), format!("`{name}` is declared twice: rename or remove one")))
}
