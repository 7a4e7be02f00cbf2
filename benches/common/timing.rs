//! The method. Rivals take turns, so that a busy machine slows all alike, and each one's fastest
//! turn counts. Ratios are geometric means over the formulas.

use std::time::{Duration, Instant};

const ROUNDS: usize = 15;
const SHORTEST_TURN: Duration = Duration::from_micros(300);

fn turn(job: &mut dyn FnMut(), repeats: u32) -> Duration {
    let start = Instant::now();
    (0..repeats).for_each(|_| job());
    start.elapsed()
}

/// The nanoseconds that one call of each job takes.
pub fn race<const N: usize>(mut jobs: [&mut dyn FnMut(); N]) -> [f64; N] {
    let repeats = jobs.each_mut().map(|job| {
        job();
        (0..20).map(|bits| 1 << bits).find(|&n| turn(*job, n) >= SHORTEST_TURN).unwrap_or(1 << 20)
    });
    let mut best = [f64::INFINITY; N];
    for _ in 0..ROUNDS {
        for ((job, best), repeats) in jobs.iter_mut().zip(&mut best).zip(repeats) {
            *best = best.min(turn(*job, repeats).as_nanos() as f64 / f64::from(repeats));
        }
    }
    best
}

/// One row of a table: our path against a rival, over many formulas.
pub struct Comparison {
    pub ours: String,
    pub rival: String,

    times: Vec<[f64; 2]>,
}

impl Comparison {
    pub fn print_header() {
        println!("| our path | rival | formulas | ours | rival's | ratio |");
        println!("| --- | --- | ---: | ---: | ---: | ---: |");
    }

    pub fn new(ours: &str, rival: &str) -> Self {
        Self { ours: ours.into(), rival: rival.into(), times: Vec::new() }
    }

    /// Adds a formula's two times, each for so many `units` of work.
    pub fn add(&mut self, formula: &str, times: [f64; 2], units: usize) {
        let [ours, theirs] = times.map(|time| time / units as f64);
        if has_flag("--each") {
            eprintln!("{:6.2} {ours:10.2} {theirs:10.2}  {formula}", ours / theirs);
        }
        self.times.push([ours, theirs]);
    }

    fn mean(&self, side: usize) -> f64 {
        (self.times.iter().map(|pair| pair[side].ln()).sum::<f64>() / self.times.len() as f64).exp()
    }

    pub fn ratio(&self) -> f64 {
        self.mean(0) / self.mean(1)
    }

    pub fn print(self) -> Self {
        let (Self { ours, rival, .. }, count, ratio) = (&self, self.times.len(), self.ratio());
        let [our_time, their_time] = [0, 1].map(|side| duration(self.mean(side)));
        println!("| {ours} | {rival} | {count} | {our_time} | {their_time} | {ratio:.2} |");
        self
    }
}

pub fn duration(nanoseconds: f64) -> String {
    let units = [(1e9, "s"), (1e6, "ms"), (1e3, "µs")];
    let (scale, unit) =
        units.into_iter().find(|&(scale, _)| nanoseconds >= scale).unwrap_or((1.0, "ns"));
    let value = nanoseconds / scale;
    format!("{value:.*} {unit}", usize::from(value < 100.0) + usize::from(value < 10.0))
}

pub fn has_flag(flag: &str) -> bool {
    std::env::args().any(|argument| argument == flag)
}
