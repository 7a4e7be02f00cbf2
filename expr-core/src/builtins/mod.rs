//! The built-in operations, functions and constants, and the mathematics behind them.

/// Expands the table into `Op`, its rows and its values in both precisions.
macro_rules! builtins {
    ($($op:ident |$($operand:ident),+| $value:expr => $math:ident, $branches:literal, [$($slope:expr),*];)*) => {
        /// An operation on one, two or three numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[allow(missing_docs)]
        pub enum Op { $($op),* }

        pub(crate) static TABLE: &[Builtin] = &[$(Builtin {
            op: Op::$op,
            operands: [$(stringify!($operand)),+].len(),
            math: Math::$math,
            branches: $branches,
            slopes: &[$($slope),*],
        }),*];

        impl Op {
            /// The value as a Rust expression in `x`, `y` and `z`.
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

        builtins!(@values f64 double $($op [$($operand)+] $value;)*);
        builtins!(@values f32 single $($op [$($operand)+] $value;)*);
    };
    (@values $float:ident $standalone:ident $($op:ident [$($operand:ident)+] $value:expr;)*) => {
        #[allow(unused_imports, unused_variables, clippy::approx_constant, clippy::excessive_precision)]
        impl Values for $float {
            $(#[inline(always)]
            fn $op(x: Self, y: Self, z: Self) -> Self {
                use crate::builtins::standalone::$standalone::{bits, decimal};
                let [$($operand,)+ ..] = [x, y, z];
                $value
            })*
        }
    };
}

mod functions;
pub(crate) mod math;
pub(crate) mod pchip;
mod real;
pub(crate) mod standalone;
mod table;

pub use functions::Curve;
pub(crate) use functions::{
    BUILTIN_PREFIX, FUNCTIONS, Function, Listed, constant, constant_or_word,
};
pub use real::Real;
pub(crate) use table::Slope;
#[cfg(any(test, feature = "std"))]
pub(crate) use table::TABLE;
#[cfg(any(feature = "jit", feature = "rules"))]
pub(crate) use table::Values;
pub use table::{Math, Op};
