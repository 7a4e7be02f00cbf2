//! Builds tokens from a template, in which `#name` stands for a value and `#(#name),*` for a list
//! with a separator.
//!
//! The usual crates for this would compete with `expr-core` for the cores of a user's clean build.

use proc_macro::{Delimiter, Group, Ident, Literal, Punct, Spacing, Span, TokenStream, TokenTree};

macro_rules! quote {
    ($($template:tt)*) => { quote_spanned!(proc_macro::Span::call_site()=> $($template)*) };
}

/// The span is for the template's own tokens. Values keep theirs.
macro_rules! quote_spanned {
    ($span:expr=> $($template:tt)*) => {{
        let mut writer = $crate::quote::Writer::new($span);
        write_template!(writer $($template)*);
        writer.finish()
    }};
}

macro_rules! write_template {
    ($writer:ident) => {};
    ($writer:ident #(#$list:ident) $separator:tt * $($rest:tt)*) => {
        $writer.list(&$list, stringify!($separator));
        write_template!($writer $($rest)*);
    };
    ($writer:ident #$value:ident $($rest:tt)*) => {
        $crate::quote::Quote::write(&$value, &mut $writer);
        write_template!($writer $($rest)*);
    };
    ($writer:ident ($($inner:tt)*) $($rest:tt)*) => {
        write_template!(@Parenthesis $writer ($($inner)*) $($rest)*);
    };
    ($writer:ident [$($inner:tt)*] $($rest:tt)*) => {
        write_template!(@Bracket $writer ($($inner)*) $($rest)*);
    };
    ($writer:ident {$($inner:tt)*} $($rest:tt)*) => {
        write_template!(@Brace $writer ($($inner)*) $($rest)*);
    };
    ($writer:ident $word:tt $($rest:tt)*) => {
        $writer.word(stringify!($word));
        write_template!($writer $($rest)*);
    };
    (@$delimiter:ident $writer:ident ($($inner:tt)*) $($rest:tt)*) => {
        $writer.open();
        write_template!($writer $($inner)*);
        $writer.close(proc_macro::Delimiter::$delimiter);
        write_template!($writer $($rest)*);
    };
}

pub(crate) struct Writer {
    span: Span,
    written: TokenStream,
    /// What follows `written`. Joining them is a call into the compiler, so it waits.
    pending: Vec<TokenTree>,
    /// What stands before each open bracket.
    outer: Vec<TokenStream>,
}

impl Writer {
    pub(crate) fn new(span: Span) -> Self {
        Self { span, written: TokenStream::new(), pending: Vec::new(), outer: Vec::new() }
    }

    fn push(&mut self, mut token: TokenTree) {
        token.set_span(self.span);
        self.pending.push(token);
    }

    /// One name, number, lifetime or operator.
    pub(crate) fn word(&mut self, word: &str) {
        match word.as_bytes() {
            [b'0'..=b'9', ..] => self.push(word.parse::<Literal>().expect("a number").into()),
            [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => self.push(Ident::new(word, self.span).into()),
            [first, rest @ ..] => {
                let spacing = if rest.is_empty() { Spacing::Alone } else { Spacing::Joint };
                self.push(Punct::new(char::from(*first), spacing).into());
                self.word(&word[1..]);
            }
            [] => {}
        }
    }

    pub(crate) fn list(&mut self, items: &[impl Quote], separator: &str) {
        let mut before = "";
        for item in items {
            self.word(std::mem::replace(&mut before, separator));
            item.write(self);
        }
    }

    pub(crate) fn open(&mut self) {
        let before = self.finish();
        self.outer.push(before);
    }

    pub(crate) fn close(&mut self, delimiter: Delimiter) {
        let group = Group::new(delimiter, self.finish());
        self.written = self.outer.pop().unwrap_or_default();
        self.push(group.into());
    }

    pub(crate) fn finish(&mut self) -> TokenStream {
        self.written.extend(std::mem::take(&mut self.pending));
        std::mem::take(&mut self.written)
    }
}

/// A value that can stand in a template.
pub(crate) trait Quote {
    fn write(&self, writer: &mut Writer);
}

macro_rules! single_tokens {
    ($($type:ty: $token:expr,)*) => {$(
        impl Quote for $type {
            fn write(&self, writer: &mut Writer) {
                writer.pending.push($token(self).into());
            }
        }
    )*};
}

single_tokens! {
    TokenTree: TokenTree::clone,
    Group: Group::clone,
    Ident: Ident::clone,
    Literal: Literal::clone,
    String: Literal::string,
    u64: |&number| Literal::u64_suffixed(number),
    usize: |&number| Literal::usize_suffixed(number),
}

impl Quote for TokenStream {
    fn write(&self, writer: &mut Writer) {
        writer.written = writer.finish();
        writer.written.extend([self.clone()]);
    }
}

impl<T: Quote + ?Sized> Quote for &T {
    fn write(&self, writer: &mut Writer) {
        T::write(self, writer);
    }
}

impl<T: Quote> Quote for Option<T> {
    fn write(&self, writer: &mut Writer) {
        writer.list(self.as_slice(), "");
    }
}

impl<T: Quote> Quote for [T] {
    fn write(&self, writer: &mut Writer) {
        writer.list(self, "");
    }
}

impl<T: Quote> Quote for Vec<T> {
    fn write(&self, writer: &mut Writer) {
        writer.list(self, "");
    }
}
