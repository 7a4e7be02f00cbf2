//! What a written type means to a formula.

use crate::report::{Error, Result};
use expr_core::__private::Shape;
use proc_macro2::{Ident, TokenStream};
use quote::ToTokens;
use syn::{Expr, ExprLit, Lit, Type};

/// The longest array whose literal length is used. A longer one is treated as a slice.
const LONGEST_ARRAY: u32 = 1 << 20;
/// Each primitive integer, and the bits that it may have.
const INTEGERS: [(&str, u32); 12] = [
    ("u8", 8),
    ("u16", 16),
    ("u32", 32),
    ("u64", 64),
    ("u128", 128),
    ("usize", 64),
    ("i8", 8),
    ("i16", 16),
    ("i32", 32),
    ("i64", 64),
    ("i128", 128),
    ("isize", 64),
];

/// A parameter's type, or that of its elements.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Element {
    /// The formula's float.
    Float,
    /// A name that has to stand for the formula's float, which only rustc can tell.
    Alias,
    Integer {
        bits: u32,
        is_signed: bool,
    },
    Bool,
    /// A type of the user's. If it is a plain name, it may be an alias.
    Other {
        is_name: bool,
    },
}

#[derive(Clone)]
pub(crate) struct Meaning {
    pub(crate) element: Element,
    /// `None` for a type of the user's own that is no array.
    pub(crate) shape: Option<Shape>,
    /// `f64` or `f32`, where it is written.
    pub(crate) primitive: Option<Ident>,
    /// How many references lie around the number, or around each element.
    pub(crate) references: usize,
    /// Whether it is an array whose length the macro cannot read.
    pub(crate) has_hidden_length: bool,
}

impl Meaning {
    /// `generic` is the `T` of `#[float(T)]`.
    pub(crate) fn of(written: Option<&Type>, generic: Option<&TokenStream>) -> Result<Self> {
        let Some(written) = written else {
            return Ok(Self {
                element: Element::Float,
                shape: Some(Shape::Scalar),
                primitive: None,
                references: 0,
                has_hidden_length: false,
            });
        };
        let (inner, outer_references) = referent(written);
        let (element, shape) = match inner {
            Type::Array(array) => (
                bare(&array.elem),
                Some(literal_length(&array.len).map_or(Shape::Slice, Shape::Array)),
            ),
            Type::Slice(slice) if outer_references > 0 => (bare(&slice.elem), Some(Shape::Slice)),
            Type::Slice(_) => {
                return Err(Error::new_spanned(
                    written,
                    "a slice is passed by reference: write `&[f64]`",
                ));
            }
            _ => (bare(written), None),
        };
        let (element, references) = referent(element);
        let spelled = element.to_token_stream().to_string();
        let primitive = match element {
            Type::Path(it) => it.path.get_ident().filter(|&name| name == "f64" || name == "f32"),
            _ => None,
        };
        let element = match INTEGERS.iter().find(|(name, _)| *name == spelled) {
            Some(&(name, bits)) => Element::Integer { bits, is_signed: name.starts_with('i') },
            None if primitive.is_some()
                || generic.is_some_and(|generic| generic.to_string() == spelled) =>
            {
                Element::Float
            }
            None if spelled == "bool" => Element::Bool,
            None => Element::Other {
                is_name: matches!(element, Type::Path(it) if it.path.segments.iter().all(|part| part.arguments.is_empty())),
            },
        };
        let has_hidden_length = matches!(inner, Type::Array(_)) && shape == Some(Shape::Slice);
        let shape = shape.or((!matches!(element, Element::Other { .. })).then_some(Shape::Scalar));
        Ok(Self { element, shape, primitive: primitive.cloned(), references, has_hidden_length })
    }

    pub(crate) fn is_float(&self) -> bool {
        matches!(self.element, Element::Float | Element::Alias)
    }

    pub(crate) fn is_integer(&self) -> bool {
        matches!(self.element, Element::Integer { .. })
    }

    pub(crate) fn is_bool(&self) -> bool {
        self.element == Element::Bool
    }

    pub(crate) fn is_number(&self) -> bool {
        !matches!(self.element, Element::Other { .. })
    }
}

/// What lies behind a type's references, and how many those are.
fn referent(written: &Type) -> (&Type, usize) {
    let (mut inner, mut references) = (bare(written), 0);
    while let Type::Reference(reference) = inner {
        (inner, references) = (bare(&reference.elem), references + 1);
    }
    (inner, references)
}

/// A type without the brackets and invisible groups around it.
pub(crate) fn bare(written: &Type) -> &Type {
    match written {
        Type::Group(group) => bare(&group.elem),
        Type::Paren(brackets) => bare(&brackets.elem),
        _ => written,
    }
}

/// The same type, with another for its element.
pub(crate) fn with_element(written: &Type, element: &TokenStream) -> Type {
    let mut changed = bare(written).clone();
    let inner = match &mut changed {
        Type::Reference(reference) => &mut reference.elem,
        Type::Array(array) => &mut array.elem,
        Type::Slice(slice) => &mut slice.elem,
        _ => return Type::Verbatim(element.clone()),
    };
    **inner = with_element(inner, element);
    changed
}

fn literal_length(length: &Expr) -> Option<u32> {
    match length {
        Expr::Group(group) => literal_length(&group.expr),
        Expr::Lit(ExprLit { lit: Lit::Int(count), .. }) => {
            count.base10_parse().ok().filter(|count| (1..=LONGEST_ARRAY).contains(count))
        }
        _ => None,
    }
}
