//! Holds a planned formula against its call, and refuses what would not mean what was written.

use super::hygiene::unmarked;
use super::input::{self, unraw};
use super::mentions::mentions;
use super::source::Written;
use super::types::{self, Element, Meaning};
use super::{Call, Form, Job, root};
use crate::report::{Error, Result, between, printable};
use expr_core::__private::{Node, Op, Origin, Shape, Variable, misspelt};
use std::collections::BTreeSet;

/// rustc's time and stack grow faster than a function does. These stay well within both.
const MAX_OPERATIONS: usize = 16_000;
const MAX_VARIABLES: usize = 2000;

impl Call {
    pub(super) fn check(&self) -> Result<()> {
        self.check_spelling()?;
        self.check_slopes()?;
        self.check_named_are_used()?;
        self.check_named_are_constant()?;
        self.check_size()?;
        self.check_is_formula()?;
        self.check_bit_operands()
    }

    /// The names that the formula reads, whole or in part.
    fn read_names(&self) -> BTreeSet<&str> {
        let variables = self.plan.variables.iter().filter(|it| it.is_used).map(|it| root(&it.name));
        variables.chain(self.plan.operands.iter().map(|operand| &*operand.root)).collect()
    }

    /// A capture that is a slip away from a name which nothing reads was meant to be that name.
    fn check_spelling(&self) -> Result<()> {
        let is_capture = |it: &&Variable| {
            it.origin == Origin::Captured
                && it.name.contains(char::is_lowercase)
                && !it.name.contains("::")
                && !self.input.has_name(root(&it.name))
        };
        let is_passed = |name: &str| {
            self.form != Form::Closure
                && self.input.named.iter().any(|it| mentions(&it.value, name))
        };
        let read = self.read_names();
        let parameters = self.declared().map(|(parameter, _)| parameter.spelling.clone());
        let unread: Vec<String> = parameters
            .filter(|name| !name.starts_with('_') && !read.contains(&**name) && !is_passed(name))
            .chain(self.plan.unread.iter().cloned())
            .collect();
        let mut captures =
            self.plan.variables.iter().filter(|it| !unread.is_empty() && is_capture(it));
        let error = captures.find_map(|variable| misspelt(&self.source.text, variable, &unread));
        error.map_or(Ok(()), |error| Err(self.source.error(&[], &error)))
    }

    /// A named value counts as a constant, so its own slope would be lost.
    fn check_named_are_constant(&self) -> Result<()> {
        let is_in_scope = |name: &&String| {
            let whole = name.split('[').next().unwrap_or(name);
            let variable = self.plan.variables.iter().find(|it| it.name == whole);
            variable.is_some_and(|it| {
                let is_named =
                    self.input.named.iter().any(|named| unraw(&named.name) == root(whole));
                let is_parameter = it.origin == Origin::Parameter
                    || self.declared().any(|(parameter, _)| parameter.spelling == root(whole));
                // A closure's named values stand outside it, where its parameters mean nothing.
                !(is_named || is_parameter && self.form == Form::Closure)
            })
        };
        for named in &self.input.named {
            let mut mentioned =
                self.plan.differentiated.iter().filter(|it| mentions(&named.value, it));
            if let Some(variable) = mentioned.find(is_in_scope) {
                let (name, variable) = (&named.name, printable(unmarked(variable)));
                let message = format!(
                    "`{name}` reads `{variable}`, which a slope is taken by, but would count as a constant: \
                     write `let {name} = …;` in the formula"
                );
                return Err(Error::new_spanned(&named.value, message));
            }
        }
        Ok(())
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
        let read = self.read_names();
        for (named, call) in self.input.named.iter().zip(&self.plan.called_with) {
            if call.is_none() && !read.contains(&*unraw(&named.name)) {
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
            if matches!(meaning.element, Element::Integer { bits, .. } if bits > exact)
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
