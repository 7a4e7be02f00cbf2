//! Refuses `^` between two integers whose types only rustc knows. The core refuses it between
//! parameters.

use super::body::Body;
use super::conversion::is_integer;
use super::integers::doubtful_carets;
use super::names::{Names, Need, placed};
use super::refusals::{checked_let, refused};
use crate::report::ours_at;
use expr_core::__private::{Caret, Id, Leaf, Node, Origin};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

impl Body<'_> {
    /// Statements that run nothing, and do not compile if a caret stands between integers.
    pub(super) fn caret_checks(&self) -> TokenStream {
        let check = |caret: &Caret| {
            let [left, right] = caret.operands.map(|leaf| self.value_of_its_type(leaf));
            let (left, right) = (left?, right?);
            let span = ours_at(self.call.source.spans(caret.span.clone()).0);
            let method = placed(self.names.needed(Need::Caret, "caret"), span);
            Some(checked_let(&quote!(_), &quote_spanned!(span=> (#left, #right).#method())))
        };
        doubtful_carets(self.call).filter_map(check).collect()
    }

    fn value_of_its_type(&self, leaf: Leaf) -> Option<TokenStream> {
        let slot = match leaf {
            Leaf::Input(slot) => slot,
            Leaf::Call(function) => return self.kept_result(function),
        };
        let position = self.plan.owner(slot).0;
        if self.plan.variables[position].origin == Origin::Parameter {
            return Some(quote!(0_u8));
        }
        self.names.need(Need::Given(position));
        let given = self.names.given(position);
        Some(quote!(#given))
    }

    /// `None` if the call has folded away.
    fn kept_result(&self, function: usize) -> Option<TokenStream> {
        let graph = &self.code.graph;
        let is_its_call =
            |&id: &Id| matches!(graph.node(id), Node::Call(it) if graph.call(it).0 == function);
        let kept = self.names.numbered("number", graph.ids().find(is_its_call)?.index());
        Some(if self.is_staged { quote!(#kept[0]) } else { quote!(#kept) })
    }
}

pub(super) fn caret_items(names: &Names) -> TokenStream {
    const MESSAGE: &str = "`^` between two integers may be exclusive or, or a power: \
                           write `xor(a, b)` or `pow(a, b)`";
    let [integers, other, check] = ["Ambiguous", "Power", "caret"].map(|it| names.local(it));
    let refused = refused(&quote!(fn #check(self)), MESSAGE);
    let [first, second] = [quote!(A), quote!(B)].map(|kind| is_integer(&kind));
    quote!(
        trait #integers: ::core::marker::Sized { #refused }
        impl<A, B> #integers for (A, B) where #first, #second {}
        trait #other { #[inline] fn #check(&self) {} }
        impl<A, B> #other for (A, B) {}
    )
}
