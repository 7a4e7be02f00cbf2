#![doc = include_str!("../../../docs/scale.md")]
#![warn(missing_docs)]

mod evaluate;
mod function;
mod planning;
mod spare;

pub use datafusion;
pub use expr_core;

use datafusion::common::{Column, Result};
use datafusion::logical_expr::{Expr, ScalarUDF, Volatility, lit};
use datafusion::prelude::SessionContext;
use expr_core::Parser;
use function::Function;
use planning::Programs;
use std::sync::{Arc, LazyLock};

static STANDARD: LazyLock<Formulas> =
    LazyLock::new(|| Formulas::new(Programs::standard(), Volatility::Immutable));

/// Adds the SQL function `formula(text, arguments…)`, whose arguments come in the order of the
/// formula's variables.
pub fn register(context: &SessionContext) {
    context.register_udf(STANDARD.function.clone());
}

/// Adds a `formula` that reads with your parser.
///
/// Pass [`Volatility::Volatile`] if its functions have effects or may answer differently each
/// time. The optimiser then neither folds nor shares a call.
pub fn register_with(context: &SessionContext, parser: Parser, volatility: Volatility) -> Formulas {
    let formulas = Formulas::new(Programs::custom(parser), volatility);
    context.register_udf(formulas.function.clone());
    formulas
}

/// A formula for a data frame. Its variables are the columns with exactly their names.
///
/// # Errors
///
/// If the text is no formula or system.
pub fn formula(text: &str) -> Result<Expr> {
    STANDARD.formula(text)
}

/// What [`register_with`] added, for use in data frames.
#[derive(Clone, Debug)]
pub struct Formulas {
    programs: Arc<Programs>,
    function: ScalarUDF,
}

impl Formulas {
    fn new(programs: Programs, volatility: Volatility) -> Self {
        let programs = Arc::new(programs);
        Self { function: Function::new(programs.clone(), volatility).into(), programs }
    }

    /// As [`formula`], with your parser.
    ///
    /// # Errors
    ///
    /// If the text is no formula or system.
    pub fn formula(&self, text: &str) -> Result<Expr> {
        let program = self.programs.get(text)?;
        let columns = program
            .system
            .variables()
            .iter()
            .map(|name| Expr::Column(Column::new_unqualified(name)));
        Ok(self.function.call([lit(text)].into_iter().chain(columns).collect()))
    }
}
