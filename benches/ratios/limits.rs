//! The slowest call and the largest peak for short texts, each as large as the default limits allow.

use crate::common::timing::duration;
use expr_core::System;
use std::{hint::black_box, time::Instant};

/// `N` stands for the size. Of fifty shapes that we tried, these cost most.
const SHAPES: [&str; 6] = [
    "v = [k for k in 0..N]; sum(interp(v * x, v + y, v * y))",
    "v = [k for k in 0..N]; sum(interp2(v * x, y, v, [0, 1], [k for k in 0..2 * N]))",
    "v = [k for k in 0..N]; x * pchip(y, v, v^2) * pchip(y, v, v^3)",
    "v = [k for k in 0..N]; a = v * x; b = a * a; c = b^y",
    "v = [k + x for k in 0..N]; diff(diff(sum(1 / (1 + exp(v * y))), x), y)",
    "v = [sin(k * x) for k in 0..N]; sum(v) * prod(v) * max(v)",
];

#[derive(Default)]
struct Worst {
    nanoseconds: f64,
    call: &'static str,
    bytes: u64,
}

impl Worst {
    fn note<T>(&mut self, call: &'static str, work: impl Fn() -> T) {
        let start = Instant::now();
        let memory = allocation_counter::measure(|| drop(black_box(work())));
        self.bytes = self.bytes.max(memory.bytes_max);
        let nanoseconds = start.elapsed().as_nanos() as f64;
        if nanoseconds > self.nanoseconds {
            (self.nanoseconds, self.call) = (nanoseconds, call);
        }
    }

    fn note_calls(&mut self, system: &System) {
        let columns = vec![&[0.5, 1.5][..]; system.variables().len()];
        self.note("`eval_batch`", || {
            let mut table = vec![[0.0; 2]; system.outputs().len()];
            let mut outputs: Vec<&mut [f64]> = table.iter_mut().map(|it| &mut it[..]).collect();
            system.eval_batch(&columns, &mut outputs)
        });
        self.note("`to_f32`", || system.to_f32());
        self.note("`jacobian`", || system.jacobian(system.variables()));
        self.note("`to_string`", || system.to_string());
        #[cfg(feature = "editor")]
        self.note("`to_latex`", || system.to_latex());
        #[cfg(feature = "serde")]
        self.note("storing", || serde_json::to_string(system));
        #[cfg(feature = "jit")]
        self.note("`jit`", || system.jit());
    }
}

/// The text of the largest size that is `accepted`, to within a few per cent.
fn largest(shape: &str, accepted: impl Fn(&str) -> bool) -> String {
    let text = |size: f64| shape.replace('N', &size.floor().to_string());
    let (mut low, mut high) = (2.0_f64, 1e6);
    while high > 1.03 * low {
        let middle = (low * high).sqrt();
        if accepted(&text(middle)) { low = middle } else { high = middle }
    }
    text(low)
}

pub fn run() {
    println!("\n| text | slowest call | time | peak memory |\n| --- | --- | ---: | ---: |");
    let jacobian = |text: &str| System::parse(text).and_then(|it| it.jacobian(it.variables()));
    for shape in SHAPES {
        let mut worst = Worst::default();
        let text = largest(shape, |text| System::parse(text).is_ok());
        worst.note("`parse`", || System::parse(&text));
        worst.note_calls(&System::parse(&text).unwrap());
        worst.note_calls(&jacobian(&largest(shape, |text| jacobian(text).is_ok())).unwrap());
        let (time, mebibytes) = (duration(worst.nanoseconds), worst.bytes >> 20);
        println!("| `{shape}` | {} | {time} | {mebibytes} MiB |", worst.call);
    }
    #[cfg(feature = "rules")]
    crate::rule_limits::run();
}
