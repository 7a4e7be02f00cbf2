//! The ways in which the calculator can show its work.

use crate::Result;
use console::{Key, Term};
use expr_core::Parser;
use std::io::{self, IsTerminal, Write};

#[derive(clap::Args)]
#[command(next_help_heading = "Views")]
pub struct Views {
    /// The formula in postfix
    #[arg(long)]
    postfix: bool,
    /// The formula in prefix
    #[arg(long)]
    prefix: bool,
    /// The formula in infix, with the fewest brackets
    #[arg(long)]
    infix: bool,
    /// The formula as a tree
    #[arg(long)]
    tree: bool,
    /// The shunting yard's steps from infix to postfix
    #[arg(long)]
    convert: bool,
    /// The steps that evaluate the postfix on a stack
    #[arg(long)]
    evaluate: bool,
    /// The infix, simplified one operation a line
    #[arg(long)]
    reduce: bool,
    /// Both --convert and --evaluate, one key press at a time (q skips the pauses)
    #[arg(long)]
    step: bool,
}

impl Views {
    /// Prints the chosen views, and tells whether there were any.
    pub fn show(&self, parser: &Parser, text: &str, values: &[(String, f64)]) -> Result<bool> {
        let mut printer =
            Printer { pauses: self.step && io::stdout().is_terminal(), has_printed: false };
        if self.convert || self.step {
            let trace = parser.trace(text);
            // The table is a header, a rule and the steps; its error goes to standard error.
            printer.table(trace.to_string().lines().take(2 + trace.steps().len()))?;
            trace.error().cloned().map_or(Ok(()), Err)?;
        }
        if self.postfix {
            printer.print(parser.to_postfix(text)?)?;
        }
        if self.prefix {
            printer.print(parser.to_postfix(text)?.prefix())?;
        }
        if self.infix {
            printer.print(parser.parse_system(text)?)?;
        }
        if self.tree {
            printer.print(parser.to_postfix(text)?.tree())?;
        }
        if self.evaluate || self.step {
            printer.table(
                parser.trace_evaluation(text, values.iter().cloned())?.to_string().lines(),
            )?;
        }
        if self.reduce {
            printer
                .table(parser.trace_reduction(text, values.iter().cloned())?.to_string().lines())?;
        }
        Ok(printer.has_printed)
    }
}

struct Printer {
    pauses: bool,
    has_printed: bool,
}

impl Printer {
    fn print(&mut self, line: impl std::fmt::Display) -> io::Result<()> {
        self.has_printed = true;
        writeln!(io::stdout(), "{line}")
    }

    fn table<'a>(&mut self, lines: impl Iterator<Item = &'a str>) -> io::Result<()> {
        for (number, line) in lines.enumerate() {
            if self.pauses && number > 2 {
                self.pauses = !matches!(Term::stdout().read_key()?, Key::Char('q') | Key::Escape);
            }
            self.print(line)?;
        }
        self.print("")
    }
}
