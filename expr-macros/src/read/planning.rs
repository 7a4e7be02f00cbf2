//! Has the core plan a formula: on floats, or on the user's own types where it has such.

use super::input::{self, Input, unraw};
use super::signature::{Form, Job, Signature};
use super::source::{Source, in_one_line};
use super::types::{Element, Meaning};
use crate::report::{Error, Result};
use expr_core::__private::{Node, Numbers, Parameter, Plan, Product, Request, Shape, plan};

pub(crate) const NO_SUBSCRIPTS: &str =
    "a typed formula has no NaN for a bad index, so its indices are constant";

pub(super) struct Planner<'a> {
    pub(super) job: Job,
    pub(super) form: Form,
    pub(super) input: &'a Input,
    pub(super) source: &'a Source,
}

pub(super) struct Planned {
    pub(super) plan: Plan,
    pub(super) is_typed: bool,
    pub(super) why_not_typed: String,
}

impl Planner<'_> {
    /// Where only floats can do what the formula asks, the names among its types become aliases.
    pub(super) fn plan(&self, signature: &mut Signature) -> Result<Planned> {
        let on_floats = signature.typed.is_none().then(|| self.on_floats(signature)).transpose()?;
        let others = self.other_types(signature, on_floats.as_ref());
        let is_plain = others.is_empty() && !(signature.returns_other && self.job == Job::Value);
        let may_be_alias =
            |&at: &usize| signature.types[at].element == Element::Other { is_name: true };
        let may_be_floats = on_floats.is_some()
            && signature.unless_typed.is_none()
            && signature.generic.is_none()
            && others.iter().all(may_be_alias);
        if let Some(plan) = on_floats.filter(|_| is_plain) {
            return Ok(Planned { plan, is_typed: false, why_not_typed: String::new() });
        }
        let (typed, obstacle) = self.typed(signature, &others);
        let Some(why_not_typed) = obstacle.filter(|_| may_be_floats) else {
            return Ok(Planned { plan: typed?, is_typed: true, why_not_typed: String::new() });
        };
        for position in others {
            let meaning = &mut signature.types[position];
            (meaning.element, meaning.shape) =
                (Element::Alias, meaning.shape.or(Some(Shape::Scalar)));
        }
        Ok(Planned { plan: self.on_floats(signature)?, is_typed: false, why_not_typed })
    }

    fn on_floats(&self, signature: &Signature) -> Result<Plan> {
        let floats = if signature.is_single { Numbers::Single } else { Numbers::Double };
        plan(&self.request(signature, floats))
            .map_err(|error| self.source.error(&signature.files, &error))
    }

    /// The parameters that make the formula typed: those of another type, unless only their fields
    /// are read.
    fn other_types(&self, signature: &Signature, on_floats: Option<&Plan>) -> Vec<usize> {
        let is_other = |&position: &usize| {
            let written = &signature.types[position];
            let is_whole = on_floats.map(|plan| &plan.variables[position]).is_some_and(|it| {
                it.is_used && (written.shape.is_some() || it.shape == Shape::Scalar)
            });
            !written.is_number() && (is_whole || self.job == Job::Columns)
        };
        (0..signature.types.len()).filter(is_other).collect()
    }

    /// The typed plan, and in words what keeps it from being written.
    fn typed(&self, signature: &Signature, others: &[usize]) -> (Result<Plan>, Option<String>) {
        if let Some(reason) = obstacle_to_typed(self.job, signature) {
            return (Err(blame_typed(self.input, signature, others, &reason)), Some(reason));
        }
        match plan(&self.request(signature, Numbers::Typed)) {
            Ok(plan) => {
                let reason = has_computed_subscript(&plan).then(|| NO_SUBSCRIPTS.into());
                (Ok(plan), reason)
            }
            Err(error) => {
                (Err(self.source.error(&signature.files, &error)), Some(in_one_line(&error)))
            }
        }
    }

    fn request<'a>(&'a self, signature: &'a Signature, numbers: Numbers) -> Request<'a> {
        let Self { job, form, input, source } = *self;
        let parameter = |(parameter, it): (&input::Parameter, &Meaning)| Parameter {
            name: parameter.spelling.clone(),
            shape: it.shape,
            is_number: it.is_number() && numbers != Numbers::Typed,
            is_integer: it.is_integer() || it.is_bool(),
            has_slope: it.is_float() && it.shape != Some(Shape::Slice),
        };
        Request {
            text: &source.text,
            files: signature.files.iter().map(|file| (&*file.name, &*file.text)).collect(),
            parameters: input
                .parameters
                .as_ref()
                .map(|all| all.iter().zip(&signature.types).map(parameter).collect()),
            captures: !input.is_closed,
            named: input.named.iter().map(|named| unraw(&named.name)).collect(),
            is_strict: signature.is_strict,
            numbers,
            product: match job {
                Job::Value => Product::Values,
                Job::Gradient => Product::Gradient(signature.by.clone()),
                Job::Columns => Product::Columns,
            },
            is_fast: signature.is_fast,
            may_split: form != Form::Function { is_const: true },
        }
    }
}

fn has_computed_subscript(plan: &Plan) -> bool {
    plan.code
        .graph
        .ids()
        .any(|id| matches!(plan.code.graph.node(id), Node::Element { .. } | Node::Slice { .. }))
}

/// Why this call cannot be typed, whatever its formula, and what to do.
fn obstacle_to_typed(job: Job, signature: &Signature) -> Option<String> {
    const FLOATS: &str = "use `f64` or `f32`, or `#[float(T)]` for any other float";
    let (problem, fix) = match job {
        _ if signature.generic.is_some() => {
            ("a formula is typed or has `#[float(…)]`, not both", FLOATS)
        }
        Job::Gradient => ("a typed formula has no derivatives", FLOATS),
        Job::Columns => (
            "a typed formula has no columns",
            "use `f64` or `f32`, or call an `expr!` closure in a loop",
        ),
        Job::Value => return None,
    };
    Some(format!("{problem}: {fix}"))
}

/// An error at what makes the formula typed: the option, or the type of the first of the `others`.
fn blame_typed(input: &Input, signature: &Signature, others: &[usize], message: &str) -> Error {
    let culprit =
        others.first().and_then(|&at| input.parameters.as_ref()?[at].written_type.as_ref());
    signature
        .typed
        .map_or_else(|| Error::new_spanned(culprit, message), |option| Error::new(option, message))
}
