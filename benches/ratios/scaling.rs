//! What large formulas cost at a tenth of their size and at all of it. Linear growth is 10×.

#[allow(dead_code, reason = "the values are for the tests")]
#[path = "../../tests/support/large.rs"]
mod large;

use crate::common::timing::duration;
use expr_core::Expr;
use std::{hint::black_box, time::Instant};

const ROUNDS: usize = 5;

/// The times to parse, evaluate, print, differentiate, and clone and drop; then the peak bytes.
fn costs(text: &str) -> ([f64; 5], f64) {
    let mut best = [f64::INFINITY; 5];
    let mut round = || {
        let (mut phases, mut start) = (best.iter_mut(), Instant::now());
        let mut lap = || {
            let best = phases.next().expect("one lap for each phase");
            *best = best.min(start.elapsed().as_nanos() as f64);
            start = Instant::now();
        };
        let f = Expr::parse(text).unwrap();
        lap();
        black_box(f.eval(&vec![1.0; f.variables().len()]).unwrap());
        lap();
        black_box(f.to_string());
        lap();
        black_box((f.derivative(&f.variables()[0]).unwrap(), f.gradient().unwrap()));
        lap();
        drop((f.clone(), f));
        lap();
    };
    let peak = allocation_counter::measure(&mut round).bytes_max;
    allocation_counter::opt_out(|| (0..ROUNDS).for_each(|_| round()));
    (best, peak as f64)
}

pub fn run() {
    println!(
        "\n| formula | size | parse | evaluate | print | differentiate | drop | peak memory |"
    );
    println!("| --- |{}", " ---: |".repeat(7));
    for shape in &large::SHAPES {
        let [(small, small_peak), (times, peak)] =
            [shape.size / 10, shape.size].map(|size| costs(&(shape.text)(size)));
        let cells = times.into_iter().zip(small);
        let cells: String = cells
            .map(|(time, small)| format!(" {}, {:.0}× |", duration(time), time / small))
            .collect();
        let memory = format!("{:.0} MB, {:.0}×", peak / 1e6, peak / small_peak);
        println!("| {} | {} |{cells} {memory} |", shape.name, shape.size);
    }
}
