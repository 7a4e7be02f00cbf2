//! Reads postfix text, and checks that every operation has its operands.

use super::entry::{Entry, Head};
use super::grammar::Grammar;
use super::lexer::{Bracket, Lexer, Token, TokenKind};
use super::rule::{Kind, Meaning, Rule};
use super::standard;
use crate::builtins::Listed;
use crate::error::{Error, ErrorKind, Fix, counted, quoted};
use crate::text::characters::is_invisible;
use crate::text::names::{bare, key};
use crate::text::span::Span;
use alloc::{format, vec::Vec};
use core::{cell::Cell, ops::Range};

/// One more than any word has.
const MOST_TOKENS: usize = 5;

/// The built-ins that postfix calls by their bare name, with the arguments that they then take.
/// Postfix is a stored format, so neither this list nor the next ever changes.
const BARE: [(usize, &str); 3] = [
    (
        1,
        "sqrt sin cos exp ln abs log tan sign cbrt exp2 expm1 log2 log10 log1p asin acos atan \
         arcsin arccos arctan sinh cosh tanh asinh acosh atanh floor ceil round trunc fract \
         degrees radians erf erfc gamma lgamma",
    ),
    (2, "min max pow sum avg diff hypot atan2 mod"),
    (3, "if clamp"),
];

/// The names that give their count when they are called, even where a parser defines them.
const COUNTED: &str = "digamma fmod sgn signum copysign prod piecewise dot cross len norm step \
    heaviside isnan isinf isfinite cot sec csc sigmoid lerp smoothstep";

fn is_among(names: &str, name: &str) -> bool {
    names.split(' ').any(|known| known.eq_ignore_ascii_case(name))
}

/// The arguments that a built-in takes in postfix, if its bare name calls it.
pub(crate) fn bare_arguments(name: &str) -> Option<usize> {
    let name = key(name);
    Listed::named(&name).next()?;
    BARE.iter().find(|(_, names)| is_among(names, &name)).map(|&(count, _)| count)
}

pub(crate) fn is_counted(name: &str) -> bool {
    is_among(COUNTED, &key(name))
}

/// `arguments` tells how many a bare name takes, or `None` if it is no function.
pub(crate) fn read_postfix(
    grammar: &Grammar,
    text: &str,
    arguments: &dyn Fn(&str) -> Option<usize>,
) -> Result<Vec<Entry>, Error> {
    let mut reader = Reader {
        text,
        arguments,
        entries: Vec::with_capacity(text.len().min(36)),
        values: Vec::new(),
        branches: Vec::new(),
        results: 0,
    };
    reader.read(Lexer::new(grammar, text)).map_err(|error| error.within(text))?;
    Ok(reader.entries)
}

struct Reader<'a> {
    text: &'a str,
    arguments: &'a dyn Fn(&str) -> Option<usize>,
    entries: Vec<Entry>,
    /// The value stack: for each value, the entries and all the text that make it.
    values: Vec<(Range<usize>, Span)>,
    /// For each open branch, its jump and the height of the stack when it began.
    branches: Vec<(Entry, usize)>,
    /// 1 once a statement has followed the result, which no operation may then take.
    results: usize,
}

impl Reader<'_> {
    fn read(&mut self, mut lexer: Lexer<'_>) -> Result<(), Error> {
        let has_quotes = lexer.grammar.has_quoted_names();
        loop {
            lexer.skip_blanks();
            let start = lexer.position;
            // A name in backticks may hold spaces.
            let is_quoted = Cell::new(false);
            let is_inside = |c: char| {
                is_quoted.set(is_quoted.get() != (has_quotes && c == '`'));
                is_quoted.get() || !c.is_whitespace() && c != '#'
            };
            if !lexer.eat_while(is_inside) {
                return self.finish();
            }
            let text = &self.text[..lexer.position];
            self.word(Lexer { text, position: start, ..lexer })?;
        }
    }

    /// The lexer's text ends with the word.
    fn word(&mut self, lexer: Lexer<'_>) -> Result<(), Error> {
        use TokenKind::{Close, Colon, Equals, Name, Number, Open, Question, Semicolon, Symbol};
        let word = Span::new(lexer.position, lexer.text.len());
        let entry = |kind, rule, span, count: usize| Entry::new(kind, rule, span, count as u32);
        if let Some(position) = lexer.end_of("$") {
            if let [Token { kind: Name, span }] = tokens(Lexer { position, ..lexer })?[..] {
                return self.push(entry(Kind::Name, Rule::NONE, span, 0));
            }
        }
        let tokens = tokens(lexer)?;
        let mut kinds = [TokenKind::End; MOST_TOKENS];
        kinds.iter_mut().zip(&tokens).for_each(|(kind, token)| *kind = token.kind);
        let kinds = &kinds[..tokens.len()];
        let spelled = |index: usize| key(tokens[index].span.of(self.text));
        let number = kinds.iter().position(|&kind| kind == Number);
        let number =
            number.and_then(|at| spelled(at).parse::<usize>().ok()).filter(|&n| n < 1 << 30);
        let symbol = match kinds.first() {
            Some(&Symbol(row)) => Some(lexer.grammar.symbol(row)),
            _ => None,
        };
        let suffix = symbol.and_then(|symbol| symbol.suffix?.operator());
        let prefix = symbol.map_or_else(
            || lexer.grammar.marked_prefix(word.of(self.text)),
            |symbol| symbol.prefix,
        );
        let found = match (kinds, number, suffix, prefix) {
            ([Number], ..) => entry(Kind::Number, Rule::NONE, word, 0),
            ([Symbol(_), Number], ..) if spelled(0) == "-" => {
                self.push(entry(Kind::Number, Rule::NONE, tokens[1].span, 0))?;
                entry(Kind::Prefix, standard::NEGATION, tokens[0].span, 1)
            }
            ([Name], ..) if spelled(0) == "neg" => entry(Kind::Prefix, standard::NEGATION, word, 1),
            ([Name], .., Some(rule)) => {
                entry(Kind::Prefix, rule, Span::new(word.start(), word.end() - 1), 1)
            }
            ([Name], ..) => match (self.arguments)(bare(&spelled(0))) {
                Some(count) => entry(Kind::Call, Rule::NONE, word, count),
                None => entry(Kind::Name, Rule::NONE, word, 0),
            },
            ([Name, Symbol(_), Number], Some(count), ..) if spelled(1) == "/" => {
                entry(Kind::Call, Rule::NONE, tokens[0].span, count)
            }
            ([Symbol(_)], _, Some((kind, rule)), _) => {
                entry(kind, rule, word, if kind == Kind::Infix { 2 } else { 1 })
            }
            ([Symbol(_)] | [Symbol(_), Name], .., Some(rule))
                if tokens.len() == 1 || spelled(1) == "_" =>
            {
                entry(Kind::Prefix, rule, tokens[0].span, 1)
            }
            ([TokenKind::Superscript], ..) => entry(Kind::Postfix, standard::SUPERSCRIPT, word, 1),
            ([Open(_), Close(_)], ..) if key(word.of(self.text)) == "[]" => {
                entry(Kind::Subscript, standard::SUBSCRIPT, word, 2)
            }
            ([Open(_), Close(_), Symbol(_), Number], Some(count @ 1..), ..)
                if key(word.of(self.text)).starts_with("[]/") =>
            {
                entry(Kind::Subscript, standard::SUBSCRIPT, word, count + 1)
            }
            ([Open(Bracket::Square), Number, Close(Bracket::Square)], Some(count @ 2..), ..) => {
                entry(Kind::Vector, Rule::NONE, word, count)
            }
            (&[TokenKind::Range(is_inclusive), Name], ..) => {
                let meaning = if is_inclusive { Meaning::Inclusive } else { Meaning::None };
                entry(Kind::Range, Rule { meaning, ..Rule::NONE }, tokens[1].span, 3)
            }
            ([Equals], ..) => entry(Kind::Definition, Rule::NONE, word, 2),
            ([Equals, Name], ..) => entry(Kind::Bind, Rule::NONE, tokens[1].span, 1),
            ([jump @ (Question | Colon | Semicolon), Number], Some(depth), ..) => {
                let kind = match jump {
                    Question => Kind::Then,
                    Colon => Kind::Else,
                    _ => Kind::Conditional,
                };
                return self.jump(entry(kind, standard::CONDITIONAL, word, depth));
            }
            _ => {
                let cause = format!("{} is not a postfix item", quoted(word.of(self.text)));
                return Err(Error::new(ErrorKind::UnexpectedToken, cause)
                    .at(word)
                    .with_hint("postfix has spaces between its items, and no brackets"));
            }
        };
        self.push(found)
    }

    /// The values that the current branch has made: all that an operation may take.
    fn available(&self) -> usize {
        self.values.len() - self.branches.last().map_or(self.results, |&(_, floor)| floor)
    }

    fn require(&self, entry: Entry, needed: usize) -> Result<(), Error> {
        if self.available() >= needed {
            return Ok(());
        }
        let word = entry.span.of(self.text);
        let (needed, found) = (counted(needed, "operand"), self.available());
        let cause = format!("{} takes {needed}, but the stack holds {found}", quoted(word));
        let (error, variable) =
            (Error::new(ErrorKind::MissingOperand, cause).at(entry.span), format!("${word}"));
        if entry.kind != Kind::Call {
            return Err(error);
        }
        let has_count = self.text[entry.span.end()..].starts_with('/');
        Err(error
            .with_hint(format_args!("for a variable of that name, write {}", quoted(&variable)))
            .with_fixes((!has_count).then(|| Fix::new(entry.span, variable))))
    }

    /// Refuses more than one value in the current branch.
    fn refuse_surplus(&self) -> Result<(), Error> {
        match self.values[self.values.len() - self.available()..] {
            [_, .., (_, last)] => {
                let cause = format!("an operator is missing: {} values are left", self.available());
                Err(Error::new(ErrorKind::MissingOperator, cause).at(last))
            }
            _ => Ok(()),
        }
    }

    fn push(&mut self, entry: Entry) -> Result<(), Error> {
        self.require(entry, entry.operands())?;
        if entry.is_prefix_plus(self.text) {
            return Ok(());
        }
        if matches!(entry.kind, Kind::Bind | Kind::Definition) {
            self.check_statement(entry)?;
        }
        let first_operand = self.values.len() - entry.operands();
        let (mut span, mut start) = (entry.span, self.entries.len());
        if let Some((positions, first_span)) = self.values.get(first_operand) {
            (span, start) = (span.join(*first_span), positions.start);
            let operand = &mut self.entries[positions.end - 1];
            if entry.kind == Kind::Subscript && operand.kind == Kind::Name {
                operand.rule.meaning = Meaning::Array;
            }
        }
        self.values.truncate(first_operand);
        self.values.extend(entry.leaves_value().then_some((start..self.entries.len() + 1, span)));
        self.entries.push(Entry { extent: span, ..entry });
        Ok(())
    }

    /// Only the result may wait on the stack below a statement.
    fn check_statement(&mut self, entry: Entry) -> Result<(), Error> {
        self.results = self.values.len() - entry.operands();
        let left = &self.entries[self.values[self.results].0.clone()];
        let cause = if self.results > 1 || !self.branches.is_empty() {
            "a binding or definition must leave no more than the result on the stack"
        } else if entry.kind == Kind::Definition && Head::read(left, self.text).is_none() {
            "`=` defines only a name, a call of names, or `diff` of such a call"
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::InvalidBinding, cause).at(entry.span))
    }

    fn jump(&mut self, entry: Entry) -> Result<(), Error> {
        if entry.kind != Kind::Then {
            let (needed, sign) =
                if entry.kind == Kind::Else { (Kind::Then, '?') } else { (Kind::Else, ':') };
            let matches =
                |&(open, _): &(Entry, usize)| open.kind == needed && open.count == entry.count;
            if !self.branches.last().is_some_and(matches) {
                let found = quoted(entry.span.of(self.text));
                let cause = format!("{found} without `{sign}{}`", entry.count);
                return Err(Error::new(ErrorKind::IncompleteConditional, cause).at(entry.span));
            }
            self.refuse_surplus()?;
        }
        self.require(entry, 1)?;
        if entry.kind != Kind::Then {
            self.branches.pop();
        }
        self.push(entry)?;
        if entry.kind != Kind::Conditional {
            self.branches.push((entry, self.values.len()));
        }
        Ok(())
    }

    fn finish(&mut self) -> Result<(), Error> {
        if let Some((open, _)) = self.branches.last() {
            let sign = if open.kind == Kind::Then { ':' } else { ';' };
            let cause = format!("`{sign}{}` is missing", open.count);
            return Err(Error::new(ErrorKind::IncompleteConditional, cause).at(open.span));
        }
        self.results = 0;
        let has_definition = || self.entries.iter().any(|entry| entry.kind == Kind::Definition);
        let (cause, span) = match self.entries.last() {
            _ if !self.values.is_empty() || has_definition() => return self.refuse_surplus(),
            Some(binding) => ("there is no result after the bindings", binding.span),
            None => ("the formula is empty", Span::default()),
        };
        Err(Error::new(ErrorKind::Empty, cause).at(span))
    }
}

/// The tokens of one word. No item has more than four, so five are enough to refuse it.
fn tokens(mut lexer: Lexer<'_>) -> Result<Vec<Token>, Error> {
    let mut tokens = Vec::new();
    while tokens.len() < MOST_TOKENS && lexer.text[lexer.position..].contains(|c| !is_invisible(c))
    {
        tokens.push(lexer.next_token()?);
    }
    Ok(tokens)
}
