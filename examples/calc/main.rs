//! A calculator that can show its work. `cargo run --example calc -- --help`

#[cfg(feature = "editor")]
mod editing;
mod session;
mod views;

use clap::Parser;
use console::style;
use rustyline::{Editor, error::ReadlineError, history::DefaultHistory};
use session::{Session, split_assignment};
use std::io::{self, IsTerminal, Read};
use std::{error::Error, path::PathBuf, process::ExitCode};
use views::Views;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// A calculator that can show its work.
///
/// With no formula it reads lines: at a prompt, or from standard input. A line is a formula, a
/// system, `name = formula` or `f(x) = formula`, and `ans` is the last result.
#[derive(Parser)]
#[command(name = "calc", after_help = "Example: calc --reduce '-x^2 + 3y' x=2 y=pi/2")]
struct Arguments {
    /// The formula; it may start with a minus
    #[arg(allow_hyphen_values = true)]
    formula: Option<String>,
    /// Values for variables
    #[arg(value_name = "NAME=VALUE")]
    values: Vec<String>,
    /// Read one formula, of any number of lines, from a file (`-` for standard input)
    #[arg(long, value_name = "PATH")]
    file: Option<PathBuf>,
    /// The formula is written in postfix
    #[arg(long)]
    from_postfix: bool,
    /// Refuse implied products such as `2x`
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    views: Views,
}

fn main() -> ExitCode {
    match run(Arguments::parse()) {
        Err(error) if !is_closed_pipe(&*error) => {
            report(&*error);
            ExitCode::FAILURE
        }
        _ => ExitCode::SUCCESS,
    }
}

fn is_closed_pipe(error: &(dyn Error + 'static)) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}

fn report(error: &dyn Error) {
    eprintln!("{} {error:#}", style("error:").for_stderr().red().bold());
}

fn run(arguments: Arguments) -> Result<()> {
    let mut session = Session::new(arguments.views, arguments.strict, arguments.from_postfix);
    let mut formulas = Vec::new();
    for argument in arguments.formula.into_iter().chain(arguments.values) {
        match split_assignment(&argument) {
            Some((name, value)) => _ = session.assign(name, value)?,
            None => formulas.push(argument),
        }
    }
    match (&formulas[..], arguments.file) {
        ([formula], None) => session.show(formula),
        ([], Some(path)) => {
            let bytes =
                if path.as_os_str() == "-" { read_standard_input() } else { std::fs::read(&path) };
            let text = bytes
                .map_err(Box::<dyn Error>::from)
                .and_then(|bytes| Ok(expr_core::decode(&bytes)?));
            session.show(&text.map_err(|error| format!("{}: {error}", path.display()))?)
        }
        ([], None) if io::stdin().is_terminal() => prompt(&mut session),
        ([], None) => {
            let text = expr_core::decode(&read_standard_input()?)?.replace("\r\n", "\n");
            text.split(['\n', '\r']).zip(1..).try_for_each(|(line, number)| {
                match session.line(line) {
                    Err(error) if !is_closed_pipe(&*error) => {
                        Err(format!("line {number}: {error:#}").into())
                    }
                    result => result,
                }
            })
        }
        _ => Err("give one formula, in quotes if it has spaces, and values as `name=value`".into()),
    }
}

fn read_standard_input() -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    io::stdin().read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn prompt(session: &mut Session) -> Result<()> {
    println!("Type a formula, or `name = formula`. Ctrl-D ends.");
    #[cfg(feature = "editor")]
    let mut editor = Editor::<editing::Assistant, DefaultHistory>::new()?;
    #[cfg(not(feature = "editor"))]
    let mut editor = Editor::<(), DefaultHistory>::new()?;
    loop {
        #[cfg(feature = "editor")]
        editor.set_helper(Some(editing::Assistant(session.parser_with_variables())));

        match editor.readline("> ") {
            Ok(line) if matches!(line.trim(), "quit" | "exit") => return Ok(()),
            Ok(line) => {
                editor.add_history_entry(&line)?;
                session.line(&line).unwrap_or_else(|error| report(&*error));
            }
            Err(ReadlineError::Interrupted) => {}
            Err(ReadlineError::Eof) => return Ok(()),
            Err(error) => return Err(error.into()),
        }
    }
}
