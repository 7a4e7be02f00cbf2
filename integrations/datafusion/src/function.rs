//! `formula` as DataFusion sees it.

use crate::{evaluate::evaluate, planning::Programs};
use datafusion::arrow::datatypes::{DataType, Field, FieldRef};
use datafusion::common::{Result, ScalarValue, internal_err, plan_datafusion_err};
use datafusion::logical_expr::{
    ColumnarValue, ReturnFieldArgs, ScalarFunctionArgs, ScalarUDFImpl, Signature, Volatility,
};
use std::hash::{Hash, Hasher};
use std::sync::Arc;

#[derive(Debug)]
pub(crate) struct Function {
    programs: Arc<Programs>,
    signature: Signature,
}

impl Function {
    pub(crate) fn new(programs: Arc<Programs>, volatility: Volatility) -> Self {
        Self { programs, signature: Signature::variadic_any(volatility) }
    }
}

/// Two parsers may give one text two meanings, so their calls must not be shared.
impl PartialEq for Function {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.programs, &other.programs)
    }
}

impl Eq for Function {}

impl Hash for Function {
    fn hash<H: Hasher>(&self, state: &mut H) {
        Arc::as_ptr(&self.programs).hash(state);
    }
}

fn text(first: Option<&ScalarValue>) -> Result<&str> {
    first.and_then(|value| value.try_as_str()?).ok_or_else(|| {
        plan_datafusion_err!(
            "the first argument of `formula` must be the formula, as a string literal"
        )
    })
}

impl ScalarUDFImpl for Function {
    fn name(&self) -> &str {
        "formula"
    }

    fn signature(&self) -> &Signature {
        &self.signature
    }

    /// A null argument gives null, which lets the optimiser turn an outer join into an inner one.
    fn is_strict(&self) -> bool {
        true
    }

    fn return_type(&self, _: &[DataType]) -> Result<DataType> {
        internal_err!("the type of `formula` depends on its text")
    }

    fn return_field_from_args(&self, call: ReturnFieldArgs) -> Result<FieldRef> {
        let text = text(call.scalar_arguments.first().copied().flatten())?;
        let data_type = self.programs.result_type(text, &call.arg_fields[1..])?;
        Ok(Field::new(self.name(), data_type, true).into())
    }

    fn invoke_with_args(&self, call: ScalarFunctionArgs) -> Result<ColumnarValue> {
        let first = match call.args.first() {
            Some(ColumnarValue::Scalar(value)) => Some(value),
            _ => None,
        };
        let program = self.programs.get(text(first)?)?;
        evaluate(&program, &call.args[1..], call.number_rows, self.programs.is_custom)
            .map(ColumnarValue::Array)
    }
}
