//! Syntax alone: see how a formula is read, or parse a small language of your own.
//!
//! A [`Grammar`] drives the same shunting yard that `expr!` and [`Expr`](crate::Expr) use. It
//! needs no values and knows no variables.
//!
//! ```
//! use expr_core::syntax::Grammar;
//!
//! let postfix = Grammar::standard().to_postfix("A + B * C")?;
//! assert_eq!(postfix.to_string(), "A B C * +");
//! println!("{}", postfix.tree());
//! # Ok::<(), expr_core::Error>(())
//! ```

pub(crate) mod characters;
pub(crate) mod grammar;
pub(crate) mod infix;
pub(crate) mod lexer;
mod lexer_shortcut;
mod number;
pub(crate) mod postfix;
pub(crate) mod postfix_reader;
pub(crate) mod shunting_yard;
pub(crate) mod standard;
mod stray;
#[cfg(feature = "steps")]
pub(crate) mod table;
#[cfg(feature = "steps")]
mod trace;
mod tree;

pub use grammar::{Associativity, Grammar};
pub use postfix::{Item, Kind, Postfix};
pub use standard::precedence;
pub use tree::{Node, Prefix, Tree};
#[cfg(feature = "steps")]
pub use {
    shunting_yard::Action,
    trace::{Step, Trace},
};
