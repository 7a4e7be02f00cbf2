//! Engines that evaluate whole columns.

use crate::Formulas;
use crate::common::by_hand::{self, ROWS};
use crate::common::formulas::{Formula, agree, slices};
use crate::common::timing::{Comparison, race};
use crate::spelling::{Part, bracketed, fold, variable, variables};
use expr_core::Complex64;
use symjit::{Expr as Tree, Matrix};

const MANY_ROWS: usize = 1_000_000;
/// A million rows take long, so every so many formulas are timed.
const MANY_ROWS_STRIDE: usize = 4;
/// numexpr cannot take turns with us from its own process, so whole races take turns.
const PROCESSES: usize = 3;

pub fn against_symjit(formulas: &Formulas) -> Vec<Comparison> {
    let mut comparison = Comparison::new("`eval_batch`, arithmetic, 4,096 rows", "symjit");
    formulas.arithmetic.iter().for_each(|formula| _ = symjit(&mut comparison, formula, false));
    vec![comparison.print()]
}

pub fn fast_mode(formulas: &Formulas) -> Vec<Comparison> {
    let mut comparison = Comparison::new("`eval_batch`, fast mode, with functions", "symjit");
    formulas.with_functions.iter().for_each(|formula| _ = symjit(&mut comparison, formula, true));
    vec![comparison.print()]
}

pub fn against_numexpr(formulas: &Formulas) -> Vec<Comparison> {
    let mut comparison = Comparison::new("`eval_batch`, arithmetic, a million rows", "numexpr");
    let sample = formulas.arithmetic.iter().step_by(MANY_ROWS_STRIDE);
    sample.for_each(|formula| _ = numexpr(&mut comparison, formula));
    vec![comparison.print()]
}

pub fn batch_macro(_: &Formulas) -> Vec<Comparison> {
    let mut comparison = Comparison::new("`batch!`, arithmetic, 4,096 rows", "a loop by hand");
    for written in by_hand::all().iter().filter(|written| !written.formula.has_functions()) {
        by_hand::compare(&mut comparison, written, written.by_batch);
    }
    vec![comparison.print()]
}

pub fn symjit_part(part: Part<'_>, operands: &[Tree]) -> Option<Tree> {
    Some(match (part, operands) {
        (Part::Number(value), _) => value.into(),
        (Part::Variable(position), _) => Tree::var(&variable(position)),
        (Part::Operation("+"), [x, y]) => x.add(y),
        (Part::Operation("-"), [x, y]) => x.sub(y),
        (Part::Operation("*"), [x, y]) => x.mul(y),
        (Part::Operation("/"), [x, y]) => x.div(y),
        (Part::Operation("^"), [x, y]) => x.pow(y),
        (Part::Operation("sqrt"), [x]) => x.sqrt(),
        (Part::Operation(name @ ("neg" | "sin" | "cos" | "exp" | "ln" | "tanh")), [x]) => {
            Tree::unary(name, x)
        }
        _ => return None,
    })
}

fn symjit(comparison: &mut Comparison, formula: &Formula, is_fast: bool) -> Option<()> {
    let tree = fold(formula, symjit_part)?;
    let mut config = symjit::Config::default();
    // With it on, `exec_vectorized` crashes.
    config.set_symbolica(false);
    config.set_threads(false);
    let states: Vec<Tree> = variables(formula).iter().map(|name| Tree::var(name)).collect();
    let mut theirs = symjit::Compiler::with_config(config).compile(&states, &[tree]).ok()?;

    let (ours, columns) =
        (formula.parser().fast(is_fast).parse(&formula.text).ok()?, formula.columns(ROWS));
    let (mut matrix, columns) = (columns.concat(), slices(&columns));
    let (mut our_out, mut their_out) = (vec![0.0; ROWS], vec![0.0; ROWS]);
    let times = race([&mut || ours.eval_batch(&columns, &mut our_out).unwrap(), &mut || {
        let mut inputs = Matrix::from_buf(&mut matrix, states.len(), ROWS);
        theirs.exec_vectorized(&mut inputs, &mut Matrix::from_buf(&mut their_out, 1, ROWS));
    }]);
    our_out
        .iter()
        .zip(&their_out)
        .all(|(&a, &b)| agree(a, b))
        .then(|| comparison.add(&formula.text, times, ROWS))
}

/// Our time and numexpr's, if the means of the results' real parts agree. `ours` gives our time and
/// mean. A row has `parts` numbers.
fn race_numexpr(
    formula: &Formula,
    parts: usize,
    numbers: &[f64],
    mut ours: impl FnMut() -> (f64, f64),
) -> Option<[f64; 2]> {
    let element = ["float64", "complex128"][parts - 1].to_owned();
    let arguments =
        [vec![element, bracketed(formula)?.replace('^', "**")], variables(formula)].concat();
    let bytes: Vec<u8> = numbers.iter().flat_map(|value| value.to_ne_bytes()).collect();
    (0..PROCESSES).try_fold([f64::INFINITY; 2], |best, _| {
        let (time, mean) = ours();
        let printed = crate::python::run(include_str!("time_numexpr.py"), &arguments, &bytes)?;
        agree(mean, printed[1]).then(|| [best[0].min(time), best[1].min(printed[0])])
    })
}

fn numexpr(comparison: &mut Comparison, formula: &Formula) -> Option<()> {
    let (ours, columns, mut out) =
        (formula.parse(), formula.columns(MANY_ROWS), vec![0.0; MANY_ROWS]);
    let borrowed = slices(&columns);
    let times = race_numexpr(formula, 1, &columns.concat(), || {
        let [time] = race([&mut || ours.eval_batch(&borrowed, &mut out).unwrap()]);
        (time, out.iter().sum::<f64>() / MANY_ROWS as f64)
    })?;
    comparison.add(&formula.text, times, MANY_ROWS);
    Some(())
}

pub fn complex(_: &Formulas) -> Vec<Comparison> {
    let compare = |(rows, name): (usize, &str)| {
        let mut comparison =
            Comparison::new(&format!("complex columns, arithmetic, {name} rows"), "numexpr");
        for formula in by_hand::formulas().iter().filter(|formula| !formula.has_functions()) {
            let tilt = |&real: &f64| Complex64::new(real, 1.5 - real);
            let columns: Vec<Vec<Complex64>> = formula
                .columns(rows)
                .iter()
                .map(|column| column.iter().map(tilt).collect())
                .collect();
            let borrowed: Vec<&[Complex64]> = columns.iter().map(Vec::as_slice).collect();
            let (ours, mut out) =
                (formula.parser().parse_complex(&formula.text).unwrap(), columns[0].clone());
            let numbers: Vec<f64> = columns.iter().flatten().flat_map(|z| [z.re, z.im]).collect();
            let run = || {
                let [time] = race([&mut || ours.eval_batch(&borrowed, &mut out).unwrap()]);
                (time, out.iter().sum::<Complex64>().re / rows as f64)
            };
            if let Some(times) = race_numexpr(formula, 2, &numbers, run) {
                comparison.add(&formula.text, times, rows);
            }
        }
        comparison.print()
    };
    [(ROWS, "4,096"), (MANY_ROWS, "a million")].map(compare).into()
}
