//! Which Rust functions a parser takes.

/// A function from 0 to 6 `f64` arguments to an `f64`, as [`Parser::function`] takes it.
///
/// It is implemented for every such `Fn` that is `Send + Sync + 'static`, and for nothing else.
///
/// [`Parser::function`]: crate::Parser::function
#[diagnostic::on_unimplemented(
    message = "`{Self}` is not a function of 0 to 6 `f64` arguments that returns `f64`",
    note = "give each closure parameter its type, as in `|t: f64| t.max(0.0)`"
)]
pub trait Function<Arguments>: sealed::Callable<Arguments> {}

impl<Arguments, F: sealed::Callable<Arguments>> Function<Arguments> for F {}

pub(crate) mod sealed {
    pub trait Callable<Arguments>: Send + Sync + 'static {
        const ARGUMENTS: usize;
        fn call(&self, arguments: &[f64]) -> f64;
    }
}

macro_rules! callable {
    ($count:literal: $($index:literal $float:ty),*) => {
        impl<F> sealed::Callable<($($float,)*)> for F
        where
            F: Fn($($float),*) -> f64 + Send + Sync + 'static,
        {
            const ARGUMENTS: usize = $count;

            fn call(&self, _arguments: &[f64]) -> f64 {
                self($(_arguments[$index]),*)
            }
        }
    };
}

callable!(0:);
callable!(1: 0 f64);
callable!(2: 0 f64, 1 f64);
callable!(3: 0 f64, 1 f64, 2 f64);
callable!(4: 0 f64, 1 f64, 2 f64, 3 f64);
callable!(5: 0 f64, 1 f64, 2 f64, 3 f64, 4 f64);
callable!(6: 0 f64, 1 f64, 2 f64, 3 f64, 4 f64, 5 f64);
