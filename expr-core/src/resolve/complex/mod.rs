//! Lowers a graph of complex numbers to one of real pairs, which every back end can run.
//!
//! Derivatives are taken before this, since the table's slopes hold for complex numbers too.

mod formulas;

use super::formula::Formula;
use super::template::Templates;
use crate::builtins::BUILTIN_PREFIX;
use crate::builtins::Op::{self, *};
use crate::builtins::math::power_chain;
use crate::error::limits::Budget;
use crate::error::{Error, ErrorKind};
use crate::graph::fold::Builder;
use crate::graph::schedule::Calls;
use crate::graph::{Graph, Id, Node, Numbers};
use alloc::{format, vec, vec::Vec};
use core::f64::consts::{E, LN_2, LN_10};

/// The operations that only complex formulas have by name.
pub(super) fn part_named(name: &str) -> Option<Op> {
    let name = name.strip_prefix(BUILTIN_PREFIX).unwrap_or(name);
    let parts = [
        ("re", Re),
        ("real", Re),
        ("im", Im),
        ("imag", Im),
        ("abs", Modulus),
        ("arg", Arg),
        ("conj", Conj),
    ];
    parts.into_iter().find(|(known, _)| known.eq_ignore_ascii_case(name)).map(|(_, op)| op)
}

/// A part that is `None` is known to be absent, as in C99's real and imaginary types. So `2 * z`
/// and `i * z` cost no more than they must, and keep the signs of zeros.
#[derive(Clone, Copy)]
struct Pair {
    re: Option<Id>,
    im: Option<Id>,
    is_nonnegative: bool,
}

impl Pair {
    fn new(re: Option<Id>, im: Option<Id>) -> Self {
        Self { re, im, is_nonnegative: false }
    }

    fn real(re: Id, is_nonnegative: bool) -> Self {
        Self { re: Some(re), im: None, is_nonnegative }
    }
}

/// The real graph, and the result's two parts. Each variable's slot becomes two in the same way.
pub(crate) fn lower(formula: &Formula) -> Result<(Graph, Vec<Id>), Error> {
    let (Builder { graph, .. }, roots) = formula.graph.reopen(&formula.roots, Calls::All);
    let mut is_written = vec![false; graph.len()];
    graph.places().iter().for_each(|(id, _)| is_written[id.index()] = true);
    let mut lowering = Lowering {
        builder: Builder::new(
            graph.len(),
            Numbers::Double,
            Budget::for_expansion(formula.allowance, graph.len()),
        ),
        templates: Templates::default(),
        tables: vec![None; graph.tables.len()],
    };
    let mut pairs: Vec<Pair> = Vec::with_capacity(graph.len());
    for id in graph.ids() {
        let operands: Vec<Pair> =
            graph.operands(id).iter().map(|operand| pairs[operand.index()]).collect();
        let pair = lowering.node(&graph, id, &operands, is_written[id.index()]);
        pairs.push(pair.ok_or_else(|| graph.mark(id, needs_real_values(graph.node(id))))?);
        lowering.builder.budget.foresee(0).map_err(|error| graph.mark(id, error))?;
    }
    let parts = lowering.parts(pairs[roots[0].index()]);
    Ok((lowering.builder.graph, parts.into()))
}

fn needs_real_values(node: Node) -> Error {
    let cause = match node {
        Node::Op(
            Less | LessOrEqual | Greater | GreaterOrEqual | Min | Max | Fmin | Fmax | Clamp,
            _,
        ) => "complex numbers have no order".into(),
        Node::Op(op, _) => format!("`{}` has no meaning for complex numbers", op.name()),
        Node::Table { .. } => "a table takes real numbers only".into(),
        Node::Call(_) => "a function of your own takes real numbers only".into(),
        _ => "an index must be a real number".into(),
    };
    Error::new(ErrorKind::WrongNumberType, cause)
        .with_hint("take `re(…)`, `im(…)` or `abs(…)` first")
}

struct Lowering {
    builder: Builder,
    templates: Templates,
    /// For each table, its copy.
    tables: Vec<Option<u32>>,
}

impl Lowering {
    /// `None` if the node needs real operands. What a derivative wrote is never refused.
    fn node(&mut self, graph: &Graph, id: Id, operands: &[Pair], is_written: bool) -> Option<Pair> {
        let is_real = |all: &[Pair]| all.iter().all(|pair| pair.im.is_none());
        let reals: Vec<Id> = operands.iter().map(|&pair| self.parts(pair)[0]).collect();
        match graph.node(id) {
            Node::Constant(bits) => Some(self.number(f64::from_bits(bits))),
            Node::Input(slot) => Some(Pair::new(
                Some(self.builder.input(2 * slot)),
                Some(self.builder.input(2 * slot + 1)),
            )),
            Node::Element { first, length, .. } => is_real(operands).then(|| {
                let [re, im] =
                    ["x % 1 == 0 ? 2 * x : 0/0", "x % 1 == 0 ? 2 * x + 1 : 0/0"].map(|formula| {
                        let index =
                            self.templates.write(&mut self.builder, formula, "x", &reals)[0];
                        Some(self.builder.element(2 * first, 2 * length, index))
                    });
                Pair::new(re, im)
            }),
            Node::Table { table, query, .. } => is_real(operands).then(|| {
                let copy = *self.tables[table as usize]
                    .get_or_insert_with(|| self.builder.table(&graph.tables[table as usize]));
                Pair::real(self.builder.ask_table(copy, query, reals[0]), false)
            }),
            Node::Slice { .. } => None,
            Node::Call(call) => is_real(&operands[1..]).then(|| {
                let guard = self.truth(operands[0]);
                Pair::real(self.builder.call(graph.call(call).0, guard, &reals[1..]), false)
            }),
            Node::Op(op, _) => {
                let all_nonnegative = operands.iter().all(|pair| pair.is_nonnegative);
                let stays_real = match op {
                    Sqrt | HalfPower | Cbrt | Pow | Ln | Log2 | Log10 | Log1p => {
                        operands[0].is_nonnegative
                    }
                    Log => all_nonnegative,
                    Asin | Acos | Acosh | Atanh | Imaginary | Re | Im | Conj | Modulus | Arg => {
                        false
                    }
                    _ => true,
                };
                let is_nonnegative = match op {
                    Exp | Exp2 | Cosh | Abs | Hypot | Sqrt | HalfPower | Cbrt | Pow => true,
                    Add | Mul | Div | Min | Max | Log1p => all_nonnegative,
                    WholePower => {
                        operands[0].is_nonnegative
                            || self.builder.graph.constant(reals[1])? % 2.0 == 0.0
                    }
                    _ => false,
                };
                let on_reals =
                    |this: &mut Self| Pair::real(this.builder.op(op, &reals), is_nonnegative);
                if is_real(operands) && stays_real {
                    return Some(on_reals(self));
                }
                self.operation(op, operands).or_else(|| (!is_written).then(|| on_reals(self)))
            }
        }
    }

    fn operation(&mut self, op: Op, operands: &[Pair]) -> Option<Pair> {
        let (z, w, one) = (operands[0], operands[operands.len().min(2) - 1], self.number(1.0));
        let [x, y] = self.parts(z);
        Some(match op {
            Imaginary => Pair::new(None, z.re),
            Re => Pair::real(x, false),
            Im => Pair::real(y, false),
            Conj => Pair::new(z.re, self.sum(Sub, None, z.im)),
            Modulus | Abs if z.im.is_none() => Pair::real(self.builder.op(Abs, &[x]), true),
            Modulus | Abs => Pair::real(self.builder.op(Hypot, &[x, y]), true),
            Arg => Pair::real(self.builder.op(Atan2, &[y, x]), false),
            Neg => Pair::new(self.sum(Sub, None, z.re), self.sum(Sub, None, z.im)),
            Add | Sub => self.add(op, z, w),
            Mul => self.multiply(z, w),
            Div => self.divide(z, w),
            Degrees | Radians => {
                let [re, im] =
                    [z.re, z.im].map(|part| part.map(|part| self.builder.op(op, &[part])));
                Pair::new(re, im)
            }
            WholePower => {
                let n = self.builder.graph.constant(w.re?)?;
                let base = if n < 0.0 { self.divide(one, z) } else { z };
                power_chain(base, n.abs() as u32, |a, b| self.multiply(a, b))
            }
            Sqrt | HalfPower => self.formula(formulas::SQRT, &[z]),
            Cbrt => self.formula(formulas::CBRT, &[z]),
            Exp => self.formula(formulas::EXP, &[z]),
            Pow if z.im.is_none() && self.builder.graph.constant(x) == Some(E) => {
                self.formula(formulas::EXP, &[w])
            }
            Pow => self.power(z, w),
            Exp2 => {
                let two = self.number(2.0);
                self.power(two, z)
            }
            Expm1 => {
                let whole = self.formula(formulas::EXP, &[z]);
                self.formula(formulas::EXPM1, &[z, whole])
            }
            Ln => self.formula(formulas::LN, &[z]),
            Log | Log2 | Log10 => {
                let base = if op == Log {
                    self.formula(formulas::LN, &[w])
                } else {
                    self.number(if op == Log2 { LN_2 } else { LN_10 })
                };
                let logarithm = self.formula(formulas::LN, &[z]);
                self.divide(logarithm, base)
            }
            Log1p => {
                let sum = self.add(Add, z, one);
                let whole = self.formula(formulas::LN, &[sum]);
                self.formula(formulas::LOG1P, &[z, whole])
            }
            Sinh => self.formula(formulas::SINH, &[z]),
            Cosh => self.formula(formulas::COSH, &[z]),
            Tanh => self.formula(formulas::TANH, &[z]),
            Atanh => self.formula(formulas::ATANH, &[z]),
            Asin | Acos | Acosh => self.arc(op, [x, y]),
            // Each of these is its twin a quarter turn away: `sin(z) = -i sinh(iz)`.
            Sin | Cos | Tan | Atan | Asinh => {
                let twins = [(Sin, Sinh), (Cos, Cosh), (Tan, Tanh), (Atan, Atanh), (Asinh, Asin)];
                let turned = Pair::new(self.sum(Sub, None, Some(y)), Some(x));
                let value =
                    self.operation(twins.into_iter().find(|pair| pair.0 == op)?.1, &[turned])?;
                if op == Cos { value } else { Pair::new(value.im, self.sum(Sub, None, value.re)) }
            }
            Equal => Pair::real(self.write("x == c and y == d", &[z, w], None)[0], true),
            NotEqual => Pair::real(self.write("x != c or y != d", &[z, w], None)[0], true),
            Not | And | Or => {
                let truths: Vec<Id> = operands.iter().map(|&pair| self.truth(pair)).collect();
                Pair::real(self.builder.op(op, &truths), true)
            }
            If => {
                let (condition, yes, no) = (self.truth(z), self.parts(w), self.parts(operands[2]));
                let [re, im] =
                    [0, 1].map(|part| Some(self.builder.op(If, &[condition, yes[part], no[part]])));
                Pair::new(re, im.filter(|_| w.im.or(operands[2].im).is_some()))
            }
            _ => return None,
        })
    }

    fn number(&mut self, value: f64) -> Pair {
        Pair::real(self.builder.constant(value), value >= 0.0)
    }

    fn parts(&mut self, z: Pair) -> [Id; 2] {
        [z.re, z.im].map(|part| part.unwrap_or_else(|| self.builder.constant(0.0)))
    }

    fn truth(&mut self, z: Pair) -> Id {
        let parts = self.parts(z);
        if z.im.is_none() { parts[0] } else { self.builder.op(Or, &parts) }
    }

    /// The pairs are `x + iy` and `c + id` in the formula, and one more real number may follow.
    fn write(
        &mut self,
        formula: &'static str,
        pairs: &[Pair],
        more: Option<(&'static str, Id)>,
    ) -> Vec<Id> {
        let mut arguments: Vec<Id> = pairs.iter().flat_map(|&pair| self.parts(pair)).collect();
        arguments.extend(more.map(|(_, node)| node));
        self.templates.write(
            &mut self.builder,
            formula,
            more.map_or("x, y, c, d", |(names, _)| names),
            &arguments,
        )
    }

    fn formula(&mut self, formula: &'static str, pairs: &[Pair]) -> Pair {
        let parts = self.write(formula, pairs, None);
        Pair::new(Some(parts[0]), Some(parts[1]))
    }

    /// The sum or difference of two parts.
    fn sum(&mut self, op: Op, a: Option<Id>, b: Option<Id>) -> Option<Id> {
        match (a, b) {
            (Some(a), Some(b)) => Some(self.builder.op(op, &[a, b])),
            (None, Some(b)) if op == Sub => Some(self.builder.op(Neg, &[b])),
            _ => a.or(b),
        }
    }

    fn product(&mut self, op: Op, a: Option<Id>, b: Option<Id>) -> Option<Id> {
        Some(self.builder.op(op, &[a?, b?]))
    }

    fn add(&mut self, op: Op, z: Pair, w: Pair) -> Pair {
        Pair::new(self.sum(op, z.re, w.re), self.sum(op, z.im, w.im))
    }

    fn multiply(&mut self, z: Pair, w: Pair) -> Pair {
        let (ac, bd) = (self.product(Mul, z.re, w.re), self.product(Mul, z.im, w.im));
        let re = self.sum(Sub, ac, bd);
        let (ad, bc) = (self.product(Mul, z.re, w.im), self.product(Mul, z.im, w.re));
        Pair::new(re, self.sum(Add, ad, bc))
    }

    fn divide(&mut self, z: Pair, w: Pair) -> Pair {
        match (w.re, w.im) {
            (_, None) => Pair::new(self.product(Div, z.re, w.re), self.product(Div, z.im, w.re)),
            (None, _) => {
                let (re, im) = (self.product(Div, z.im, w.im), self.product(Div, z.re, w.im));
                Pair::new(re, self.sum(Sub, None, im))
            }
            _ => self.formula(formulas::QUOTIENT, &[z, w]),
        }
    }

    fn power(&mut self, z: Pair, w: Pair) -> Pair {
        let (logarithm, parts) = (self.formula(formulas::LN, &[z]), self.parts(z));
        let size = self.builder.op(Hypot, &parts);
        let parts = self.write(formulas::POWER, &[logarithm, w], Some(("x, y, c, d, size", size)));
        Pair::new(Some(parts[0]), Some(parts[1]))
    }

    /// `asin`, `acos` or `acosh`, from the square roots at both branch points.
    fn arc(&mut self, op: Op, [x, y]: [Id; 2]) -> Pair {
        let (z, one) = (Pair::new(Some(x), Some(y)), self.number(1.0));
        let sides = [
            if op == Acosh { self.add(Sub, z, one) } else { self.add(Sub, one, z) },
            self.add(Add, z, one),
        ];
        let [minus, plus] = sides.map(|side| self.formula(formulas::SQRT, &[side]));
        let angle = match op {
            Asin => self.write(formulas::ASIN_ANGLE, &[minus, plus], Some(("x, y, c, d, part", x))),
            Acos => self.write("2 * atan2(x, c)", &[minus, plus], None),
            _ => self.write("2 * atan2(y, c)", &[minus, plus], None),
        };
        let mut opposite = |part| self.sum(Sub, None, part);
        let products = match op {
            Asin => [Pair::new(minus.re, plus.im), Pair::new(opposite(minus.im), plus.re)],
            Acos => [Pair::new(plus.re, minus.im), Pair::new(opposite(plus.im), minus.re)],
            _ => [Pair::new(minus.re, plus.re), Pair::new(minus.im, plus.im)],
        };
        let height = self.write(formulas::ASINH_OF_PRODUCTS, &products, None);
        let (re, im) = if op == Acosh { (height[0], angle[0]) } else { (angle[0], height[0]) };
        Pair::new(Some(re), Some(im))
    }
}
