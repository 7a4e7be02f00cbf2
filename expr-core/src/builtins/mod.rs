//! The built-in operations, functions and constants, and how to find them by name.

use crate::text::names::key;
use core::ops::RangeInclusive;

/// Expands the table into `Op`, its rows and its values.
macro_rules! builtins {
    ($($op:ident [$($name:literal),*] |$($operand:ident),+| $value:expr => $slopes:expr;)*) => {
        /// An operation on one, two or three numbers.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        #[allow(missing_docs)]
        pub enum Op { $($op),* }

        /// Each operation's value. All take three operands and ignore those they do not need.
        #[allow(non_snake_case, unused_variables)]
        pub(crate) mod value {
            #[cfg(not(feature = "std"))]
            #[allow(unused_imports, reason = "std's own methods win if a dependency links it")]
            use crate::builtins::math::Float;
            use crate::builtins::math::{Special, whole_power};

            $(#[inline(always)]
            pub(crate) fn $op(x: f64, y: f64, z: f64) -> f64 {
                let [$($operand,)+ ..] = [x, y, z];
                $value
            })*
        }

        pub(crate) static TABLE: &[super::Builtin] = &[$(super::Builtin {
            op: Op::$op,
            names: &[$($name),*],
            operands: [$(stringify!($operand)),+].len(),
            value: {
                extern "C" fn value(x: f64, y: f64, z: f64) -> f64 { value::$op(x, y, z) }
                value
            },
            rust: stringify!($value),
            slopes: &$slopes,
        }),*];

        impl Op {
            /// Replaces each `x` with the value. One loop for each operation, so each vectorises.
            #[cfg(feature = "simd")]
            #[inline(always)]
            pub(crate) fn apply_to_lanes(self, x: &mut [f64], y: &[f64], z: &[f64]) {
                let lanes = x.iter_mut().zip(y).zip(z);
                match self {
                    $(Self::$op => for ((x, &y), &z) in lanes { *x = value::$op(*x, y, z) }),*
                }
            }
        }
    };
}

pub(crate) mod math;
mod table;

pub use table::Op;
pub(crate) use table::{TABLE, value};

/// A row of the table.
pub(crate) struct Builtin {
    pub(crate) op: Op,
    pub(crate) names: &'static [&'static str],
    pub(crate) operands: usize,
    /// With the C convention, so that native code can call it.
    pub(crate) value: extern "C" fn(f64, f64, f64) -> f64,
    pub(crate) rust: &'static str,
    pub(crate) slopes: &'static [&'static str],
}

impl Op {
    pub(crate) fn row(self) -> &'static Builtin {
        &TABLE[self as usize]
    }

    pub(crate) fn apply(self, [x, y, z]: [f64; 3]) -> f64 {
        (self.row().value)(x, y, z)
    }

    /// The value as a Rust expression in `x`, `y` and `z`.
    pub fn rust(self) -> &'static str {
        self.row().rust
    }

    /// Whether fast mode has a vector version.
    pub fn has_fast_version(self) -> bool {
        matches!(self, Self::Exp | Self::Ln | Self::Sin | Self::Cos | Self::Tanh | Self::Pow)
    }

    /// Whether the first operand decides which of the others are evaluated.
    pub(crate) fn is_lazy(self) -> bool {
        matches!(self, Self::If | Self::And | Self::Or)
    }
}

/// What a call by name stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Function {
    Fixed(Op),
    /// The operation folded over the arguments from the left.
    Variadic(Op),
    Average,
    Derivative,
}

/// Every name with its function. `log` comes twice, once for each number of arguments.
pub(crate) static FUNCTIONS: &[(&str, Function)] = {
    const MOST_NAMES: usize = 2 * TABLE.len();
    static FOUND: ([(&str, Function); MOST_NAMES], usize) = {
        // These two are built from other operations, and so have no row.
        let mut all = [("avg", Function::Average); MOST_NAMES];
        all[1] = ("diff", Function::Derivative);
        let (mut count, mut rows) = (2, TABLE);
        while let [row, other_rows @ ..] = rows {
            let function = match row.op {
                Op::Min | Op::Max | Op::Add => Function::Variadic(row.op),
                op => Function::Fixed(op),
            };
            let mut names = row.names;
            while let [name, other_names @ ..] = names {
                all[count] = (name, function);
                (count, names) = (count + 1, other_names);
            }
            rows = other_rows;
        }
        (all, count)
    };
    FOUND.0.split_at(FOUND.1).0
};

impl Function {
    /// The functions of this name, whatever its case.
    pub(crate) fn named(name: &str) -> impl Iterator<Item = Self> {
        let key = key(name);
        let matching = FUNCTIONS.iter().filter(move |(known, _)| known.eq_ignore_ascii_case(&key));
        matching.map(|&(_, function)| function)
    }

    pub(crate) fn exists(name: &str) -> bool {
        Self::named(name).next().is_some()
    }

    /// The function that a call with `count` arguments means.
    pub(crate) fn find(name: &str, count: usize) -> Option<Self> {
        Self::named(name).find(|function| function.arguments().contains(&count))
    }

    pub(crate) fn arguments(self) -> RangeInclusive<usize> {
        match self {
            Self::Fixed(op) => op.row().operands..=op.row().operands,
            Self::Variadic(_) | Self::Average => 1..=usize::MAX,
            Self::Derivative => 2..=2,
        }
    }

    /// The number of arguments that a bare name takes in postfix.
    pub(crate) fn usual_arguments(name: &str) -> usize {
        match Self::named(name).next() {
            Some(Self::Fixed(op)) => op.row().operands,
            Some(_) => 2,
            None => 1,
        }
    }
}

pub(crate) fn constant(name: &str) -> Option<f64> {
    match &*key(name) {
        "pi" | "PI" | "π" => Some(core::f64::consts::PI),
        "e" => Some(core::f64::consts::E),
        _ => None,
    }
}
