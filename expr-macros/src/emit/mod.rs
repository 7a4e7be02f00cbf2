//! Builds what stands around a formula's body: parameters, captures and named arguments.
//!
//! Every macro comes here, whether it makes a closure, a value or a function's body.

mod body;
pub(crate) mod captures;
mod columns;
pub(crate) mod function;
pub(crate) mod names;
mod numbers;
mod primitives;
mod typed;

use crate::read::input::{Named, unraw};
use crate::read::source::Written;
use crate::read::types::{Element, with_element};
use crate::read::{Call, Form, Job};
use crate::report::{Error, Result};
use body::Body;
use captures::{as_float, converted};
use expr_core::__private::{Origin, STANDALONE, Shape, Variable};
use names::{Names, Need, core_path, float_type, ours_at, primitive};
use numbers::Float;
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::parse::{ParseStream, Parser};
use syn::{Lit, Token, spanned::Spanned};
use typed::Typed;

/// An expression, or for a function the statements of its body.
pub(crate) fn emit(call: &Call) -> Result<TokenStream> {
    let names = &Names::new(call);
    let float =
        Float { names, name: call.signature.float(), generic: call.signature.generic.as_ref() };
    let mut frame = Frame {
        call,
        float,
        // Named arguments are locals of the expansion, so the closure must own them.
        is_move: call.input.is_move || !call.input.named.is_empty(),
        outside: TokenStream::new(),
        inside: call
            .signature
            .generic
            .iter()
            .map(|float| captures::generic_conversions(float, names))
            .collect(),
    };
    call.input
        .named
        .iter()
        .enumerate()
        .try_for_each(|(position, named)| frame.named(position, named))?;
    let mut parameters = Vec::new();
    for (position, variable) in call.plan.variables.iter().enumerate() {
        match variable.origin {
            Origin::Parameter if call.job != Job::Columns => {
                parameters.push(frame.parameter(position, variable))
            }
            Origin::Captured if !call.is_typed => frame.capture(position, variable)?,
            _ => {}
        }
    }
    let returns =
        call.input.returns.as_ref().filter(|_| call.is_typed && !call.signature.returns_bool);
    let (head, body) = match call.job {
        Job::Columns => columns::closure(call, float)?,
        _ => {
            let body = if call.is_typed {
                Typed::write(call, names)?
            } else {
                Body::new(call, &call.plan.code, float).write()?
            };
            let returns = returns.iter();
            (quote!(|#(#parameters),*| #(-> #returns)*), body)
        }
    };
    let (items, keyword) = (frame.items(), frame.is_move.then(|| quote!(move)));
    let Frame { outside, inside, .. } = frame;
    // The brackets keep `expr!(…)(2.0)` whole where it starts a statement.
    Ok(match call.form {
        Form::Closure if outside.is_empty() => quote!(#keyword #head { #items #inside #body }),
        Form::Closure => quote!(({ #items #outside #keyword #head { #inside #body } })),
        Form::Value if returns.is_some() => {
            quote!(({ #items #outside #inside ::core::convert::identity::<#returns>({ #body }) }))
        }
        Form::Value | Form::Function { .. } => quote!(({ #items #outside #inside #body })),
    })
}

struct Frame<'a> {
    call: &'a Call,
    float: Float<'a>,
    is_move: bool,
    /// Statements that run once, when a closure is made.
    outside: TokenStream,
    /// Statements at the start of the closure. What is read here is not captured if it is a
    /// constant or a function, so the closure can still become a `fn` pointer.
    inside: TokenStream,
}

impl Frame<'_> {
    /// All that runs no code: the files to watch, and what the code has asked for.
    fn items(&self) -> TokenStream {
        let (Call { source, signature, plan, .. }, names) = (self.call, self.float.names);
        let own = if let Written::InFile(file) = &source.written { Some(file) } else { None };
        let mut items = names.macros();
        items.extend(own.into_iter().chain(&signature.files).map(|file| file.watched()));
        items.extend(self.call.is_typed.then(|| typed::items(names)));
        items.extend(names.needs().into_iter().map(|need| match need {
            Need::Core => {
                let (path, alias) = (core_path(signature.core.as_ref()), names.core());
                quote!(use #path::__private as #alias;)
            }
            Need::Conversion => captures::conversion_items(self.float),
            Need::Alias => captures::alias_items(self.float),
            Need::Primitives => primitives::items(names),
            Need::Standalone(module, float) => {
                let source = STANDALONE
                    .iter()
                    .filter(|&&(name, _)| name == module)
                    .map(|(_, source)| source.parse::<TokenStream>().ok());
                let (name, float) = (names.standalone(module, float), primitive(float));
                quote!(mod #name { type Float = #float; #(#source)* })
            }
            Need::Table(table) => {
                let (name, values) = (
                    names.table(table),
                    plan.code.graph.tables().nth(table as usize).unwrap_or_default(),
                );
                let bits = |value: &f64| {
                    if signature.is_single {
                        (*value as f32).to_bits().into()
                    } else {
                        value.to_bits()
                    }
                };
                let (length, values) =
                    (values.len(), values.iter().map(bits).map(Literal::u64_unsuffixed));
                let kind = primitive(if signature.is_single { "u32" } else { "u64" });
                quote!(static #name: [#kind; #length] = [#(#values),*];)
            }
        }));
        items
    }

    /// Binds a parameter's variable, and returns the parameter as a closure has it.
    fn parameter(&mut self, position: usize, variable: &Variable) -> TokenStream {
        let (call, float) = (self.call, float_type(&self.call.signature));
        let (local, given) =
            (self.float.names.variable(position), self.float.names.parameter(call, position));
        let written =
            call.input.parameters.as_ref().and_then(|all| all[position].written_type.as_ref());
        let element = call.signature.types.get(position).map_or(Element::Float, |it| it.element);
        let span = Some(written.span());
        self.inside.extend(match (variable.shape, element) {
            // Of a function and its gradient, one warning of an unused parameter is enough.
            _ if !variable.is_used && call.job == Job::Gradient && given != "_" => {
                quote!(let _ = &#given;)
            }
            _ if !variable.is_used || call.is_typed => TokenStream::new(),
            (Shape::Scalar, _) => {
                let value = if element == Element::Alias {
                    let all = as_float(self.float, element, quote!(&[#given]), span);
                    quote!(#all[0])
                } else {
                    as_float(self.float, element, quote!(#given), span)
                };
                quote!(let #local = #value;)
            }
            (_, Element::Other { .. }) => quote!(let #local: &[#float] = &#given[..];),
            (_, Element::Alias) => {
                let value = as_float(self.float, element, quote!(&#given[..]), span);
                quote!(let #local = #value;)
            }
            _ => quote!(let #local = &#given;),
        });
        match written {
            Some(written) if element == Element::Float && !call.is_typed => {
                let written = with_element(written, &float);
                quote!(#given: #written)
            }
            Some(written) => quote!(#given: #written),
            None => quote!(#given: #float),
        }
    }

    fn capture(&mut self, position: usize, variable: &Variable) -> Result<()> {
        let (local, (place, span)) = (
            self.float.names.variable(position),
            captures::place(self.call, self.float.names, variable)?,
        );
        if variable.shape == Shape::Scalar {
            let value = converted(self.call, self.float, &variable.name, &place, span);
            self.inside.extend(quote!(let #local = #value;));
            return Ok(());
        }
        let float = float_type(&self.call.signature);
        // A closure that has to own its named arguments still only borrows an array.
        let borrows = self.is_move && !self.call.input.is_move && !variable.name.contains('.');
        (if borrows { &mut self.outside } else { &mut self.inside })
            .extend(quote!(let #local: &[#float] = &#place[..];));
        Ok(())
    }

    fn named(&mut self, position: usize, named: &Named) -> Result<()> {
        let (value, plan, names) = (&named.value, &self.call.plan, self.float.names);
        if let Some(arguments) = plan.called_with[position] {
            self.function(position, named, arguments);
            return Ok(());
        }
        let (given, name) = (names.numbered("n", position), unraw(&named.name));
        let Some(index) = plan.variables.iter().position(|it| it.origin == Origin::Named(position))
        else {
            // Only its fields and methods are read.
            self.outside.extend(quote!(let #given = #value;));
            return Ok(());
        };
        let (local, float) = (names.variable(index), float_type(&self.call.signature));
        if let Some(literal) = self.float_literal(value)? {
            self.inside.extend(quote!(let #local = #literal;));
        } else if self.call.is_typed {
            self.outside.extend(quote!(let #local = #value;));
            self.inside.extend(quote!(let #given = &#local;));
        } else if plan.variables[index].shape != Shape::Scalar {
            self.outside.extend(quote!(let #given = #value;));
            self.inside.extend(quote!(let #local: &[#float] = &#given[..];));
        } else if plan.operands.iter().any(|operand| operand.root == name) {
            let number = converted(self.call, self.float, &name, &quote!(#given), value.span());
            self.outside.extend(quote!(let #given = #value; let #local = #number;));
        } else {
            let number = converted(
                self.call,
                self.float,
                &name,
                &quote_spanned!(ours_at(value.span())=> (#value)),
                value.span(),
            );
            self.outside.extend(quote!(let #local = #number;));
        }
        Ok(())
    }

    /// A bare number in the formula's own type. Left to rustc, `1` would be an `i32`.
    fn float_literal(&self, value: &TokenStream) -> Result<Option<TokenStream>> {
        let signed = |input: ParseStream<'_>| {
            Ok((input.parse::<Option<Token![-]>>()?, input.parse::<Lit>()?))
        };
        let Ok((sign, literal)) = signed.parse2(value.clone()) else { return Ok(None) };
        let (digits, suffix) = match &literal {
            Lit::Int(number) => (number.base10_digits(), number.suffix()),
            Lit::Float(number) => (number.base10_digits(), number.suffix()),
            _ => return Ok(None),
        };
        let (signature, is_narrow) =
            (&self.call.signature, self.call.signature.is_single && !self.call.is_typed);
        let value = if is_narrow { digits.parse::<f32>().map(f64::from) } else { digits.parse() }
            .unwrap_or(f64::INFINITY);
        if value.is_infinite() {
            let message = format!(
                "`{}` is too large for {1}: for infinity, write `{1}::INFINITY`",
                literal.to_token_stream(),
                signature.float()
            );
            return Err(Error::new(literal.span(), message));
        }
        let number = if self.call.is_typed {
            typed::number(value, proc_macro2::Span::call_site())
        } else {
            self.float.number(value)
        };
        Ok(suffix.is_empty().then(|| quote!(#sign #number)))
    }

    fn function(&mut self, position: usize, named: &Named, arguments: usize) {
        let (names, float, value) =
            (self.float.names, float_type(&self.call.signature), &named.value);
        let local = names.numbered("f", position);
        match (named.is_path(), self.call.is_typed) {
            (true, is_typed) if is_typed || self.call.form != Form::Closure => {}
            (false, true) => self.outside.extend(quote!(let #local = #value;)),
            (true, _) => {
                let values: Vec<_> = (0..arguments).map(|at| names.numbered("a", at)).collect();
                let call = quote_spanned!(ours_at(value.span())=> #value(#(#values),*));
                self.inside
                    .extend(quote!(let mut #local = |#(#values: #float),*| -> #float { #call };));
            }
            // The bound gives a closure's parameters their type.
            (false, false) => {
                let (typed, arguments) =
                    (names.numbered("typed", position), vec![quote!(A); arguments]);
                self.outside.extend(quote!(
                    const fn #typed<A, F: ::core::ops::Fn(#(#arguments),*) -> A>(#local: F) -> F { #local }
                    let #local = #typed::<#float, _>(#value);
                ));
            }
        }
    }
}
