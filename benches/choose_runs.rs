//! Chooses the runs of interpreter steps that get a handler of their own, and prints the list for
//! `expr-core/src/eval/scalar/runs.rs`.
//!
//! `EXPR_CORPORA=<folder> cargo bench --bench choose_runs`
//!
//! It takes, one at a time, the run that saves the most dispatches in the formulas and their
//! gradients. Each formula counts alike, whatever its length.

mod common;

use std::collections::BTreeMap;

const RUNS: usize = 448;
const LONGEST: usize = 7;
/// The candidates of each round whose saving is worked out in full.
const TRIED: usize = 12;

type Run<'a> = &'a [String];
type Stretch<'a> = (Run<'a>, f64);

/// Where the interpreter would dispatch: it takes the longest run that fits, from the left.
fn starts(steps: Run<'_>, chosen: &[Run<'_>]) -> Vec<usize> {
    let after = |&at: &usize| {
        let fitting = chosen.iter().filter(|run| steps[at..].starts_with(run));
        (at < steps.len()).then(|| at + fitting.map(|run| run.len()).max().unwrap_or(1))
    };
    std::iter::successors(Some(0), after).collect()
}

/// Runs that join neighbouring pieces, by the dispatches that they promise to save.
fn candidates<'a>(stretches: &[Stretch<'a>], chosen: &[Run<'a>]) -> Vec<Run<'a>> {
    let mut savings: BTreeMap<Run<'a>, f64> = BTreeMap::new();
    for &(steps, weight) in stretches {
        let starts = starts(steps, chosen);
        for (first, &start) in starts.iter().enumerate() {
            let ends = starts[first..].iter().skip(2).take_while(|&&end| end - start <= LONGEST);
            for (&end, saved) in ends.zip(1..) {
                *savings.entry(&steps[start..end]).or_default() += weight * f64::from(saved);
            }
        }
    }
    let mut ranked = Vec::from_iter(savings);
    ranked.sort_by(|a, b| b.1.total_cmp(&a.1));
    ranked.into_iter().take(TRIED).map(|(run, _)| run).collect()
}

fn main() {
    let programs: Vec<Vec<Vec<String>>> = common::formulas::all()
        .iter()
        .flat_map(|it| expr_core::__private::steps_of(&it.parse()))
        .collect();
    let mut stretches: Vec<Stretch<'_>> = Vec::new();
    for program in &programs {
        let weight = 1.0 / program.iter().map(Vec::len).sum::<usize>() as f64;
        stretches.extend(program.iter().map(|steps| (&steps[..], weight)));
    }
    let mut chosen: Vec<Run<'_>> = Vec::new();
    while chosen.len() < RUNS {
        let saving = |run| {
            let with = [&chosen[..], &[run]].concat();
            let touched = stretches
                .iter()
                .filter(|(steps, _)| steps.windows(<[String]>::len(run)).any(|it| it == run));
            touched
                .map(|&(steps, weight)| {
                    weight
                        * (starts(steps, &chosen).len() as f64 - starts(steps, &with).len() as f64)
                })
                .sum::<f64>()
        };
        let tried = candidates(&stretches, &chosen).into_iter().map(|run| (saving(run), run));
        let Some((_, best)) = tried.max_by(|a, b| a.0.total_cmp(&b.0)) else { break };
        chosen.push(best);
    }
    chosen.sort_by_key(|run| (std::cmp::Reverse(run.len()), *run));
    chosen.iter().for_each(|run| println!("    {},", run.join(" ")));
}
