//! Engines that evaluate one point at a time.

use crate::Formulas;
use crate::common::formulas::{self, Formula, POINTS, agree, each_point};
use crate::common::timing::{Comparison, race};
use crate::spelling::{bracketed, variables};
use evalexpr_jit::Equation;
use exmex::{Differentiate, Express};
use fasteval::{Compiler, Evaler};
use fee::prelude::{ExprCompiler, ExprEvaluator};
use std::{collections::BTreeMap, hint::black_box};

/// Times a rival on one formula. It is handed the text and the variables' names.
type Rival = fn(&mut Contest<'_>, &str, &[String]) -> Option<()>;

struct Contest<'a> {
    comparison: &'a mut Comparison,
    formula: &'a Formula,
}

impl Contest<'_> {
    fn race(
        &mut self,
        mut ours: impl FnMut(&[f64]) -> f64,
        mut theirs: impl FnMut(&[f64]) -> f64,
    ) -> Option<()> {
        let points = self.formula.points();
        points
            .chunks(self.formula.names.len())
            .all(|at| agree(ours(at), theirs(at)))
            .then_some(())?;
        let times = race([&mut || each_point(&points, &mut ours), &mut || {
            each_point(&points, &mut theirs)
        }]);
        self.comparison.add(&self.formula.text, times, POINTS);
        Some(())
    }

    fn race_interpreter(&mut self, theirs: impl FnMut(&[f64]) -> f64) -> Option<()> {
        let f = self.formula.parse();
        self.race(|point| f.eval(point).unwrap(), theirs)
    }

    /// The partials' sum stands for them in the check.
    fn race_gradient(&mut self, theirs: impl FnMut(&[f64]) -> f64) -> Option<()> {
        let (gradient, mut partials) =
            (self.formula.parse().gradient().ok()?, self.formula.centre.clone());
        self.race(
            |at| gradient.eval(at, &mut partials).unwrap() + partials.iter().sum::<f64>(),
            theirs,
        )
    }
}

fn compare(mut comparison: Comparison, formulas: &[Formula], rival: Rival) -> Comparison {
    for formula in formulas {
        if let Some(text) = bracketed(formula) {
            rival(
                &mut Contest { comparison: &mut comparison, formula },
                &text,
                &variables(formula),
            );
        }
    }
    comparison.print()
}

pub fn against_exprtk(formulas: &Formulas) -> Vec<Comparison> {
    let row = |ours, formulas| compare(Comparison::new(ours, "ExprTk"), formulas, exprtk);
    vec![
        row("`Expr::eval`, arithmetic", &formulas.arithmetic),
        row("`Expr::eval`, with functions", &formulas.with_functions),
    ]
}

pub fn against_rust_interpreters(formulas: &Formulas) -> Vec<Comparison> {
    let rivals: [(&str, Rival); 4] =
        [("fee", fee), ("exmex", exmex), ("fasteval", fasteval), ("meval", meval)];
    let row = |(name, rival)| {
        compare(Comparison::new("`Expr::eval`, arithmetic", name), &formulas.arithmetic, rival)
    };
    rivals.map(row).into()
}

pub fn native_code(formulas: &Formulas) -> Vec<Comparison> {
    let by_slice = compare(
        Comparison::new("`Jit::eval`", "evalexpr-jit"),
        &formulas.all,
        |contest, text, names| {
            let (ours, theirs) = (contest.formula.parse().jit().ok()?, equation(text, names)?);
            contest.race(
                |point| ours.eval(point).unwrap(),
                |point| theirs.eval(&Point(point)).unwrap(),
            )
        },
    );
    let bound = compare(
        Comparison::new("`Jit::bind`", "evalexpr-jit"),
        &formulas.all,
        |contest, text, names| {
            let (ours, theirs) = (contest.formula.parse().jit().ok()?, equation(text, names)?);
            let own = contest.formula.names.clone();
            macro_rules! race_with {
            ($($count:literal: $($at:literal)*;)*) => {
                match own.len() {
                    $($count => {
                        let f = ours.bind([$(&*own[$at]),*]).ok()?;
                        contest.race(|point| f($(point[$at]),*), |point| theirs.eval(&Point(point)).unwrap())
                    })*
                    _ => None,
                }
            };
        }
            race_with!(1: 0; 2: 0 1; 3: 0 1 2; 4: 0 1 2 3; 5: 0 1 2 3 4; 6: 0 1 2 3 4 5;)
        },
    );
    vec![by_slice, bound]
}

pub fn gradients(_: &Formulas) -> Vec<Comparison> {
    let row = |name, rival| {
        compare(Comparison::new("`Gradient::eval`", name), &formulas::feynman(), rival)
    };
    vec![
        row("exmex", |contest, text, names| {
            let f = exmex::parse::<f64>(text).ok()?;
            let mut all =
                (0..names.len()).map(|i| f.clone().partial(i).ok()).collect::<Option<Vec<_>>>()?;
            all.push(f);
            contest
                .race_gradient(|point| all.iter().map(|f| f.eval(point).unwrap_or(f64::NAN)).sum())
        }),
        row("evalexpr-jit", |contest, text, names| {
            let f = equation(text, names)?;
            let mut all =
                names.iter().map(|name| f.derivative(name).ok()).collect::<Option<Vec<_>>>()?;
            all.push(f.fun());
            contest.race_gradient(|point| all.iter().map(|f| f(point)).sum())
        }),
    ]
}

pub fn parsing(formulas: &Formulas) -> Vec<Comparison> {
    let mut comparison = Comparison::new("`Parser::parse`", "fasteval, parse and compile");
    let (ours, theirs) = (expr_core::Parser::new(), fasteval::Parser::new());
    let mut slab = fasteval::Slab::new();
    for formula in &formulas.all {
        let text = formula.text.replace("**", "^");
        let mut compile = || {
            slab.clear();
            let parsed = theirs.parse(black_box(&text), &mut slab.ps).ok()?;
            Some(parsed.from(&slab.ps).compile(&slab.ps, &mut slab.cs))
        };
        if compile().is_some() {
            let times = race([&mut || drop(black_box(ours.parse(black_box(&text)))), &mut || {
                drop(black_box(compile()))
            }]);
            comparison.add(&text, times, 1);
        }
    }
    vec![comparison.print()]
}

/// Both read the same map.
pub fn look_up(formulas: &Formulas) -> Vec<Comparison> {
    vec![compare(
        Comparison::new("`Expr::eval_with`, from a map", "fasteval"),
        &formulas.arithmetic,
        |contest, text, names| {
            let mut map: BTreeMap<String, f64> =
                names.iter().cloned().zip(contest.formula.centre.clone()).collect();
            let (ours, our_map, mut slab) =
                (expr_core::Expr::parse(text).ok()?, map.clone(), fasteval::Slab::new());
            let parsed = fasteval::Parser::new().parse(text, &mut slab.ps).ok()?;
            let theirs = parsed.from(&slab.ps).compile(&slab.ps, &mut slab.cs);
            theirs.eval(&slab, &mut map).ok()?;
            contest.race(
                |_| ours.eval_with(|name| our_map.get(name).copied()).unwrap(),
                |_| theirs.eval(&slab, &mut map).unwrap(),
            )
        },
    )]
}

fn exprtk(contest: &mut Contest<'_>, text: &str, names: &[String]) -> Option<()> {
    let mut symbols = exprtk_rs::SymbolTable::new();
    let ids = names
        .iter()
        .map(|name| symbols.add_variable(name, 0.0).ok()?)
        .collect::<Option<Vec<usize>>>()?;
    let mut f = exprtk_rs::Expression::new(&text.replace("ln(", "log("), symbols).ok()?;
    let cells: Vec<*mut f64> = ids.iter().map(|&id| f.symbols().value_cell(id).as_ptr()).collect();
    contest.race_interpreter(|point| {
        for (cell, &value) in cells.iter().zip(point) {
            // SAFETY: `f` owns the cells and keeps them in place. C++ writes them just so.
            unsafe { cell.write(value) };
        }
        f.value()
    })
}

fn fee(contest: &mut Contest<'_>, text: &str, names: &[String]) -> Option<()> {
    let (mut values, mut functions) =
        (fee::DefaultResolver::empty(), fee::DefaultResolver::empty());
    names.iter().for_each(|name| values.insert(name.clone(), 0.0));
    functions.insert("sqrt".to_owned(), fee::ExprFn::new(|arguments| arguments[0].sqrt()));
    let context = fee::prelude::Context::new(values, functions).lock();
    let cells = names.iter().map(|name| context.get_var_ptr(name)).collect::<Option<Vec<_>>>()?;
    let (f, mut stack) = (fee::prelude::Expr::compile(text, &context).ok()?, Vec::new());
    contest.race_interpreter(|point| {
        cells.iter().zip(point).for_each(|(cell, &value)| cell.set(value));
        f.eval(&context, &mut stack).unwrap_or(f64::NAN)
    })
}

fn exmex(contest: &mut Contest<'_>, text: &str, _: &[String]) -> Option<()> {
    let f = exmex::parse::<f64>(text).ok()?;
    contest.race_interpreter(|point| f.eval(point).unwrap_or(f64::NAN))
}

fn fasteval(contest: &mut Contest<'_>, text: &str, _: &[String]) -> Option<()> {
    let mut slab = fasteval::Slab::new();
    let parsed = fasteval::Parser::new().parse(text, &mut slab.ps).ok()?;
    let f = parsed.from(&slab.ps).compile(&slab.ps, &mut slab.cs);
    contest.race_interpreter(|point| {
        let mut look_up = |name: &str, arguments: Vec<f64>| match name.as_bytes() {
            [b'v', letter] => point.get(usize::from(letter - b'a')).copied(),
            _ => Some(arguments.first()?.sqrt()),
        };
        f.eval(&slab, &mut look_up).unwrap_or(f64::NAN)
    })
}

fn meval(contest: &mut Contest<'_>, text: &str, names: &[String]) -> Option<()> {
    let names: Vec<&str> = names.iter().map(String::as_str).collect();
    contest.race_interpreter(text.parse::<meval::Expr>().ok()?.bindn(&names).ok()?)
}

fn equation(text: &str, names: &[String]) -> Option<Equation> {
    let positions = names.iter().cloned().zip(0..).collect();
    // It panics on some exponents.
    std::panic::catch_unwind(|| Equation::from_var_map(text.into(), &positions).ok()).ok()?
}

/// Lets `Equation::eval` read a slice in place.
struct Point<'a>(&'a [f64]);

impl evalexpr_jit::backends::vector::Vector for Point<'_> {
    fn as_slice(&self) -> &[f64] {
        self.0
    }

    fn len(&self) -> usize {
        self.0.len()
    }

    fn as_mut_slice(&mut self) -> &mut [f64] {
        unreachable!("evaluation only reads")
    }

    fn zeros(_: usize) -> Self {
        unreachable!("evaluation only reads")
    }
}
