//! Look-up tables, said in the formula language over one search.
//!
//! A list of constants becomes data of the graph, with its slopes worked out beforehand. Any other
//! is bisected by conditionals, in the order of `standalone::knots::search`.

use super::machine::{List, Machine, Operand, Table, Value};
use super::outline::Text;
use crate::builtins::{Curve, Op, pchip};
use crate::error::{Error, ErrorKind, counted};
use crate::graph::inputs::Shape;
use crate::graph::{Id, Node, Numbers, Query};
use crate::syntax::entry::operand_ends;
use crate::syntax::rule::Kind;
use alloc::{format, vec, vec::Vec};

/// A straight piece, by its slope where that is in range, and else its `blend`.
const LINE: &str = "let rise = (y1 - y0) / (x1 - x0);
    is_outside ? y0 : abs(rise) >= least and abs(rise) < ∞ ? y0 + rise * (x - x0) : blend";
const FRACTION: &str = "let k = abs(x1 - x0) < ∞ ? 1 : 0.5;
    is_outside ? 0 : (x * k - x0 * k) / (x1 * k - x0 * k)";
/// Its start has the table's own value, whatever its end is.
const BLEND: &str = "let rise = b - a; abs(rise) < ∞ ? a + rise * t
    : t == 0 ? a : abs(a) == ∞ or abs(b) == ∞ ? a + b : a * (1 - t) + b * t";
/// A factor that spoils the value and its slopes, unless the ends and the piece that was found rise.
const RISES: &str = "low <= x0 and x1 <= high and low < high
    and (at < last ? x0 < x1 : before < high) ? 1 : 0/0 * x";

impl Curve {
    pub(crate) const fn axes(self) -> usize {
        if matches!(self, Self::Bilinear) { 2 } else { 1 }
    }

    /// What is wrong with the lengths of the axes and of the values.
    pub(crate) fn check_lengths(axes: &[usize], values: usize) -> Result<(), Error> {
        let due = axes.iter().fold(1_usize, |all, &length| all.saturating_mul(length));
        let cause = match axes.iter().find(|&&length| length < 2) {
            Some(length) => format!("a table needs 2 knots at least, got {length}"),
            None if due == values => return Ok(()),
            None => format!("the table's knots need {}, got {values}", counted(due, "value")),
        };
        Err(Error::new(ErrorKind::InvalidVector, cause))
    }

    /// The first of the constant knots that is out of order, and why.
    pub(crate) fn check_knots(self, knots: &[Option<f64>]) -> Result<(), (usize, Error)> {
        let mut before: Option<f64> = None;
        for (at, knot) in knots.iter().enumerate().filter_map(|(at, &knot)| Some((at, knot?))) {
            let cause = match before.replace(knot) {
                _ if knot.is_nan() || knot.is_infinite() && self != Self::Steps => {
                    format!("knot {at} of the table is {knot}, which is not finite")
                }
                Some(before) if knot <= before => {
                    format!("a table's knots must rise, but knot {at} is {knot}, after {before}")
                }
                _ => continue,
            };
            return Err((at, Error::new(ErrorKind::InvalidVector, cause)));
        }
        Ok(())
    }
}

/// Where a number lies along an axis.
struct Piece {
    start: Id,
    /// The next knot's position, or the same at the last.
    end: Id,
    /// The arguments `x, x0, x1, is_outside`.
    bounds: [Id; 4],
}

impl Machine<'_> {
    pub(super) fn table(
        &mut self,
        curve: Curve,
        text: &Text,
        first: usize,
    ) -> Result<Value, Error> {
        let vectors = self.stack.split_off(first + curve.axes());
        let value = self.prepared(curve, text, &vectors).and_then(|table| {
            self.each(text, first, &mut |machine, point| machine.look_up(curve, &table, point))
        });
        self.stack.extend(vectors);
        value
    }

    fn prepared(&mut self, curve: Curve, text: &Text, vectors: &[Operand]) -> Result<Table, Error> {
        let key = (curve, vectors.iter().map(|operand| operand.value).collect());
        if let Some(table) = self.tables.get(&key) {
            return Ok(table.clone());
        }
        let constants = self.checked_constants(curve, text, vectors)?;
        let lists: Vec<List> = (vectors.iter().zip(&constants))
            .map(|(operand, known)| {
                known.as_ref().map_or(List::Other(operand.value), |it| self.list_of(it))
            })
            .collect();
        let unchecked = (0..curve.axes()).filter(|&axis| constants[axis].is_none()).collect();
        let mut table = Table { lists, unchecked, factors: Vec::new(), scales: None };
        match (curve, &constants[..]) {
            (Curve::Linear, [Some(xs), Some(ys)]) => {
                if let Some(rises) = self.rises(xs, ys) {
                    table.factors = vec![table.lists[1], self.list_of(&rises)];
                }
            }
            (Curve::Cubic, [Some(xs), Some(ys)]) if ys.iter().all(|y| y.is_finite()) => {
                self.add_cubics(&mut table, xs, ys)
            }
            (Curve::Cubic, _) => {
                let culprit = vectors[usize::from(constants[0].is_some())];
                return Err(Error::new(
                    ErrorKind::InvalidVector,
                    "the table of `pchip` must be finite constants",
                )
                .at(text.entries[culprit.entry as usize].span)
                .with_hint("`interp` takes any table"));
            }
            _ => {}
        }
        Ok(self.tables.entry(key).or_insert(table).clone())
    }

    /// The slope of each straight piece, if all are in range.
    fn rises(&self, xs: &[f64], ys: &[f64]) -> Option<Vec<f64>> {
        let step =
            |list: &[f64], at: usize| self.builder.compute(Op::Sub, [list[at], list[at - 1], 0.0]);
        let rise = |at| {
            let (run, climb) = (step(xs, at), step(ys, at));
            let rise = self.builder.compute(Op::Div, [climb, run, 0.0]);
            (self.builder.is_normal(rise) || climb == 0.0 && run.is_finite()).then_some(rise)
        };
        (1..xs.len()).map(rise).chain([Some(0.0)]).collect()
    }

    fn add_cubics(&mut self, table: &mut Table, xs: &[f64], ys: &[f64]) {
        let most = 1 - if self.builder.is_single() { f32::MIN_EXP } else { f64::MIN_EXP };
        let piece = |at| pchip::piece(at, xs.len(), most, |at| [xs[at], ys[at]]);
        let pieces: Vec<pchip::Piece> = (0..xs.len()).map(piece).collect();
        let mut list = |number: &dyn Fn(&pchip::Piece) -> f64| {
            self.list_of(&Vec::from_iter(pieces.iter().map(number)))
        };
        table.factors = (0..4).map(|power| list(&|piece| piece.factors[power])).collect();
        if pieces.iter().any(|piece| piece.scale != 1.0 || piece.unit != 1.0) {
            table.scales = Some([list(&|piece| piece.scale), list(&|piece| piece.unit)]);
        }
    }

    /// Each vector's numbers, if all are constants.
    fn checked_constants(
        &mut self,
        curve: Curve,
        text: &Text,
        vectors: &[Operand],
    ) -> Result<Vec<Option<Vec<f64>>>, Error> {
        let (mut constants, mut lengths) = (Vec::new(), Vec::new());
        for (position, operand) in vectors.iter().enumerate() {
            let (entry, mut known) = (operand.entry as usize, vec![None]);
            let is_slice = matches!(operand.value, Value::Array(_, Shape::Slice));
            lengths.push((!is_slice).then(|| self.length(operand.value).unwrap_or(1)));
            if let Value::Vector(..) = operand.value {
                known = self
                    .nodes(operand.value)?
                    .into_iter()
                    .map(|node| self.known(node, 16))
                    .collect();
            }
            if position < curve.axes() {
                let length = lengths[position].unwrap_or(2);
                Curve::check_lengths(&[length], length)
                    .map_err(|error| error.at(text.entries[entry].span))?;
                curve.check_knots(&known).map_err(|(at, error)| {
                    let is_written = text.entries[entry].kind == Kind::Vector;
                    let last = if is_written {
                        operand_ends(&text.entries, &text.starts, entry)[at]
                    } else {
                        entry
                    };
                    error.at(text.entries[last].extent)
                })?;
            }
            constants.push(known.into_iter().collect());
        }
        if let Some([axes @ .., values]) =
            lengths.into_iter().collect::<Option<Vec<usize>>>().as_deref()
        {
            let span = text.entries[vectors[axes.len()].entry as usize].span;
            Curve::check_lengths(axes, *values).map_err(|error| error.at(span))?;
        }
        Ok(constants)
    }

    /// A node's value if it is constant, although in `f32` the graph folds no library call.
    fn known(&self, node: Id, depth: u8) -> Option<f64> {
        let graph = &self.builder.graph;
        match graph.node(node) {
            Node::Op(op, _) if self.builder.is_single() && depth > 0 && op != Op::Hold => {
                let (operands, mut values) = (graph.operands(node), [0.0; 3]);
                for (value, &operand) in values.iter_mut().zip(operands) {
                    *value = self.known(operand, depth.saturating_sub(operands.len() as u8))?;
                }
                Some(self.builder.compute(op, values))
            }
            _ => graph.constant(node),
        }
    }

    fn list_of(&mut self, values: &[f64]) -> List {
        if self.builder.graph.numbers != Numbers::Typed {
            return List::Data(self.builder.table(values));
        }
        let nodes: Vec<Id> = values.iter().map(|&value| self.builder.constant(value)).collect();
        List::Other(self.store(&nodes))
    }

    fn look_up(&mut self, curve: Curve, table: &Table, point: &[Id]) -> Result<Id, Error> {
        let lists = &table.lists;
        let (x, xs, ys) = (point[0], lists[0], lists[1]);
        let mut value = match curve {
            Curve::Steps => {
                let at = self.search(xs, x)?;
                self.entry(ys, at)?
            }
            Curve::Bilinear => self.bilinear(point, [xs, ys], lists[2])?,
            _ if table.factors.is_empty() => self.line(x, xs, ys)?,
            _ => self.polynomial(x, table)?,
        };
        for &axis in &table.unchecked {
            let factor = self.unless_falling(lists[axis], point[axis])?;
            value = self.builder.op(Op::Mul, &[value, factor]);
        }
        if !lists.iter().any(|list| matches!(list, List::Other(Value::Array(_, Shape::Slice)))) {
            return Ok(value);
        }
        let columns = if curve.axes() == 2 { self.count(ys) } else { self.builder.constant(1.0) };
        let arguments = [self.count(xs), columns, self.count(lists[curve.axes()]), value];
        let formula = match curve {
            Curve::Bilinear => "m >= 2 and n >= 2 and m * n == all ? value : 0/0",
            _ => "m >= 2 and m == all ? value : 0/0",
        };
        Ok(self.say(formula, "m, n, all, value", &arguments))
    }

    fn unless_falling(&mut self, xs: List, x: Id) -> Result<Id, Error> {
        let (Piece { start, bounds: [_, x0, x1, _], .. }, [first, last]) =
            (self.piece(xs, x)?, self.ends(xs));
        // A typed `x` may have a unit, and has no slope to spoil.
        let x = if self.builder.graph.numbers == Numbers::Typed { first } else { x };
        let before = self.say("last - 1", "last", &[last]);
        let arguments = [
            self.entry(xs, first)?,
            self.entry(xs, before)?,
            self.entry(xs, last)?,
            x0,
            x1,
            start,
            last,
            x,
        ];
        Ok(self.say(RISES, "low, before, high, x0, x1, at, last, x", &arguments))
    }

    fn line(&mut self, x: Id, xs: List, ys: List) -> Result<Id, Error> {
        let Piece { start, end, bounds } = self.piece(xs, x)?;
        let [y0, y1] = [self.entry(ys, start)?, self.entry(ys, end)?];
        let fraction = self.say(FRACTION, "x, x0, x1, is_outside", &bounds);
        let blend = self.say(BLEND, "a, b, t", &[y0, y1, fraction]);
        let least = self.builder.least_normal();
        let arguments = [&bounds[..], &[y0, y1, least, blend]].concat();
        Ok(self.say(LINE, "x, x0, x1, is_outside, y0, y1, least, blend", &arguments))
    }

    fn polynomial(&mut self, x: Id, table: &Table) -> Result<Id, Error> {
        let (xs, factors) = (table.lists[0], &table.factors);
        let (at, [first, last]) = (self.search(xs, x)?, self.ends(xs));
        let [scale, unit] = match table.scales {
            Some([scales, units]) => [self.entry(scales, at)?, self.entry(units, at)?],
            None => [self.builder.constant(1.0); 2],
        };
        let arguments =
            [x, self.entry(xs, first)?, self.entry(xs, last)?, self.entry(xs, at)?, scale];
        let formula = "(x < low ? low : x > high ? high : x) * scale - x0 * scale";
        let t = self.say(formula, "x, low, high, x0, scale", &arguments);
        let mut value = self.entry(factors[factors.len() - 1], at)?;
        for &factor in factors.iter().rev().skip(1) {
            let terms = [self.builder.op(Op::Mul, &[value, t]), self.entry(factor, at)?];
            value = self.builder.op(Op::Add, &terms);
        }
        Ok(self.builder.op(Op::Mul, &[value, unit]))
    }

    fn bilinear(&mut self, point: &[Id], [xs, ys]: [List; 2], zs: List) -> Result<Id, Error> {
        let (row, column, width) =
            (self.piece(xs, point[0])?, self.piece(ys, point[1])?, self.count(ys));
        let [down, across] =
            [&row, &column].map(|it| self.say(FRACTION, "x, x0, x1, is_outside", &it.bounds));
        let mut in_row = |row: Id| {
            let [left, right] = [column.start, column.end]
                .map(|at| self.say("i * n + j", "i, n, j", &[row, width, at]));
            let arguments = [self.entry(zs, left)?, self.entry(zs, right)?, across];
            Ok::<Id, Error>(self.say(BLEND, "a, b, t", &arguments))
        };
        let arguments = [in_row(row.start)?, in_row(row.end)?, down];
        Ok(self.say(BLEND, "a, b, t", &arguments))
    }

    fn piece(&mut self, xs: List, x: Id) -> Result<Piece, Error> {
        let (start, [first, last]) = (self.search(xs, x)?, self.ends(xs));
        let end = self.say("at < last ? at + 1 : at", "at, last", &[start, last]);
        let arguments = [x, self.entry(xs, first)?, start, last];
        let is_outside = self.say("x < low or at >= last", "x, low, at, last", &arguments);
        Ok(Piece {
            start,
            end,
            bounds: [x, self.entry(xs, start)?, self.entry(xs, end)?, is_outside],
        })
    }

    fn say(&mut self, formula: &'static str, parameters: &'static str, arguments: &[Id]) -> Id {
        self.templates.write(&mut self.builder, formula, parameters, arguments)[0]
    }

    fn count(&mut self, list: List) -> Id {
        let length = match list {
            List::Data(table) => self.builder.graph.tables[table as usize].len(),
            List::Other(Value::Array(first, Shape::Slice)) => {
                let nothing = self.builder.constant(0.0);
                return self.builder.ask_slice(first, Query::Length, nothing);
            }
            List::Other(value) => self.length(value).unwrap_or(1),
        };
        self.builder.constant(length as f64)
    }

    /// The first position and the last.
    fn ends(&mut self, list: List) -> [Id; 2] {
        let operands = [self.count(list), self.builder.constant(1.0)];
        [self.builder.constant(0.0), self.builder.op(Op::Sub, &operands)]
    }

    fn search(&mut self, xs: List, x: Id) -> Result<Id, Error> {
        let position = match xs {
            List::Data(table) => return Ok(self.builder.ask_table(table, Query::Search, x)),
            List::Other(Value::Array(first, Shape::Slice)) => {
                return Ok(self.builder.ask_slice(first, Query::Search, x));
            }
            // Past the end a subscript gives NaN, which no number is above.
            List::Other(Value::Array(_, Shape::Array(length))) => {
                let mut position = self.builder.constant(0.0);
                for bit in (0..length.next_power_of_two().ilog2()).rev() {
                    let operands = [position, self.builder.constant(f64::from(1 << bit))];
                    let next = self.builder.op(Op::Add, &operands);
                    let arguments = [x, self.entry(xs, next)?, next, position];
                    position = self.say("x >= knot ? next : at", "x, knot, next, at", &arguments);
                }
                position
            }
            List::Other(vector) => {
                let knots = self.nodes(vector)?;
                let positions: Vec<Id> =
                    (0..knots.len()).map(|at| self.builder.constant(at as f64)).collect();
                self.bisect(x, &knots, &positions)
            }
        };
        Ok(self.say("x == x ? at : x", "x, at", &[x, position]))
    }

    /// The choice at the last knot that is at most `x`. It recurses once for each bit of a position.
    fn bisect(&mut self, x: Id, knots: &[Id], choices: &[Id]) -> Id {
        let middle = knots.len().next_power_of_two() / 2;
        if middle == 0 {
            return choices[0];
        }
        let above = self.bisect(x, &knots[middle..], &choices[middle..]);
        let below = self.bisect(x, &knots[..middle], &choices[..middle]);
        let is_above = self.builder.op(Op::GreaterOrEqual, &[x, knots[middle]]);
        self.builder.op(Op::If, &[is_above, above, below])
    }

    /// The number at a position that a search gave, or NaN for NaN.
    fn entry(&mut self, list: List, position: Id) -> Result<Id, Error> {
        Ok(match (list, self.builder.graph.constant(position)) {
            (List::Data(table), _) => self.builder.ask_table(table, Query::Entry, position),
            (List::Other(Value::Array(first, shape)), _) => {
                self.builder.element(first, shape.slots(), position)
            }
            (_, Some(at)) if at.is_nan() => position,
            (List::Other(vector), Some(at)) => self.element(vector, at as usize),
            (List::Other(vector), None) => {
                let choices = self.nodes(vector)?;
                let positions: Vec<Id> =
                    (0..choices.len()).map(|at| self.builder.constant(at as f64)).collect();
                let chosen = self.bisect(position, &positions, &choices);
                self.say("at == at ? chosen : at", "at, chosen", &[position, chosen])
            }
        })
    }
}
