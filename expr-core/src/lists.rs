//! Filling a `Vec` with little code. `collect` and `extend` bring a thousand lines of specialised
//! copies for each kind of iterator, which every user would have to compile.

use alloc::vec::Vec;

/// `collect::<Vec<_>>` as a plain loop.
pub trait CollectVec: Iterator + Sized {
    /// All the items, in order.
    fn collect_vec(self) -> Vec<Self::Item> {
        let mut list = Vec::with_capacity(self.size_hint().0);
        for item in self {
            list.push(item);
        }
        list
    }

    /// All the items, or the first error.
    fn try_collect_vec<T, E>(self) -> Result<Vec<T>, E>
    where
        Self: Iterator<Item = Result<T, E>>,
    {
        let mut list = Vec::new();
        for item in self {
            list.push(item?);
        }
        Ok(list)
    }
}

impl<I: Iterator> CollectVec for I {}

/// `extend` as a plain loop.
pub trait PushAll<T> {
    /// Appends the items, in order.
    fn push_all(&mut self, items: impl IntoIterator<Item = T>);
}

impl<T> PushAll<T> for Vec<T> {
    fn push_all(&mut self, items: impl IntoIterator<Item = T>) {
        for item in items {
            self.push(item);
        }
    }
}

/// `vec![Vec::new(); count]` would link the code that clones a list.
pub(crate) fn empty_lists<T>(count: usize) -> Vec<Vec<T>> {
    (0..count).map(|_| Vec::new()).collect_vec()
}
