//! Builds the closure around a formula's body: parameters, captures and named arguments.
//!
//! This is where the user's own tokens go in. The body itself holds none.

use crate::body::{Body, Names};
use crate::expand::{Call, Macro};
use crate::input::{Named, flattened, is_punct};
use crate::report::{Error, Result};
use crate::source::Form;
use expr_core::__private::{Origin, Shape, Variable};
use proc_macro2::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use quote::{quote, quote_spanned};
use syn::Lit;

pub(crate) fn emit(call: &Call) -> Result<TokenStream> {
    let names = Names::new(call);
    let float = ident(call.signature.float());
    let mut closure = Closure {
        call,
        float: quote!(::core::primitive::#float),
        // Named arguments are locals of the expansion, so the closure must own them.
        is_move: call.input.is_move || !call.input.named.is_empty(),
        outside: TokenStream::new(),
        inside: TokenStream::new(),
    };
    closure.track_file();
    for (position, named) in call.input.named.iter().enumerate() {
        match call.plan.called_with[position] {
            Some(arguments) => {
                closure.function(&ident(&names.function(position)), named, arguments)
            }
            None => {
                let mut variables = call.plan.variables.iter().enumerate();
                let found =
                    variables.find(|(_, variable)| variable.origin == Origin::Named(position));
                let (index, variable) = found.expect("unused arguments are refused");
                closure.named_value(&ident(&names.variable(index)), variable.shape, named);
            }
        }
    }
    let mut parameters = Vec::new();
    for (position, variable) in call.plan.variables.iter().enumerate() {
        let local = ident(&names.variable(position));
        match variable.origin {
            Origin::Parameter => parameters.push((local, variable)),
            Origin::Captured => closure.capture(&local, variable)?,
            Origin::Named(_) => {}
        }
    }

    let body = Body::new(call, &names);
    // Clippy would advise on code that the user did not write: `==` on floats, the digits of π.
    let code =
        format!("#[allow(clippy::all, clippy::pedantic, clippy::nursery)] {{ {} }}", body.write());
    let tokens: TokenStream = code.parse().expect("the body is valid Rust");
    let (head, tokens) = match call.which {
        Macro::Batch => closure.over_columns(&parameters, &names, body.is_staged(), tokens),
        _ => (closure.parameter_list(&parameters), tokens),
    };
    let Closure { is_move, outside, inside, .. } = closure;
    let keyword = is_move.then(|| quote!(move));
    let closure = quote!(#keyword |#head| { #inside #tokens });
    // The brackets keep `expr!(…)(2.0)` whole where it starts a statement.
    Ok(if outside.is_empty() { closure } else { quote!(({ #outside #closure })) })
}

fn ident(name: &str) -> Ident {
    Ident::new(name, Span::call_site())
}

struct Closure<'a> {
    call: &'a Call,
    float: TokenStream,
    is_move: bool,
    /// Statements that run once, when the closure is made.
    outside: TokenStream,
    /// Statements at the start of the closure. What is read here is not captured if it is a
    /// constant or a function, so the closure can still become a `fn` pointer.
    inside: TokenStream,
}

impl Closure<'_> {
    /// Makes Cargo rebuild the crate when the file changes.
    fn track_file(&mut self) {
        if let Form::File { path, .. } = &self.call.source.form {
            let path = path.to_string_lossy();
            self.inside.extend(quote!(
                const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
            ));
        }
    }

    /// Converts a number of any type that fits without loss, or a reference to one.
    fn converted(&self, value: &TokenStream, span: Span) -> TokenStream {
        // The user's place, so that a type error points there; our context, so that lints do not.
        let span = Span::call_site().located_at(span);
        let float = self.float.clone().into_iter().map(|mut token| {
            token.set_span(span);
            token
        });
        quote_spanned!(span=> <#(#float)* as ::core::convert::From<_>>::from({
            use ::core::clone::Clone as _;
            (#value).clone()
        }))
    }

    fn capture(&mut self, local: &Ident, variable: &Variable) -> Result<()> {
        if variable.first_use.is_none() {
            return Ok(());
        }
        let (span, _) = self.call.source.spans(variable.first_use.clone());
        let name = captured_name(&variable.name, span)?;
        let float = &self.float;
        if variable.shape == Shape::Scalar {
            let value = self.converted(&quote!(#name), span);
            self.inside.extend(quote!(let #local = #value;));
        } else if self.is_move && !self.call.input.is_move {
            self.outside.extend(quote!(let #local: &[#float] = &#name[..];));
        } else {
            self.inside.extend(quote!(let #local: &[#float] = &#name[..];));
        }
        Ok(())
    }

    fn named_value(&mut self, local: &Ident, shape: Shape, named: &Named) {
        let value: TokenStream = named.value.iter().cloned().collect();
        if shape != Shape::Scalar {
            let float = &self.float;
            self.outside.extend(quote!(let #local = #value;));
            self.inside.extend(quote!(let #local: &[#float] = &#local[..];));
            return;
        }
        let (place, value) = match self.float_literal(&flattened(value.clone())) {
            Some(literal) => (&mut self.inside, literal),
            None => {
                let value = self.converted(&value, named.value[0].span());
                (&mut self.outside, value)
            }
        };
        place.extend(quote!(let #local = #value;));
    }

    /// A bare number in the formula's own type. Left to rustc, `1` would be an `i32`.
    fn float_literal(&self, tokens: &[TokenTree]) -> Option<TokenStream> {
        let (TokenTree::Literal(literal), sign) = tokens.split_last()? else { return None };
        let digits = match Lit::new(literal.clone()) {
            _ if !sign.iter().all(|token| is_punct(token, '-')) => return None,
            Lit::Int(number) if number.suffix().is_empty() => number.base10_digits().to_owned(),
            Lit::Float(number) if number.suffix().is_empty() => number.base10_digits().to_owned(),
            _ => return None,
        };
        let number: TokenStream =
            format!("{digits}_{}", self.call.signature.float()).parse().ok()?;
        Some(quote!(#(#sign)* #number))
    }

    fn function(&mut self, local: &Ident, named: &Named, arguments: usize) {
        let float = &self.float;
        let value = Group::new(Delimiter::None, named.value.iter().cloned().collect());
        let tokens = flattened(value.stream());
        let is_path =
            tokens.iter().all(|token| matches!(token, TokenTree::Ident(_)) || is_punct(token, ':'));
        let floats = vec![float; arguments];
        if is_path {
            let span = Span::call_site().located_at(named.value[0].span());
            let values: Vec<Ident> =
                (0..arguments).map(|i| ident(&format!("{local}_{i}"))).collect();
            let call = quote_spanned!(span=> #value(#(#values),*));
            self.inside
                .extend(quote!(let mut #local = |#(#values: #floats),*| -> #float { #call };));
        } else {
            // The bound gives a closure's parameters their type.
            let typed = ident(&format!("{local}_typed"));
            self.outside.extend(quote!(
                const fn #typed<F: ::core::ops::Fn(#(#floats),*) -> #float>(#local: F) -> F { #local }
                let #local = #typed(#value);
            ));
        }
    }

    fn parameter_list(&self, parameters: &[(Ident, &Variable)]) -> TokenStream {
        let typed = parameters.iter().enumerate().map(|(position, (local, _))| {
            let written = self.call.signature.types.get(position);
            let parameter_type = written
                .map_or_else(|| self.float.clone(), |written| written.with_float(&self.float));
            quote!(#local: #parameter_type)
        });
        quote!(#(#typed),*)
    }

    /// The parameter list and body of a `batch!` closure.
    fn over_columns(
        &self,
        parameters: &[(Ident, &Variable)],
        names: &Names,
        is_staged: bool,
        row: TokenStream,
    ) -> (TokenStream, TokenStream) {
        let float = &self.float;
        let locals: Vec<&Ident> = parameters.iter().map(|(local, _)| local).collect();
        let labels = parameters.iter().map(|(_, variable)| &variable.name);
        let (out, rows) = (ident(&names.other("out")), ident(&names.other("rows")));
        let (runner, rows) =
            if is_staged { (quote!(map_blocks), Some(rows)) } else { (quote!(map_rows), None) };
        let body = quote!(::expr_core::__private::#runner(
            [#(#labels),*],
            [#(#locals),*],
            #out,
            #[inline(always)]
            |[#(#locals),*], #rows| { #row },
        ));
        (quote!(#(#locals: &[#float],)* #out: &mut [#float]), body)
    }
}

/// The Rust identifier for a name in a formula, resolved where the formula was written.
fn captured_name(name: &str, span: Span) -> Result<Ident> {
    let is_identifier = !name.contains(|c| ('₀'..='₉').contains(&c))
        && matches!(
            name.parse::<TokenStream>().map(flattened).as_deref(),
            Ok([TokenTree::Ident(_)])
        );
    match name {
        "self" => Ok(Ident::new(name, span)),
        _ if is_identifier && !matches!(name, "_" | "Self" | "super" | "crate") => {
            Ok(Ident::new_raw(name, span))
        }
        _ => {
            let message =
                format!("`{name}` cannot be a Rust variable, so it cannot be captured: rename it");
            Err(Error::new(span, message))
        }
    }
}
