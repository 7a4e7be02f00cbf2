//! Writes a planned formula as straight-line Rust.

use super::captures::operand;
use super::conversion::declared;
use super::expression::{Binding, Expression};
use super::integers::{Integers, doubtful_carets};
use super::names::{Names, float_type, primitive};
use super::numbers::Float;
use crate::read::{Call, Form, Job};
use crate::report::{Result, between};
use expr_core::__private::{
    Code, FIRST_PART, Id, Leaf, Node, Op, Origin, Place, Plan, Query, Shape,
};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};

/// Each `let` opens a scope in debug info, and LLVM recurses on scopes. Past this many, the
/// statements assign to an array instead.
const MOST_LETS: usize = 400;
/// The operations after which a piece of a split formula ends.
const PIECE_SIZE: usize = 100;

pub(super) struct Body<'a> {
    pub(super) call: &'a Call,
    pub(super) plan: &'a Plan,
    pub(super) code: &'a Code,
    pub(super) names: &'a Names,
    pub(super) float: Float<'a>,
    pub(super) integers: Integers,
    /// The largest magnitude that those can meet.
    pub(super) peak: f64,
    statements: Vec<Id>,
    /// Whether each statement is a whole block of rows, so that each can take vectors by itself.
    pub(super) is_staged: bool,
}

impl<'a> Body<'a> {
    pub(super) fn new(call: &'a Call, code: &'a Code, float: Float<'a>) -> Self {
        let (plan, names, integers) = (&call.plan, float.names, Integers::find(call, &code.graph));
        // In a loop of its own, integer arithmetic leaves the rest of a formula to vectors. That would
        // change the order of calls.
        let has_calls = code.graph.ids().any(|id| matches!(code.graph.node(id), Node::Call(_)));
        let is_apart =
            |id| call.job == Job::Columns && !has_calls && integers.is_outermost(&code.graph, id);
        let is_statement = |&id: &Id| {
            code.places[id.index()] == Place::Statement || integers.is_repeated(id) || is_apart(id)
        };
        let (statements, peak) =
            (Vec::from_iter(code.graph.ids().filter(is_statement)), integers.peak());
        let is_fast = |id| call.signature.is_fast && fast_op(code.graph.node(id)).is_some();
        // A block for each of very many statements would overflow the stack.
        let is_staged = !code.is_split
            && statements.len() <= MOST_LETS / 4
            && statements.iter().any(|&id| is_fast(id) || is_apart(id));
        Self { call, plan, code, names, float, integers, peak, statements, is_staged }
    }

    /// For a part of this formula, which works on blocks if the whole does.
    pub(super) fn part(&self, code: &'a Code) -> Self {
        Self { is_staged: self.is_staged, ..Self::new(self.call, code, self.float) }
    }

    /// In `batch!`, the number of the row.
    pub(super) fn row(&self) -> Expression {
        let [row, rows, lane] = ["row", "rows", "lane"].map(|name| self.names.local(name));
        match self.is_staged {
            true => Expression::new(quote!(#rows.start + #lane), Binding::Sum),
            false => Expression::tight(row),
        }
    }

    /// The number that a statement had before it became a float.
    pub(super) fn kept_number(&self, id: Id) -> Expression {
        self.in_lane(Expression::tight(self.names.numbered("number", id.index())))
    }

    fn keeps_result(&self, id: Id) -> bool {
        let Node::Call(number) = self.code.graph.node(id) else { return false };
        let leaf = Leaf::Call(self.code.graph.call(number).0);
        self.integers.is_read(id)
            || doubtful_carets(self.call).any(|it| it.operands.contains(&leaf))
    }

    /// One `let` for all those numbers, if there are any.
    fn declare_kept(&self) -> Option<TokenStream> {
        let declared = |&id: &Id| {
            let mut start =
                if self.keeps_result(id) { quote!(0 as _) } else { self.no_integer(id)? };
            if self.is_staged {
                let core = self.names.core();
                start = quote!([#start; #core::BLOCK]);
            }
            Some((self.names.numbered("number", id.index()), start))
        };
        let (names, starts): (Vec<_>, Vec<_>) = self.statements.iter().filter_map(declared).unzip();
        (!names.is_empty()).then(|| quote!(let (#(mut #names,)*) = (#(#starts,)*);))
    }

    pub(super) fn write(&self) -> Result<TokenStream> {
        if self.peak.is_infinite() {
            let message = "the types of these integers allow values past 2^1023, too large to take exactly: \
                           declare them with narrower types, or as floats";
            return Err(between(self.call.source.spans(None), message));
        }
        let mut code = Vec::from_iter(self.declare_kept());
        if self.uses_array() {
            let (name, zero, length) =
                (self.names.local("t"), self.float.number(0.0), self.statements.len());
            code.push(quote!(let mut #name = [#zero; #length];));
        }
        let (mut piece, mut size) = (Vec::new(), 0);
        for (number, &id) in self.statements.iter().enumerate() {
            let (keyword, name) =
                ((!self.uses_array()).then(|| quote!(let)), self.temporary(number));
            let value = match self.holds_bool(id) {
                true => self.condition(id)?,
                false if self.is_staged => self.block(id)?,
                false => self.statement(id)?,
            };
            piece.push(quote!(#keyword #name = #value;));
            size += self.size(id);
            if self.code.is_split && size > PIECE_SIZE {
                code.push(quote!(({ #[inline(never)] || { #(#piece)* } })();));
                (piece, size) = (Vec::new(), 0);
            }
        }
        let (checks, result) = (self.caret_checks(), self.result()?);
        Ok(quote!(#(#code)* #(#piece)* #checks #result))
    }

    /// A statement's float, which on the way assigns any integer that it keeps.
    fn statement(&self, id: Id) -> Result<Expression> {
        let value = self.computed(id)?;
        Ok(match self.keep_integer(id)? {
            Some(assignment) => Expression::loose(quote!({ #assignment #value })),
            None => value,
        })
    }

    /// The operations in a node's tree.
    fn size(&self, id: Id) -> usize {
        let is_inline = |&&id: &&Id| !self.is_statement(id) && !self.is_named(id);
        let inline = self.code.graph.operands(id).iter().filter(is_inline);
        1 + inline.map(|&operand| self.size(operand)).sum::<usize>()
    }

    pub(super) fn is_statement(&self, id: Id) -> bool {
        self.statements.binary_search(&id).is_ok()
    }

    /// Whether a node's float costs nothing to write twice.
    pub(super) fn is_named(&self, id: Id) -> bool {
        self.is_statement(id) && !self.holds_bool(id) || self.code.graph.operands(id).is_empty()
    }

    /// Whether a statement's local is a `bool`, and not the float 1 or 0.
    fn holds_bool(&self, id: Id) -> bool {
        !self.uses_array() && !self.is_staged && self.is_condition(id)
    }

    fn is_condition(&self, id: Id) -> bool {
        matches!(self.code.graph.node(id), Node::Op(op, _) if op.is_condition())
    }

    /// The values and any partials, in the form that the macro returns.
    fn result(&self) -> Result<TokenStream> {
        let list = |values: &[Expression]| match values {
            [] if !self.is_staged => {
                let zero = self.float.number(0.0);
                quote!([#zero; 0])
            }
            // Clippy would take a bare `*` or `-` for a missing comma.
            _ => {
                let values = values.iter().cloned().map(Expression::receiver);
                quote!([#(#values),*])
            }
        };
        let result = |&id: &Id| match self.call.signature.returns_bool {
            true => self.truth(id),
            false if self.is_staged => self.value(id).map(|value| self.lanes(&value)),
            false => self.value(id),
        };
        let values = self.code.results.iter().map(result).collect::<Result<Vec<_>>>()?;
        let (values, partials) = values.split_at(self.plan.length.unwrap_or(1));
        let value = if self.call.job == Job::Columns || self.plan.length.is_some() {
            list(values)
        } else {
            quote!(#(#values)*)
        };
        let Some(width) = self.plan.slopes else { return Ok(value) };
        let rows = (0..values.len()).map(|row| list(&partials[row * width..][..width]));
        Ok(if self.plan.length.is_some() {
            quote!((#value, [#(#rows),*]))
        } else {
            quote!((#value, #(#rows)*))
        })
    }

    fn uses_array(&self) -> bool {
        self.code.is_split || self.statements.len() > MOST_LETS
    }

    fn temporary(&self, number: usize) -> Expression {
        if !self.uses_array() {
            return Expression::tight(self.names.numbered("t", number));
        }
        let array = self.names.local("t");
        Expression::tight(quote!(#array[#number]))
    }

    /// A statement over a block of rows.
    fn block(&self, id: Id) -> Result<Expression> {
        let Some(op) = fast_op(self.code.graph.node(id)).filter(|_| self.call.signature.is_fast)
        else {
            return Ok(self.lanes(&self.statement(id)?));
        };
        let values = self.values(self.code.graph.operands(id))?;
        let [x, y] = [&values[0], values.get(1).unwrap_or(&self.float.number(0.0))]
            .map(|value| self.lanes(value));
        let (core, op) = (self.names.core(), format_ident!("{op:?}"));
        Ok(Expression::tight(quote!(#core::fast(#core::Op::#op, #x, &#y))))
    }

    fn lanes(&self, value: &Expression) -> Expression {
        let (core, lane) = (self.names.core(), self.names.local("lane"));
        Expression::tight(quote!(#core::lanes(#[inline(always)] |#lane| #value)))
    }

    fn in_lane(&self, name: Expression) -> Expression {
        if !self.is_staged {
            return name;
        }
        let lane = self.names.local("lane");
        Expression::tight(quote!(#name[#lane]))
    }

    fn values(&self, ids: &[Id]) -> Result<Vec<Expression>> {
        ids.iter().map(|&id| self.value(id)).collect()
    }

    /// A node as a float.
    pub(super) fn value(&self, id: Id) -> Result<Expression> {
        match self.statements.binary_search(&id) {
            Ok(number) if self.holds_bool(id) => Ok(self.one_if(self.temporary(number))),
            Ok(number) => Ok(self.in_lane(self.temporary(number))),
            Err(_) => self.computed(id),
        }
    }

    /// A node as a `bool`.
    pub(super) fn truth(&self, id: Id) -> Result<Expression> {
        match self.statements.binary_search(&id) {
            Ok(number) if self.holds_bool(id) => Ok(self.temporary(number)),
            Err(_) if self.is_condition(id) => self.condition(id),
            _ => {
                let value = self.value(id)?.receiver();
                let size = Expression::tight(quote!(#value.abs()));
                Ok(size.infix(Op::Greater, self.float.bare_number(0.0)))
            }
        }
    }

    fn one_if(&self, condition: Expression) -> Expression {
        condition.choose(&self.float.number(1.0), &self.float.bare_number(0.0))
    }

    /// Computes a comparison or a logical operation, as a `bool`.
    fn condition(&self, id: Id) -> Result<Expression> {
        let Node::Op(op, _) = self.code.graph.node(id) else {
            unreachable!("a condition is an operation")
        };
        self.operation(id, op)
    }

    /// Recurses no deeper than the plan's trees.
    fn computed(&self, id: Id) -> Result<Expression> {
        let (graph, float) = (&self.code.graph, self.float);
        Ok(match graph.node(id) {
            Node::Constant(bits) => float.number(f64::from_bits(bits)),
            Node::Input(slot) => self.input(slot),
            Node::Op(op, _) if op.is_condition() => self.one_if(self.operation(id, op)?),
            Node::Op(op, _) => self.operation(id, op)?,
            Node::Element { first, index, .. } => {
                let variable = self.plan.owner(first).0;
                let array = self.names.variable(variable);
                float.subscript(
                    self.subscript(index)?,
                    |at| quote!(#array.get(#at)),
                    |it| self.element(variable, it),
                )
            }
            Node::Call(call) => self.user_call(id, call)?,
            Node::Table { table, query, operand } => {
                let (table, kind) = (self.names.table(table), primitive(float.name));
                self.answer(query, &table, self.value(operand)?, &|bits| {
                    float.converted(Expression::tight(quote!(#kind::from_bits(#bits))))
                })
            }
            Node::Slice { first, query, operand } => {
                let variable = self.plan.owner(first).0;
                let slice = self.names.variable(variable);
                self.answer(query, slice, self.value(operand)?, &|it| self.element(variable, it))
            }
        })
    }

    /// `number` makes one of the formula's out of an element of the `list`.
    fn answer(
        &self,
        query: Query,
        list: &Ident,
        x: Expression,
        number: &dyn Fn(Expression) -> Expression,
    ) -> Expression {
        let (float, at, kind) = (self.float, self.names.local("at"), primitive(self.float.name));
        match query {
            Query::Length => float.converted(Expression::tight(quote!(#list.len())).cast(&kind)),
            Query::Entry => float.subscript(float.double(x), |at| quote!(#list.get(#at)), number),
            Query::Search => {
                let (knots, x, knot) = (
                    self.names.standalone("knots", float.name),
                    float.primitive(x),
                    float.primitive(number(Expression::tight(quote!(#list[#at])))),
                );
                let position = quote!(#knots::search(#x, #list.len(), |#at| #knot));
                float.converted(Expression::tight(position))
            }
        }
    }

    fn input(&self, slot: u32) -> Expression {
        if let Some(part) = slot.checked_sub(FIRST_PART).map(Literal::u32_unsuffixed) {
            let parts = self.names.local("parts");
            return self.in_lane(Expression::tight(quote!(#parts[#part])));
        }
        let (position, offset) = self.plan.owner(slot);
        let (name, variable) = (self.names.variable(position), &self.plan.variables[position]);
        let offset = Literal::u32_unsuffixed(offset);
        match variable.shape {
            Shape::Scalar if variable.origin == Origin::Parameter => {
                self.in_lane(Expression::tight(name))
            }
            Shape::Scalar => Expression::tight(name),
            Shape::Array(_) => self.element(position, Expression::tight(quote!(#name[#offset]))),
            Shape::Slice => {
                let (it, nan) = (self.names.local("element"), self.float.number(f64::NAN));
                let value = self.element(position, Expression::tight(&it).dereferenced());
                Expression::loose(
                    quote!(match #name.get(#offset) { ::core::option::Option::Some(#it) => #value, ::core::option::Option::None => #nan }),
                )
            }
        }
    }

    /// An element of a variable as a number.
    fn element(&self, variable: usize, element: Expression) -> Expression {
        match self.call.signature.types.get(variable) {
            Some(meaning) => declared(self.float, meaning, element),
            None => element,
        }
    }

    fn user_call(&self, id: Id, call: u32) -> Result<Expression> {
        let (function, guard, arguments) = self.code.graph.call(call);
        let argument =
            |(&id, is_subscript)| if is_subscript { self.subscript(id) } else { self.value(id) };
        let arguments = arguments.iter().zip(self.call.are_subscripts(function)).map(argument);
        let (arguments, named) = (arguments.collect::<Result<Vec<_>>>()?, &self.call.input.named);
        let call = match named.get(function) {
            // A constant cannot call a closure.
            Some(named) if named.is_path() && self.call.form != Form::Closure => {
                let (path, result, kind) =
                    (&named.value, self.names.local("x"), float_type(&self.call.signature));
                Expression::loose(quote!({ let #result: #kind = #path(#(#arguments),*); #result }))
            }
            Some(_) => {
                let name = self.names.numbered("f", function);
                Expression::tight(quote!(#name(#(#arguments),*)))
            }
            None => {
                let kept = self.keeps_result(id).then(|| self.kept_number(id));
                operand(self.call, self.float, function - named.len(), &arguments, kept)?
            }
        };
        let rows = self.names.local("rows");
        let is_real = || self.row().infix(Op::Less, Expression::tight(quote!(#rows.end)));
        let mut conditions = Vec::from_iter(self.is_staged.then(is_real));
        if self.code.graph.constant(guard).is_none() {
            conditions.push(self.truth(guard)?);
        }
        Ok(match Expression::all(conditions) {
            Some(condition) => condition.choose(&call, &self.float.bare_number(0.0)),
            None => call,
        })
    }

    /// Its value, or for a condition its `bool`.
    fn operation(&self, id: Id, op: Op) -> Result<Expression> {
        let operands = self.code.graph.operands(id);
        match self.integers.exact(&self.code.graph, id) {
            Some(wholes) => self.exact(op, operands, wholes),
            None => self.on_floats(op, operands),
        }
    }
}

fn fast_op(node: Node) -> Option<Op> {
    match node {
        Node::Op(op, _) if op.has_fast_version() => Some(op),
        _ => None,
    }
}
