#![doc = include_str!("../README.md")]
#![no_std]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// Data flows one way: text → `syntax` → `graph` → a back end in `eval`, or `expansion`.
mod builtins;
mod columns;
mod decode;
mod error;
mod eval;
mod expansion;
mod expr;
mod function;
mod gradient;
mod graph;
#[cfg(feature = "jit")]
mod jit;
mod limits;
mod math;
mod names;
mod parser;
mod span;
#[cfg(feature = "steps")]
pub mod steps;
#[cfg(feature = "serde")]
mod stored;
pub mod syntax;

pub use decode::decode;
pub use error::{Error, ErrorKind};
pub use expr::Expr;
pub use function::Function;
pub use gradient::Gradient;
#[cfg(feature = "jit")]
pub use jit::Jit;
pub use parser::Parser;

/// The value of a formula that has no variables.
///
/// ```
/// assert_eq!(expr_core::eval("-2^2 + 3!")?, 2.0);
/// # Ok::<(), expr_core::Error>(())
/// ```
pub fn eval(text: &str) -> Result<f64, Error> {
    Parser::new().parameters([""; 0]).parse(text)?.eval(&[])
}

/// For `expr-macros`, its expansions and this project's tests. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::builtins::Op;
    #[cfg(feature = "simd")]
    pub use crate::eval::batch::instruction_sets::with_each_instruction_set;
    pub use crate::eval::generated::{fast, lanes, map_blocks, map_rows};
    pub use crate::expansion::{Origin, Plan, Request, Variable, first_repeat, plan, position};
    pub use crate::graph::{Graph, Id, Node, inputs::Shape, schedule::Place};
    pub use crate::math::Special;

    /// Every function's name and every operator's spelling, for the test of the manual.
    pub fn vocabulary() -> (impl Iterator<Item = &'static str>, impl Iterator<Item = &'static str>)
    {
        let functions = crate::builtins::FUNCTIONS.iter().map(|&(name, _)| name);
        (functions, crate::syntax::standard::SYMBOLS.iter().map(|symbol| &*symbol.spelling))
    }
}
