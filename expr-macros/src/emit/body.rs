//! Writes a planned formula as straight-line Rust.
//!
//! The body is written as text and lexed once, which costs far less than building it token by
//! token in a macro that is compiled without optimisation. That is safe because nothing in it
//! comes from the user: only numbers, our own names and the table's code.

use super::lints::{DISGUISE, is_clippy_running, opaque, resembles_constant};
use super::names::Names;
use crate::read::{Call, Macro};
use expr_core::__private::{
    Code, CollectVec, FIRST_PART, Id, Node, Op, Origin, Place, Plan, Shape,
};
use std::mem::take;

/// Each `let` opens a scope in debug info, and LLVM recurses on scopes. Past this many, the
/// statements assign to an array instead.
const MOST_LETS: usize = 400;
/// The bytes of code after which a piece of a split formula ends.
const PIECE_SIZE: usize = 8000;

pub(crate) struct Body<'a> {
    call: &'a Call,
    plan: &'a Plan,
    code: &'a Code,
    names: &'a Names,
    float: &'static str,
    statements: Vec<Id>,
    /// Whether each statement is a whole block of rows, so that fast functions can take vectors.
    is_staged: bool,
    is_linted: bool,
}

impl<'a> Body<'a> {
    pub(crate) fn new(call: &'a Call, code: &'a Code, names: &'a Names) -> Self {
        let statements: Vec<Id> =
            code.graph.ids().filter(|id| code.places[id.index()] == Place::Statement).collect_vec();
        // A block for each of very many statements would overflow the stack.
        let is_staged = call.signature.is_fast
            && !code.is_split
            && statements.len() <= MOST_LETS / 4
            && statements.iter().any(|&id| fast_op(code.graph.node(id)).is_some());
        Self {
            call,
            plan: &call.plan,
            code,
            names,
            float: call.signature.float(),
            statements,
            is_staged,
            is_linted: is_clippy_running(),
        }
    }

    /// For a part of this formula, which works on blocks if the whole does.
    pub(crate) fn part(&self, code: &'a Code) -> Self {
        Self { is_staged: self.is_staged, ..Self::new(self.call, code, self.names) }
    }

    pub(crate) fn is_staged(&self) -> bool {
        self.is_staged
    }

    pub(crate) fn write(&self) -> String {
        let mut code = String::new();
        if self.uses_array() {
            let (name, length) = (self.names.other("t"), self.statements.len());
            code += &format!("let mut {name} = [{}; {length}];", self.number(0.0));
        }
        let mut piece = String::new();
        for (number, &id) in self.statements.iter().enumerate() {
            let keyword = if self.uses_array() { "" } else { "let " };
            let value = if self.is_staged { self.block(id) } else { self.computed(id) };
            piece += &format!("{keyword}{} = {value};", self.temporary(number));
            if self.code.is_split && piece.len() > PIECE_SIZE {
                code += &format!("({{ #[inline(never)] || {{ {} }} }})();", take(&mut piece));
            }
        }
        code += &piece;
        let results = self.code.results.iter().map(|&id| self.value(id)).collect_vec();
        code + &self.result(results)
    }

    /// The values and any partials, in the form that the macro returns.
    fn result(&self, mut values: Vec<String>) -> String {
        let list = |values: &[String]| match values {
            [] if !self.is_staged => format!("[{}; 0]", self.number(0.0)),
            _ => format!("[{}]", values.join(", ")),
        };
        for value in &mut values {
            if self.is_staged {
                *value = self.lanes(value);
            } else if self.call.signature.returns_bool {
                *value = self.truth(value);
            }
        }
        match (self.call.which, self.plan.length) {
            (Macro::Grad, None) => format!("({}, {})", values[0], list(&values[1..])),
            (Macro::Grad, Some(length)) => {
                let (values, partials) = values.split_at(length);
                let width = partials.len() / length.max(1);
                let rows: Vec<String> =
                    (0..length).map(|row| list(&partials[row * width..][..width])).collect_vec();
                format!("({}, [{}])", list(values), rows.join(", "))
            }
            (Macro::Batch, _) | (_, Some(_)) => list(&values),
            _ => values.concat(),
        }
    }

    fn truth(&self, value: &str) -> String {
        format!("{value}.abs() > {}", self.number(0.0))
    }

    /// A number of the primitive float as one of the formula's.
    fn converted(&self, number: String) -> String {
        if self.call.signature.generic.is_some() {
            format!("{}({number})", self.names.other("from"))
        } else {
            number
        }
    }

    /// The reverse.
    fn primitive(&self, value: &str) -> String {
        if self.call.signature.generic.is_some() {
            format!("{}({value})", self.names.other("to"))
        } else {
            value.into()
        }
    }

    fn uses_array(&self) -> bool {
        self.code.is_split || self.statements.len() > MOST_LETS
    }

    fn temporary(&self, number: usize) -> String {
        let name = self.names.other("t");
        if self.uses_array() { format!("{name}[{number}]") } else { format!("{name}{number}") }
    }

    /// A statement over a block of rows.
    fn block(&self, id: Id) -> String {
        let Some(op) = fast_op(self.code.graph.node(id)) else {
            return self.lanes(&self.computed(id));
        };
        let operands = self.code.graph.operands(id);
        let x = self.lanes(&self.value(operands[0]));
        let y = operands.get(1).map_or_else(|| self.lanes("0.0"), |&y| self.lanes(&self.value(y)));
        format!("{core}::fast({core}::Op::{op:?}, {x}, &{y})", core = self.names.other("core"))
    }

    fn lanes(&self, value: &str) -> String {
        format!(
            "{}::lanes(#[inline(always)] |{}| {value})",
            self.names.other("core"),
            self.names.other("lane")
        )
    }

    fn in_lane(&self, name: String) -> String {
        if self.is_staged { format!("{name}[{}]", self.names.other("lane")) } else { name }
    }

    /// An expression for a node that binds as tightly as a method's receiver must.
    fn value(&self, id: Id) -> String {
        let value = match self.statements.binary_search(&id) {
            Ok(number) => self.in_lane(self.temporary(number)),
            Err(_) => self.computed(id),
        };
        if self.is_linted { opaque(&value) } else { value }
    }

    /// Recurses no deeper than the plan's trees.
    fn computed(&self, id: Id) -> String {
        match self.code.graph.node(id) {
            Node::Constant(bits) => self.number(f64::from_bits(bits)),
            Node::Input(slot) => self.input(slot),
            Node::Op(op, operands) => {
                self.operation(op, &operands[..self.code.graph.operands(id).len()])
            }
            Node::Element { first, index, .. } => {
                let (index_name, float) = (self.names.other("index"), self.float);
                let position = format!("{index_name} as ::core::primitive::usize");
                let is_whole = format!(
                    "::core::cmp::PartialEq::eq(&({position} as ::core::primitive::{float}), &{index_name})"
                );
                let element = self.checked(self.plan.owner(first).0, &position);
                let (index, nan) = (self.primitive(&self.value(index)), self.number(f64::NAN));
                format!(
                    "({{ let {index_name} = {index}; if {is_whole} {{ {element} }} else {{ {nan} }} }})"
                )
            }
            Node::Call(call) => self.user_call(call),
        }
    }

    fn number(&self, value: f64) -> String {
        self.converted(self.literal(value))
    }

    fn literal(&self, value: f64) -> String {
        let float = self.float;
        let digits = match value {
            _ if value.is_nan() => return format!("::core::primitive::{float}::NAN"),
            f64::INFINITY => return format!("::core::primitive::{float}::INFINITY"),
            f64::NEG_INFINITY => return format!("::core::primitive::{float}::NEG_INFINITY"),
            _ if resembles_constant(value) => {
                return format!(
                    "({} / {})",
                    self.literal(value * DISGUISE),
                    self.literal(DISGUISE)
                );
            }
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
        if let Some(part) = slot.checked_sub(FIRST_PART) {
            return self.in_lane(format!("{}[{part}]", self.names.other("parts")));
        }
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
        let (function, guard, arguments) = self.code.graph.call(call);
        let arguments = arguments.iter().map(|&id| self.value(id)).collect_vec();
        let call = format!("{}({})", self.names.function(function), arguments.join(", "));
        let is_real_row = self
            .is_staged
            .then(|| format!("{} < {}", self.names.other("lane"), self.names.other("rows")));
        let is_reached =
            self.code.graph.constant(guard).is_none().then(|| self.truth(&self.value(guard)));
        let conditions = is_real_row.into_iter().chain(is_reached).collect_vec();
        if conditions.is_empty() {
            call
        } else {
            format!("if {} {{ {call} }} else {{ {} }}", conditions.join(" && "), self.number(0.0))
        }
    }

    fn operation(&self, op: Op, operands: &[Id]) -> String {
        let template = op.rust();
        let mut values = operands.iter().map(|&id| self.value(id)).collect_vec();
        // Arithmetic is most of any formula, and needs none of the care below.
        if let (&[b'x', b' ', sign, b' ', b'y'], [x, y]) = (template.as_bytes(), &values[..]) {
            return format!("({x} {} {y})", char::from(sign));
        }
        if template.starts_with("Special") {
            return self.converted(format!(
                "{}::Special::{}({})",
                self.names.other("core"),
                op.name(),
                self.primitive(&values[0])
            ));
        }
        self.hide_from_optimiser(op, operands, &mut values);
        let mut bindings = String::new();
        for ((value, &id), name) in values.iter_mut().zip(operands).zip(OPERANDS) {
            let is_named = self.code.places[id.index()] == Place::Statement
                || self.code.graph.operands(id).is_empty();
            let is_at_hand = is_named && !value.contains(HIDDEN);
            if !is_at_hand && words(template).filter(|&word| word == name).count() > 1 {
                let local = self.names.other(name);
                bindings += &format!("let {local} = {value}; ");
                *value = local;
            }
        }
        let code: String = words(&template.replace("Self::", "Self_").replace("Self :: ", "Self_"))
            .map(|word| match OPERANDS.iter().position(|&name| name == word) {
                Some(operand) => values[operand].clone(),
                None if word == "Self_NAN" => self.number(f64::NAN),
                None if word == "Self_INFINITY" => self.number(f64::INFINITY),
                None if word == "Self_NEG_INFINITY" => self.number(f64::NEG_INFINITY),
                None if word.starts_with("lib_") => word["lib_".len()..].into(),
                None if word.starts_with(|c: char| c.is_ascii_digit()) => {
                    self.number(word.parse().expect("the table's numbers are plain"))
                }
                None if word.starts_with("__") => self.names.other(word.trim_start_matches('_')),
                None => word.into(),
            })
            .collect();
        if bindings.is_empty() { format!("({code})") } else { format!("({{ {bindings}{code} }})") }
    }

    /// A variable can become a constant once the closure is inlined, and then LLVM may compute a
    /// function its own way: `powf` for a base of 8 or an exponent of 0.5, `exp2` as a power, and
    /// any `f32` function as a rounded `f64` one. The last bit would change.
    fn hide_from_optimiser(&self, op: Op, operands: &[Id], values: &mut [String]) {
        let constant = |operand: usize| self.code.graph.constant(operands[operand]);
        let is_rewritten = |base: f64| base == 10.0 || base.to_bits() << 12 == 0;
        let is_exact = matches!(
            op,
            Op::Sqrt | Op::HalfPower | Op::Floor | Op::Ceil | Op::Round | Op::Trunc | Op::Fract
        );
        let may_be_single = self.call.signature.is_single || self.call.signature.generic.is_some();
        let hidden = match op {
            Op::Pow if constant(1).is_some() => usize::from(may_be_single),
            Op::Pow if !may_be_single => constant(0).map_or(2, |base| is_rewritten(base).into()),
            Op::Exp2 => 1,
            _ if may_be_single && !is_exact && op.rust().contains("lib_") => values.len(),
            _ => 0,
        };
        // The 1 is hidden rather than the operand, which then need not wait for a trip to memory.
        for value in &mut values[..hidden] {
            *value = format!("({value} * {HIDDEN}({}))", self.number(1.0));
        }
    }
}

const HIDDEN: &str = "::core::hint::black_box";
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
