//! The names that an expansion uses: for its own locals, and for other crates.

use crate::read::Call;
use proc_macro::{Ident, Span, TokenStream};

/// The names of the expansion's locals. They share a prefix that the call does not contain.
pub(crate) struct Names(String);

impl Names {
    pub(crate) fn new(call: &Call) -> Self {
        let mut taken = call.source.text.clone();
        for named in &call.input.named {
            for token in &named.value {
                taken += &token.to_string();
            }
        }
        let mut prefixes = (0_u32..).map(|number| format!("__expr{number}_"));
        Self(prefixes.find(|prefix| !taken.contains(prefix.as_str())).unwrap_or_default())
    }

    pub(crate) fn variable(&self, position: usize) -> String {
        format!("{}v{position}", self.0)
    }

    pub(crate) fn function(&self, position: usize) -> String {
        format!("{}f{position}", self.0)
    }

    /// For a type or a trait.
    pub(crate) fn capital(&self, name: &str) -> String {
        format!("{}{name}", self.0.replace("__expr", "Expr").replace('_', "Formula"))
    }

    pub(crate) fn other(&self, name: &str) -> String {
        format!("{}{name}", self.0)
    }
}

/// Parameters that all have one type, each with its comma.
pub(super) fn typed_list(names: &[Ident], their_type: &TokenStream) -> TokenStream {
    let mut list = TokenStream::new();
    for name in names {
        list.extend([quote!(#name: #their_type,)]);
    }
    list
}

pub(super) fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

/// What the crate being compiled calls a dependency, if it has it. A macro runs inside rustc, whose
/// `--extern name=…/libpackage-hash.rlib` has the answer however the manifest spells it.
pub(super) fn dependency_name(package: &str) -> Option<String> {
    let mut found = None;
    for argument in std::env::args_os() {
        let argument = argument.to_string_lossy();
        let listed = argument.strip_prefix('@').and_then(|path| std::fs::read_to_string(path).ok());
        for line in listed.as_deref().unwrap_or(&argument).lines() {
            match extern_name(line, package) {
                Some(name) if name == package => return Some(name.into()),
                Some(name) => found = Some(name.into()),
                None => {}
            }
        }
    }
    found
}

fn extern_name<'a>(argument: &'a str, package: &str) -> Option<&'a str> {
    let (name, path) = argument.trim_start_matches("--extern=").split_once('=')?;
    let file = path.rsplit(['/', '\\']).next()?.strip_prefix("lib")?.strip_prefix(package)?;
    let name = name.rsplit(':').next()?;
    (file.starts_with(['-', '.']) && name.chars().all(|c| c == '_' || c.is_alphanumeric()))
        .then_some(name)
}
