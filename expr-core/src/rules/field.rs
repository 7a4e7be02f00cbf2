//! The traits by which a Rust type shows itself to a rule.

use super::shape::Shape;
use super::value::Value;
use bumpalo::Bump;
use core::marker::PhantomData;

/// What a [`Rule`](crate::Rule) can take as its input: a struct with `#[derive(Fields)]`, a map
/// with text keys, or `serde_json::Value`.
///
/// The derive is in `expr-macros`, behind its feature `rules`. Nothing else implements this trait.
#[diagnostic::on_unimplemented(
    message = "a rule cannot take `{Self}` as its input",
    note = "put `#[derive(Fields)]` on the struct"
)]
pub trait Fields: Field {
    /// The same type, with any lifetime in place of `'static`.
    type At<'a>: Field;
}

#[diagnostic::on_unimplemented(
    message = "a rule cannot read `{Self}`",
    label = "leave this field out with `#[fields(skip)]`, or derive `Fields` for its type"
)]
pub trait Field {
    type Shape<D: Depth>: Described<D>;

    fn value<'a>(&'a self, arena: &'a Bump) -> Value<'a>;
}

/// A type's shape, down to `D` structs. The shape of a recursive type would else be a cycle of
/// constants, which rustc refuses.
pub trait Described<D> {
    const SHAPE: Shape;
}

/// A count of nested structs, as a type.
pub trait Depth: Sized {
    type Less: Depth;
    /// What describes a field of a struct at this depth.
    type Inner<T: Field>: Described<Self::Less>;
}

/// What lies deeper is checked when the rule runs.
pub struct Bottom;

pub struct Above<D>(PhantomData<D>);

impl Depth for Bottom {
    type Less = Self;
    type Inner<T: Field> = Self;
}

impl<D: Depth> Depth for Above<D> {
    type Less = D;
    type Inner<T: Field> = T::Shape<D>;
}

impl<D> Described<D> for Bottom {
    const SHAPE: Shape = Shape::ANY;
}

type Four<D> = Above<Above<Above<Above<D>>>>;
type Twelve = Four<Four<Four<Bottom>>>;

pub const fn shape_of<T: Field>() -> Shape {
    <T::Shape<Twelve> as Described<Twelve>>::SHAPE
}

/// For a field of a struct that is described at depth `D`: its shape, and how to read it. With one
/// function for both, a type that cannot be read is one compile error.
pub const fn field<T: Field, D: Depth>() -> (Shape, Reader<T>) {
    (<D::Inner<T> as Described<D::Less>>::SHAPE, T::value)
}

type Reader<T> = for<'a> fn(&'a T, &'a Bump) -> Value<'a>;
