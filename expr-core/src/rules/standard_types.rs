//! `Field` for the standard library's types.

use super::field::{Depth, Described, Field, Fields};
use super::shape::{Base, Shape};
use super::value::{List, Map, Value, Visit};
use alloc::collections::{BTreeMap, VecDeque};
use alloc::{borrow::Cow, boxed::Box, rc::Rc, string::String, vec::Vec};
use bumpalo::Bump;
use core::borrow::Borrow;

/// Implements `Field` for types that describe themselves.
macro_rules! fields {
    ($([$($generics:tt)*] $type:ty: $shape:expr, |$this:ident, $arena:pat_param| $value:expr;)*) => {$(
        impl<$($generics)*> Field for $type {
            type Shape<D: Depth> = Self;

            #[inline(always)]
            fn value<'a>(&'a self, $arena: &'a Bump) -> Value<'a> {
                let $this = self;
                $value
            }
        }

        impl<D: Depth, $($generics)*> Described<D> for $type {
            const SHAPE: Shape = $shape;
        }
    )*};
}
#[cfg(feature = "json")]
pub(super) use fields;

const fn same<T: Field, D: Depth>() -> Shape {
    <T::Shape<D> as Described<D>>::SHAPE
}

const ASCII: &str = {
    const BYTES: [u8; 128] = {
        let (mut bytes, mut code) = ([0; 128], 0);
        while code < 128 {
            bytes[code] = code as u8;
            code += 1;
        }
        bytes
    };
    match core::str::from_utf8(&BYTES) {
        Ok(text) => text,
        Err(_) => unreachable!(),
    }
};

fn text_of(character: char, arena: &Bump) -> &str {
    let code = character as usize;
    ASCII.get(code..=code).unwrap_or_else(|| arena.alloc_str(character.encode_utf8(&mut [0; 4])))
}

fields! {
    [] bool: Shape::BOOL, |it, _| Value::Bool(*it);
    [] f32: Shape { is_single: true, ..Shape::FLOAT }, |it, _| Value::Float((*it).into());
    [] f64: Shape::FLOAT, |it, _| Value::Float(*it);
    [] u128: Shape::INTEGER, |it, _| i128::try_from(*it).map_or(Value::Float(*it as f64), Value::Integer);
    [] char: Shape::TEXT, |it, arena| Value::Text(text_of(*it, arena));
    [] String: Shape::TEXT, |it, _| Value::Text(it);
    [T: Field] Option<T>: same::<T, D>(), |it, arena| match it {
        Some(inner) => inner.value(arena),
        None => Value::NULL,
    };
}

macro_rules! integers {
    ($($integer:ty),*) => {
        fields! { $([] $integer: Shape::INTEGER, |it, _| Value::Integer(*it as i128);)* }
    };
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, usize);

macro_rules! lists {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        fields! { [$($generics)*] $type: same::<T, D>().list(), |it, _| Value::List(it); }

        impl<$($generics)*> List for $type {
            #[inline]
            fn length(&self) -> usize {
                self.len()
            }

            #[inline]
            fn at<'a>(&'a self, index: usize, arena: &'a Bump) -> Value<'a> {
                self.get(index).map_or(Value::MISSING, |item| item.value(arena))
            }
        }
    )*};
}

lists! {
    [T: Field] Vec<T>;
    [T: Field] VecDeque<T>;
    [T: Field, const N: usize] [T; N];
}

/// A slice cannot become a `dyn List`, so the pointer to it does.
macro_rules! pointers {
    ($([$($bound:path)?] $one:ty, $text:ty, $slice:ty;)*) => {$(
        fields! {
            [T: Field $(+ $bound)?] $one: same::<T, D>(), |it, arena| T::value(it, arena);
            [] $text: Shape::TEXT, |it, _| Value::Text(it);
        }
        lists! { [T: Field $(+ $bound)?] $slice; }
    )*};
}

pointers! {
    [] &T, &str, &[T];
    [] &mut T, &mut str, &mut [T];
    [] Box<T>, Box<str>, Box<[T]>;
    [] Rc<T>, Rc<str>, Rc<[T]>;
    [Clone] Cow<'_, T>, Cow<'_, str>, Cow<'_, [T]>;
}

#[cfg(target_has_atomic = "ptr")]
pointers! { [] alloc::sync::Arc<T>, alloc::sync::Arc<str>, alloc::sync::Arc<[T]>; }

macro_rules! maps {
    ($([$($generics:tt)*] $type:ty;)*) => {$(
        fields! {
            [$($generics)*] $type: Shape::of(Base::Map(&same::<T, D>())), |it, _| Value::Map(it);
        }

        impl<$($generics)*> Fields for $type {
            type At<'a> = Self;
        }

        impl<$($generics)*> Map for $type {
            fn length(&self) -> usize {
                self.len()
            }

            fn find<'a>(&'a self, key: &str, arena: &'a Bump) -> Option<Value<'a>> {
                self.get(key).map(|value| value.value(arena))
            }

            fn visit<'a>(&'a self, arena: &'a Bump, visit: Visit<'a, '_>) {
                for (key, value) in self {
                    if !visit(key.borrow(), value.value(arena)) {
                        break;
                    }
                }
            }
        }
    )*};
}

maps! { [K: Borrow<str> + Ord, T: Field] BTreeMap<K, T>; }

#[cfg(feature = "std")]
maps! {
    [K: Borrow<str> + Eq + core::hash::Hash, T: Field, S: core::hash::BuildHasher]
    std::collections::HashMap<K, T, S>;
}
