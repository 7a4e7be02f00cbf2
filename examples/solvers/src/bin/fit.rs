//! Fits a model of `t`, typed on the command line, to samples of a damped wave. Each step of
//! levenberg-marquardt gets the model and its slopes for all rows from one call.
//!
//! `cargo run -p expr-solvers --bin fit -- "a * exp(-k * t) * cos(w * t) + c" w=2.5`

use expr_core::{Parser, System};
use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, storage::Owned};
use std::{error::Error, iter::once, process::ExitCode, slice::from_ref};

const ROWS: usize = 10_000;

struct Fit {
    /// The model, then its slope by each parameter.
    system: System,
    times: Vec<f64>,
    measured: DVector<f64>,
    parameters: DVector<f64>,
    /// One column for each output of the system.
    columns: DMatrix<f64>,
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Fit {
    type ParameterStorage = Owned<f64, Dyn>;
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;

    fn set_params(&mut self, parameters: &DVector<f64>) {
        self.parameters.copy_from(parameters);
        // A column of one value stands for every row.
        let inputs: Vec<&[f64]> =
            once(&self.times[..]).chain(parameters.iter().map(from_ref)).collect();
        let mut outputs: Vec<&mut [f64]> = self.columns.as_mut_slice().chunks_mut(ROWS).collect();
        self.system.eval_batch(&inputs, &mut outputs).expect("one column for each");
    }

    fn params(&self) -> DVector<f64> {
        self.parameters.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        Some(self.columns.column(0) - &self.measured)
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        Some(self.columns.columns(1, self.parameters.len()).into())
    }
}

fn fit(text: &str, guesses: &[String]) -> Result<(), Box<dyn Error>> {
    let mut names = Parser::new().parse(text)?.variables().to_vec();
    names.retain(|name| name != "t");
    let parser = Parser::new().parameters(once("t").chain(names.iter().map(String::as_str)));
    let model = System::from(parser.fast(true).parse(text)?);
    let mut start = DVector::repeat(names.len(), 1.0);
    for guess in guesses {
        let (name, value) = guess.split_once('=').ok_or("write a first guess as `name=value`")?;
        let position = names
            .iter()
            .position(|known| known == name)
            .ok_or(format!("the model has no parameter `{name}`"))?;
        start[position] = expr_core::eval(value)?;
    }

    let times: Vec<f64> = (0..ROWS).map(|row| row as f64 / 1000.0).collect();
    let mut measured = DVector::zeros(ROWS);
    let wave =
        Parser::new().parse("2.5 * exp(-0.4 * t) * cos(3 * t) + 0.5 + 0.05 * sin(1e6 * t^2)")?;
    wave.eval_batch(&[&times], measured.as_mut_slice())?;

    let (system, columns) =
        (model.join(&model.jacobian(&names)?)?, DMatrix::zeros(ROWS, 1 + names.len()));
    let mut problem = Fit { system, times, measured, parameters: start.clone(), columns };
    problem.set_params(&start);
    let (fitted, report) = LevenbergMarquardt::new().minimize(problem);
    if !report.termination.was_successful() {
        return Err(format!("the fit did not settle: {:?}", report.termination).into());
    }
    names.iter().zip(&fitted.parameters).for_each(|(name, value)| println!("{name} = {value:.2}"));
    println!("typical residual: {:.3}", (2.0 * report.objective_function / ROWS as f64).sqrt());
    Ok(())
}

fn main() -> ExitCode {
    let result = match &std::env::args().skip(1).collect::<Vec<String>>()[..] {
        [text, guesses @ ..] => fit(text, guesses),
        [] => {
            Err("give a model of `t`, and `name=value` for each first guess that is not 1".into())
        }
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
