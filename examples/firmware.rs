//! A raw register to a temperature, through bits and a calibration table. The table is built in,
//! and a path at run time loads another.
//!
//! `cargo run --example firmware -- examples/formulas/calibration.expr`

use expr_core::Parser;
use expr_macros::formula;
use std::{error::Error, process::ExitCode};

const REGISTERS: [u16; 4] = [0x0000, 0x1C20, 0xE700, 0x1C21];

/// Needs neither `std` nor an allocator.
#[formula(
    "is_faulty(register) ? 0/0 : celsius(register)",
    define("examples/formulas/calibration.expr")
)]
fn built_in(register: u16) -> f32;

fn loaded(path: &str) -> Result<Vec<f32>, Box<dyn Error>> {
    let parser =
        Parser::new().parameters(["register"]).define(&expr_core::decode(&std::fs::read(path)?)?);
    let formula = parser.parse("is_faulty(register) ? 0/0 : celsius(register)")?.to_f32()?;
    Ok(REGISTERS
        .iter()
        .map(|&register| formula.eval(&[register.into()]))
        .collect::<Result<_, _>>()?)
}

fn main() -> ExitCode {
    let path = std::env::args().nth(1);
    match path.as_deref().map_or_else(|| Ok(REGISTERS.map(built_in).into()), loaded) {
        Ok(temperatures) => {
            for (register, celsius) in REGISTERS.iter().zip(temperatures) {
                let reading =
                    if celsius.is_nan() { "fault".into() } else { format!("{celsius:.2} °C") };
                println!("{register:#06x}: {reading}");
            }
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("error: {}: {error:#}", path.unwrap_or_default());
            ExitCode::FAILURE
        }
    }
}
