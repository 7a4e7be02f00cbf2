//! The names that an expansion uses, and the items that it turns out to need.

use crate::read::{Call, Form, manifest};
use proc_macro2::{Ident, Span, TokenStream};
use quote::{format_ident, quote};
use std::{cell::RefCell, collections::BTreeMap, collections::BTreeSet};

/// An item that is written once if any code uses it.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    Core,
    /// What converts a capture to the float.
    Conversion,
    /// What holds a type's name to be the float.
    Alias,
    /// What tells primitive numbers from other types, in a typed formula.
    Primitives,
    /// One of the core's standalone modules, in a precision.
    Standalone(&'static str, &'static str),
    Table(u32),
}

/// The names of the expansion's locals. They share a prefix that the call does not contain.
pub(super) struct Names {
    prefix: String,
    needs: RefCell<BTreeSet<Need>>,
    macros: RefCell<BTreeMap<String, TokenStream>>,
}

impl Names {
    pub(super) fn new(call: &Call) -> Self {
        let mut taken = call.source.text.clone();
        taken.extend(call.signature.files.iter().map(|file| &*file.text));
        taken.extend(call.input.named.iter().map(|named| named.value.to_string()));
        let mut prefixes = (0_u32..).map(|number| format!("__expr{number}_"));
        let prefix = prefixes.find(|prefix| !taken.contains(prefix.as_str())).unwrap_or_default();
        Self { prefix, needs: RefCell::default(), macros: RefCell::default() }
    }

    pub(super) fn local(&self, name: &str) -> Ident {
        format_ident!("{}{name}", self.prefix)
    }

    pub(super) fn numbered(&self, name: &str, number: usize) -> Ident {
        format_ident!("{}{name}{number}", self.prefix)
    }

    /// A variable of the plan, as the formula's float.
    pub(super) fn variable(&self, position: usize) -> Ident {
        self.numbered("v", position)
    }

    /// A parameter as it is passed.
    pub(super) fn parameter(&self, call: &Call, position: usize) -> Ident {
        match (call.form, &call.input.parameters) {
            (Form::Function { .. }, Some(parameters)) => parameters[position].name.clone(),
            _ => self.numbered("p", position),
        }
    }

    /// For a type or a trait.
    pub(super) fn capital(&self, name: &str) -> Ident {
        format_ident!("{}{name}", self.prefix.replace("__expr", "Expr").replace('_', "Formula"))
    }

    pub(super) fn core(&self) -> Ident {
        self.need(Need::Core);
        self.local("core")
    }

    pub(super) fn standalone(&self, module: &'static str, float: &'static str) -> Ident {
        self.need(Need::Standalone(module, float));
        self.local(&format!("{module}_{float}"))
    }

    pub(super) fn table(&self, table: u32) -> Ident {
        self.need(Need::Table(table));
        format_ident!("{}TABLE{table}", self.prefix.to_uppercase())
    }

    pub(super) fn define_macro(&self, name: &Ident, body: &TokenStream) {
        self.macros
            .borrow_mut()
            .insert(name.to_string(), quote!(macro_rules! #name { () => { #body } }));
    }

    pub(super) fn macros(&self) -> TokenStream {
        self.macros.borrow().values().cloned().collect()
    }

    pub(super) fn need(&self, need: Need) {
        self.needs.borrow_mut().insert(need);
    }

    pub(super) fn needs(&self) -> BTreeSet<Need> {
        self.needs.borrow().clone()
    }
}

/// A primitive type, whatever the user's own names hide.
pub(crate) fn primitive(name: &str) -> TokenStream {
    let name = format_ident!("{name}");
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

/// The user's place, so that a type error points there; our context, so that lints do not.
pub(crate) fn ours_at(span: Span) -> Span {
    Span::call_site().located_at(span)
}

pub(super) fn placed(mut name: Ident, span: Span) -> Ident {
    name.set_span(span);
    name
}
