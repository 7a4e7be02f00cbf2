#![doc = include_str!("../README.md")]
#![warn(missing_docs)]

// First, since all the others use its macros.
#[macro_use]
mod quote;

// From the top down: each imports only from those below it.
mod expand;

mod emit;

mod read;

mod report;

use expand::expand;
use proc_macro::TokenStream;
use read::Macro;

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
/// - `#[crate = path]` says where `expr-core` is, for a crate that re-exports the macros.
///
/// **`e` and `pi` are the constants** unless a parameter or a named argument has that name. They
/// are never captured: write `e = e` to use your own.
#[proc_macro]
pub fn expr(input: TokenStream) -> TokenStream {
    expand(Macro::Expr, input)
}

/// As [`expr!`], with the formula in a file.
///
/// The path starts from the directory of the crate's `Cargo.toml`. The file may be UTF-8, UTF-16
/// or Windows-1252, and editing it rebuilds the crate.
///
/// ```
/// let drag = expr_macros::include_expr!(|v, area| "doc/drag.expr");
/// assert_eq!(drag(10.0, 2.0), 60.0);
/// ```
#[proc_macro]
pub fn include_expr(input: TokenStream) -> TokenStream {
    expand(Macro::Include, input)
}

/// As [`expr!`], but the closure returns the value and its partial derivatives by the parameters.
///
/// An array parameter has one partial for each of its values. Captures and named values are
/// held constant. Several outputs give an array of values, and a row of partials for each.
///
/// ```
/// let (value, [dx, dy]) = expr_macros::grad!(|x, y| "x^2 * y")(3.0, 2.0);
/// assert_eq!((value, dx, dy), (18.0, 12.0, 9.0));
/// ```
#[proc_macro]
pub fn grad(input: TokenStream) -> TokenStream {
    expand(Macro::Grad, input)
}

/// As [`expr!`], but the closure takes one column for each parameter and fills a last one,
/// with the widest vector instructions that the machine has. The crate must depend on `expr-core`.
///
/// A column of length 1 gives its value to every row. Any other length that is not the output's
/// is an `expr_core::Error`. `#[fast]` at the start allows vector versions of most functions, each
/// within 4 ULP. Columns are `f64` or, with a parameter `x: f32`, `f32`. Several outputs fill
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
    expand(Macro::Batch, input)
}
