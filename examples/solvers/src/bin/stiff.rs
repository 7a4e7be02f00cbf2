//! Integrates a stiff model from a file with diffsol and the model's exact Jacobian.
//!
//! `cargo run -p expr-solvers --bin stiff -- examples/solvers/robertson.expr plot.svg 1e5 a=1`

use diffsol::{NalgebraLU, NalgebraMat, OdeBuilder, OdeSolverMethod};
use expr_core::Parser;
use plotters::prelude::*;
use std::{error::Error, process::ExitCode};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const USAGE: &str = "give the model's file, the SVG file to write, the end time, and `name=value` for each state that does not start at 0";
const POINTS: i32 = 200;
/// The powers of ten that the time axis spans.
const DECADES: f64 = 10.0;

/// The states' names and, for each, its value at the `times`.
fn integrate(text: &str, starts: &[String], times: &[f64]) -> Result<Vec<(String, Vec<f64>)>> {
    // Until the states are declared, one named `e` is in doubt. Either reading has the same outputs.
    let outputs = Parser::new().parse_system(&Parser::new().upgrade(text)?)?.outputs().to_vec();
    let states = outputs.iter().map(|name| {
        name.strip_prefix('d').ok_or(format!(
            "`{name}` is no rate: write `dx = …` for a state `x`, and `let` for the rest"
        ))
    });
    let states = states.collect::<std::result::Result<Vec<&str>, String>>()?;
    let parser = Parser::new().parameters(&states);
    let rates = parser.parse_system(text)?;
    let (jacobian, pattern) = rates.sparse_jacobian(&states)?;

    let mut initial = vec![0.0; states.len()];
    for start in starts {
        let (name, value) = start.split_once('=').ok_or(USAGE)?;
        let state = states
            .iter()
            .position(|&state| state == name)
            .ok_or(format!("there is no state `{name}`"))?;
        initial[state] = expr_core::eval(value)?;
    }
    let problem = OdeBuilder::<NalgebraMat<f64>>::new()
        .rtol(1e-8)
        .atol([1e-12])
        .rhs_implicit(
            |state, _, _, out| rates.eval(state, out).expect("one rate for each state"),
            |state, _, _, direction, out| {
                let mut entries = vec![0.0; pattern.len()];
                jacobian.eval(state, &mut entries).expect("one entry for each place");
                out.fill(0.0);
                for (&(row, column), entry) in pattern.iter().zip(entries) {
                    out[row] += entry * direction[column];
                }
            },
        )
        .init(|_, _, out| out.copy_from_slice(&initial), states.len())
        .build()?;
    let (solution, _) = problem.bdf::<NalgebraLU<f64>>()?.solve_dense(times)?;
    let curve = |state: usize| (0..times.len()).map(|time| solution[(state, time)]).collect();
    Ok(states.iter().enumerate().map(|(state, &name)| (name.into(), curve(state))).collect())
}

/// Each curve is scaled to its own peak, since a stiff model's states differ widely in size.
fn draw(path: &str, times: &[f64], curves: &[(String, Vec<f64>)]) -> Result<()> {
    let area = SVGBackend::new(path, (720, 420)).into_drawing_area();
    area.fill(&WHITE)?;
    let lowest = if curves.iter().any(|(_, values)| values.iter().any(|&value| value < -1e-9)) {
        -1.05
    } else {
        0.0
    };
    let mut chart = ChartBuilder::on(&area)
        .margin(20)
        .x_label_area_size(40)
        .y_label_area_size(50)
        .build_cartesian_2d((times[0]..times[times.len() - 1]).log_scale(), lowest..1.05)?;
    chart
        .configure_mesh()
        .disable_mesh()
        .x_label_formatter(&|time| format!("{time:.0e}"))
        .x_desc("time")
        .y_desc("share of the peak")
        .draw()?;
    for (number, (name, values)) in curves.iter().enumerate() {
        let peak = values.iter().fold(f64::MIN_POSITIVE, |peak, value| peak.max(value.abs()));
        let style = Palette99::pick(number).stroke_width(2);
        let points = times.iter().zip(values).map(|(&time, value)| (time, value / peak));
        chart
            .draw_series(LineSeries::new(points, style))?
            .label(format!("{name}, peak {peak:.2e}"))
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart.configure_series_labels().position(SeriesLabelPosition::MiddleLeft).draw()?;
    Ok(area.present()?)
}

fn run(model: &str, picture: &str, end: &str, starts: &[String]) -> Result<()> {
    let end = Some(expr_core::eval(end)?)
        .filter(|end| end.is_normal() && *end > 0.0)
        .ok_or("the end time must be above 0")?;
    let time =
        |point: i32| end * 10_f64.powf(DECADES * f64::from(point - POINTS) / f64::from(POINTS));
    let times: Vec<f64> = (0..=POINTS).map(time).collect();
    let read = || integrate(&expr_core::decode(&std::fs::read(model)?)?, starts, &times);
    let curves = read().map_err(|error| format!("{model}: {error:#}"))?;
    for (name, values) in &curves {
        println!("{name}({end}) = {:.4e}", values[values.len() - 1]);
    }
    draw(picture, &times, &curves)
}

fn main() -> ExitCode {
    let result = match &std::env::args().skip(1).collect::<Vec<String>>()[..] {
        [model, picture, end, starts @ ..] => run(model, picture, end, starts),
        _ => Err(USAGE.into()),
    };
    result.map_or_else(
        |error| {
            eprintln!("error: {error:#}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
