//! `#[derive(Fields)]` and `rule!`.

mod code;
pub(crate) mod fields;
pub(crate) mod rule;

use crate::read::manifest;
use proc_macro2::TokenStream;
use quote::quote;

/// Where expansions find expr-core, unless they are told.
fn core_path() -> TokenStream {
    manifest::dependency("expr-core").map_or_else(|| quote!(::expr_core), |name| quote!(::#name))
}
