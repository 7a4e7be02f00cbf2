//! A parsed formula, and what can be done with it.

use crate::api::parser::Parser;
use crate::derive::{Budget, derivative};
use crate::error::{Error, ErrorKind, counted, listed, quoted, suggestion};
use crate::eval::function::UserFunction;
use crate::eval::scalar::Program;
use crate::graph::lower::Calls;
use crate::resolve::build::Formula;
use crate::views::infix::to_infix;
use crate::views::print::print;
use alloc::{boxed::Box, format, string::String, sync::Arc, vec::Vec};
use core::{borrow::Borrow, fmt, str::FromStr};

/// A formula that is ready to evaluate. Clones are cheap and share it.
///
/// It displays as infix with the fewest brackets, which parses back to the same bits.
///
/// ```
/// let f = expr_core::Expr::parse("3 + (4 * x^2)")?;
/// assert_eq!(f.variables(), ["x"]);
/// assert_eq!(f.eval(&[2.0])?, 19.0);
/// assert_eq!(f.to_string(), "3 + 4 * x ^ 2");
/// assert_eq!(f.derivative("x")?.to_string(), "8 * x");
/// # Ok::<(), expr_core::Error>(())
/// ```
#[derive(Clone)]
pub struct Expr(pub(crate) Arc<Compiled>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation {
    Infix,
    Postfix,
}

pub(crate) struct Compiled {
    pub(crate) program: Program,
    pub(crate) formula: Formula,
    pub(crate) parser: Parser,
    /// The text that errors point into. A derivative keeps that of the formula it came from.
    pub(crate) text: Box<str>,
    /// How `text` spells this formula; `None` for a derivative.
    pub(crate) notation: Option<Notation>,
    /// The names of the slots, where arrays make them differ from the names of the inputs.
    slot_names: Option<Vec<String>>,
    /// Compiled when columns are first evaluated.
    #[cfg(feature = "simd")]
    pub(crate) columns: std::sync::OnceLock<crate::eval::batch::Program>,
}

impl Expr {
    /// Parses a formula in which every unknown name is a variable. [`Parser`] has more choices.
    pub fn parse(text: &str) -> Result<Self, Error> {
        Parser::new().parse(text)
    }

    pub(crate) fn new(
        parser: Parser,
        formula: Formula,
        text: Box<str>,
        notation: Option<Notation>,
    ) -> Self {
        let Formula { graph, root, inputs, .. } = &formula;
        Self(Arc::new(Compiled {
            program: Program::new(graph, *root, &[], &parser.settings().functions),
            slot_names: inputs.has_arrays().then(|| inputs.slot_names()),
            formula,
            parser,
            text,
            notation,
            #[cfg(feature = "simd")]
            columns: std::sync::OnceLock::new(),
        }))
    }

    /// The variables in the order that [`eval`](Self::eval) takes: as declared, or else as they
    /// first appear.
    pub fn variables(&self) -> &[String] {
        self.0.slot_names.as_deref().unwrap_or(self.0.formula.inputs.table.names())
    }

    /// The value, given one value for each variable. Only a wrong count fails.
    #[inline]
    pub fn eval(&self, values: &[f64]) -> Result<f64, Error> {
        self.check_count(values.len(), "value")?;
        Ok(self.0.program.eval(values))
    }

    /// The value, given the variables by name. Other names are ignored, and of two values for
    /// one name the later counts.
    ///
    /// ```
    /// let f = expr_core::Expr::parse("m * g")?;
    /// assert_eq!(f.eval_named([("g", 10.0), ("m", 2.0), ("unused", 0.0)])?, 20.0);
    /// # Ok::<(), expr_core::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a variable gets no value, or a name that the formula reads as a constant gets one.
    pub fn eval_named<Name: AsRef<str>, Value: Borrow<f64>>(
        &self,
        values: impl IntoIterator<Item = (Name, Value)>,
    ) -> Result<f64, Error> {
        let Compiled { formula, text, .. } = &*self.0;
        let mut unused = Vec::new();
        let slots = formula.assign(text, values, |name| unused.push(name))?;
        match slots.iter().position(Option::is_none) {
            None => self.eval(&slots.into_iter().flatten().collect::<Vec<f64>>()),
            Some(slot) => {
                let name = &self.variables()[slot];
                let input = formula.inputs.at(slot as u32);
                let error =
                    Error::new(ErrorKind::MissingValue, format!("no value for {}", quoted(name)))
                        .with_optional_hint(suggestion(name, unused.iter().map(AsRef::as_ref)));
                Err(input.first_use.into_iter().fold(error, Error::at).within(text))
            }
        }
    }

    /// The exact derivative by one variable, as a formula with the same variables.
    ///
    /// # Errors
    ///
    /// If the name is not one of the [`variables`](Self::variables), or the variable reaches the
    /// result through something that has no derivative here: a user function, `!`, `gamma` or
    /// `lgamma`.
    pub fn derivative(&self, variable: &str) -> Result<Self, Error> {
        let Compiled { formula, parser, text, .. } = &*self.0;
        let slot = formula.inputs.slot_of(variable).ok_or_else(|| self.not_a_variable(variable))?;
        let (mut builder, roots) = formula.graph.reopen(&[formula.root], Calls::Needed, false);
        let slope = derivative(&mut builder, roots[0], slot as u32, &mut self.budget())
            .map_err(|error| error.within(text))?;
        let (builder, roots) = builder.graph.reopen(&[slope], Calls::Needed, false);
        let (inputs, constants) = (formula.inputs.clone(), formula.constants.clone());
        let formula = Formula { graph: builder.graph, root: roots[0], inputs, constants };
        Ok(Self::new(parser.clone(), formula, text.clone(), None))
    }

    pub(crate) fn budget(&self) -> Budget {
        Budget::new(self.0.parser.settings().scope.limits.derivative_steps)
    }

    pub(crate) fn functions(&self) -> &[UserFunction] {
        &self.0.parser.settings().functions
    }

    /// Checks that there is one `noun` for each variable.
    #[inline]
    pub(crate) fn check_count(&self, count: usize, noun: &str) -> Result<(), Error> {
        if count == self.0.formula.inputs.slots {
            Ok(())
        } else {
            Err(self.wrong_count(count, noun))
        }
    }

    #[cold]
    pub(crate) fn wrong_count(&self, count: usize, noun: &str) -> Error {
        let cause =
            format!("the formula takes {}, got {count}", counted(self.variables().len(), noun));
        Error::new(ErrorKind::ValueCount, cause).with_hint(self.variables_hint())
    }

    fn not_a_variable(&self, name: &str) -> Error {
        let hint = suggestion(name, self.variables().iter().map(String::as_str));
        let cause = format!("{} is not a variable of the formula", quoted(name));
        Error::new(ErrorKind::UnknownVariable, cause)
            .with_hint(hint.unwrap_or_else(|| self.variables_hint()))
    }

    fn variables_hint(&self) -> String {
        match self.variables() {
            [] => "it has no variables".into(),
            [only] => format!("its variable is {}", quoted(only)),
            names => format!("its variables are {}", listed(names)),
        }
    }

    /// The formula as it is after folding, rather than as it was written.
    pub(crate) fn folded_text(&self) -> String {
        print(&self.0.formula, &self.0.parser.settings().scope)
    }
}

impl FromStr for Expr {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Self::parse(text)
    }
}

impl fmt::Display for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Reading the text again spares every formula the cost of keeping its postfix.
        let Compiled { parser, text, notation, .. } = &*self.0;
        match notation.and_then(|notation| parser.view(text, notation).ok()) {
            Some(postfix) => f.pad(&to_infix(postfix.items())),
            None => f.pad(&self.folded_text()),
        }
    }
}

impl fmt::Debug for Expr {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Expr")
            .field("formula", &format!("{self}"))
            .field("variables", &self.variables())
            .finish()
    }
}
