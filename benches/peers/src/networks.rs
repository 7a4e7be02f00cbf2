//! Reaction networks: their rates and sparse Jacobians. They need `EXPR_CORPORA`.

use crate::common::formulas::{Formula, agree};
use crate::common::timing::{Comparison, race};
use crate::spelling::{Part, fold};
use crate::{Formulas, python};
use expr_core::{Parser, System};
use std::{collections::HashMap, time::Instant};
use symjit::Expr as Tree;

pub fn compare(_: &Formulas) -> Vec<Comparison> {
    let Ok(folder) = std::env::var("EXPR_CORPORA") else { return Vec::new() };
    let mut rows = [
        ("`System::eval`, rates", "CasADi"),
        ("`System::eval`, sparse Jacobian", "CasADi"),
        ("native code, rates", "CasADi"),
        ("native code, sparse Jacobian", "CasADi"),
        ("`sparse_jacobian`, ready to run", "CasADi"),
        ("native code, rates", "symjit"),
    ]
    .map(|(ours, rival)| Comparison::new(ours, rival));
    for name in ["multisite2", "egfr_net", "bcr"] {
        let text = std::fs::read_to_string(format!("{folder}/networks/{name}.expr")).unwrap();
        for (row, times) in rows.iter_mut().zip(measure(&text)) {
            row.add(name, times, 1);
        }
    }
    rows.map(Comparison::print).into()
}

fn measure(text: &str) -> [[f64; 2]; 6] {
    let count = text.lines().filter(|line| !line.starts_with("let ")).count();
    let names: Vec<String> = (0..count).map(|i| format!("x{i}")).collect();
    let state: Vec<f64> = (0..count).map(|i| 1.0 + i as f64 / count as f64).collect();
    let theirs =
        python::run(include_str!("time_casadi.py"), &[], text.as_bytes()).expect("CasADi runs");

    let rates = Parser::new().parameters(&names).parse_system(text).unwrap();
    let start = Instant::now();
    let (jacobian, pattern) = rates.sparse_jacobian(&names).unwrap();
    jacobian.eval(&state, &mut vec![0.0; pattern.len()]).unwrap();
    let building = start.elapsed().as_nanos() as f64;

    let size = |values: &[f64]| values.iter().map(|value| value.abs()).sum::<f64>();
    let time = |system: &System, which: usize| {
        let mut out = vec![0.0; system.outputs().len()];
        let [time] = race([&mut || system.eval(&state, &mut out).unwrap()]);
        assert!(agree(size(&out), theirs[3 + which]));
        [time, theirs[which]]
    };
    let (native, mut rival) = (rates.jit().unwrap(), symjit(text, &names));
    assert!(agree(size(&rival.call(&state)), theirs[3]));
    let mut out = vec![0.0; count];
    [
        time(&rates, 0),
        time(&jacobian, 1),
        time(&native, 0),
        time(&jacobian.jit().unwrap(), 1),
        [building, theirs[2]],
        race([&mut || native.eval(&state, &mut out).unwrap(), &mut || drop(rival.call(&state))]),
    ]
}

fn symjit(text: &str, names: &[String]) -> symjit::Application {
    let states: Vec<Tree> = names.iter().map(|name| Tree::var(name)).collect();
    let mut known: HashMap<&str, Tree> =
        names.iter().map(String::as_str).zip(states.clone()).collect();
    let mut rates = Vec::new();
    for (name, body) in text.lines().filter_map(|line| line.trim_end_matches(';').split_once(" = "))
    {
        let formula = Formula::new(body, expr_core::Expr::parse(body).unwrap().variables());
        let tree = fold(&formula, |part, operands: &[Tree]| match part {
            Part::Variable(position) => known.get(&*formula.names[position]).cloned(),
            part => crate::columns::symjit_part(part, operands),
        });
        let tree = tree.expect("a network holds only arithmetic");
        match name.strip_prefix("let ") {
            Some(name) => _ = known.insert(name, tree),
            None => rates.push(tree),
        }
    }
    let mut config = symjit::Config::default();
    config.set_threads(false);
    symjit::Compiler::with_config(config).compile(&states, &rates).unwrap()
}
