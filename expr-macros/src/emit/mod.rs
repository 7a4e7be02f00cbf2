//! Builds the closure around a formula's body: parameters, captures and named arguments.
//!
//! This is where the user's own tokens go in. A body of floats holds none.

mod body;
mod captures;
mod columns;
mod lints;
mod names;
mod typed;

use crate::read::input::{Named, flattened, is_punct, unraw};
use crate::read::literal::{Number, number_value};
use crate::read::source::{Form, formula_error};
use crate::read::{Call, Macro};
use crate::report::{Error, Result};
use body::Body;
use expr_core::__private::{CollectVec, Origin, Shape, Variable};
use names::{Names, dependency_name, ident, typed_list};
use proc_macro::{Delimiter, Group, Ident, Span, TokenStream, TokenTree};
use typed::{Typed, is_path};

pub(crate) fn emit(call: &Call) -> Result<TokenStream> {
    let names = &Names::new(call);
    let float = ident(call.signature.float());
    let mut closure = Closure {
        call,
        names,
        float: call.signature.generic.clone().unwrap_or_else(|| quote!(::core::primitive::#float)),
        // Named arguments are locals of the expansion, so the closure must own them.
        is_move: call.input.is_move || !call.input.named.is_empty(),
        converts: false,
        outside: TokenStream::new(),
        inside: TokenStream::new(),
    };
    closure.start();
    call.input
        .named
        .iter()
        .enumerate()
        .try_for_each(|(position, named)| closure.named(position, named))?;
    let mut parameters = Vec::new();
    for (position, variable) in call.plan.variables.iter().enumerate() {
        let local = ident(&names.variable(position));
        match variable.origin {
            Origin::Parameter => parameters.push(closure.parameter(position, local, variable)),
            Origin::Captured if !call.is_typed => closure.capture(&local, variable)?,
            _ => {}
        }
    }
    let (head, body) = if call.is_typed {
        let returns = Some(&call.input.returns)
            .filter(|written| !written.is_empty() && !call.signature.returns_bool)
            .map(|written| quote!(-> #written));
        (quote!(|#(#parameters),*| #returns), Typed::write(call, names)?)
    } else if call.which == Macro::Batch {
        closure.import_core();
        columns::closure(call, names, &closure.float)
    } else {
        let code = Body::new(call, &call.plan.code, names).write();
        if code.contains(&names.other("core")) {
            closure.import_core();
        }
        (quote!(|#(#parameters),*|), code.parse().expect("the body is valid Rust"))
    };
    let Closure { is_move, converts, outside, inside, .. } = closure;
    let items = if call.is_typed {
        Some(typed::items(names))
    } else {
        converts.then(|| captures::number_items(call, names))
    };
    let keyword = is_move.then(|| quote!(move));
    // The brackets keep `expr!(…)(2.0)` whole where it starts a statement.
    Ok(if outside.is_empty() {
        quote!(#keyword #head { #items #inside #body })
    } else {
        quote!(({ #items #outside #keyword #head { #inside #body } }))
    })
}

struct Closure<'a> {
    call: &'a Call,
    names: &'a Names,
    float: TokenStream,
    is_move: bool,
    /// Whether any value is converted to the float.
    converts: bool,
    /// Statements that run once, when the closure is made.
    outside: TokenStream,
    /// Statements at the start of the closure. What is read here is not captured if it is a
    /// constant or a function, so the closure can still become a `fn` pointer.
    inside: TokenStream,
}

impl Closure<'_> {
    /// Adds what runs no code: the warnings, and the file to watch.
    fn start(&mut self) {
        let Call { source, plan, signature, .. } = self.call;
        self.inside.extend(
            plan.warnings.iter().map(|warning| formula_error(source, warning).into_warning()),
        );
        self.inside.extend(
            signature.generic.iter().map(|float| captures::generic_conversions(float, self.names)),
        );
        // This makes Cargo rebuild the crate when the file changes.
        if let Form::File { path, .. } = &source.form {
            let path = path.to_string_lossy().into_owned();
            self.inside.extend(quote!(
                const _: &[::core::primitive::u8] = ::core::include_bytes!(#path);
            ));
        }
    }

    fn import_core(&mut self) {
        let (alias, name) = (ident(&self.names.other("core")), dependency_name("expr_core"));
        let name = ident(name.as_deref().unwrap_or("expr_core"));
        let path = self.call.signature.core.clone().unwrap_or_else(|| quote!(::#name));
        self.inside.extend(quote!(use #path::__private as #alias;));
    }

    fn converted(&mut self, name: &str, value: &TokenStream, span: Span) -> TokenStream {
        self.converts = true;
        captures::converted(self.call, self.names, name, value, span)
    }

    fn parameter(&mut self, position: usize, local: Ident, variable: &Variable) -> TokenStream {
        let (float, written) = (
            &self.float,
            self.call.input.parameters.as_ref().map(|all| &all[position].written_type),
        );
        match (self.call.signature.types.get(position), written) {
            (Some(read), Some(written))
                if !read.is_float || self.call.is_typed && !written.is_empty() =>
            {
                if variable.shape == Shape::Slice
                    && !self.call.is_typed
                    && variable.first_use.is_some()
                {
                    self.inside.extend(quote!(let #local: &[#float] = &#local[..];));
                }
                quote!(#local: #written)
            }
            (read, _) => {
                let parameter_type =
                    read.map_or_else(|| float.clone(), |read| read.with_float(float));
                quote!(#local: #parameter_type)
            }
        }
    }

    fn capture(&mut self, local: &Ident, variable: &Variable) -> Result<()> {
        let (place, span) = captures::place(self.call, self.names, variable)?;
        if variable.shape == Shape::Scalar {
            let value = self.converted(&variable.name, &place, span);
            self.inside.extend(quote!(let #local = #value;));
            return Ok(());
        }
        let float = &self.float;
        // A closure that has to own its named arguments still only borrows an array.
        let borrows = self.is_move && !self.call.input.is_move && !variable.name.contains('.');
        (if borrows { &mut self.outside } else { &mut self.inside })
            .extend(quote!(let #local: &[#float] = &#place[..];));
        Ok(())
    }

    fn named(&mut self, position: usize, named: &Named) -> Result<()> {
        let (value, plan): (TokenStream, _) =
            (named.value.iter().cloned().collect(), &self.call.plan);
        if let Some(arguments) = plan.called_with[position] {
            self.function(&ident(&self.names.function(position)), named, arguments);
            return Ok(());
        }
        let Some(index) =
            plan.variables.iter().position(|variable| variable.origin == Origin::Named(position))
        else {
            // Only its fields are read.
            let local = ident(&self.names.other(&format!("n{position}")));
            self.outside.extend(quote!(let #local = #value;));
            return Ok(());
        };
        let (local, float) = (ident(&self.names.variable(index)), self.float.clone());
        if let Some(literal) = self.float_literal(&flattened(value.clone()))? {
            self.inside.extend(quote!(let #local = #literal;));
        } else if self.call.is_typed {
            let alias = ident(&self.names.other(&format!("n{position}")));
            self.outside.extend(quote!(let #local = #value;));
            self.inside.extend(quote!(let #alias = &#local;));
        } else if plan.variables[index].shape == Shape::Scalar {
            let value = self.converted(&unraw(&named.name), &value, named.value[0].span());
            self.outside.extend(quote!(let #local = #value;));
        } else {
            self.outside.extend(quote!(let #local = #value;));
            self.inside.extend(quote!(let #local: &[#float] = &#local[..];));
        }
        Ok(())
    }

    /// A bare number in the formula's own type. Left to rustc, `1` would be an `i32`.
    fn float_literal(&self, tokens: &[TokenTree]) -> Result<Option<TokenStream>> {
        let Some((TokenTree::Literal(literal), sign)) = tokens.split_last() else {
            return Ok(None);
        };
        let number = number_value(literal).filter(|_| sign.iter().all(|sign| is_punct(sign, '-')));
        let Some(Number { digits, has_suffix }) = number else { return Ok(None) };
        let (signature, value) = (&self.call.signature, digits.parse().unwrap_or(f64::INFINITY));
        if value.is_infinite()
            || signature.is_single && !self.call.is_typed && (value as f32).is_infinite()
        {
            let message = format!(
                "`{literal}` is too large for {0}: for infinity, write `{0}::INFINITY`",
                signature.float()
            );
            return Err(Error::new(literal.span(), message));
        }
        let number = match &signature.generic {
            _ if self.call.is_typed => format!("{value:?}"),
            Some(_) => format!("{}({digits}_f64)", self.names.other("from")),
            None => format!("{digits}_{}", signature.float()),
        };
        let number = number.parse::<TokenStream>().ok().filter(|_| !has_suffix);
        Ok(number.map(|number| quote!(#sign #number)))
    }

    fn function(&mut self, local: &Ident, named: &Named, arguments: usize) {
        let float = &self.float;
        let value = Group::new(Delimiter::None, named.value.iter().cloned().collect());
        match (is_path(&named.value), self.call.is_typed) {
            (true, true) => {}
            (false, true) => self.outside.extend(quote!(let #local = #value;)),
            (true, false) => {
                let span = Span::call_site().located_at(named.value[0].span());
                let values: Vec<Ident> =
                    (0..arguments).map(|i| ident(&format!("{local}_{i}"))).collect_vec();
                let call = quote_spanned!(span=> #value(#(#values),*));
                let head = typed_list(&values, float);
                self.inside.extend(quote!(let mut #local = |#head| -> #float { #call };));
            }
            // The bound gives a closure's parameters their type.
            (false, false) => {
                let (typed, arguments) =
                    (ident(&format!("{local}_typed")), vec![quote!(A); arguments]);
                self.outside.extend(quote!(
                    const fn #typed<A, F: ::core::ops::Fn(#(#arguments),*) -> A>(#local: F) -> F { #local }
                    let #local = #typed::<#float, _>(#value);
                ));
            }
        }
    }
}
