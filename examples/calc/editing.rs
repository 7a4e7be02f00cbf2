//! Colour and Tab at the prompt.

use console::Style;
use expr_core::{Class, Parser};
use rustyline::completion::{Completer, Pair};
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::{Context, Helper, hint::Hinter, validate::Validator};
use std::borrow::Cow;

pub struct Assistant(pub Parser);

impl Completer for Assistant {
    type Candidate = Pair;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context<'_>,
    ) -> rustyline::Result<(usize, Vec<Pair>)> {
        let offers = self.0.complete(line, cursor);
        let pairs = offers.iter().map(|offer| Pair {
            display: offer.signature().into(),
            replacement: offer.text().into(),
        });
        Ok((offers.first().map_or(cursor, |offer| offer.span().start), pairs.collect()))
    }
}

impl Highlighter for Assistant {
    fn highlight<'a>(&self, line: &'a str, _: usize) -> Cow<'a, str> {
        let (mut coloured, mut done) = (String::new(), 0);
        for (span, class) in self.0.highlight(line) {
            let style = match class {
                Class::Number | Class::Constant => Style::new().cyan(),
                Class::Function => Style::new().yellow(),
                Class::Keyword => Style::new().magenta(),
                Class::Comment => Style::new().dim(),
                Class::Invalid => Style::new().red(),
                _ => Style::new(),
            };
            coloured +=
                &format!("{}{}", &line[done..span.start], style.apply_to(&line[span.clone()]));
            done = span.end;
        }
        (coloured + &line[done..]).into()
    }

    fn highlight_char(&self, _: &str, _: usize, _: CmdKind) -> bool {
        true
    }
}

impl Hinter for Assistant {
    type Hint = String;
}

impl Validator for Assistant {}

impl Helper for Assistant {}
