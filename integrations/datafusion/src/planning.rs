//! Reads a formula once, and checks a call of it before any row is read.

use datafusion::arrow::datatypes::{DataType, Field, FieldRef, Fields};
use datafusion::common::{Result, plan_datafusion_err, plan_err};
use expr_core::{ErrorKind, Parser, System};
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

/// A server may see new formulas without end, so the cache starts afresh at this size.
const MOST_CACHED_BYTES: usize = 64 << 20;

#[derive(Debug)]
pub(crate) struct Program {
    pub(crate) system: System,
    /// The struct that a system gives. `None` for one number.
    pub(crate) fields: Option<Fields>,
}

#[derive(Debug)]
pub(crate) struct Programs {
    parser: Parser,
    /// Whether the parser may have functions of the user's.
    pub(crate) is_custom: bool,
    cache: Mutex<Cache>,
}

#[derive(Debug, Default)]
struct Cache {
    programs: HashMap<String, Arc<Program>>,
    bytes: usize,
}

impl Programs {
    pub(crate) fn standard() -> Self {
        Self { is_custom: false, ..Self::custom(Parser::new()) }
    }

    pub(crate) fn custom(parser: Parser) -> Self {
        Self { parser, is_custom: true, cache: Mutex::default() }
    }

    pub(crate) fn get(&self, text: &str) -> Result<Arc<Program>> {
        let lock = || self.cache.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(program) = lock().programs.get(text) {
            return Ok(program.clone());
        }
        // Other queries go on meanwhile. Two that bring the same new text may both read it.
        let program = Arc::new(self.read(text).map_err(|error| plan_datafusion_err!("{error:#}"))?);
        let (bytes, mut cache) =
            (text.len() + expr_core::__private::bytes_of(&program.system), lock());
        if cache.bytes + bytes > MOST_CACHED_BYTES {
            *cache = Cache::default();
        }
        if bytes <= MOST_CACHED_BYTES
            && cache.programs.insert(text.into(), program.clone()).is_none()
        {
            cache.bytes += bytes;
        }
        Ok(program)
    }

    fn read(&self, text: &str) -> Result<Program, expr_core::Error> {
        if let Ok(formula) = self.parser.parse(text) {
            return Ok(Program { system: formula.into(), fields: None });
        }
        let system = self.parser.parse_system(text)?;
        let fields = system.outputs().iter().map(|name| Field::new(name, DataType::Float64, true));
        Ok(Program { fields: Some(fields.collect()), system })
    }

    pub(crate) fn result_type(&self, text: &str, arguments: &[FieldRef]) -> Result<DataType> {
        let program = self.get(text)?;
        let (variables, given) = (program.system.variables(), arguments.len());
        if given != variables.len() {
            let place = self.point_at(text, &variables[..given.min(variables.len())]);
            return plan_err!(
                "the formula takes one argument for each of {variables:?}, but gets {given}{place}"
            );
        }
        for (position, (variable, argument)) in variables.iter().zip(arguments).enumerate() {
            let found = argument.data_type();
            if !is_numeric(found) {
                let place = self.point_at(text, &variables[..position]);
                return plan_err!(
                    "{variable:?} must be a number, but its column is {found}{place}"
                );
            }
        }
        Ok(program.fields.clone().map_or(DataType::Float64, DataType::Struct))
    }

    /// The line where the first variable after these stands, with carets under it. The core draws
    /// that for a name which it does not know.
    fn point_at(&self, text: &str, known: &[String]) -> String {
        let refusal = self.parser.clone().parameters(known).parse_system(text).err();
        let drawing =
            refusal.filter(|error| error.kind() == ErrorKind::UnknownVariable).and_then(|error| {
                let whole = format!("{error:#}");
                let lines = whole.strip_prefix(error.message())?.strip_suffix(error.hint()?)?;
                Some(lines.trim_end().to_owned())
            });
        drawing.unwrap_or_default()
    }
}

fn is_numeric(data_type: &DataType) -> bool {
    match data_type {
        DataType::Dictionary(_, values) => is_numeric(values),
        DataType::RunEndEncoded(_, values) => is_numeric(values.data_type()),
        _ => data_type.is_numeric() || data_type.is_null(),
    }
}
