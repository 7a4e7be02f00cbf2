#![doc = include_str!("../README.md")]
#![no_std]
#![warn(missing_docs)]

extern crate alloc;
#[cfg(feature = "std")]
extern crate std;

// One folder a stage, from the top down. A folder imports only from the groups below its own.
mod api;

mod macro_support;

mod prepared;
#[cfg(feature = "rules")]
#[allow(missing_docs, reason = "most of what is public there is so for the macros alone")]
mod rules;

#[cfg(feature = "editor")]
mod editor;
mod views;

mod resolve;

mod derive;
mod eval;

mod graph;
/// Syntax alone: see how a formula is read, or parse a small language of your own.
///
/// A [`Grammar`](syntax::Grammar) drives the same shunting yard that `expr!` and [`Expr`] use. It
/// needs no values and knows no variables.
///
/// ```
/// use expr_core::syntax::Grammar;
///
/// let postfix = Grammar::standard().to_postfix("A + B * C")?;
/// assert_eq!(postfix.to_string(), "A B C * +");
/// println!("{}", postfix.tree());
/// # Ok::<(), expr_core::Error>(())
/// ```
pub mod syntax {
    pub(crate) mod entry;
    pub(crate) mod grammar;
    pub(crate) mod lexer;
    pub(crate) mod postfix;
    pub(crate) mod postfix_reader;
    pub(crate) mod rule;
    pub(crate) mod shunting_yard;
    pub(crate) mod standard;

    pub use crate::views::tree::{Node, Prefix, Tree};
    pub use grammar::Grammar;
    pub use postfix::{Item, Postfix};
    pub use rule::{Associativity, Kind};
    pub use standard::precedence;
    #[cfg(feature = "steps")]
    pub use {
        crate::views::trace::{Step, Trace},
        shunting_yard::Action,
    };
}

mod builtins;

mod error;

mod text;

/// Evaluation one step at a time, as data and as tables.
///
/// [`Parser::trace_evaluation`] runs the postfix on a value stack, and
/// [`Parser::trace_reduction`] simplifies the infix. For the conversion from one to the other,
/// see [`Grammar::trace`](crate::syntax::Grammar::trace).
///
/// The numbers are those that [`Expr::eval`](crate::Expr::eval) computes. A name with no value
/// stays symbolic. A user function runs if it is known to be reached and its arguments are known.
#[cfg(feature = "steps")]
pub mod steps {
    pub use crate::views::steps::{Evaluation, EvaluationStep, Reduction};
}

pub use api::by_name::Names;
pub use api::decode::decode;
pub use api::expr::Expr;
pub use api::function::Function;
pub use api::gradient::Gradient;
#[cfg(feature = "jit")]
pub use api::jit::Jit;
pub use api::parser::Parser;
pub use api::single_precision::{ExprF32, SystemF32};
#[cfg(feature = "serde")]
pub use api::stored::{Dialect, Stored};
pub use api::system::System;
#[cfg(feature = "editor")]
pub use editor::{complete::Completion, highlight::Class};
pub use error::{Error, ErrorKind, Fix};
#[cfg(feature = "complex")]
pub use {api::complex::ComplexExpr, num_complex::Complex64};
#[cfg(feature = "rules")]
pub use {
    api::rule::Rule,
    rules::{field::Fields, function::RuleFunction, result::RuleResult},
};

/// The value of a formula that has no variables.
///
/// ```
/// assert_eq!(expr_core::eval("-2^2 + 3!")?, 2.0);
/// # Ok::<(), expr_core::Error>(())
/// ```
pub fn eval(text: &str) -> Result<f64, Error> {
    api::expr::value_of(text)
}

/// For `expr-macros`, its expansions and this project's tests. It may change in any release.
#[doc(hidden)]
pub mod __private {
    pub use crate::builtins::math::Special;
    pub use crate::builtins::standalone::STANDALONE;
    pub use crate::builtins::{Math, Op};
    #[cfg(feature = "simd")]
    pub use crate::eval::batch::instruction_sets::with_each_instruction_set;
    pub use crate::eval::rows::value_at;
    pub use crate::graph::fold::Builder;
    pub use crate::graph::{Graph, Id, Node, Numbers, Query, inputs::Shape, schedule::Place};
    pub use crate::macro_support::code::{Code, FIRST_PART, Parts};
    pub use crate::macro_support::columns::{BLOCK, Table, fast, lanes};
    pub use crate::macro_support::conversion::{Column, converted};
    pub use crate::macro_support::module::{Definition, read_module};
    pub use crate::macro_support::operands::{Link, Operand};
    pub use crate::macro_support::plan::{
        Origin, Parameter, Plan, Product, Request, Variable, first_mention, first_repeat, misspelt,
        plan, position,
    };
    pub use crate::resolve::carets::{Caret, Leaf};
    pub use crate::resolve::mentions::Mention;
    pub use crate::text::NameTable;

    /// What `rule!` and `#[derive(Fields)]` use.
    #[cfg(feature = "rules")]
    pub mod rules {
        pub use crate::__with_patterns as with_patterns;
        pub use crate::api::rule::{Listing, built};
        pub use crate::builtins::{Curve, Op};
        #[cfg(feature = "regex")]
        pub use crate::macro_support::rule::{Site, read_rule};
        pub use crate::rules::built::{
            Checked, MOST_STEPS, NEEDS_REGEX, at, check, finish, shapes,
        };
        pub use crate::rules::context::Context;
        pub use crate::rules::field::{Bottom, Depth, Described, Field, field};
        pub use crate::rules::function::{Callable, signature_of};
        pub use crate::rules::gap::{Filler, Gap};
        #[cfg(feature = "regex")]
        pub use crate::rules::operations::pattern::LazyPattern;
        pub use crate::rules::operations::{
            Lazy, Loop, Operation, Reduction, each, join, member, name, power, settles, truth,
        };
        pub use crate::rules::shape::{Base, Declared, Shape};
        pub use crate::rules::step::{Fallback, Literal, Step, literal_list};
        pub use crate::rules::value::{Record, Value};
        pub use bumpalo::Bump;
    }

    /// Without vector instructions there is one way to evaluate columns.
    #[cfg(not(feature = "simd"))]
    pub fn with_each_instruction_set(mut test: impl FnMut(&str)) {
        test("rows");
    }

    /// The interpreter's steps for a formula and for its gradient, in the stretches that it may fuse.
    pub fn steps_of(
        formula: &crate::Expr,
    ) -> [alloc::vec::Vec<alloc::vec::Vec<alloc::string::String>>; 2] {
        let gradient = formula.gradient().map(|gradient| gradient.program.stretches());
        [formula.0.program.stretches(), gradient.unwrap_or_default()]
    }

    /// About the memory that a system takes once it has run on columns, for expr-datafusion's cache.
    pub fn bytes_of(system: &crate::System) -> usize {
        const BYTES_A_NODE: usize = 128;
        let graph = &system.compiled.formula.graph;
        let names =
            system.outputs().iter().chain(system.variables()).map(|name| 3 * (name.len() + 32));
        let data = graph.tables.iter().map(|table| 8 * table.len());
        4096 + graph.len() * BYTES_A_NODE + names.chain(data).sum::<usize>()
    }

    /// Every function's name and every operator's spelling, for the test of the manual.
    pub fn vocabulary() -> (impl Iterator<Item = &'static str>, impl Iterator<Item = &'static str>)
    {
        let functions = crate::builtins::FUNCTIONS.iter().map(|row| row.name);
        (functions, crate::syntax::standard::SYMBOLS.iter().map(|symbol| &*symbol.spelling))
    }
}
