//! Scratch memory that is too large for the stack, kept from one evaluation to the next.

use alloc::vec::Vec;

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
