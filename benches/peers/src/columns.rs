//! Engines that evaluate whole columns.

use crate::Formulas;
use crate::common::by_hand::{self, ROWS};
use crate::common::formulas::{Formula, agree, slices};
use crate::common::timing::{Comparison, race};
use crate::spelling::{Part, bracketed, fold, variable, variables};
use std::io::Write;
use std::process::{Command, Stdio};
use symjit::{Expr as Tree, Matrix};

const MANY_ROWS: usize = 1_000_000;
/// A million rows take long, so every so many formulas are timed.
const MANY_ROWS_STRIDE: usize = 4;

pub fn against_symjit(formulas: &Formulas) -> Vec<Comparison> {
    let mut comparison =
        Comparison::new("`eval_batch`, arithmetic, 4,096 rows", "symjit", Some(0.9));
    formulas.arithmetic.iter().for_each(|formula| _ = symjit(&mut comparison, formula, false));
    vec![comparison.print()]
}

pub fn fast_mode(formulas: &Formulas) -> Vec<Comparison> {
    let mut comparison =
        Comparison::new("`eval_batch`, fast mode, with functions", "symjit", Some(0.33));
    formulas.with_functions.iter().for_each(|formula| _ = symjit(&mut comparison, formula, true));
    vec![comparison.print()]
}

pub fn against_numexpr(formulas: &Formulas) -> Vec<Comparison> {
    let mut comparison =
        Comparison::new("`eval_batch`, arithmetic, a million rows", "numexpr", Some(0.2));
    let sample = formulas.arithmetic.iter().step_by(MANY_ROWS_STRIDE);
    sample.for_each(|formula| _ = numexpr(&mut comparison, formula));
    vec![comparison.print()]
}

pub fn batch_macro(_: &Formulas) -> Vec<Comparison> {
    let mut comparison =
        Comparison::new("`batch!`, arithmetic, 4,096 rows", "a loop by hand", Some(0.6));
    for written in by_hand::all().iter().filter(|written| !written.formula.has_functions()) {
        by_hand::compare(&mut comparison, written, written.by_batch);
    }
    vec![comparison.print()]
}

fn symjit(comparison: &mut Comparison, formula: &Formula, is_fast: bool) -> Option<()> {
    let tree = fold(formula, |part, operands: &[Tree]| {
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
    })?;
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

fn numexpr(comparison: &mut Comparison, formula: &Formula) -> Option<()> {
    let columns = formula.columns(MANY_ROWS);
    let mut python = Command::new("python3");
    python.args(["-c", include_str!("time_numexpr.py"), &bracketed(formula)?.replace('^', "**")]);
    let mut child = python
        .args(variables(formula))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .unwrap();
    let bytes: Vec<u8> = columns.iter().flatten().flat_map(|value| value.to_ne_bytes()).collect();
    child.stdin.take().expect("it is piped").write_all(&bytes).expect("Python has numexpr");
    let printed = String::from_utf8(child.wait_with_output().ok()?.stdout).ok()?;
    let (time, mean) = printed.trim().split_once(' ')?;

    let (ours, columns, mut out) = (formula.parse(), slices(&columns), vec![0.0; MANY_ROWS]);
    let [our_time] = race([&mut || ours.eval_batch(&columns, &mut out).unwrap()]);
    let times = [our_time, time.parse().ok()?];
    agree(out.iter().sum::<f64>() / MANY_ROWS as f64, mean.parse().ok()?)
        .then(|| comparison.add(&formula.text, times, MANY_ROWS))
}
