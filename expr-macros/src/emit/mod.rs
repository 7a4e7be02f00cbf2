//! Builds what stands around a formula's body: parameters, captures and named arguments.
//!
//! Every macro comes here, whether it makes a closure, a value or a function's body.

mod body;
pub(crate) mod captures;
mod carets;
mod columns;
mod conversion;
mod documentation;
mod exact;
mod expression;
pub(crate) mod function;
mod integer_trees;
mod integers;
mod items;
mod lints;
pub(crate) mod names;
mod numbers;
mod operations;
mod primitives;
mod refusals;
mod regrouping;
mod rivals;
mod typed;
mod typed_integers;
mod widths;

pub(crate) use documentation::as_prose;

use crate::read::input::{Named, unraw};
use crate::read::types::{Element, with_element};
use crate::read::{Call, Form, Job};
use crate::report::{Error, Result, ours_at};
use body::Body;
use conversion::{Reach, Unknown, aliased, aliased_result, declared, dereferenced};
use expr_core::__private::{Node, Origin, Place, Plan, Shape, Variable};
use expression::Expression;
use names::{Names, Need, float_type};
use numbers::Float;
use proc_macro2::{Span, TokenStream};
use quote::{ToTokens, quote, quote_spanned};
use syn::spanned::Spanned;
use typed::Typed;

/// An expression, or for a function the statements of its body.
pub(crate) fn emit(call: &Call) -> Result<TokenStream> {
    let (names, signature) = (&Names::new(call), &call.signature);
    let float = Float { names, name: signature.float(), generic: signature.generic.as_ref() };
    // The body comes first, since it says what it needs of its variables.
    let (head, body) = if call.is_typed {
        (None, Typed::write(call, names)?)
    } else {
        let regrouped = regrouping::regrouped(call);
        let formula = Body::new(call, regrouped.as_ref().unwrap_or(&call.plan.code), float);
        match call.job {
            Job::Columns => columns::closure(&formula).map(|(head, body)| (Some(head), body))?,
            _ if call.returns_alias() => (None, aliased_result(call, names, &formula.write()?)),
            _ => (None, formula.write()?),
        }
    };
    let mut frame = Frame {
        call,
        float,
        // Named arguments are locals of the expansion, so the closure must own them.
        is_move: call.input.is_move || !call.input.named.is_empty(),
        is_read: read_variables(&call.plan),
        outside: TokenStream::new(),
        inside: signature
            .generic
            .iter()
            .map(|it| conversion::generic_conversions(it, names))
            .collect(),
    };
    for (position, named) in call.input.named.iter().enumerate() {
        frame.named(position, named)?;
    }
    let mut parameters = Vec::new();
    for (position, variable) in call.plan.variables.iter().enumerate() {
        match variable.origin {
            Origin::Parameter if call.job != Job::Columns => {
                frame.bind_parameter(position, variable);
                parameters.extend((call.form == Form::Closure).then(|| frame.parameter(position)));
            }
            Origin::Captured if !call.is_typed => frame.capture(position, variable)?,
            _ => {}
        }
    }
    let returns = call.input.returns.as_ref().filter(|_| call.is_typed && !signature.returns_bool);
    let (items, Frame { is_move, outside, inside, .. }) = (items::items(call, float), frame);
    // The brackets keep `expr!(…)(2.0)` whole where it starts a statement.
    Ok(match call.form {
        Form::Closure => {
            let (keyword, returns) = (is_move.then(|| quote!(move)), returns.iter());
            let head = head.unwrap_or_else(|| quote!(|#(#parameters),*| #(-> #returns)*));
            match outside.is_empty() {
                true => quote!(#keyword #head { #items #inside #body }),
                false => quote!(({ #items #outside #keyword #head { #inside #body } })),
            }
        }
        Form::Value if returns.is_some() => {
            quote!(({ #items #outside #inside ::core::convert::identity::<#returns>({ #body }) }))
        }
        Form::Value if call.has_unstated_result() => {
            refusals::double_result(names, &quote!(#items #outside #inside #body)).receiver()
        }
        Form::Value => quote!(({ #items #outside #inside #body })),
        Form::Function { .. } => quote!(#items #outside #inside #body),
    })
}

fn read_variables(plan: &Plan) -> Vec<bool> {
    let (graph, mut is_read) = (&plan.code.graph, vec![false; plan.variables.len()]);
    for id in graph.ids().filter(|id| plan.code.places[id.index()] != Place::Dead) {
        if let Node::Input(slot)
        | Node::Element { first: slot, .. }
        | Node::Slice { first: slot, .. } = graph.node(id)
        {
            is_read[plan.owner(slot).0] = true;
        }
    }
    is_read
}

struct Frame<'a> {
    call: &'a Call,
    float: Float<'a>,
    is_move: bool,
    /// For each variable, whether the body reads it.
    is_read: Vec<bool>,
    /// Statements that run once, when a closure is made.
    outside: TokenStream,
    /// Statements at the start of the closure. What is read here is not captured if it is a
    /// constant or a function, so the closure can still become a `fn` pointer.
    inside: TokenStream,
}

impl Frame<'_> {
    /// Makes a parameter's variable of what is passed.
    fn bind_parameter(&mut self, position: usize, variable: &Variable) {
        let (call, names) = (self.call, self.float.names);
        let (local, given) = (names.variable(position), names.given(position));
        if call.form != Form::Closure && given != "_" && !self.is_read[position] {
            // What has folded away is still used, and of two functions one warning is enough.
            let is_quiet = variable.is_used || call.job == Job::Gradient;
            self.inside.extend(is_quiet.then(|| quote!(let _ = &#given;)));
        }
        if !variable.is_used {
            return;
        }
        let Some(meaning) = call.signature.types.get(position).filter(|_| local != given) else {
            return;
        };
        self.inside.extend(match (variable.shape, meaning.element) {
            (Shape::Scalar, Element::Alias) => {
                let value = dereferenced(meaning, Expression::tight(given));
                let all = aliased(call, names, &quote!(&[#value]));
                quote!(let #local = #all[0];)
            }
            (Shape::Scalar, _) => {
                let value = declared(self.float, meaning, Expression::tight(given));
                quote!(let #local = #value;)
            }
            (_, Element::Alias) => {
                let all = aliased(call, names, &quote!(&#given[..]));
                quote!(let #local = #all;)
            }
            _ => {
                let float = float_type(&call.signature);
                quote!(let #local: &[#float] = &#given[..];)
            }
        });
    }

    /// A parameter as a closure declares it.
    fn parameter(&self, position: usize) -> TokenStream {
        let (given, float) = (self.float.names.given(position), float_type(&self.call.signature));
        match self.call.parameter(position).and_then(|it| it.written_type.as_ref()) {
            Some(written)
                if self.call.element(position) == Element::Float && !self.call.is_typed =>
            {
                let written = with_element(written, &float);
                quote!(#given: #written)
            }
            Some(written) => quote!(#given: #written),
            None => quote!(#given: #float),
        }
    }

    /// The statements that make a variable of a number whose type is not declared.
    fn bound(&self, position: usize, value: &Unknown) -> TokenStream {
        let (call, names) = (self.call, self.float.names);
        let (local, given) = (names.variable(position), names.given(position));
        if names.has(Need::Given(position)) {
            let both = value.number_and_float(call, self.float);
            // One `let` for both: each opens a scope in debug info, and LLVM recurses on scopes.
            return quote!(let (#given, #local) = #both;);
        }
        let float = value.float(call, self.float);
        quote!(let #local = #float;)
    }

    fn capture(&mut self, position: usize, variable: &Variable) -> Result<()> {
        let place = captures::place(self.call, self.float.names, variable)?;
        if variable.shape == Shape::Scalar {
            self.inside.extend(self.bound(position, &place));
            return Ok(());
        }
        let (local, place) = (self.float.names.variable(position), place.value);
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
        let (local, float, span) =
            (names.variable(index), float_type(&self.call.signature), value.span());
        if let Some(literal) = self.float_literal(named)? {
            self.inside.extend(quote!(let #local = #literal;));
        } else if self.call.is_typed {
            self.outside.extend(quote!(let #local = #value;));
            self.inside.extend(quote!(let #given = &#local;));
        } else if plan.variables[index].shape != Shape::Scalar {
            self.outside.extend(quote!(let #given = #value;));
            self.inside.extend(quote!(let #local: &[#float] = &#given[..];));
        } else if plan.operands.iter().any(|operand| operand.root == name) {
            let bound = self.bound(
                index,
                &Unknown { value: quote!(#given), reach: Reach::Name, span, blamed: span },
            );
            self.outside.extend(quote!(let #given = #value; #bound));
        } else {
            let reach = if named.is_path() { Reach::Local } else { Reach::Field };
            let value = quote_spanned!(ours_at(span)=> (#value));
            self.outside.extend(self.bound(index, &Unknown { value, reach, span, blamed: span }));
        }
        Ok(())
    }

    /// A bare number in the formula's own type. Left to rustc, `1` would be an `i32`.
    fn float_literal(&self, named: &Named) -> Result<Option<TokenStream>> {
        let Some(digits) = named.bare_number() else { return Ok(None) };
        let (signature, is_typed) = (&self.call.signature, self.call.is_typed);
        let value = match signature.is_single && !is_typed {
            true => digits.parse::<f32>().map(f64::from),
            false => digits.parse(),
        };
        let Some(value) = value.ok().filter(|value| value.is_finite()) else {
            let (written, float) = (&named.value, signature.float());
            let message = format!(
                "`{written}` is too large for {float}: for infinity, write `{float}::INFINITY`"
            );
            return Err(Error::new_spanned(written, message));
        };
        Ok(Some(if is_typed {
            typed::number(value, Span::call_site())
        } else {
            self.float.number(value).into_token_stream()
        }))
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
