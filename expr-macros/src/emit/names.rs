//! The names that an expansion uses, and the items that it turns out to need.

use crate::read::types::Element;
use crate::read::{Call, Form, Job, manifest};
use expr_core::__private::{Op, Origin, Shape};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use std::{cell::RefCell, collections::BTreeMap, collections::BTreeSet};

/// So much of a variable's name shows in its local's.
const LONGEST_LABEL: usize = 24;

/// What is written once if any code uses it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    Core,
    /// The trait `Clone`, which a module without the prelude lacks.
    Clone,
    /// What takes a value out of its place, though that be in a packed struct.
    Copy,
    /// What makes a primitive number of a capture.
    Conversion,
    /// Under `#[float(T)]`, what tells an integer or an `f64` from other captures.
    Primitive,
    /// What settles that a float without a suffix is an `f32`.
    Inference,
    /// What reads a number behind a reference in a constant.
    ConstantRead,
    /// What holds a type's name to be the float.
    Alias,
    /// What makes this float of an `i128`.
    Rounding(&'static str),
    /// What refuses `^` between integers.
    Caret,
    /// In a typed formula, what reads a value behind a reference.
    Dereference,
    /// In a typed formula, what gives a bare number its type.
    Like,
    /// In a typed formula, what tells primitive floats from other types.
    Floats,
    /// In a typed formula, what refuses those other types for an operation.
    OnlyFloats(Op),
    /// In a typed formula, what refuses arithmetic on primitive integers.
    Integers,
    /// One of the core's standalone modules, in a precision.
    Standalone(&'static str, &'static str),
    Table(u32),
    /// The number that the variable at this position is, before it becomes a float.
    Given(usize),
}

/// The names of the expansion's locals. They share a prefix that the call does not contain.
pub(super) struct Names {
    prefix: String,
    variables: Vec<Ident>,
    givens: Vec<Ident>,
    needs: RefCell<BTreeSet<Need>>,
    defined: RefCell<BTreeMap<String, TokenStream>>,
}

impl Names {
    pub(super) fn new(call: &Call) -> Self {
        let (prefix, mut variables, mut givens) = (prefix(call), Vec::new(), Vec::new());
        for (position, variable) in call.plan.variables.iter().enumerate() {
            let letters = variable.name.chars().take(LONGEST_LABEL);
            let label: String =
                letters.map(|c| if c.is_ascii_alphanumeric() { c } else { '_' }).collect();
            let local = format_ident!("{prefix}{label}_{position}");
            let is_ready = variable.origin == Origin::Parameter && is_ready(call, position);
            let given = match (call.form, call.parameter(position)) {
                (Form::Function { .. }, Some(parameter)) => parameter.name.clone(),
                _ if is_ready => local.clone(),
                _ => format_ident!("{prefix}{label}_given{position}"),
            };
            variables.push(if is_ready { given.clone() } else { local });
            givens.push(given);
        }
        Self { prefix, variables, givens, needs: RefCell::default(), defined: RefCell::default() }
    }

    /// For a variable, a function, a type or a trait.
    pub(super) fn local(&self, name: &str) -> Ident {
        format_ident!("{}{name}", self.prefix)
    }

    pub(super) fn numbered(&self, name: &str, number: usize) -> Ident {
        format_ident!("{}{name}{number}", self.prefix)
    }

    /// A variable of the plan, as the formula computes with it.
    pub(super) fn variable(&self, position: usize) -> &Ident {
        &self.variables[position]
    }

    /// The same before it is converted. For most parameters, the two are one.
    pub(super) fn given(&self, position: usize) -> &Ident {
        &self.givens[position]
    }

    pub(super) fn core(&self) -> Ident {
        self.needed(Need::Core, "core")
    }

    pub(super) fn standalone(&self, module: &'static str, float: &'static str) -> Ident {
        self.needed(Need::Standalone(module, float), &format!("{module}_{float}"))
    }

    pub(super) fn table(&self, table: u32) -> Ident {
        self.need(Need::Table(table));
        format_ident!("{}TABLE{table}", self.prefix.to_uppercase())
    }

    /// Adds an item that is named after something of the user's, once for each name.
    pub(super) fn define(&self, name: &Ident, item: TokenStream) {
        self.defined.borrow_mut().insert(name.to_string(), item);
    }

    pub(super) fn defined(&self) -> TokenStream {
        self.defined.borrow().values().cloned().collect()
    }

    pub(super) fn need(&self, need: Need) {
        self.needs.borrow_mut().insert(need);
    }

    /// A name that the items of a need define.
    pub(super) fn needed(&self, need: Need, name: &str) -> Ident {
        self.need(need);
        self.local(name)
    }

    pub(super) fn has(&self, need: Need) -> bool {
        self.needs.borrow().contains(&need)
    }

    pub(super) fn needs(&self) -> BTreeSet<Need> {
        self.needs.borrow().clone()
    }
}

/// A formula inside a named value sees this one's traits, so each `!` there moves the prefix on.
fn prefix(call: &Call) -> String {
    let named: String = call.input.named.iter().map(|named| named.value.to_string()).collect();
    let mut taken = call.source.text.clone() + &named;
    taken.extend(call.signature.files.iter().map(|file| &*file.text));
    let mut prefixes = (named.matches('!').count()..)
        .map(|number| if number == 0 { "__".into() } else { format!("__{number}_") });
    prefixes.find(|prefix: &String| !taken.contains(prefix.as_str())).unwrap_or_default()
}

/// Whether the body can read a parameter just as it is passed.
fn is_ready(call: &Call, position: usize) -> bool {
    let Some(meaning) = call.signature.types.get(position) else { return true };
    match (meaning.element, call.plan.variables[position].shape) {
        _ if call.is_typed => true,
        (Element::Alias | Element::Other { .. }, _) => call.job == Job::Columns,
        (element, Shape::Scalar) => element == Element::Float && meaning.references == 0,
        _ => true,
    }
}

/// A primitive type, whatever the user's own names hide.
pub(crate) fn primitive(name: &str) -> TokenStream {
    let name = Ident::new(name, Span::call_site());
    quote!(::core::primitive::#name)
}

/// The formula's float.
pub(crate) fn float_type(signature: &crate::read::signature::Signature) -> TokenStream {
    signature.generic.clone().unwrap_or_else(|| primitive(signature.float()))
}

/// The path to `expr-core`.
pub(crate) fn core_path(given: Option<&TokenStream>) -> TokenStream {
    given.cloned().unwrap_or_else(|| {
        let name = manifest::dependency("expr-core").unwrap_or_else(|| format_ident!("expr_core"));
        quote!(::#name)
    })
}

pub(super) fn placed(mut name: Ident, span: Span) -> Ident {
    name.set_span(span);
    name
}
