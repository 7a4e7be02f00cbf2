//! Reads one macro call, has the core plan its formula, and checks the two against each other.

pub(crate) mod function;
pub(crate) mod hygiene;
pub(crate) mod input;
pub(crate) mod manifest;
pub(crate) mod signature;
pub(crate) mod source;
pub(crate) mod types;

pub(crate) use signature::{Form, Job};

use crate::report::{Error, Result, between, printable};
use expr_core::__private::{
    Node, Numbers, Op, Origin, Parameter, Plan, Product, Request, Shape, plan,
};
use input::{Input, unraw};
use signature::Signature;
use source::{Source, Written};
use types::{Element, Meaning};

/// rustc's time and stack grow faster than a function does. These stay well within both.
const MAX_OPERATIONS: usize = 16_000;
const MAX_VARIABLES: usize = 2000;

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
}

impl Call {
    pub(crate) fn new(job: Job, form: Form, input: Input, source: Source) -> Result<Self> {
        let mut signature = Signature::check(job, form, &input)?;
        let planned = |signature: &Signature, numbers| {
            plan(&request(job, form, &input, signature, &source, numbers))
                .map_err(|error| source.error(&signature.files, &error))
        };
        let floats = if signature.is_single { Numbers::Single } else { Numbers::Double };
        let on_floats =
            signature.typed.is_none().then(|| planned(&signature, floats)).transpose()?;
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
        let plan = match on_floats {
            Some(plan) if !is_typed => plan,
            on_floats => {
                let culprit = others.first().and_then(|&position| {
                    input.parameters.as_ref()?[position].written_type.as_ref()
                });
                let typed = check_typed(job, &signature, culprit)
                    .and_then(|()| planned(&signature, Numbers::Typed));
                let is_possible = typed.as_ref().is_ok_and(|plan| !has_computed_subscript(plan));
                let may_be_alias = |&position: &usize| {
                    signature.types[position].element == Element::Other { is_name: true }
                };
                if is_possible
                    || on_floats.is_none()
                    || signature.generic.is_some()
                    || !others.iter().all(may_be_alias)
                {
                    typed?
                } else {
                    // Only floats can do this, so rustc is asked whether the names stand for one.
                    for position in others {
                        let meaning = &mut signature.types[position];
                        (meaning.element, meaning.shape) =
                            (Element::Alias, meaning.shape.or(Some(Shape::Scalar)));
                    }
                    is_typed = false;
                    planned(&signature, floats)?
                }
            }
        };
        signature.unless_typed.take().filter(|_| !is_typed).map_or(Ok(()), Err)?;
        let call = Self { job, form, input, signature, source, plan, is_typed };
        call.check_slopes()?;
        call.check_named_are_used()?;
        call.check_size()?;
        call.check_is_formula()?;
        call.check_bit_operands()?;
        Ok(call)
    }

    /// Each declared parameter with what its type means.
    fn declared(&self) -> impl Iterator<Item = (&input::Parameter, &Meaning)> {
        self.input.parameters.iter().flatten().zip(&self.signature.types)
    }

    fn check_slopes(&self) -> Result<()> {
        let is_shared_slice = |it: &input::Parameter| matches!(it.written_type.as_ref().map(types::bare), Some(syn::Type::Reference(it)) if it.mutability.is_none() && it.lifetime.is_none());
        let is_lost = |&(written, it): &(&input::Parameter, &Meaning)| {
            it.is_float()
                && it.shape == Some(Shape::Slice)
                && (it.has_hidden_length || self.plan.slopes == Some(0) && is_shared_slice(written))
        };
        match self
            .declared()
            .find(is_lost)
            .filter(|_| self.job == Job::Gradient && self.signature.by.is_none())
        {
            Some((parameter, _)) => Err(Error::new_spanned(
                &parameter.written_type,
                "`grad!` must know how many partials there are: write a literal length, as in `[f64; 3]`",
            )),
            None if self.plan.slopes == Some(0)
                && self.plan.variables.iter().any(|it| it.is_used) =>
            {
                Err(between(
                    self.source.spans(None),
                    "this gradient has no variable, since slices, fields, integers and captures are constants: choose some with `by(…)`",
                ))
            }
            None => Ok(()),
        }
    }

    fn check_named_are_used(&self) -> Result<()> {
        let Plan { variables, called_with, operands, .. } = &self.plan;
        for (position, named) in self.input.named.iter().enumerate() {
            let name = unraw(&named.name);
            let is_read = variables.iter().any(|variable| {
                variable.is_used
                    && (variable.origin == Origin::Named(position)
                        || variable.name.split('.').next() == Some(&name))
            });
            if !is_read
                && called_with[position].is_none()
                && operands.iter().all(|operand| operand.root != name)
            {
                let message = format!(
                    "the formula does not use `{}`: remove it, or check its spelling",
                    named.name
                );
                return Err(Error::new(named.name.span(), message));
            }
        }
        Ok(())
    }

    fn check_size(&self) -> Result<()> {
        let operations =
            self.plan.code.graph.operations() + self.plan.code.results.len().saturating_sub(1);
        let sizes = [
            (operations, MAX_OPERATIONS, "operations"),
            (self.plan.variables.len(), MAX_VARIABLES, "variables"),
        ];
        let Some((size, limit, noun)) = sizes.into_iter().find(|(size, limit, _)| size > limit)
        else {
            return Ok(());
        };
        let message = format!(
            "the formula has {size} {noun}, past the macros' limit of {limit}: \
             read it at run time with `expr_core::Expr::parse`"
        );
        Err(between(self.source.spans(None), message))
    }

    /// `expr!(F)` would be `|F| F`, where `F` is meant as a constant that holds a formula.
    fn check_is_formula(&self) -> Result<()> {
        match (&self.source.written, &self.input.parameters, &self.plan.variables[..]) {
            (Written::Unquoted(tokens), None, [only])
                if tokens.len() == 1 && only.origin == Origin::Parameter =>
            {
                let name = printable(&only.name);
                let message = format!(
                    "a macro cannot read a formula from a constant: write the text here, keep it in a file \
                     for `include_expr!`, or write `|{name}| {name}` for the identity"
                );
                Err(between(self.source.spans(None), message))
            }
            _ => Ok(()),
        }
    }

    fn check_bit_operands(&self) -> Result<()> {
        let exact =
            if self.signature.is_single { f32::MANTISSA_DIGITS } else { f64::MANTISSA_DIGITS };
        for (position, (parameter, meaning)) in
            self.declared().enumerate().filter(|_| !self.is_typed)
        {
            if matches!(meaning.element, Element::Integer(bits) if bits > exact)
                && self.is_bit_operand(position)
            {
                let message = format!(
                    "bit operations give NaN from 2^{exact} on, and `{}` can be larger: use a narrower type, or `#[typed]` for Rust's own",
                    parameter.name
                );
                return Err(between(
                    self.source.spans(self.plan.variables[position].first_use.clone()),
                    message,
                ));
            }
        }
        Ok(())
    }

    fn is_bit_operand(&self, variable: usize) -> bool {
        let graph = &self.plan.code.graph;
        let is_read = |&id: &_| matches!(graph.node(id), Node::Input(slot) | Node::Element { first: slot, .. } if self.plan.owner(slot).0 == variable);
        graph.ids().any(|id| match graph.node(id) {
            Node::Op(Op::BitAnd | Op::BitOr | Op::Xor, _) => graph.operands(id).iter().any(is_read),
            // The second operand of the others is a count.
            Node::Op(op, [x, ..]) => op.is_bitwise() && is_read(&x),
            _ => false,
        })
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

/// `written` is the parameter's type that makes the formula typed, if one does.
fn check_typed(job: Job, signature: &Signature, written: Option<&syn::Type>) -> Result<()> {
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
        Job::Value => return Ok(()),
    };
    let message = format!("{problem}: {fix}");
    Err(signature.typed.map_or_else(
        || Error::new_spanned(written, &message),
        |option| Error::new(option, &message),
    ))
}
