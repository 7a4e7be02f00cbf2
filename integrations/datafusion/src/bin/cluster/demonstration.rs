//! Starts a cluster on the loopback address, checks a query against `eval_batch`, and stops it.

use crate::{Result, nodes};
use ballista::prelude::{SessionConfigExt, SessionContextExt};
use datafusion::arrow::array::{ArrayRef, AsArray, Float64Array, RecordBatch};
use datafusion::arrow::datatypes::Float64Type;
use datafusion::parquet::arrow::ArrowWriter;
use datafusion::prelude::{ParquetReadOptions, SessionConfig, SessionContext, col};
use expr_core::Expr;
use std::net::{Ipv4Addr, SocketAddr, TcpListener, TcpStream};
use std::process::{Child, Command, Stdio};
use std::{fs::File, path::Path, sync::Arc, time::Duration};
use tokio::time::{sleep, timeout};

const FORMULA: &str = "a * exp(-k * t)";
const FILES: usize = 6;
const ROWS_PER_FILE: usize = 50_000;
const TIME_LIMIT: Duration = Duration::from_secs(150);
const IS_CHILD: &str = "EXPR_CLUSTER_CHILD";

/// A process that ends when this is dropped.
struct Node(Child);

impl Node {
    fn start(arguments: &[&str], folder: &Path) -> Result<Self> {
        let mut command = Command::new(std::env::current_exe()?);
        command.args(arguments).env(IS_CHILD, "1").env("TMPDIR", folder);
        Ok(Self(command.stdin(Stdio::piped()).stdout(Stdio::null()).spawn()?))
    }

    async fn listens_at(&mut self, address: SocketAddr) -> Result<()> {
        while TcpStream::connect(address).is_err() {
            if let Some(status) = self.0.try_wait()? {
                return Err(format!("the process for {address} ended: {status}").into());
            }
            sleep(Duration::from_millis(50)).await;
        }
        Ok(())
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        _ = self.0.kill();
        _ = self.0.wait();
    }
}

/// A parent that is killed drops nothing, but its end of the pipe closes.
pub fn end_with_parent() {
    if std::env::var_os(IS_CHILD).is_some() {
        std::thread::spawn(|| {
            _ = std::io::copy(&mut std::io::stdin(), &mut std::io::sink());
            std::process::exit(0);
        });
    }
}

pub async fn run(loses_executor: bool) -> Result<()> {
    let late = |_| format!("the cluster gave no answer in {TIME_LIMIT:?}");
    timeout(TIME_LIMIT, demonstrate(loses_executor)).await.map_err(late)?
}

async fn demonstrate(loses_executor: bool) -> Result<()> {
    let (data, scratch) = (tempfile::tempdir()?, tempfile::tempdir()?);
    write_files(data.path())?;
    // All are held at once, so that the ports differ.
    let free = (0..5).map(|_| TcpListener::bind((Ipv4Addr::LOCALHOST, 0)));
    let free = free
        .collect::<std::io::Result<Vec<TcpListener>>>()?
        .into_iter()
        .map(|listener| listener.local_addr());
    let addresses = free.collect::<std::io::Result<Vec<SocketAddr>>>()?;
    let head = addresses[0].to_string();
    let mut processes = vec![Node::start(&["scheduler", &head], scratch.path())?];
    processes[0].listens_at(addresses[0]).await?;
    for pair in addresses[1..].chunks(2) {
        let (address, control) = (pair[0].to_string(), pair[1].port().to_string());
        let mut executor = Node::start(&["executor", &address, &control, &head], scratch.path())?;
        executor.listens_at(pair[0]).await?;
        processes.push(executor);
    }
    println!("a scheduler and two executors are up");

    let state = nodes::session(SessionConfig::new_with_ballista().with_target_partitions(FILES))?;
    let context = SessionContext::remote_with_state(&format!("df://{head}"), state).await?;
    let folder = data.path().to_str().ok_or("the temporary folder's name is not UTF-8")?;
    let frame = context
        .read_parquet(folder, ParquetReadOptions::default())
        .await?
        .with_column("y", expr_datafusion::formula(FORMULA)?)?
        .with_column("slope", expr_datafusion::formula(&format!("diff({FORMULA}, k)"))?)?
        .sort_by(vec![col("t")])?;
    let lose = async {
        if loses_executor {
            sleep(Duration::from_millis(200)).await;
            drop(processes.pop());
            println!("one executor has ended");
        }
    };
    let (batches, ()) = tokio::join!(frame.collect(), lose);
    check(&batches.map_err(|error| format!("the query failed: {error}"))?)?;
    println!("{} rows and their slopes have the bits of eval_batch", FILES * ROWS_PER_FILE);
    Ok(())
}

/// The values of `a`, `k` and `t`.
fn columns(rows: std::ops::Range<usize>) -> [Vec<f64>; 3] {
    let rules: [fn(f64) -> f64; 3] =
        [|row| 1.0 + row % 7.0, |row| 0.1 + row % 5.0, |row| row / 1e5];
    rules.map(|rule| rows.clone().map(|row| rule(row as f64)).collect())
}

fn write_files(folder: &Path) -> Result<()> {
    for file in 0..FILES {
        let arrays = columns(file * ROWS_PER_FILE..(file + 1) * ROWS_PER_FILE)
            .map(|values| Arc::new(Float64Array::from(values)) as ArrayRef);
        let batch = RecordBatch::try_from_iter(["a", "k", "t"].into_iter().zip(arrays))?;
        let mut writer = ArrowWriter::try_new(
            File::create(folder.join(format!("{file}.parquet")))?,
            batch.schema(),
            None,
        )?;
        writer.write(&batch)?;
        writer.close()?;
    }
    Ok(())
}

fn check(batches: &[RecordBatch]) -> Result<()> {
    let (value, [a, k, t]) = (Expr::parse(FORMULA)?, columns(0..FILES * ROWS_PER_FILE));
    for (column, formula) in [(4, value.derivative("k")?), (3, value)] {
        let mut expected = vec![0.0; t.len()];
        formula.eval_batch(&[&a, &k, &t], &mut expected)?;
        let found =
            batches.iter().flat_map(|batch| batch.column(column).as_primitive::<Float64Type>());
        if !found
            .map(|value| value.map(f64::to_bits))
            .eq(expected.iter().map(|value| Some(value.to_bits())))
        {
            return Err(format!("the cluster's values of {formula} are wrong").into());
        }
    }
    Ok(())
}
