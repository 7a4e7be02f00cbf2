//! Checks the options, the parameters' types and the return type against the macro they are for.

use super::input::{Input, Setting, is_punct, unraw};
use super::source::{File, spell_out};
use super::types::{Element, Meaning, bare};
use crate::report::{Error, Result};
use expr_core::__private::{Shape, first_repeat};
use proc_macro2::{Ident, Span, TokenStream};
use syn::{LitStr, Type};

/// What a macro computes.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Job {
    Value,
    Gradient,
    Columns,
}

/// What a macro expands to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Form {
    Closure,
    /// The value on the spot.
    Value,
    /// The body of a function.
    Function {
        is_const: bool,
    },
}

#[derive(Default)]
pub(crate) struct Signature {
    pub(crate) is_strict: bool,
    pub(crate) is_fast: bool,
    pub(crate) is_single: bool,
    /// The option, if it is given. A formula may also be typed by its parameters.
    pub(crate) typed: Option<Span>,
    /// The `T` of `#[float(T)]`.
    pub(crate) generic: Option<TokenStream>,
    /// The path to `expr-core`, if it is given.
    pub(crate) core: Option<TokenStream>,
    /// The files of definitions.
    pub(crate) files: Vec<File>,
    /// The variables of a gradient, if they are chosen.
    pub(crate) by: Option<Vec<String>>,
    pub(crate) returns_bool: bool,
    /// Whether a function returns a type of the user's.
    pub(crate) returns_other: bool,
    /// One for each written parameter.
    pub(crate) types: Vec<Meaning>,
    /// Why the formula cannot be one of plain floats, though it may be typed.
    pub(super) unless_typed: Option<Error>,
}

impl Signature {
    pub(crate) fn float(&self) -> &'static str {
        if self.is_single { "f32" } else { "f64" }
    }

    /// How many bits of an integer the float holds. A generic one may be `f32`.
    pub(crate) fn exact_bits(&self) -> u32 {
        if self.is_single || self.generic.is_some() {
            f32::MANTISSA_DIGITS
        } else {
            f64::MANTISSA_DIGITS
        }
    }

    /// The float holds every integer up to this one.
    pub(crate) fn exact_range(&self) -> f64 {
        (1_u64 << self.exact_bits()) as f64
    }

    pub(crate) fn check(job: Job, form: Form, input: &Input) -> Result<Self> {
        check_distinct_names(input)?;
        let (mut signature, mut floats) = (Self::default(), Vec::new());
        input.options.iter().try_for_each(|option| signature.set(job, option, &mut floats))?;
        for written in
            input.parameters.iter().flatten().map(|parameter| parameter.written_type.as_ref())
        {
            let mut meaning = Meaning::of(written, signature.generic.as_ref())?;
            if meaning.element == Element::Bool && form == Form::Closure {
                (meaning.element, meaning.shape) = (
                    Element::Other { is_name: false },
                    meaning.shape.filter(|&it| it != Shape::Scalar),
                );
            }
            if job == Job::Columns && matches!(meaning.shape, Some(Shape::Array(_) | Shape::Slice))
            {
                let message = "each parameter of `batch!` is a column already: leave the type out, or capture the array";
                return Err(Error::new_spanned(written, message));
            } else if job == Job::Columns && meaning.references > 0 {
                let message = "a parameter of `batch!` has the type of one value in its column: leave the `&` out";
                return Err(Error::new_spanned(written, message));
            }
            floats.extend(meaning.primitive.clone());
            signature.types.push(meaning);
        }
        if let Some(written) = &input.returns {
            signature.set_result(job, form, written, &mut floats)?;
        }
        let name = signature
            .generic
            .as_ref()
            .map(ToString::to_string)
            .or_else(|| floats.first().map(Ident::to_string))
            .unwrap_or_default();
        if let Some(other) = floats.iter().find(|&float| *float != name) {
            let message = format!("a formula has one float type: write `{name}` here too");
            signature.unless_typed.get_or_insert(Error::new(other.span(), message));
        }
        signature.is_single = name == "f32";
        Ok(signature)
    }

    fn set_result(
        &mut self,
        job: Job,
        form: Form,
        written: &Type,
        floats: &mut Vec<Ident>,
    ) -> Result<()> {
        let result = Meaning::of(Some(written), self.generic.as_ref())?;
        floats.extend(result.primitive);
        let may_be_number = match bare(written) {
            Type::Path(it) => !["String", "char", "Option", "Result", "Vec"]
                .iter()
                .any(|name| it.path.segments[0].ident == name),
            other => matches!(other, Type::Array(_)),
        };
        let message = match (result.element, result.shape, form) {
            (Element::Bool, Some(Shape::Scalar), _) if job != Job::Value => {
                return Err(Error::new_spanned(
                    written,
                    "a gradient or a column is of numbers, not `bool`: leave this out",
                ));
            }
            (Element::Bool, Some(Shape::Scalar), _) => {
                self.returns_bool = true;
                return Ok(());
            }
            (Element::Float, ..) => return Ok(()),
            (Element::Other { .. }, _, Form::Function { .. } | Form::Value) if may_be_number => {
                self.returns_other = true;
                return Ok(());
            }
            (.., Form::Function { .. }) => {
                "a formula returns a float or `bool`: write `-> f64`, and convert where you call it"
            }
            _ => "a formula returns a float or `bool`: write `-> bool`, or leave this out",
        };
        self.unless_typed = Some(Error::new_spanned(written, message));
        Ok(())
    }

    fn set(
        &mut self,
        job: Job,
        Setting { name, value }: &Setting,
        floats: &mut Vec<Ident>,
    ) -> Result<()> {
        let refuse = |problem| Err(Error::new(name.span(), problem));
        let primitive =
            || syn::parse2::<Ident>(value.clone()).ok().filter(|it| it == "f64" || it == "f32");
        match (name.to_string().as_str(), value.is_empty()) {
            ("strict", true) => self.is_strict = true,
            ("fast", true) if job == Job::Columns => self.is_fast = true,
            ("fast", true) => {
                return refuse("`#[fast]` affects only columns: leave it out, or use `batch!`");
            }
            ("typed", true) => self.typed = Some(name.span()),
            ("float", false) if primitive().is_some() => floats.extend(primitive()),
            ("float", false) if job == Job::Columns => {
                return refuse(
                    "columns are `f64` or `f32`: for another float, call an `expr!` closure in a loop",
                );
            }
            ("float", false) => self.generic = Some(value.clone()),
            ("crate", false) => self.core = Some(core_path(value)?),
            ("define", false) => self.files.push(File::read(value.clone())?),
            ("by", _) if job == Job::Gradient => {
                let tokens = Vec::from_iter(value.clone());
                for name in
                    tokens.split(|token| is_punct(token, ',')).filter(|name| !name.is_empty())
                {
                    self.by.get_or_insert_default().push(spell_out(name)?.text);
                }
                self.by.get_or_insert_default();
            }
            ("by", _) => {
                return refuse(
                    "`by` chooses the variables of a gradient: use it with `grad!` or `gradient = name`",
                );
            }
            _ => {
                return refuse(
                    "unknown option: write `#[strict]`, `#[typed]`, `#[float(T)]`, `#[define(\"file\")]`, `#[crate = path]`, \
                     in `grad!` also `#[by(x, y)]`, or in `batch!` `#[fast]`",
                );
            }
        }
        Ok(())
    }
}

/// A path, with or without quotes.
pub(crate) fn core_path(value: &TokenStream) -> Result<TokenStream> {
    let Ok(quoted) = syn::parse2::<LitStr>(value.clone()) else { return Ok(value.clone()) };
    // Other characters could make the compiler's own reading of the text fail, with no place.
    let is_in_path = |c: char| unicode_ident::is_xid_continue(c) || matches!(c, ':' | '#' | ' ');
    let path = Some(quoted.value())
        .filter(|text| text.chars().all(is_in_path))
        .and_then(|text| text.parse().ok());
    path.ok_or_else(|| Error::new(quoted.span(), "expected the path to `expr_core`"))
}

pub(crate) fn check_distinct_names(input: &Input) -> Result<()> {
    let parameters = input.parameters.iter().flatten().map(|parameter| &parameter.name);
    let names: Vec<&Ident> =
        parameters.chain(input.named.iter().map(|named| &named.name)).collect();
    let spellings: Vec<String> = names.iter().map(|name| unraw(name)).collect();
    let Some(name) = first_repeat(&spellings).map(|position| names[position]) else {
        return Ok(());
    };
    Err(Error::new(name.span(), format!("`{name}` is declared twice: rename or remove one")))
}
