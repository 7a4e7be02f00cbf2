//! Finds what the crate being compiled calls a dependency, from its `Cargo.toml`.

use proc_macro_crate::{FoundCrate, crate_name};
use proc_macro2::{Ident, Span};
use std::path::PathBuf;

/// The folder of the crate's `Cargo.toml`.
pub(crate) fn root() -> PathBuf {
    std::env::var_os("CARGO_MANIFEST_DIR").unwrap_or_else(|| ".".into()).into()
}

/// The package's name in paths, if the manifest lists it.
pub(crate) fn dependency(package: &str) -> Option<Ident> {
    let FoundCrate::Name(name) = crate_name(package).ok()? else { return None };
    syn::parse_str::<Ident>(&name).is_ok().then(|| Ident::new(&name, Span::call_site()))
}
