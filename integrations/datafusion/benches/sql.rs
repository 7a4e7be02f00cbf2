//! `formula` beside plain SQL in memory, and its growth with the rows in Parquet. One partition.

#[allow(dead_code, reason = "shared with the other benchmarks")]
#[path = "../../../benches/common/timing.rs"]
mod timing;

use datafusion::arrow::array::{ArrayRef, AsArray, Float64Array, RecordBatch};
use datafusion::arrow::datatypes::Float64Type;
use datafusion::datasource::MemTable;
use datafusion::parquet::arrow::ArrowWriter;
use datafusion::prelude::{SessionConfig, SessionContext};
use std::{fs, sync::Arc, time::Instant};
use timing::{Comparison, duration, race};

const BATCH: usize = 8192;
const BATCHES: usize = 4_000_000 / BATCH;
/// Each is SQL too, and has about twenty operations on `x`, `y` and `z`, in that order.
const FORMULAS: [&str; 3] = [
    "((((0.1 * x + 0.2) * x - 0.3) * x + 0.4) * x - 0.5) * y + ((0.6 * z + 0.7) * z - 0.8) * z / (1.5 + x * y) - 2.5",
    "(x + y) * (x - z) / 3.5 + (y * z - 2.5 * x) * (z + 1.5) - (x * x + y * y) / (z + 4.5) + 0.5 * y",
    "100.0 * (x - y * y) * (x - y * y) + (1.0 - y) * (1.0 - y) + 90.0 * (z - x * x) * (z + x * y) - z / 7.0",
];

fn batch(number: usize) -> RecordBatch {
    let column = |(name, step): (&'static str, usize)| {
        let values =
            (0..BATCH).map(|row| 1.0 + ((number * BATCH + row) * step % 999_983) as f64 / 1e6);
        (name, Arc::new(Float64Array::from_iter_values(values)) as ArrayRef)
    };
    RecordBatch::try_from_iter([("x", 3), ("y", 5), ("z", 7)].map(column)).unwrap()
}

/// The process's peak since the last call, where Linux tells it.
fn peak_memory() -> Option<String> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    fs::write("/proc/self/clear_refs", "5").ok()?;
    Some(format!("{} MB", line.trim_end_matches("kB").trim().parse::<u64>().ok()? / 1000))
}

fn main() {
    // The allocator keeps freed memory for each thread that reads files.
    let runtime =
        tokio::runtime::Builder::new_current_thread().max_blocking_threads(1).build().unwrap();
    let context = SessionContext::new_with_config(SessionConfig::new().with_target_partitions(1));
    expr_datafusion::register(&context);
    let sum = |term: &str, table: &str| {
        let query = format!("select sum({term}) from {table}");
        let batches =
            runtime.block_on(async { context.sql(&query).await?.collect().await }).unwrap();
        batches[0].column(0).as_primitive::<Float64Type>().value(0)
    };
    let call = |text: &str| format!("formula('{text}', x, y, z)");

    println!("| rows in Parquet | time | peak memory |\n| ---: | ---: | ---: |");
    let folder = tempfile::tempdir().unwrap();
    let path = |file: usize| folder.path().join(format!("{file}.parquet"));
    let mut writer =
        ArrowWriter::try_new(fs::File::create(path(0)).unwrap(), batch(0).schema(), None).unwrap();
    (0..BATCHES).for_each(|number| writer.write(&batch(number)).unwrap());
    writer.close().unwrap();
    for files in [1, 10, 100] {
        for file in (1..files).filter(|&file| !path(file).exists()) {
            fs::hard_link(path(0), path(file)).unwrap();
        }
        let table = format!("files{files}");
        let paths: Vec<String> = (0..files).map(|file| path(file).display().to_string()).collect();
        let frame = runtime.block_on(context.read_parquet(paths, Default::default())).unwrap();
        context.register_table(&table, frame.into_view()).unwrap();
        peak_memory();
        let turn = |_| {
            let start = Instant::now();
            sum(&call(FORMULAS[0]), &table);
            start.elapsed().as_nanos()
        };
        let time = duration((0..3).map(turn).min().unwrap() as f64);
        println!("| {} million | {time} | {} |", 4 * files, peak_memory().unwrap_or_default());
    }

    let table = MemTable::try_new(batch(0).schema(), vec![(0..BATCHES).map(batch).collect()]);
    context.register_table("memory", Arc::new(table.unwrap())).unwrap();
    let mut comparison = Comparison::new("a sum over `formula`, a row", "plain SQL");
    for text in FORMULAS {
        assert!((sum(&call(text), "memory") / sum(text, "memory") - 1.0).abs() < 1e-9);
        comparison.add(
            text,
            race([&mut || _ = sum(&call(text), "memory"), &mut || _ = sum(text, "memory")]),
            BATCH * BATCHES,
        );
    }
    println!();
    Comparison::print_header();
    comparison.print();
}
