//! A Rust expression that knows how tightly it binds, so that it gets only the brackets it needs.

use expr_core::__private::Op;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};

/// From the loosest to the tightest.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Binding {
    /// An `if`, a block or a cast. As an operand, each could be misread.
    Loose,
    Or,
    And,
    Comparison,
    Sum,
    Product,
    Prefix,
    Tight,
}

#[derive(Clone)]
pub(super) struct Expression {
    tokens: TokenStream,
    binding: Binding,
}

impl Expression {
    pub(super) fn new(tokens: TokenStream, binding: Binding) -> Self {
        Self { tokens, binding }
    }

    pub(super) fn loose(tokens: TokenStream) -> Self {
        Self::new(tokens, Binding::Loose)
    }

    pub(super) fn tight(tokens: impl ToTokens) -> Self {
        Self::new(tokens.into_token_stream(), Binding::Tight)
    }

    /// The tokens, in brackets unless they bind at least so tightly.
    pub(super) fn at_least(self, binding: Binding) -> TokenStream {
        let tokens = self.tokens;
        if self.binding < binding { quote!((#tokens)) } else { tokens }
    }

    pub(super) fn receiver(self) -> TokenStream {
        self.at_least(Binding::Tight)
    }

    pub(super) fn cast(self, kind: &TokenStream) -> Self {
        let value = self.at_least(Binding::Prefix);
        Self::loose(quote!(#value as #kind))
    }

    pub(super) fn negated(self) -> Self {
        let value = self.receiver();
        Self::new(quote!(-#value), Binding::Prefix)
    }

    pub(super) fn inverted(self) -> Self {
        let value = self.receiver();
        Self::new(quote!(!#value), Binding::Prefix)
    }

    pub(super) fn dereferenced(self) -> Self {
        let value = self.at_least(Binding::Prefix);
        Self::new(quote!(*#value), Binding::Prefix)
    }

    /// `op` is arithmetic, a comparison, `And` or `Or`.
    pub(super) fn infix(self, op: Op, right: Self) -> Self {
        use Binding::*;
        let (binding, [before, after]) = match op {
            Op::Or => (Or, [Or, And]),
            Op::And => (And, [And, Comparison]),
            Op::Add | Op::Sub => (Sum, [Sum, Product]),
            Op::Mul | Op::Div | Op::Rem => (Product, [Product, Prefix]),
            _ => (Comparison, [Sum, Sum]),
        };
        let mut tokens = self.at_least(before);
        tokens.extend([operator(op, Span::call_site()).unwrap_or_default(), right.at_least(after)]);
        Self::new(tokens, binding)
    }

    /// The same value in a block. One that starts a statement would end it, unless it has brackets.
    pub(super) fn in_block(&self, may_come_first: bool) -> Self {
        Self::new(quote!({ #self }), if may_come_first { Binding::Loose } else { Binding::Tight })
    }

    pub(super) fn choose(self, yes: &Self, no: &Self) -> Self {
        let condition = self.at_least(Binding::Or);
        Self::loose(quote!(if #condition { #yes } else { #no }))
    }

    /// The conditions joined by `&&`, unless there are none.
    pub(super) fn all(conditions: impl IntoIterator<Item = Self>) -> Option<Self> {
        conditions.into_iter().reduce(|all, next| all.infix(Op::And, next))
    }
}

impl ToTokens for Expression {
    fn to_tokens(&self, tokens: &mut TokenStream) {
        self.tokens.to_tokens(tokens);
    }
}

/// Rust's own infix operator for an operation.
pub(super) fn operator(op: Op, span: Span) -> Option<TokenStream> {
    Some(match op {
        Op::Add => quote_spanned!(span=> +),
        Op::Sub => quote_spanned!(span=> -),
        Op::Mul => quote_spanned!(span=> *),
        Op::Div => quote_spanned!(span=> /),
        Op::Rem => quote_spanned!(span=> %),
        Op::Less => quote_spanned!(span=> <),
        Op::LessOrEqual => quote_spanned!(span=> <=),
        Op::Greater => quote_spanned!(span=> >),
        Op::GreaterOrEqual => quote_spanned!(span=> >=),
        Op::Equal => quote_spanned!(span=> ==),
        Op::NotEqual => quote_spanned!(span=> !=),
        Op::And => quote_spanned!(span=> &&),
        Op::Or => quote_spanned!(span=> ||),
        Op::BitAnd => quote_spanned!(span=> &),
        Op::BitOr => quote_spanned!(span=> |),
        Op::Xor => quote_spanned!(span=> ^),
        Op::ShiftLeft => quote_spanned!(span=> <<),
        Op::ShiftRight => quote_spanned!(span=> >>),
        _ => return None,
    })
}
