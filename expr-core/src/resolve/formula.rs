//! What resolving gives: a graph, and what is needed to evaluate it.

use crate::error::limits::Allowance;
use crate::error::{Error, ErrorKind, quoted};
use crate::graph::inputs::Inputs;
use crate::graph::{Graph, Id};
use crate::text::NameTable;
use crate::text::span::Span;
use alloc::{format, vec, vec::Vec};
use core::borrow::Borrow;

/// A graph with its results and variables.
#[derive(Clone, Debug)]
pub(crate) struct Formula {
    pub(crate) graph: Graph,
    pub(crate) roots: Vec<Id>,
    pub(crate) inputs: Inputs,
    /// The names that the formula's own texts read as constants, and where first if it has one text.
    pub(crate) constants: NameTable<Option<Span>>,
    pub(crate) allowance: Allowance,
}

impl Formula {
    /// Other results in another graph, over the same variables.
    pub(crate) fn with(&self, graph: Graph, roots: Vec<Id>) -> Self {
        Self {
            graph,
            roots,
            inputs: self.inputs.clone(),
            constants: self.constants.clone(),
            allowance: self.allowance,
        }
    }

    /// Sorts named values into their slots. `unused` gets the names that have none.
    pub(crate) fn assign<Name: AsRef<str>>(
        &self,
        text: &str,
        values: impl IntoIterator<Item = (Name, impl Borrow<f64>)>,
        mut unused: impl FnMut(Name),
    ) -> Result<Vec<Option<f64>>, Error> {
        let mut slots = vec![None; self.inputs.slots];
        for (name, value) in values {
            if let Some(slot) = self.inputs.slot_of(name.as_ref()) {
                slots[slot] = Some(*value.borrow());
            } else if let Some(&span) = self.constants.get(name.as_ref()) {
                let cause =
                    format!("{} was given a value, but is a constant", quoted(name.as_ref()));
                return Err(span
                    .into_iter()
                    .fold(Error::new(ErrorKind::ValueForConstant, cause), Error::at)
                    .with_hint("rename it, or declare it as a parameter")
                    .within(text));
            } else {
                unused(name);
            }
        }
        Ok(slots)
    }
}
