//! Scratch memory: on the stack, or else kept from one evaluation to the next.

use alloc::{vec, vec::Vec};

/// Runs with so many copies of a value, which lie on the stack unless they are very many.
#[inline]
pub(crate) fn with_copies<V: Copy, R>(
    count: usize,
    value: V,
    run: impl FnOnce(&mut [V]) -> R,
) -> R {
    let (mut few, mut more, mut many, mut most);
    run(match count {
        ..=8 => {
            few = [value; 8];
            &mut few[..count]
        }
        9..=64 => {
            more = [value; 64];
            &mut more[..count]
        }
        65..=512 => {
            many = [value; 512];
            &mut many[..count]
        }
        _ => {
            most = vec![value; count];
            &mut most
        }
    })
}

/// One buffer for each thread that has been evaluating at the same time. Without `std` there is no
/// lock to keep them behind, and each evaluation makes its own.
pub(super) struct Scratch<T> {
    #[cfg(feature = "std")]
    spare: std::sync::Mutex<Vec<Vec<T>>>,
    #[cfg(not(feature = "std"))]
    spare: core::marker::PhantomData<T>,
}

impl<T> Default for Scratch<T> {
    fn default() -> Self {
        Self { spare: Default::default() }
    }
}

impl<T> Scratch<T> {
    /// The buffer comes from `make`, or is as an earlier `run` left it.
    pub(super) fn with<R>(
        &self,
        make: impl FnOnce() -> Vec<T>,
        run: impl FnOnce(&mut [T]) -> R,
    ) -> R {
        #[cfg(feature = "std")]
        let mut buffer =
            self.spare.lock().ok().and_then(|mut spare| spare.pop()).unwrap_or_else(make);
        #[cfg(not(feature = "std"))]
        let mut buffer = make();
        let result = run(&mut buffer);
        #[cfg(feature = "std")]
        if let Ok(mut spare) = self.spare.lock() {
            spare.push(buffer);
        }
        result
    }
}
