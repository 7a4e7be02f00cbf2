//! Our speed as ratios to other engines. Start it with `benches/peers/run`.
//!
//! Answers are checked before timing. A formula that a rival refuses or gets wrong is left out of
//! that rival's row, on both sides.

#[path = "../../common/mod.rs"]
mod common;

mod c_library;
mod chart;
mod columns;
mod networks;
mod one_point;
mod python;
mod rules;
mod spelling;
mod tables;

use common::formulas::{self, Formula};
use common::timing::Comparison;

type Section = fn(&Formulas) -> Vec<Comparison>;

struct Formulas {
    arithmetic: Vec<Formula>,
    with_functions: Vec<Formula>,
    all: Vec<Formula>,
}

fn main() -> std::io::Result<()> {
    let all = formulas::all();
    let (with_functions, arithmetic) = all.iter().cloned().partition(Formula::has_functions);
    let formulas = Formulas { arithmetic, with_functions, all };
    let sections: [(&str, Section); 15] = [
        ("exprtk", one_point::against_exprtk),
        ("parse", one_point::parsing),
        ("lookup", one_point::look_up),
        ("complex", columns::complex),
        ("networks", networks::compare),
        ("symjit", columns::against_symjit),
        ("numexpr", columns::against_numexpr),
        ("fast", columns::fast_mode),
        ("libmvec", c_library::compare),
        ("interp", tables::compare),
        ("rules", rules::compare),
        ("native", one_point::native_code),
        ("macro", columns::batch_macro),
        ("interpreters", one_point::against_rust_interpreters),
        ("gradients", one_point::gradients),
    ];
    Comparison::print_header();
    let chosen = sections.into_iter().filter(|(name, _)| common::is_chosen(name));
    let table: Vec<Comparison> = chosen.flat_map(|(_, run)| run(&formulas)).collect();
    if common::timing::has_flag("--chart") {
        std::fs::write(
            concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/speed.svg"),
            chart::draw(&table),
        )?;
    }
    Ok(())
}
