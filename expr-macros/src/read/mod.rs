//! Reads one macro call, has the core plan its formula, and checks the two against each other.

mod checks;
pub(crate) mod function;
pub(crate) mod hygiene;
pub(crate) mod input;
pub(crate) mod manifest;
mod mentions;
mod planning;
pub(crate) mod signature;
pub(crate) mod source;
pub(crate) mod types;

pub(crate) use planning::NO_SUBSCRIPTS;
pub(crate) use signature::{Form, Job};

use crate::report::Result;
use expr_core::__private::{Link, Origin, Plan, Variable};
use hygiene::unmarked;
use input::Input;
use planning::{Planned, Planner};
use signature::Signature;
use source::Source;
use std::iter::{repeat, repeat_n};
use types::Element;

/// One macro call, read and checked.
pub(crate) struct Call {
    pub(crate) job: Job,
    pub(crate) form: Form,
    pub(crate) input: Input,
    pub(crate) signature: Signature,
    pub(crate) source: Source,
    pub(crate) plan: Plan,
    /// Whether it is written out with Rust's own operators, on the user's types.
    pub(crate) is_typed: bool,
    /// Why a name among its types has to be an alias of the float, if one has to.
    pub(crate) why_not_typed: String,
    /// Whether it may have to run in a constant, which cannot call a trait's methods.
    pub(crate) may_be_constant: bool,
}

impl Call {
    pub(crate) fn new(job: Job, form: Form, input: Input, source: Source) -> Result<Self> {
        let mut signature = Signature::check(job, form, &input)?;
        let planner = Planner { job, form, input: &input, source: &source };
        let Planned { plan, is_typed, why_not_typed } = planner.plan(&mut signature)?;
        signature.unless_typed.take().filter(|_| !is_typed).map_or(Ok(()), Err)?;
        let may_be_constant = signature.generic.is_none() && may_be_constant(form, &input, &plan);
        let call = Self {
            job,
            form,
            input,
            signature,
            source,
            plan,
            is_typed,
            why_not_typed,
            may_be_constant,
        };
        call.check()?;
        Ok(call)
    }

    /// The parameter that a variable is, if that is declared.
    pub(crate) fn parameter(&self, position: usize) -> Option<&input::Parameter> {
        self.input.parameters.as_ref()?.get(position)
    }

    /// What a parameter, or each of its elements, is.
    pub(crate) fn element(&self, position: usize) -> Element {
        self.signature.types.get(position).map_or(Element::Float, |it| it.element)
    }

    /// For each argument of a function or an operand, whether it stands in square brackets.
    pub(crate) fn are_subscripts(&self, function: usize) -> impl Iterator<Item = bool> {
        let operand = function.checked_sub(self.input.named.len());
        let links = operand.into_iter().flat_map(|number| &self.plan.operands[number].links);
        links.flat_map(|link| repeat_n(*link == Link::Index, link.arguments())).chain(repeat(false))
    }

    /// Whether the call itself says what a name in Rust's scope is: a number, or the function.
    pub(crate) fn declares(&self, name: &str) -> bool {
        self.input.own_names.iter().any(|own| own == name)
            || self.input.has_name(name)
            || self.plan.variables.iter().any(|it| root(&it.name) == name)
    }

    /// Whether its one value has a type whose name has to stand for the float.
    pub(crate) fn returns_alias(&self) -> bool {
        let has_alias = self.signature.types.iter().any(|it| it.element == Element::Alias);
        has_alias
            && self.signature.returns_other
            && self.job == Job::Value
            && self.plan.length.is_none()
    }

    /// Whether it gives one `f64` only because it names no other type.
    pub(crate) fn has_unstated_result(&self) -> bool {
        let Signature { is_single, generic, .. } = &self.signature;
        let is_stated =
            self.input.returns.is_some() || self.is_typed || *is_single || generic.is_some();
        !is_stated && self.plan.length.is_none()
    }
}

/// What a captured name starts from in Rust: `p` for `p.x`.
fn root(name: &str) -> &str {
    unmarked(name.split('.').next().unwrap_or(name))
}

/// Whether a name or a path ends in capitals.
pub(crate) fn looks_constant(path: &str) -> bool {
    let name = unmarked(path.rsplit("::").next().unwrap_or(path));
    name.contains(char::is_uppercase) && !name.contains(char::is_lowercase)
}

/// `calc!` cannot tell whether it stands in a constant. It may, if all its names look like constants.
fn may_be_constant(form: Form, input: &Input, plan: &Plan) -> bool {
    let is_literal = |it: &&Variable| matches!(it.origin, Origin::Named(at) if input.named[at].bare_number().is_some());
    let variables = plan.variables.iter().filter(|it| !is_literal(it)).map(|it| root(&it.name));
    let operands = plan.operands.iter().map(|it| root(&it.root));
    match form {
        Form::Function { is_const } => is_const,
        Form::Value => variables.chain(operands).all(looks_constant),
        Form::Closure => false,
    }
}
