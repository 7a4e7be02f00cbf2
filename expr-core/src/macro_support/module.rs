//! Reads a file of definitions for `include_formulas!`.

use crate::error::{Error, ErrorKind, Findings, Origin, Source, did_you_mean, quoted};
use crate::graph::Numbers;
use crate::resolve::outline::{Definitions, Role, Text};
use crate::resolve::request::{Request, Wanted};
use crate::resolve::scope::{Scope, Undeclared};
use crate::syntax::grammar::Grammar;
use crate::syntax::lexer::Lexer;
use crate::syntax::shunting_yard::{Options, convert_all};
use crate::text::characters::is_line_end;
use crate::text::{names::bare, span::Span};
use alloc::{format, string::String, vec, vec::Vec};

/// A function or an equation of the file.
pub struct Definition {
    /// Its name.
    pub name: String,
    /// `None` for an equation.
    pub parameters: Option<Vec<String>>,
    /// The lines of the comment above it.
    pub comment: Vec<String>,
    /// As it is written.
    pub text: String,
    /// The line and column of its name.
    pub position: (usize, usize),
}

/// The definitions, as far as they can be told, and every mistake.
pub fn read_module(text: &str) -> (Vec<Definition>, Vec<Error>) {
    let (grammar, mut findings) = (&Grammar::standard(), Findings::going_on());
    let mut definitions = Vec::new();
    let is_empty = Lexer::new(grammar, text).tokens().next().is_none();
    let last =
        (!is_empty).then(|| read(grammar, text, &mut findings, &mut definitions).err()).flatten();
    findings.errors.extend(last);
    // A module has no result, and needs none.
    findings.errors.retain(|error| error.kind() != ErrorKind::Empty || definitions.is_empty());
    let with_hint =
        |error: Error| match error.span().filter(|_| error.kind() == ErrorKind::UnknownVariable) {
            Some(span) => {
                let nearest = error.fixes().first().map_or(String::new(), |fix| {
                    format!("{} Or ", did_you_mean(bare(fix.replacement())))
                });
                let hint = format!(
                    "{nearest}make {} a parameter of the function, or define it",
                    quoted(&text[span])
                );
                error.with_hint(hint)
            }
            None => error,
        };
    (definitions, findings.into_sorted(None).into_iter().map(with_hint).collect())
}

fn read(
    grammar: &Grammar,
    text: &str,
    findings: &mut Findings,
    definitions: &mut Vec<Definition>,
) -> Result<(), Error> {
    let entries = convert_all(grammar, text, &Options::default(), findings)?;
    let (file, mut outlined) =
        (Text::new(Source::new(text, Origin::Formula), entries), Definitions::new());
    outlined.add(file.clone(), &Definitions::new(), findings)?;
    let outline = &outlined.texts[0];
    let starts: Vec<usize> = (outline.statements.iter())
        .map(|it| {
            if it.role == Role::Result { outline.entries[it.body.end - 1].extent } else { it.name }
                .start()
        })
        .collect();
    for &(_, position) in outlined.names.values() {
        let (statement, start) = (&outline.statements[position], starts[position]);
        let rest = &text[start..starts.get(position + 1).copied().unwrap_or(text.len()).max(start)];
        let is_own = |span: &Span| !matches!(span.of(rest), "let" | ";");
        let end = Lexer::new(grammar, rest)
            .tokens()
            .flatten()
            .map(|token| token.span)
            .filter(is_own)
            .last()
            .map_or(0, Span::end);
        let place = Error::new(ErrorKind::InvalidDefinition, "").at(statement.name).within(text);
        definitions.push(Definition {
            name: outline.defined_name(statement).into(),
            parameters: (statement.role == Role::Function)
                .then(|| statement.parameters.clone().map(|at| outline.name(at).into()).collect()),
            comment: comment_above(&text[..start]),
            text: rest[..end].into(),
            position: place.position().unwrap_or_default(),
        });
    }
    let scope = &Scope { undeclared: Undeclared::Refused, ..Scope::new() };
    let request = Request {
        grammar,
        scope,
        numbers: Numbers::Double,
        wanted: Wanted::Outputs,
        findings,
        watch: None,
    };
    request.resolve(vec![file]).map(drop)
}

/// The lines of comment directly above the line on which `head` ends, if that is blank so far.
fn comment_above(head: &str) -> Vec<String> {
    let head = head.replace("\r\n", "\n");
    let mut lines = head.rsplit(is_line_end).map(str::trim);
    let starts_line = lines.next() == Some("");
    let comments = lines.map_while(|line| line.strip_prefix('#').filter(|_| starts_line));
    let mut comment: Vec<String> =
        comments.map(|line| line.trim_start_matches('#').trim().into()).collect();
    comment.reverse();
    comment
}
