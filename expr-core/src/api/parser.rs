//! The builder that sets what a formula may use.

use super::function::Function;
use crate::error::limits::CEILING;
use crate::error::{Error, Origin, Source};
use crate::eval::function::UserFunction;
use crate::graph::inputs::Inputs;
use crate::prepared::settings::{Notation, Settings, SharedSettings, check_name};
use crate::resolve::scope::{Constant, Signature, Undeclared};
use crate::syntax::postfix::Postfix;
use crate::syntax::rule::{Associativity, Kind, Meaning, Rule, Suffix};

/// Parses formulas with your parameters, constants, functions and operators.
///
/// ```
/// let parser = expr_core::Parser::new()
///     .parameters(["x", "v[3]"])
///     .constant("g", 9.81)
///     .function("ramp", |t: f64| t.max(0.0));
/// let f = parser.parse("g * ramp(x) + v[2]")?;
/// assert_eq!(f.variables(), ["x", "v[0]", "v[1]", "v[2]"]);
/// assert_eq!(f.eval(&[-1.0, 4.0, 5.0, 6.0])?, 6.0);
/// # Ok::<(), expr_core::Error>(())
/// ```
///
/// Your names win over built-in ones, and a later constant or function replaces an earlier one.
/// A bad declaration, such as a parameter named twice, is reported by each call that parses.
#[derive(Clone, Debug, Default)]
pub struct Parser {
    pub(crate) settings: SharedSettings,
}

impl Parser {
    /// A parser of the standard language, in which every unknown name is a variable.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fixes the variables and their order, and refuses other names. `"v[3]"` declares an array,
    /// whose values `v[0]`, `v[1]` and `v[2]` follow each other. It replaces an earlier list.
    ///
    /// A name may hold dots, and also spaces or signs; a formula then writes it in backticks.
    #[must_use]
    pub fn parameters(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.variables(names, Settings::add_parameter)
    }

    /// As [`parameters`](Self::parameters), but no name is read as an array: `"Cyl [4]"` is one value.
    #[must_use]
    pub fn literal_parameters(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.variables(names, |settings, name| settings.add_variable(name, None))
    }

    fn variables(
        self,
        names: impl IntoIterator<Item = impl AsRef<str>>,
        add: fn(&mut Settings, &str) -> Result<(), Error>,
    ) -> Self {
        self.declare(|settings| {
            settings.scope.undeclared = Undeclared::Refused;
            settings.scope.inputs = Inputs::default();
            names.into_iter().try_for_each(|name| add(settings, name.as_ref()))
        })
    }

    /// Gives a name a fixed value. A parameter of the same name wins.
    #[must_use]
    pub fn constant(self, name: &str, value: f64) -> Self {
        self.declare(|settings| {
            check_name(name).map(|()| settings.scope.constants.set(name, Constant::Number(value)))
        })
    }

    /// Names a constant vector, such as the knots of a table.
    ///
    /// ```
    /// let parser = expr_core::Parser::new().vector("rpm", [800.0, 1600.0]).vector("torque", [90.0, 130.0]);
    /// assert_eq!(parser.parse("interp(x, rpm, torque)")?.eval(&[1000.0])?, 100.0);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    #[must_use]
    pub fn vector(
        self,
        name: &str,
        values: impl IntoIterator<Item = impl core::borrow::Borrow<f64>>,
    ) -> Self {
        let vector = Constant::Vector(values.into_iter().map(|value| *value.borrow()).collect());
        self.declare(|settings| {
            check_name(name).map(|()| settings.scope.constants.set(name, vector))
        })
        .reread()
    }

    /// Lets a name directly after a decimal number scale it. The product is exact, and rounded once.
    ///
    /// ```
    /// let parser = expr_core::Parser::new().suffix("k", 1e3);
    /// assert_eq!(parser.parse("2.01k + 1/2k")?.eval(&[])?, 2010.0005);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    #[must_use]
    pub fn suffix(self, name: &str, factor: f64) -> Self {
        self.declare(|settings| settings.add_suffix(name, factor)).reread()
    }

    /// Gives an operator or a function another spelling. It means what that means in this parser.
    /// Add a new operator of your own before its alias.
    ///
    /// After `alias("=", "==")` a text has no statements, though [`define`](Self::define) does.
    ///
    /// ```
    /// let parser = expr_core::Parser::new().alias("<>", "!=").alias("heav", "step");
    /// assert_eq!(parser.parse("heav(2) <> 0")?.eval(&[])?, 1.0);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    #[must_use]
    pub fn alias(self, spelling: &str, meaning: &str) -> Self {
        self.declare(|settings| settings.add_alias(spelling, meaning)).reread()
    }

    /// Adds a function of 0 to 6 arguments.
    ///
    /// It is never folded or shared: each written call that is reached runs once, left to right.
    #[must_use]
    pub fn function<Arguments, F: Function<Arguments>>(self, name: &str, function: F) -> Self {
        let signature = Signature::call(F::ARGUMENTS..=F::ARGUMENTS);
        let body = UserFunction::new(move |arguments| function.call(arguments));
        self.declare(|settings| settings.add_function(name, signature, body))
    }

    /// Adds a function of one argument or more.
    #[must_use]
    pub fn variadic(
        self,
        name: &str,
        function: impl Fn(&[f64]) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let signature = Signature::call(1..=usize::MAX);
        self.declare(|settings| settings.add_function(name, signature, UserFunction::new(function)))
    }

    /// Adds equations and functions, in the formula language, to every formula that it reads.
    /// Only those that a formula uses bring their variables with them.
    ///
    /// ```
    /// let parser = expr_core::Parser::new().define("area = w * h; hill(x, k) = x / (k + x)");
    /// assert_eq!(parser.parse("hill(3, 1)")?.eval(&[])?, 0.75);
    /// assert_eq!(parser.parse("2 * area")?.variables(), ["w", "h"]);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    #[must_use]
    pub fn define(self, text: &str) -> Self {
        self.set(|settings| {
            settings.defined.push(Source::new(text, Origin::Definitions));
            settings.read_definitions(settings.defined.len() - 1);
        })
    }

    /// Lets names hold these characters after their first, as `@` in `rate@peak`.
    #[must_use]
    pub fn name_characters(self, characters: &str) -> Self {
        self.declare(|settings| settings.grammar.add_name_characters(characters)).reread()
    }

    /// Adds an operator that stands between its operands. Like the prefix and postfix ones, it
    /// runs as a [`function`](Self::function) does, and may replace a standard one.
    ///
    /// ```
    /// use expr_core::syntax::{Associativity, precedence};
    ///
    /// let parser = expr_core::Parser::new()
    ///     .infix("∥", precedence::PRODUCT, Associativity::Left, |a, b| a * b / (a + b))
    ///     .postfix("°", precedence::POSTFIX, f64::to_radians);
    /// assert_eq!(parser.parse("1 + 6 ∥ 3 * sin(90°)")?.eval(&[])?, 3.0);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    #[must_use]
    pub fn infix(
        self,
        spelling: &str,
        precedence: u16,
        associativity: Associativity,
        meaning: impl Fn(f64, f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let body = UserFunction::new(move |operands| meaning(operands[0], operands[1]));
        self.operator(spelling, Kind::Infix, precedence, associativity, body)
    }

    /// Adds an operator that stands before its operand.
    #[must_use]
    pub fn prefix(
        self,
        spelling: &str,
        precedence: u16,
        meaning: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let body = UserFunction::new(move |operands| meaning(operands[0]));
        self.operator(spelling, Kind::Prefix, precedence, Associativity::Left, body)
    }

    /// Adds an operator that stands after its operand.
    #[must_use]
    pub fn postfix(
        self,
        spelling: &str,
        precedence: u16,
        meaning: impl Fn(f64) -> f64 + Send + Sync + 'static,
    ) -> Self {
        let body = UserFunction::new(move |operands| meaning(operands[0]));
        self.operator(spelling, Kind::Postfix, precedence, Associativity::Left, body)
    }

    /// Refuses implied products such as `2x`.
    #[must_use]
    pub fn strict(self, strict: bool) -> Self {
        self.set(|settings| settings.is_strict = strict).reread()
    }

    /// Lets columns use vector versions of the elementary functions and `erf`, each within 4 ULP.
    /// Their results may then differ from [`Expr::eval`](crate::Expr::eval) in the last bits.
    #[must_use]
    pub fn fast(self, fast: bool) -> Self {
        self.set(|settings| settings.is_fast = fast)
    }

    /// Sets the longest text, in bytes: 4 MiB by default, 1 GiB at most.
    #[must_use]
    pub fn max_length(self, bytes: usize) -> Self {
        self.set(|settings| settings.scope.limits.length = bytes.min(CEILING)).reread()
    }

    /// Sets how deep brackets may nest: 10,000 by default.
    #[must_use]
    pub fn max_depth(self, levels: usize) -> Self {
        self.set(|settings| settings.scope.limits.depth = levels).reread()
    }

    /// Sets how many operations derivatives may read and make, 2³⁰ at most. The default grows
    /// with the length of the text, from 2¹⁷ to 2²².
    ///
    /// All the `diff` calls of a formula share one such allowance. Each derivative, gradient and
    /// Jacobian has its own.
    #[must_use]
    pub fn max_derivative_steps(self, steps: usize) -> Self {
        self.set(|settings| settings.scope.limits.derivative_steps = Some(steps.min(CEILING)))
    }

    /// Sets how many steps a formula's functions, ranges and vectors may take to write out, 2³⁰ at
    /// most. The default grows with the length of the text, from 2¹⁹ to 2²².
    #[must_use]
    pub fn max_expansion(self, steps: usize) -> Self {
        self.set(|settings| settings.scope.limits.expansion = Some(steps.min(CEILING)))
    }

    /// [`Grammar::to_postfix`](crate::syntax::Grammar::to_postfix), with this parser's operators,
    /// strictness and limits.
    pub fn to_postfix(&self, text: &str) -> Result<Postfix, Error> {
        let source = self.settings().source(text, Origin::Formula)?;
        Ok(self.settings.views(&[source], Notation::Infix)?.swap_remove(0))
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.settings
    }

    /// Definitions may come before the operators or limits that they need.
    fn reread(self) -> Self {
        self.set(|settings| settings.read_definitions(0))
    }

    fn operator(
        self,
        spelling: &str,
        kind: Kind,
        precedence: u16,
        associativity: Associativity,
        body: UserFunction,
    ) -> Self {
        self.declare(|settings| {
            let meaning = Meaning::User(settings.functions.len() as u32);
            let rule = Rule { precedence, associativity, meaning };
            match kind {
                Kind::Infix => settings.grammar.add_infix(spelling, rule)?,
                Kind::Prefix => settings.grammar.add_prefix(spelling, rule)?,
                _ => settings.grammar.add_suffix(spelling, Suffix::Postfix(rule))?,
            }
            let operands = if kind == Kind::Infix { 2 } else { 1 };
            let signature = Signature { kind, rule, arguments: operands..=operands };
            settings.scope.functions.push(spelling, signature);
            settings.functions.push(body);
            Ok(())
        })
        .reread()
    }

    pub(super) fn set(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(self.settings.to_mut());
        self
    }

    pub(super) fn declare(self, change: impl FnOnce(&mut Settings) -> Result<(), Error>) -> Self {
        self.set(|settings| {
            if let Err(error) = change(settings) {
                settings.fault.get_or_insert(error);
            }
        })
    }
}
