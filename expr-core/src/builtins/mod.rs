//! The built-in operations, functions and constants, and the mathematics behind them.

/// Expands the table into `Op`, its rows and its values in both precisions.
macro_rules! builtins {
    ($($op:ident |$($operand:ident),+| $value:expr => [$($slope:literal),*];)*) => {
        /// An operation on one, two or three numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[allow(missing_docs)]
        pub enum Op { $($op),* }

        pub(crate) static TABLE: &[Builtin] = &[$(Builtin {
            op: Op::$op,
            operands: [$(stringify!($operand)),+].len(),
            slopes: concat!($($slope, ";"),*),
            flat: flat(&[$($slope),*]),
        }),*];

        impl Op {
            /// The value as a Rust expression in `x`, `y` and `z`.
            #[inline]
            pub fn rust(self) -> &'static str {
                match self { $(Self::$op => stringify!($value)),* }
            }
        }

        /// Each operation's value. All take three operands and ignore those they do not need.
        #[allow(non_snake_case, missing_docs)]
        pub trait Values: Copy + 'static {
            $(fn $op(x: Self, y: Self, z: Self) -> Self;)*

            /// The same by an `Op`'s number, with the C convention so that native code can call them.
            const FUNCTIONS: &'static [extern "C" fn(Self, Self, Self) -> Self] = &[$({
                extern "C" fn value<T: Values>(x: T, y: T, z: T) -> T { T::$op(x, y, z) }
                value::<Self>
            }),*];
        }

        builtins!(@values f64 $($op [$($operand)+] $value;)*);
        builtins!(@values f32 $($op [$($operand)+] $value;)*);
    };
    (@values $float:ident $($op:ident [$($operand:ident)+] $value:expr;)*) => {
        #[allow(unused_variables, clippy::approx_constant, clippy::excessive_precision)]
        impl Values for $float {
            $(#[inline(always)]
            fn $op(x: Self, y: Self, z: Self) -> Self {
                let [$($operand,)+ ..] = [x, y, z];
                $value
            })*
        }
    };
}

mod functions;
pub(crate) mod math;
mod real;
mod table;

pub(crate) use functions::{BUILTIN_PREFIX, FUNCTIONS, Function, Listed, constant};
pub use real::Real;
pub use table::Op;
#[cfg(any(test, feature = "std"))]
pub(crate) use table::TABLE;
#[cfg(feature = "jit")]
pub(crate) use table::Values;
