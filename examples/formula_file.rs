//! A formula that lives in a file. The one shipped is compiled in, and a path given on the command
//! line replaces it at run time.

use expr_core::Parser;
use expr_macros::include_expr;
use std::{error::Error, path::Path, process::ExitCode};

type Price = Box<dyn Fn(f64, f64) -> f64>;

fn load(path: &Path) -> Result<Price, Box<dyn Error>> {
    let text = expr_core::decode(&std::fs::read(path)?)?;
    let parser = Parser::new().parameters(["weight", "distance"]);
    let formula = parser.parse(&text)?;
    Ok(Box::new(formula.bind(["weight", "distance"])?))
}

fn main() -> ExitCode {
    let price: Price = match std::env::args_os().nth(1) {
        None => Box::new(include_expr!(|weight, distance| "examples/formulas/shipping.expr")),
        Some(path) => match load(path.as_ref()) {
            Ok(price) => price,
            Err(error) => {
                eprintln!("error: {}: {error:#}", path.display());
                return ExitCode::FAILURE;
            }
        },
    };
    for (weight, distance) in [(0.4, 30.0), (2.5, 800.0)] {
        println!("{weight} kg over {distance} km: {:.2}", price(weight, distance));
    }
    ExitCode::SUCCESS
}
