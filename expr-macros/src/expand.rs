//! The path that every macro takes: read the call and plan its formula, then emit Rust.

use crate::emit::emit;
use crate::read::{Call, Macro};
use crate::report::Error;
use proc_macro::TokenStream;

pub(crate) fn expand(which: Macro, tokens: TokenStream) -> TokenStream {
    Call::new(which, tokens).and_then(|call| emit(&call)).unwrap_or_else(Error::into_compile_error)
}
