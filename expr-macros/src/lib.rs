#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

// From the top down: each imports only from those below it.
mod expand;

#[cfg(feature = "rules")]
mod rules;

mod emit;

mod read;

mod report;

use proc_macro::TokenStream;
use read::{Form, Job};

fn or_error(expansion: report::Result<proc_macro2::TokenStream>) -> TokenStream {
    expansion.unwrap_or_else(report::Error::into_compile_error).into()
}

/// Turns a formula into a closure.
///
/// ```
/// use expr_macros::expr;
///
/// // Without a list, the parameters are the names in order of first appearance.
/// assert_eq!(expr!("3 + 4 * x ^ 2")(2.0), 19.0);
///
/// // With one, other names are captured from the scope, as in `format!`.
/// let a = 2;
/// assert_eq!(expr!(|x, y| "a * x + y")(3.0, 1.0), 7.0);
///
/// // Named arguments supply values and functions.
/// let f = expr!(|t| "gain * ramp(t)", gain = 1.5, ramp = |t| t.max(0.0));
/// assert_eq!(f(2.0), 3.0);
///
/// // Other types.
/// assert_eq!(expr!(|x: f32| "x / 3")(1.0), 1.0_f32 / 3.0);
/// assert_eq!(expr!(|v: &[f64], i| "v[i] - v[0]")(&[1.0, 5.0], 1.0), 4.0);
/// assert!(expr!(|x| -> bool "0 < x and x < 1")(0.5));
///
/// // Fields, definitions, and several outputs.
/// struct Point { x: f64, y: f64 }
/// let unit = expr!(|p: &Point| "r = hypot(p.x, p.y); [p.x, p.y] / r");
/// assert_eq!(unit(&Point { x: 3.0, y: 4.0 }), [0.6, 0.8]);
///
/// // Without quotes, rustc underlines the very token that is wrong.
/// assert_eq!(expr!(|x| 3 + 4 * x ^ 2)(2.0), 19.0);
/// ```
///
/// `move` before the list moves captures into the closure. Options come first:
///
/// - `#[strict]` refuses implied products such as `2x`.
/// - `#[typed]` writes the formula with the operators of its values' own types, such as units or
///   matrices. A parameter of such a type implies it.
/// - `#[float(T)]` computes in any `T: num_traits::Float`.
/// - `#[define("file")]` adds a file's equations and functions.
/// - `#[crate = path]` says where `expr-core` is, for a crate that re-exports the macros.
///
/// Where names are captured, a built-in such as `pi`, `e` or `gamma` does not hide one of yours. rustc
/// then says that the name "is ambiguous", or that "imports cannot refer to local variables":
///
/// ```compile_fail
/// let pi = 0.25;
/// expr_macros::expr!(|i| "(1 + i) / (1 + pi)");
/// ```
///
/// ```compile_fail,E0659
/// fn gamma(c: f64) -> f64 { c * c }
/// expr_macros::expr!(|c| "255 * gamma(c)");
/// ```
///
/// Pass yours as a named argument, or write `π` or `builtin.gamma` for the built-in:
///
/// ```
/// let pi = 0.25;
/// assert_eq!(expr_macros::expr!(|i| "(1 + i) / (1 + pi)", pi = pi)(0.5), 1.2);
/// ```
#[proc_macro]
pub fn expr(input: TokenStream) -> TokenStream {
    or_error(expand::inline("expr", Job::Value, Form::Closure, input.into()))
}

/// As [`expr!`], with the formula in a file.
///
/// The path starts from the directory of the crate's `Cargo.toml`. The file is UTF-8, or UTF-16
/// with its byte-order mark, and editing it rebuilds the crate.
///
/// ```
/// let drag = expr_macros::include_expr!(|v, area| "doc/drag.expr");
/// assert_eq!(drag(10.0, 2.0), 60.0);
/// ```
#[proc_macro]
pub fn include_expr(input: TokenStream) -> TokenStream {
    or_error(expand::included(input.into()))
}

/// As [`expr!`], but the closure returns the value and its partial derivatives by the parameters.
///
/// An array parameter has one partial for each of its values. Integers, slices, fields, captures and
/// named values are held constant, unless `#[by(p.x, k)]` chooses the variables and their order.
/// Several outputs give an array of values, and a row of partials for each.
///
/// ```
/// let (value, [dx, dy]) = expr_macros::grad!(|x, y| "x^2 * y")(3.0, 2.0);
/// assert_eq!((value, dx, dy), (18.0, 12.0, 9.0));
/// ```
#[proc_macro]
pub fn grad(input: TokenStream) -> TokenStream {
    or_error(expand::inline("grad", Job::Gradient, Form::Closure, input.into()))
}

/// As [`expr!`], but the closure takes one column for each parameter and fills a last one,
/// with the widest vector instructions that the machine has. The crate must depend on `expr-core`.
///
/// A column of length 1 gives its value to every row. Any other length that is not the output's
/// is an `expr_core::Error`. `#[fast]` at the start allows vector versions of most functions, each
/// within 4 ULP. Columns are `f64`, or `f32` with a parameter `x: f32`; `raw: i16` is a column of
/// integers. Several outputs fill
/// `&mut [&mut a, &mut b]`.
///
/// ```
/// let mut out = [0.0; 2];
/// expr_macros::batch!(|x, y| "hypot(x, y)")(&[3.0, 5.0], &[4.0, 12.0], &mut out)?;
/// assert_eq!(out, [5.0, 13.0]);
/// # Ok::<(), expr_core::Error>(())
/// ```
#[proc_macro]
pub fn batch(input: TokenStream) -> TokenStream {
    or_error(expand::inline("batch", Job::Columns, Form::Closure, input.into()))
}

/// Gives a function without a body this formula as its body.
///
/// ```
/// use expr_macros::formula;
///
/// /// Air drag, in newtons.
/// #[formula("rho * area * v^2 / 2", gradient = drag_slope, by(v))]
/// pub fn drag(rho: f64, area: f64, v: f64) -> f64;
///
/// struct Ball { at: (f64, f64), mass: f64 }
///
/// impl Ball {
///     const G: f64 = 10.0;
///
///     #[formula("self.mass * Self::G * self.at.1")]
///     const fn energy(&self) -> f64;
/// }
///
/// assert_eq!(drag(1.0, 2.0, 3.0), 9.0);
/// assert_eq!(drag_slope(1.0, 2.0, 3.0), (9.0, [6.0]));
/// assert_eq!(Ball { at: (0.0, 2.0), mass: 3.0 }.energy(), 60.0);
/// ```
///
/// The options and named arguments of [`expr!`] follow the text, without `#[ ]`. `gradient = name`
/// adds a function that returns what [`grad!`] does.
#[proc_macro_attribute]
pub fn formula(arguments: TokenStream, function: TokenStream) -> TokenStream {
    expand::function::expand(arguments.into(), function.into()).into()
}

/// The value of a formula, here and now. Its names come from the scope. It is an `f64`, unless
/// `-> f32` or `-> bool` stands before the formula.
///
/// ```
/// use expr_macros::calc;
///
/// const R: u8 = 2;
/// const AREA: f64 = calc!("π * R^2");
///
/// let (a, x) = (3, 0.5);
/// assert_eq!(calc!("a * x^2"), 0.75);
/// assert!(calc!(-> bool "AREA > 12"));
/// ```
#[proc_macro]
pub fn calc(input: TokenStream) -> TokenStream {
    or_error(expand::inline("calc", Job::Value, Form::Value, input.into()))
}

/// Makes a `pub fn` on `f64` of each function and each equation in a file.
///
/// The file is read as [`include_expr!`] reads it. A `let` stays private, and the comment above a
/// definition becomes its documentation.
///
/// ```
/// mod physics {
///     expr_macros::include_formulas!("doc/physics.expr");
/// }
///
/// assert_eq!(physics::weight(2.0), 2.0 * physics::g());
/// ```
#[proc_macro]
pub fn include_formulas(input: TokenStream) -> TokenStream {
    or_error(expand::module::expand(input.into()))
}

/// Lets rules read a struct's fields, or an enum without fields as its variant's name.
///
/// A field may be a number, `bool`, `char`, text, `Option`, a slice, array or `Vec`, a map with text
/// keys, another type with `Fields`, a reference or smart pointer to one of these, or
/// `serde_json::Value`. `#[fields(skip)]` leaves a field out, and `#[fields(rename = "n")]` gives a
/// field or variant another name. A struct of one unnamed field reads as that field.
///
/// A field with `#[serde(skip)]` or `#[serde(skip_serializing)]` is left out too, unless it has a
/// `#[fields]` of its own.
///
/// The crate must depend on `expr-core` with its feature `rules`. `#[fields(crate = path)]` on the
/// type says where that is, for a crate that re-exports the derive. See [`rule!`] for an example.
#[cfg(feature = "rules")]
#[proc_macro_derive(Fields, attributes(fields))]
pub fn derive_fields(input: TokenStream) -> TokenStream {
    or_error(rules::fields::derive(input.into()))
}

/// Turns a rule into an `expr_core::Rule`, whose names and types are checked when the crate builds.
///
/// ```
/// use expr_core::Rule;
/// use expr_macros::{Fields, rule};
///
/// #[derive(Fields)]
/// struct Order { total: f64, country: String }
///
/// static FREE: Rule<Order, bool> = rule!(Order -> bool, "total >= 50 and country in ['DE', 'FR']");
///
/// let order = Order { total: 62.5, country: "DE".into() };
/// assert!(FREE.eval(&order)?);
///
/// // Named arguments are functions: paths, or closures that capture nothing.
/// let fee = rule!(Order -> f64, "rate(country) * total", rate = |to: &str| if to == "DE" { 0.5 } else { 1.0 });
/// assert_eq!(fee.eval(&order)?, 31.25);
/// # Ok::<(), expr_core::Error>(())
/// ```
///
/// The input's type is concrete and not `Self`, with `'static` for any lifetime. `#[crate = path]` before it says
/// where `expr-core` is.
#[cfg(feature = "rules")]
#[proc_macro]
pub fn rule(input: TokenStream) -> TokenStream {
    or_error(rules::rule::expand(input.into()))
}
