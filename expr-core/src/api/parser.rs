//! The builder that sets what a formula may use, and parses with it.

use crate::api::expr::{Expr, Notation};
use crate::api::function::Function;
use crate::error::limits::{CEILING, MAX_ARRAY_VALUES};
use crate::error::{Error, ErrorKind, quoted};
use crate::eval::function::UserFunction;
use crate::graph::inputs::{Inputs, Shape, split_subscript};
use crate::resolve::build::build;
use crate::resolve::scope::{Scope, Signature};
use crate::syntax::entry::Entry;
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::is_name;
use crate::syntax::postfix::Postfix;
use crate::syntax::postfix_reader::read_postfix;
use crate::syntax::rule::{Associativity, Kind, Meaning, Rule, Suffix};
use crate::syntax::shunting_yard::{Options, convert};
use alloc::{format, sync::Arc, vec::Vec};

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
    /// Shared with the formulas that it parses. `None` for the defaults, which then cost nothing.
    settings: Option<Arc<Settings>>,
}

#[derive(Clone, Debug)]
pub(crate) struct Settings {
    pub(crate) grammar: Grammar,
    pub(crate) scope: Scope,
    /// In the order of `scope.functions`.
    pub(crate) functions: Vec<UserFunction>,
    is_strict: bool,
    pub(crate) is_fast: bool,
    /// The first bad declaration.
    pub(crate) fault: Option<Error>,
}

static DEFAULTS: Settings = Settings {
    grammar: Grammar::standard(),
    scope: Scope::new(),
    functions: Vec::new(),
    is_strict: false,
    is_fast: false,
    fault: None,
};

impl Parser {
    /// A parser of the standard language, in which every unknown name is a variable.
    pub fn new() -> Self {
        Self::default()
    }

    /// Fixes the variables and their order, and refuses other names. `"v[3]"` declares an array,
    /// whose values `v[0]`, `v[1]` and `v[2]` follow each other. It replaces an earlier list.
    #[must_use]
    pub fn parameters(self, names: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.declare(|settings| {
            settings.scope.is_closed = true;
            settings.scope.inputs = Inputs::default();
            names.into_iter().try_for_each(|name| settings.add_parameter(name.as_ref()))
        })
    }

    /// Gives a name a fixed value. A parameter of the same name wins.
    #[must_use]
    pub fn constant(self, name: &str, value: f64) -> Self {
        self.declare(|settings| {
            settings.check_name(name)?;
            settings.scope.constants.set(name, value);
            Ok(())
        })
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

    /// Adds an operator that stands between its operands. Like the prefix and postfix ones, it
    /// runs as a [`function`](Self::function) does.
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
        self.set(|settings| settings.is_strict = strict)
    }

    /// Lets columns use vector versions of `exp`, `ln`, `sin`, `cos`, `tanh` and `pow`, each
    /// within 4 ULP. Their results may then differ from [`Expr::eval`] in the last bits.
    #[must_use]
    pub fn fast(self, fast: bool) -> Self {
        self.set(|settings| settings.is_fast = fast)
    }

    /// Sets the longest text, in bytes: 4 MiB by default, 1 GiB at most.
    #[must_use]
    pub fn max_length(self, bytes: usize) -> Self {
        self.set(|settings| settings.scope.limits.length = bytes.min(CEILING))
    }

    /// Sets how deep brackets may nest: 10,000 by default.
    #[must_use]
    pub fn max_depth(self, levels: usize) -> Self {
        self.set(|settings| settings.scope.limits.depth = levels)
    }

    /// Sets how many operations derivatives may read and make: 2²² by default, 2³⁰ at most.
    ///
    /// All the `diff` calls of a formula share one such allowance. Each [`Expr::derivative`] and
    /// [`Expr::gradient`] has its own.
    #[must_use]
    pub fn max_derivative_steps(self, steps: usize) -> Self {
        self.set(|settings| settings.scope.limits.derivative_steps = steps.min(CEILING))
    }

    /// Reads a formula and prepares it for evaluation.
    pub fn parse(&self, text: &str) -> Result<Expr, Error> {
        self.compile(text, Notation::Infix)
    }

    /// Reads a formula in postfix, as [`Postfix`] prints it.
    ///
    /// ```
    /// let f = expr_core::Parser::new().parse_postfix("3 4 x 2 ^ * +")?;
    /// assert_eq!(f.to_string(), "3 + 4 * x ^ 2");
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    pub fn parse_postfix(&self, text: &str) -> Result<Expr, Error> {
        self.compile(text, Notation::Postfix)
    }

    /// [`Grammar::to_postfix`], with this parser's operators, strictness and limits.
    pub fn to_postfix(&self, text: &str) -> Result<Postfix, Error> {
        self.view(text, Notation::Infix)
    }

    #[inline]
    pub(crate) fn settings(&self) -> &Settings {
        self.settings.as_deref().unwrap_or(&DEFAULTS)
    }

    pub(crate) fn view(&self, text: &str, notation: Notation) -> Result<Postfix, Error> {
        Ok(Postfix::new(&self.settings().grammar, text, &self.read(text, notation)?))
    }

    pub(crate) fn read(&self, text: &str, notation: Notation) -> Result<Vec<Entry>, Error> {
        let settings @ Settings { grammar, scope, .. } = self.settings();
        if let Some(fault) = &settings.fault {
            return Err(fault.clone());
        }
        match notation {
            Notation::Infix => {
                settings.with_options(|options| convert(grammar, text, options, &mut ()))
            }
            Notation::Postfix => {
                scope.limits.check_length(text)?;
                read_postfix(grammar, text, &|name| scope.postfix_arguments(name))
            }
        }
    }

    fn compile(&self, text: &str, notation: Notation) -> Result<Expr, Error> {
        let formula = build(&self.settings().scope, text, &self.read(text, notation)?, |_| ())?;
        Ok(Expr::new(self.clone(), formula, text.into(), Some(notation)))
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
    }

    fn set(mut self, change: impl FnOnce(&mut Settings)) -> Self {
        change(Arc::make_mut(self.settings.get_or_insert_with(|| Arc::new(DEFAULTS.clone()))));
        self
    }

    fn declare(self, change: impl FnOnce(&mut Settings) -> Result<(), Error>) -> Self {
        self.set(|settings| {
            if let Err(error) = change(settings) {
                settings.fault.get_or_insert(error);
            }
        })
    }
}

impl Settings {
    pub(crate) fn with_options<T>(&self, run: impl FnOnce(&Options<'_>) -> T) -> T {
        let is_function = &|name: &str| self.scope.is_function(name);
        run(&Options { strict: self.is_strict, limits: self.scope.limits, is_function })
    }

    fn check_name(&self, name: &str) -> Result<(), Error> {
        if is_name(&self.grammar, name) {
            Ok(())
        } else {
            Err(bad_declaration(name, "is not a name"))
        }
    }

    fn add_parameter(&mut self, declaration: &str) -> Result<(), Error> {
        let (name, length) = split_subscript(declaration)
            .filter(|&(_, length)| length != Some(0))
            .ok_or_else(|| bad_declaration(declaration, "needs a whole length of 1 or more"))?;
        self.check_name(name)?;
        let inputs = &mut self.scope.inputs;
        if inputs.table.get(name).is_some() {
            return Err(bad_declaration(name, "is a parameter already"));
        }
        if length.is_some_and(|length| inputs.slots.saturating_add(length) > MAX_ARRAY_VALUES) {
            let name = quoted(declaration);
            let cause = format!("{name} is past the limit of {MAX_ARRAY_VALUES} values");
            return Err(Error::new(ErrorKind::LimitExceeded, cause));
        }
        inputs.push(name, length.map_or(Shape::Scalar, |length| Shape::Array(length as u32)));
        Ok(())
    }

    fn add_function(
        &mut self,
        name: &str,
        signature: Signature,
        body: UserFunction,
    ) -> Result<(), Error> {
        self.check_name(name)?;
        match self.scope.functions.position(name) {
            Some(position) => self.functions[position] = body,
            None => self.functions.push(body),
        }
        self.scope.functions.set(name, signature);
        Ok(())
    }
}

fn bad_declaration(name: &str, problem: &str) -> Error {
    Error::new(
        ErrorKind::InvalidDeclaration,
        format!("cannot declare {}: it {problem}", quoted(name)),
    )
}
