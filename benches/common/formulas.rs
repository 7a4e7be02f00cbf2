//! The formulas to time, and the values to time them on.

use expr_core::syntax::Kind;
use expr_core::{Expr, Parser};
use std::hint::black_box;

/// Every so many rows of the ExprTk corpus are timed.
const EXPRTK_STRIDE: usize = 70;
/// Points in one call of a job that evaluates one point at a time.
pub const POINTS: usize = 256;

#[derive(Clone)]
pub struct Formula {
    pub text: String,
    pub names: Vec<String>,
    /// A point near which the formula is defined.
    pub centre: Vec<f64>,
}

impl Formula {
    pub fn new(text: &str, names: &[impl ToString]) -> Self {
        let centre = (0..names.len()).map(|i| 1.1 + 0.7 * i as f64).collect();
        Self { text: text.into(), names: names.iter().map(ToString::to_string).collect(), centre }
    }

    pub fn parser(&self) -> Parser {
        Parser::new().parameters(&self.names)
    }

    pub fn parse(&self) -> Expr {
        self.parser().parse(&self.text).expect("benchmark formulas are valid")
    }

    /// Whether it calls a function other than `sqrt`, which is one instruction.
    pub fn has_functions(&self) -> bool {
        let postfix = self.parser().to_postfix(&self.text).expect("benchmark formulas are valid");
        postfix.items().iter().any(|item| item.kind() == Kind::Call && item.text() != "sqrt")
    }

    fn value(&self, variable: usize, row: usize) -> f64 {
        self.centre[variable] * (1.0 + (row * (2 * variable + 3) % 997) as f64 / 9970.0)
    }

    pub fn columns(&self, rows: usize) -> Vec<Vec<f64>> {
        let column = |variable| (0..rows).map(|row| self.value(variable, row)).collect();
        (0..self.names.len()).map(column).collect()
    }

    /// [`POINTS`] points, one after the other.
    pub fn points(&self) -> Vec<f64> {
        let point = |row| (0..self.names.len()).map(move |variable| self.value(variable, row));
        (0..POINTS).flat_map(point).collect()
    }
}

/// Evaluates at each of the [`POINTS`].
#[inline(always)]
pub fn each_point<T>(points: &[f64], mut evaluate: impl FnMut(&[f64]) -> T) {
    for point in black_box(points).chunks_exact(points.len() / POINTS) {
        black_box(evaluate(point));
    }
}

pub fn slices(columns: &[Vec<f64>]) -> Vec<&[f64]> {
    columns.iter().map(Vec::as_slice).collect()
}

pub fn agree(a: f64, b: f64) -> bool {
    (a - b).abs() <= 1e-9 * a.abs().max(1.0)
}

/// The Feynman equations, or without `EXPR_CORPORA` our own few.
pub fn feynman() -> Vec<Formula> {
    corpus("feynman", 1).unwrap_or_else(super::by_hand::formulas)
}

/// The Feynman equations and a sample of ExprTk's tests.
pub fn all() -> Vec<Formula> {
    [feynman(), corpus("exprtk", EXPRTK_STRIDE).unwrap_or_default()].concat()
}

/// The sampled rows that have variables and stay finite.
fn corpus(name: &str, stride: usize) -> Option<Vec<Formula>> {
    let folder = std::env::var("EXPR_CORPORA").ok()?;
    let table = std::fs::read_to_string(format!("{folder}/{name}.tsv")).expect("the corpus opens");
    let formulas = table.lines().step_by(stride).filter_map(|line| {
        let mut fields = line.split('\t');
        let text = fields.next()?.to_owned();
        let bindings = fields.next()?.split(' ').map(|pair| {
            let (name, value) = pair.split_once('=')?;
            Some((name.to_owned(), value.parse::<f64>().ok()?))
        });
        let (names, centre) = bindings.collect::<Option<_>>()?;
        let formula = Formula { text, names, centre };
        let mut out = [0.0; 997];
        formula.parse().eval_batch(&slices(&formula.columns(out.len())), &mut out).ok()?;
        out.iter().all(|value| value.is_finite()).then_some(formula)
    });
    Some(formulas.collect())
}
