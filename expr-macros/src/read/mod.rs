//! Reads one macro call, has the core plan its formula, and checks the two against each other.

mod checks;
pub(crate) mod function;
pub(crate) mod hygiene;
pub(crate) mod input;
pub(crate) mod manifest;
mod mentions;
pub(crate) mod signature;
pub(crate) mod source;
pub(crate) mod types;

pub(crate) use signature::{Form, Job};

use crate::report::{Error, Result};
use expr_core::__private::{
    Node, Numbers, Origin, Parameter, Plan, Product, Request, Shape, Variable, plan,
};
use hygiene::unmarked;
use input::{Input, unraw};
use signature::Signature;
use source::{Source, in_one_line};
use types::{Element, Meaning};

pub(crate) const NO_SUBSCRIPTS: &str =
    "a typed formula has no NaN for a bad index, so its indices are constant";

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
        let planned = |signature: &Signature, numbers| {
            plan(&request(job, form, &input, signature, &source, numbers))
        };
        let floats = if signature.is_single { Numbers::Single } else { Numbers::Double };
        let on_floats = signature.typed.is_none().then(|| planned(&signature, floats)).transpose();
        let on_floats = on_floats.map_err(|error| source.error(&signature.files, &error))?;
        // A parameter of another type makes the formula typed, unless only its fields are read.
        let is_other = |&position: &usize| {
            let (written, variable) = (
                &signature.types[position],
                on_floats.as_ref().map(|plan| &plan.variables[position]),
            );
            let is_whole = variable.is_some_and(|it| {
                it.is_used && (written.shape.is_some() || it.shape == Shape::Scalar)
            });
            !written.is_number() && (is_whole || job == Job::Columns)
        };
        let others: Vec<usize> = (0..signature.types.len()).filter(is_other).collect();
        let mut is_typed = signature.typed.is_some()
            || !others.is_empty()
            || signature.returns_other && job == Job::Value;
        let mut why_not_typed = String::new();
        let plan = match on_floats {
            Some(plan) if !is_typed => plan,
            on_floats => {
                let typed = match obstacle_to_typed(job, &signature) {
                    Some(reason) => {
                        Err((blame_typed(&input, &signature, &others, &reason), reason))
                    }
                    None => planned(&signature, Numbers::Typed).map_err(|error| {
                        (source.error(&signature.files, &error), in_one_line(&error))
                    }),
                };
                let reason = match &typed {
                    Ok(plan) => has_computed_subscript(plan).then(|| NO_SUBSCRIPTS.into()),
                    Err((_, reason)) => Some(reason.clone()),
                };
                let may_be_alias = |&position: &usize| {
                    signature.types[position].element == Element::Other { is_name: true }
                };
                let may_be_floats = on_floats.is_some()
                    && signature.unless_typed.is_none()
                    && signature.generic.is_none()
                    && others.iter().all(may_be_alias);
                match reason.filter(|_| may_be_floats) {
                    None => typed.map_err(|(error, _)| error)?,
                    // Only floats can do this, so rustc is asked whether the names stand for one.
                    Some(reason) => {
                        for position in others {
                            let meaning = &mut signature.types[position];
                            (meaning.element, meaning.shape) =
                                (Element::Alias, meaning.shape.or(Some(Shape::Scalar)));
                        }
                        (is_typed, why_not_typed) = (false, reason);
                        planned(&signature, floats)
                            .map_err(|error| source.error(&signature.files, &error))?
                    }
                }
            }
        };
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

fn has_computed_subscript(plan: &Plan) -> bool {
    plan.code
        .graph
        .ids()
        .any(|id| matches!(plan.code.graph.node(id), Node::Element { .. } | Node::Slice { .. }))
}

fn request<'a>(
    job: Job,
    form: Form,
    input: &Input,
    signature: &'a Signature,
    source: &'a Source,
    numbers: Numbers,
) -> Request<'a> {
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
