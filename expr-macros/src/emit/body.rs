//! Writes a planned formula as straight-line Rust.

use super::captures::operand;
use super::names::{Names, primitive};
use super::numbers::{Float, opaque};
use crate::read::types::Element;
use crate::read::{Call, Form, Job};
use crate::report::Result;
use expr_core::__private::{Code, FIRST_PART, Id, Math, Node, Op, Origin, Place, Plan, Query, Shape};
use proc_macro2::{Literal, TokenStream};
use quote::{ToTokens, format_ident, quote};

/// Each `let` opens a scope in debug info, and LLVM recurses on scopes. Past this many, the
/// statements assign to an array instead.
const MOST_LETS: usize = 400;
/// The operations after which a piece of a split formula ends.
const PIECE_SIZE: usize = 100;

pub(super) struct Body<'a> {
    call: &'a Call,
    plan: &'a Plan,
    code: &'a Code,
    names: &'a Names,
    float: Float<'a>,
    statements: Vec<Id>,
    /// Whether each statement is a whole block of rows, so that fast functions can take vectors.
    pub(super) is_staged: bool,
}

impl<'a> Body<'a> {
    pub(super) fn new(call: &'a Call, code: &'a Code, float: Float<'a>) -> Self {
        let statements: Vec<Id> =
            code.graph.ids().filter(|id| code.places[id.index()] == Place::Statement).collect();
        // A block for each of very many statements would overflow the stack.
        let is_staged = call.signature.is_fast
            && !code.is_split
            && statements.len() <= MOST_LETS / 4
            && statements.iter().any(|&id| fast_op(code.graph.node(id)).is_some());
        Self { call, plan: &call.plan, code, names: float.names, float, statements, is_staged }
    }

    /// For a part of this formula, which works on blocks if the whole does.
    pub(super) fn part(&self, code: &'a Code) -> Self {
        Self { is_staged: self.is_staged, ..Self::new(self.call, code, self.float) }
    }

    pub(super) fn write(&self) -> Result<TokenStream> {
        let mut code = TokenStream::new();
        if self.uses_array() {
            let (name, zero, length) =
                (self.names.local("t"), self.float.number(0.0), self.statements.len());
            code.extend(quote!(let mut #name = [#zero; #length];));
        }
        let (mut piece, mut size) = (TokenStream::new(), 0);
        for (number, &id) in self.statements.iter().enumerate() {
            let (keyword, name) =
                ((!self.uses_array()).then(|| quote!(let)), self.temporary(number));
            let value = if self.is_staged { self.block(id)? } else { self.computed(id)? };
            piece.extend(quote!(#keyword #name = #value;));
            size += self.size(id);
            if self.code.is_split && size > PIECE_SIZE {
                code.extend(quote!(({ #[inline(never)] || { #piece } })();));
                (piece, size) = (TokenStream::new(), 0);
            }
        }
        let result = self.result(self.values(&self.code.results)?);
        Ok(quote!(#code #piece #result))
    }

    /// The operations in a node's tree.
    fn size(&self, id: Id) -> usize {
        let inline = self.code.graph.operands(id).iter().filter(|it| !self.is_named(**it));
        1 + inline.map(|&operand| self.size(operand)).sum::<usize>()
    }

    fn is_named(&self, id: Id) -> bool {
        self.code.places[id.index()] == Place::Statement || self.code.graph.operands(id).is_empty()
    }

    /// The values and any partials, in the form that the macro returns.
    fn result(&self, mut values: Vec<TokenStream>) -> TokenStream {
        let zero = self.float.number(0.0);
        let list = |values: &[TokenStream]| match values {
            [] if !self.is_staged => quote!([#zero; 0]),
            _ => quote!([#(#values),*]),
        };
        for value in &mut values {
            if self.is_staged {
                *value = self.lanes(value);
            } else if self.call.signature.returns_bool {
                *value = self.truth(value);
            }
        }
        let (values, partials) = values.split_at(self.plan.length.unwrap_or(1));
        let value = if self.call.job == Job::Columns || self.plan.length.is_some() {
            list(values)
        } else {
            values[0].clone()
        };
        let Some(width) = self.plan.slopes else { return value };
        let rows = (0..values.len()).map(|row| list(&partials[row * width..][..width]));
        if self.plan.length.is_some() {
            quote!((#value, [#(#rows),*]))
        } else {
            quote!((#value, #(#rows)*))
        }
    }

    fn truth(&self, value: &TokenStream) -> TokenStream {
        let zero = self.float.number(0.0);
        quote!(#value.abs() > #zero)
    }

    fn uses_array(&self) -> bool {
        self.code.is_split || self.statements.len() > MOST_LETS
    }

    fn temporary(&self, number: usize) -> TokenStream {
        let array = self.names.local("t");
        if self.uses_array() {
            quote!(#array[#number])
        } else {
            self.names.numbered("t", number).into_token_stream()
        }
    }

    /// A statement over a block of rows.
    fn block(&self, id: Id) -> Result<TokenStream> {
        let Some(op) = fast_op(self.code.graph.node(id)) else {
            return Ok(self.lanes(&self.computed(id)?));
        };
        let values = self.values(self.code.graph.operands(id))?;
        let [x, y] =
            [&values[0], values.get(1).unwrap_or(&quote!(0.0))].map(|value| self.lanes(value));
        let (core, op) = (self.names.core(), format_ident!("{op:?}"));
        Ok(quote!(#core::fast(#core::Op::#op, #x, &#y)))
    }

    fn lanes(&self, value: &TokenStream) -> TokenStream {
        let (core, lane) = (self.names.core(), self.names.local("lane"));
        quote!(#core::lanes(#[inline(always)] |#lane| #value))
    }

    fn in_lane(&self, name: impl ToTokens) -> TokenStream {
        let lane = self.is_staged.then(|| self.names.local("lane")).into_iter();
        quote!(#name #([#lane])*)
    }

    fn values(&self, ids: &[Id]) -> Result<Vec<TokenStream>> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    /// An expression for a node that binds as tightly as a method's receiver must.
    fn value(&self, id: Id) -> Result<TokenStream> {
        match self.statements.binary_search(&id) {
            Ok(number) => Ok(self.in_lane(self.temporary(number))),
            Err(_) => self.computed(id),
        }
    }

    /// Recurses no deeper than the plan's trees.
    fn computed(&self, id: Id) -> Result<TokenStream> {
        let (graph, float) = (&self.code.graph, self.float);
        Ok(match graph.node(id) {
            Node::Constant(bits) => opaque(&float.number(f64::from_bits(bits))),
            Node::Input(slot) => self.input(slot),
            Node::Op(op, _) => self.operation(op, graph.operands(id))?,
            Node::Element { first, index, .. } => {
                let variable = self.plan.owner(first).0;
                let array = self.names.variable(variable);
                float.subscript(
                    self.value(index)?,
                    |at| quote!(#array.get(#at)),
                    |it| self.element(variable, quote!(*#it)),
                )
            }
            Node::Call(call) => self.user_call(call)?,
            Node::Table { table, query, operand } => {
                let (table, kind) = (self.names.table(table), primitive(float.name));
                self.answer(query, &quote!(#table), self.value(operand)?, &|bits| {
                    float.converted(quote!(#kind::from_bits(#bits)))
                })
            }
            Node::Slice { first, query, operand } => {
                let variable = self.plan.owner(first).0;
                let slice = self.names.variable(variable).into_token_stream();
                self.answer(query, &slice, self.value(operand)?, &|it| self.element(variable, it))
            }
        })
    }

    /// `number` makes one of the formula's out of an element of the `list`.
    fn answer(
        &self,
        query: Query,
        list: &TokenStream,
        x: TokenStream,
        number: &dyn Fn(TokenStream) -> TokenStream,
    ) -> TokenStream {
        let (float, at, kind) = (self.float, self.names.local("at"), primitive(self.float.name));
        match query {
            Query::Length => float.converted(quote!((#list.len() as #kind))),
            Query::Entry => {
                float.subscript(x, |at| quote!(#list.get(#at)), |it| number(quote!(*#it)))
            }
            Query::Search => {
                let (knots, x, knot) = (
                    self.names.standalone("knots", float.name),
                    float.primitive(x),
                    float.primitive(number(quote!(#list[#at]))),
                );
                float.converted(quote!(#knots::search(#x, #list.len(), |#at| #knot)))
            }
        }
    }

    fn input(&self, slot: u32) -> TokenStream {
        if let Some(part) = slot.checked_sub(FIRST_PART).map(Literal::u32_unsuffixed) {
            let parts = self.names.local("parts");
            return self.in_lane(quote!(#parts[#part]));
        }
        let (position, offset) = self.plan.owner(slot);
        let (name, variable, offset) =
            (self.names.variable(position), &self.plan.variables[position], offset as usize);
        match variable.shape {
            Shape::Scalar if variable.origin == Origin::Parameter => self.in_lane(name),
            Shape::Scalar => name.into_token_stream(),
            Shape::Array(_) => self.element(position, quote!(#name[#offset])),
            Shape::Slice => {
                let (it, nan) = (self.names.local("element"), self.float.number(f64::NAN));
                let value = self.element(position, quote!(*#it));
                quote!((match #name.get(#offset) { ::core::option::Option::Some(#it) => #value, ::core::option::Option::None => #nan }))
            }
        }
    }

    /// An element of a variable as a number.
    fn element(&self, variable: usize, element: TokenStream) -> TokenStream {
        let declared =
            self.call.signature.types.get(variable).map_or(Element::Float, |it| it.element);
        super::captures::as_float(self.float, declared, element, None)
    }

    fn user_call(&self, call: u32) -> Result<TokenStream> {
        let (function, guard, arguments) = self.code.graph.call(call);
        let arguments = self.values(arguments)?;
        let call = match self.call.input.named.get(function) {
            // A constant cannot call a closure.
            Some(named) if named.is_path() && self.call.form != Form::Closure => {
                let (path, result, kind) = (
                    &named.value,
                    self.names.local("x"),
                    super::names::float_type(&self.call.signature),
                );
                quote!(({ let #result: #kind = #path(#(#arguments),*); #result }))
            }
            Some(_) => {
                let name = self.names.numbered("f", function);
                quote!(#name(#(#arguments),*))
            }
            None => {
                operand(self.call, self.float, function - self.call.input.named.len(), arguments)?
            }
        };
        let [lane, rows] = ["lane", "rows"].map(|name| self.names.local(name));
        let mut conditions = Vec::from_iter(self.is_staged.then(|| quote!(#lane < #rows)));
        if self.code.graph.constant(guard).is_none() {
            conditions.push(self.truth(&self.value(guard)?));
        }
        let zero = self.float.number(0.0);
        Ok(if conditions.is_empty() {
            call
        } else {
            quote!(if #(#conditions)&&* { #call } else { #zero })
        })
    }

    fn operation(&self, op: Op, operands: &[Id]) -> Result<TokenStream> {
        let mut values = self.values(operands)?;
        // The 1 is hidden rather than the operand, which then need not wait for a trip to memory.
        let (hidden, one) = (self.hidden_operands(op, operands), self.float.number(1.0));
        for value in &mut values[..hidden] {
            *value = quote!(({ #value * ::core::hint::black_box(#one) }));
        }
        Ok(self
            .float
            .operation(op, values, |operand| operand >= hidden && self.is_named(operands[operand])))
    }

    /// A variable can become a constant once the closure is inlined, and then LLVM may compute a
    /// function its own way: `powf` for a base of 8 or an exponent of 0.5, `exp2` as a power, and
    /// any `f32` function as a rounded `f64` one. The last bit would change. So the optimiser must
    /// not see so many of the operands.
    fn hidden_operands(&self, op: Op, operands: &[Id]) -> usize {
        let constant = |operand: usize| self.code.graph.constant(operands[operand]);
        let is_rewritten = |base: f64| base == 10.0 || base.to_bits() << 12 == 0;
        let may_be_single = self.call.signature.is_single || self.call.signature.generic.is_some();
        match op {
            Op::Pow if constant(1).is_some() => usize::from(may_be_single),
            Op::Pow if !may_be_single => constant(0).map_or(2, |base| is_rewritten(base).into()),
            Op::Exp2 => 1,
            _ if may_be_single && op.math() == Math::Rounded => operands.len(),
            _ => 0,
        }
    }
}

fn fast_op(node: Node) -> Option<Op> {
    match node {
        Node::Op(op, _) if op.has_fast_version() => Some(op),
        _ => None,
    }
}
