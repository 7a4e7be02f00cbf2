//! The ratios that need no other crate. `cargo bench --all-features -- [section] [--each]`

#[path = "../common/mod.rs"]
mod common;

mod build_cost;
mod columns;
mod footprint;
mod integers;
mod limits;
#[cfg(feature = "rules")]
mod rule_limits;
mod scaling;
mod written_systems;

use common::formulas::{self, Formula, POINTS, each_point};
use common::timing::{Comparison, race};
use common::{by_hand, is_chosen};

fn main() {
    let sections: &[(&str, fn())] = &[
        ("closures", closures),
        ("closures", written_systems::run),
        ("integers", integers::run),
        ("columns", columns::run),
        #[cfg(feature = "editor")]
        ("editor", editor),
        ("gradients", gradients),
        #[cfg(corpora)]
        ("gradients", built_gradients),
        #[cfg(feature = "rayon")]
        ("threads", threads),
        #[cfg(feature = "jit")]
        ("native", native),
        ("build", build_cost::run),
        ("edits", build_cost::edits),
        ("scaling", scaling::run),
        ("limits", limits::run),
        ("footprint", footprint::run),
    ];
    Comparison::print_header();
    sections.iter().filter(|(name, _)| is_chosen(name)).for_each(|(_, run)| run());
}

fn closures() {
    let mut comparison = Comparison::new("`expr!` in a loop, a row", "written by hand");
    for written in by_hand::all() {
        by_hand::compare(&mut comparison, &written, written.by_expr);
    }
    comparison.print();
    let mut comparison =
        Comparison::new("`expr!` with a variable exponent, a row", "written by hand");
    for written in by_hand::powers() {
        by_hand::compare(&mut comparison, &written, written.by_expr);
    }
    comparison.print();
}

#[cfg(feature = "editor")]
fn editor() {
    use std::hint::black_box;
    let mut comparison =
        Comparison::new("`complete`, `highlight` and `check`, 200 characters", "a millisecond");
    let parser = expr_core::Parser::new().parameters(["speed", "player.level", "x"]);
    for piece in [
        "2 * sin(x) + player.level / speed^2 + ",
        "sinn(x) + sped * (3 + cso(x)) - ",
        "max(x, 1) * ",
    ] {
        let text = format!("{} + s", &piece.repeat(20)[..196]);
        let mut edit = || {
            drop(black_box((
                parser.complete(&text, 200),
                parser.highlight(&text),
                parser.check(&text),
            )))
        };
        comparison.add(&text, [race([&mut edit])[0], 1e6], 1);
    }
    comparison.print();
}

fn gradients() {
    let names: Vec<String> = (0..100).map(|i| format!("x{i}")).collect();
    let terms = (0..99).map(|i| format!("100 * (x{} - x{i}^2)^2 + (1 - x{i})^2", i + 1));
    let rosenbrock = Formula::new(&terms.collect::<Vec<String>>().join(" + "), &names);
    for (name, formulas) in [
        ("`Gradient::eval`", formulas::feynman()),
        ("`Gradient::eval`, 100 variables", vec![rosenbrock]),
    ] {
        let mut comparison = Comparison::new(name, "the value alone");
        for formula in formulas {
            let (f, points) = (formula.parse(), formula.points());
            let (gradient, mut partials) = (f.gradient().unwrap(), formula.centre.clone());
            let times = race([
                &mut || each_point(&points, |point| gradient.eval(point, &mut partials).unwrap()),
                &mut || each_point(&points, |point| f.eval(point).unwrap()),
            ]);
            comparison.add(&formula.text, times, POINTS);
        }
        comparison.print();
    }
}

#[cfg(corpora)]
fn built_gradients() {
    type Job = fn(&[f64]);
    let jobs: &[[Job; 2]] = include!(concat!(env!("OUT_DIR"), "/feynman_timed.rs"));
    let formulas = formulas::feynman();
    assert_eq!(jobs.len(), formulas.len());
    let mut comparison = Comparison::new("`grad!`", "`expr!`");
    for ([gradient, value], formula) in jobs.iter().zip(formulas) {
        let points = formula.points();
        let times = race([&mut || gradient(&points), &mut || value(&points)]);
        comparison.add(&formula.text, times, POINTS);
    }
    comparison.print();
}

#[cfg(feature = "rayon")]
fn threads() {
    const ROWS: usize = 1_000_000;
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let name = format!("`par_eval_batch` on {threads} cores, a row");
    let mut comparison = Comparison::new(&name, "`eval_batch`");
    for formula in by_hand::formulas().into_iter().filter(Formula::has_functions) {
        let (f, columns) = (formula.parse(), formula.columns(ROWS));
        let columns = formulas::slices(&columns);
        let (mut shared, mut alone) = (vec![0.0; ROWS], vec![0.0; ROWS]);
        let times = race([&mut || f.par_eval_batch(&columns, &mut shared).unwrap(), &mut || {
            f.eval_batch(&columns, &mut alone).unwrap()
        }]);
        assert_eq!(shared, alone);
        comparison.add(&formula.text, times, ROWS);
    }
    comparison.print();
}

#[cfg(feature = "jit")]
fn native() {
    let mut comparison = Comparison::new("`Expr::jit`, to compile", "a millisecond");
    for formula in formulas::all() {
        let f = formula.parse();
        let [time] = race([&mut || drop(f.jit().unwrap())]);
        comparison.add(&formula.text, [time, 1e6], 1);
    }
    comparison.print();
}
