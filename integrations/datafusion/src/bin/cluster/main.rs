//! A Ballista cluster whose processes know `formula`.

mod demonstration;
mod nodes;

use std::{error::Error, process::ExitCode};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const USAGE: &str = "usage:
  cluster                      run a checked query on three processes on 127.0.0.1
  cluster --lose-executor      the same, but end one executor on the way
  cluster scheduler IP:PORT
  cluster executor IP:PORT CONTROL_PORT SCHEDULER_IP:PORT";

async fn run(arguments: &[&str]) -> Result<()> {
    match *arguments {
        [] => demonstration::run(false).await,
        ["--lose-executor"] => demonstration::run(true).await,
        ["scheduler", address] => nodes::scheduler(address.parse()?).await,
        ["executor", address, control, scheduler] => {
            nodes::executor(address.parse()?, control.parse()?, scheduler.parse()?).await
        }
        _ => Err(USAGE.into()),
    }
}

#[tokio::main]
async fn main() -> ExitCode {
    demonstration::end_with_parent();
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    match run(&arguments.iter().map(String::as_str).collect::<Vec<&str>>()).await {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        }
    }
}
