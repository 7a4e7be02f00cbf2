//! Writes a planned formula as straight-line Rust.
//!
//! The body is written as text and lexed once, which costs far less than building it token by
//! token in a macro that is compiled without optimisation. That is safe because nothing in it
//! comes from the user: only numbers, our own names and the table's code.

use crate::expand::{Call, Macro};
use expr_core::__private::{Id, Node, Op, Origin, Place, Plan, Shape};
use std::mem::take;

/// Each `let` opens a scope in debug info, and LLVM recurses on scopes. Past this many, the
/// statements assign to an array instead.
const MOST_LETS: usize = 400;
/// The bytes of code after which a piece of a split formula ends.
const PIECE_SIZE: usize = 8000;

/// The names of the expansion's locals. They share a prefix that the call does not contain.
pub(crate) struct Names(String);

impl Names {
    pub(crate) fn new(call: &Call) -> Self {
        let values =
            call.input.named.iter().flat_map(|named| &named.value).map(ToString::to_string);
        let taken: Vec<String> = values.chain([call.source.text.clone()]).collect();
        let mut prefixes = (0_u32..).map(|number| format!("__expr{number}_"));
        Self(
            prefixes
                .find(|prefix| !taken.iter().any(|text| text.contains(prefix)))
                .unwrap_or_default(),
        )
    }

    pub(crate) fn variable(&self, position: usize) -> String {
        format!("{}v{position}", self.0)
    }

    pub(crate) fn function(&self, position: usize) -> String {
        format!("{}f{position}", self.0)
    }

    pub(crate) fn other(&self, name: &str) -> String {
        format!("{}{name}", self.0)
    }
}

pub(crate) struct Body<'a> {
    call: &'a Call,
    plan: &'a Plan,
    names: &'a Names,
    float: &'static str,
    statements: Vec<Id>,
    /// Whether each statement is a whole block of rows, so that fast functions can take vectors.
    is_staged: bool,
}

impl<'a> Body<'a> {
    pub(crate) fn new(call: &'a Call, names: &'a Names) -> Self {
        let plan = &call.plan;
        let statements: Vec<Id> =
            plan.graph.ids().filter(|id| plan.places[id.index()] == Place::Statement).collect();
        // A block for each of very many statements would overflow the stack.
        let is_staged = call.signature.is_fast
            && !plan.is_split
            && statements.len() <= MOST_LETS / 4
            && statements.iter().any(|&id| fast_op(plan.graph.node(id)).is_some());
        Self { call, plan, names, float: call.signature.float(), statements, is_staged }
    }

    pub(crate) fn is_staged(&self) -> bool {
        self.is_staged
    }

    pub(crate) fn write(&self) -> String {
        let mut code = String::new();
        if self.uses_array() {
            let (name, length) = (self.names.other("t"), self.statements.len());
            code += &format!("let mut {name} = [0.0{}; {length}];", self.float);
        }
        let mut piece = String::new();
        for (number, &id) in self.statements.iter().enumerate() {
            let keyword = if self.uses_array() { "" } else { "let " };
            let value = if self.is_staged { self.block(id) } else { self.computed(id) };
            piece += &format!("{keyword}{} = {value};", self.temporary(number));
            if self.plan.is_split && piece.len() > PIECE_SIZE {
                code += &format!("({{ #[inline(never)] || {{ {} }} }})();", take(&mut piece));
            }
        }
        code += &piece;
        let results: Vec<String> = self.plan.results.iter().map(|&id| self.value(id)).collect();
        code + &match self.call.which {
            Macro::Grad => format!("({}, [{}])", results[0], results[1..].join(", ")),
            _ if self.is_staged => self.lanes(&results[0]),
            _ if self.call.signature.returns_bool => format!("{}.abs() > 0.0", results[0]),
            _ => results.concat(),
        }
    }

    fn uses_array(&self) -> bool {
        self.plan.is_split || self.statements.len() > MOST_LETS
    }

    fn temporary(&self, number: usize) -> String {
        let name = self.names.other("t");
        if self.uses_array() { format!("{name}[{number}]") } else { format!("{name}{number}") }
    }

    /// A statement over a block of rows.
    fn block(&self, id: Id) -> String {
        let Some(op) = fast_op(self.plan.graph.node(id)) else {
            return self.lanes(&self.computed(id));
        };
        let operands = self.plan.graph.operands(id);
        let x = self.lanes(&self.value(operands[0]));
        let y = operands.get(1).map_or_else(|| "[0.0; _]".into(), |&y| self.lanes(&self.value(y)));
        format!("::expr_core::__private::fast(::expr_core::__private::Op::{op:?}, {x}, &{y})")
    }

    fn lanes(&self, value: &str) -> String {
        format!(
            "::expr_core::__private::lanes(#[inline(always)] |{}| {value})",
            self.names.other("lane")
        )
    }

    fn in_lane(&self, name: String) -> String {
        if self.is_staged { format!("{name}[{}]", self.names.other("lane")) } else { name }
    }

    /// An expression for a node that binds as tightly as a method's receiver must.
    fn value(&self, id: Id) -> String {
        match self.statements.binary_search(&id) {
            Ok(number) => self.in_lane(self.temporary(number)),
            Err(_) => self.computed(id),
        }
    }

    /// Recurses no deeper than the plan's trees.
    fn computed(&self, id: Id) -> String {
        match self.plan.graph.node(id) {
            Node::Constant(bits) => self.number(f64::from_bits(bits)),
            Node::Input(slot) => self.input(slot),
            Node::Op(op, operands) => {
                self.operation(op, &operands[..self.plan.graph.operands(id).len()])
            }
            Node::Element { first, index, .. } => {
                let (index_name, float) = (self.names.other("index"), self.float);
                let position = format!("{index_name} as ::core::primitive::usize");
                let is_whole = format!("{position} as ::core::primitive::{float} == {index_name}");
                let element = self.checked(self.plan.owner(first).0, &position);
                let (index, nan) = (self.value(index), self.number(f64::NAN));
                format!(
                    "({{ let {index_name} = {index}; if {is_whole} {{ {element} }} else {{ {nan} }} }})"
                )
            }
            Node::Call(call) => self.user_call(call),
        }
    }

    fn number(&self, value: f64) -> String {
        let float = self.float;
        let digits = match value {
            _ if value.is_nan() => return format!("::core::primitive::{float}::NAN"),
            f64::INFINITY => return format!("::core::primitive::{float}::INFINITY"),
            f64::NEG_INFINITY => return format!("::core::primitive::{float}::NEG_INFINITY"),
            _ if self.call.signature.is_single => format!("{:e}", value as f32),
            _ => format!("{value:e}"),
        };
        if value.is_sign_negative() {
            format!("({digits}_{float})")
        } else {
            format!("{digits}_{float}")
        }
    }

    fn input(&self, slot: u32) -> String {
        let (position, offset) = self.plan.owner(slot);
        let (name, variable) = (self.names.variable(position), &self.plan.variables[position]);
        match variable.shape {
            Shape::Scalar if variable.origin == Origin::Parameter => self.in_lane(name),
            Shape::Scalar => name,
            Shape::Array(_) => format!("{name}[{offset}]"),
            Shape::Slice => self.checked(position, &offset.to_string()),
        }
    }

    /// An element of an array, or NaN past its end.
    fn checked(&self, variable: usize, position: &str) -> String {
        format!(
            "{}.get({position}).copied().unwrap_or({})",
            self.names.variable(variable),
            self.number(f64::NAN)
        )
    }

    fn user_call(&self, call: u32) -> String {
        let (function, guard, arguments) = self.plan.graph.call(call);
        let arguments: Vec<String> = arguments.iter().map(|&id| self.value(id)).collect();
        let call = format!("{}({})", self.names.function(function), arguments.join(", "));
        let is_real_row = self
            .is_staged
            .then(|| format!("{} < {}", self.names.other("lane"), self.names.other("rows")));
        let is_reached = self
            .plan
            .graph
            .constant(guard)
            .is_none()
            .then(|| format!("{}.abs() > 0.0", self.value(guard)));
        let conditions: Vec<String> = is_real_row.into_iter().chain(is_reached).collect();
        if conditions.is_empty() {
            call
        } else {
            format!("if {} {{ {call} }} else {{ 0.0 }}", conditions.join(" && "))
        }
    }

    fn operation(&self, op: Op, operands: &[Id]) -> String {
        let template = op.rust();
        let mut values: Vec<String> = operands.iter().map(|&id| self.value(id)).collect();
        // Arithmetic is most of any formula, and needs none of the care below.
        if let (&[b'x', b' ', sign, b' ', b'y'], [x, y]) = (template.as_bytes(), &values[..]) {
            return format!("({x} {} {y})", char::from(sign));
        }
        if op == Op::Pow {
            self.hide_from_optimiser(operands, &mut values);
        }
        let mut bindings = String::new();
        for ((value, &id), name) in values.iter_mut().zip(operands).zip(OPERANDS) {
            let is_at_hand = self.plan.places[id.index()] == Place::Statement
                || self.plan.graph.operands(id).is_empty();
            if !is_at_hand && words(template).filter(|&word| word == name).count() > 1 {
                let local = self.names.other(name);
                bindings += &format!("let {local} = {value}; ");
                *value = local;
            }
        }
        let code: String = words(template)
            .map(|word| match OPERANDS.iter().position(|&name| name == word) {
                Some(operand) => values[operand].clone(),
                None if word == "f64" => format!("::core::primitive::{}", self.float),
                None if word == "Special" => "::expr_core::__private::Special".into(),
                None if word.starts_with(|c: char| c.is_ascii_digit()) => {
                    format!("{word}_{}", self.float)
                }
                None if word.starts_with("__") => self.names.other(word.trim_start_matches('_')),
                None => word.into(),
            })
            .collect();
        if bindings.is_empty() { format!("({code})") } else { format!("({{ {bindings}{code} }})") }
    }

    /// LLVM rewrites `powf` for some constants, such as a base of 8 or an exponent of 0.5, and the
    /// last bit changes. A variable can become such a constant once the closure is inlined.
    fn hide_from_optimiser(&self, operands: &[Id], values: &mut [String]) {
        let [base, exponent] = [0, 1].map(|operand| self.plan.graph.constant(operands[operand]));
        let is_rewritten = |base: f64| base == 10.0 || base.to_bits() << 12 == 0;
        let hidden = match (base, exponent) {
            (_, Some(_)) => 0,
            (Some(base), _) => usize::from(is_rewritten(base)),
            (None, None) => 2,
        };
        for value in &mut values[..hidden] {
            *value = format!("::core::hint::black_box({value})");
        }
    }
}

const OPERANDS: [&str; 3] = ["x", "y", "z"];

fn fast_op(node: Node) -> Option<Op> {
    match node {
        Node::Op(op, _) if op.has_fast_version() => Some(op),
        _ => None,
    }
}

/// Cuts the table's code into names, numbers and single other characters.
fn words(mut code: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let is_number = code.chars().next()?.is_ascii_digit();
        let is_inside = |c: char| c.is_ascii_alphanumeric() || c == '_' || is_number && c == '.';
        let word;
        (word, code) = code.split_at(code.find(|c| !is_inside(c)).unwrap_or(code.len()).max(1));
        Some(word)
    })
}
