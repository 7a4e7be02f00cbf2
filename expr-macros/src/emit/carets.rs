//! Refuses `^` between two integers whose types only rustc knows. The core refuses it between
//! parameters.

use super::body::Body;
use super::conversion::is_integer;
use super::names::{Names, Need, placed};
use super::refusals::{checked_let, refused};
use crate::read::Call;
use crate::report::ours_at;
use expr_core::__private::{Caret, Graph, Id, Leaf, Node, Origin, Shape};
use proc_macro2::TokenStream;
use quote::{quote, quote_spanned};

/// The carets whose operands may both be integers.
fn doubtful(call: &Call) -> impl Iterator<Item = &Caret> {
    let may_be_integer = |&leaf: &Leaf| match leaf {
        Leaf::Call(function) => function >= call.input.named.len(),
        Leaf::Input(slot) => {
            let position = call.plan.owner(slot).0;
            let (variable, meaning) =
                (&call.plan.variables[position], call.signature.types.get(position));
            match variable.origin {
                Origin::Parameter => meaning.is_some_and(|it| it.is_integer()),
                Origin::Named(at) if call.input.named[at].bare_number().is_some() => false,
                _ => variable.shape == Shape::Scalar,
            }
        }
    };
    call.plan.carets.iter().filter(move |caret| caret.operands.iter().all(may_be_integer))
}

/// The calls whose results' types have to be checked.
pub(super) fn checked_calls(call: &Call, graph: &Graph) -> Vec<Id> {
    doubtful(call).flat_map(|it| it.operands).filter_map(|leaf| called(graph, leaf)).collect()
}

fn called(graph: &Graph, leaf: Leaf) -> Option<Id> {
    let Leaf::Call(function) = leaf else { return None };
    graph.ids().find(|&id| matches!(graph.node(id), Node::Call(it) if graph.call(it).0 == function))
}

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
        doubtful(self.call).filter_map(check).collect()
    }

    fn value_of_its_type(&self, leaf: Leaf) -> Option<TokenStream> {
        let Leaf::Input(slot) = leaf else {
            let kept = self.names.numbered("number", called(&self.code.graph, leaf)?.index());
            return Some(if self.is_staged { quote!(#kept[0]) } else { quote!(#kept) });
        };
        let position = self.plan.owner(slot).0;
        if self.plan.variables[position].origin == Origin::Parameter {
            return Some(quote!(0_u8));
        }
        self.names.need(Need::Given(position));
        let given = self.names.given(position);
        Some(quote!(#given))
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
