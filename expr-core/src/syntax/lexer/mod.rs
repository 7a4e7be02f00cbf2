//! Cuts text into tokens.

mod number;
mod stray;

pub(crate) use number::split_suffix;
#[cfg(feature = "rules")]
pub(crate) use stray::NO_CLOSURES;
pub(crate) use stray::{magnitude_bars, prefixed_name};

use crate::error::{Error, ErrorKind};
use crate::syntax::grammar::{Dialect, Grammar};
use crate::text::characters::{
    continues_name, is_invisible, is_line_end, lowered_superscript, starts_name, twin,
};
use crate::text::names::{can_be_quoted, key};
use crate::text::span::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TokenKind {
    Number,
    Name,
    String,
    /// An operator or a user's subscript bracket, by its row in the grammar.
    Symbol(u16),
    Superscript,
    /// `.name` after any operand, in a macro or a rule. In a rule also `?.name`.
    Field,
    Open(Bracket),
    Close(Bracket),
    Comma,
    Question,
    Colon,
    Semicolon,
    Equals,
    /// `..`, or `..=` if it is inclusive.
    Range(bool),
    End,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bracket {
    Round,
    Square,
    Curly,
}

impl Bracket {
    pub(crate) fn closer(self) -> &'static str {
        match self {
            Self::Round => ")",
            Self::Square => "]",
            Self::Curly => "}",
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Token {
    pub(crate) kind: TokenKind,
    pub(crate) span: Span,
}

/// A position in the text. A copy looks ahead without moving the original.
#[derive(Clone, Copy)]
pub(crate) struct Lexer<'a> {
    pub(crate) grammar: &'a Grammar,
    pub(crate) text: &'a str,
    pub(crate) position: usize,
}

/// Whether all of `text` is one name in `grammar`, with no need for backticks.
pub(crate) fn is_name(grammar: &Grammar, text: &str) -> bool {
    let token = Lexer::new(grammar, text).next_token();
    let is_primed = grammar.has_primes && key(text).ends_with('\'');
    !text.starts_with('`')
        && !is_primed
        && token.is_ok_and(|token| {
            token.kind == TokenKind::Name && token.span.range() == (0..text.len())
        })
}

impl<'a> Lexer<'a> {
    pub(crate) fn new(grammar: &'a Grammar, text: &'a str) -> Self {
        Self { grammar, text, position: 0 }
    }

    pub(crate) fn next_token(&mut self) -> Result<Token, Error> {
        self.skip_blanks();
        let start = self.position;
        let kind = match self.peek() {
            None => TokenKind::End,
            Some(c) if starts_name(c) => self.name()?,
            Some('.') if self.text[start..].starts_with('.') && self.field_follows() => {
                self.field()?
            }
            Some('?') if self.optional_field_follows() => {
                self.position += 1;
                self.field()?
            }
            Some(c @ ('"' | '\''))
                if self.grammar.is_rule() && self.text[start..].starts_with(c) =>
            {
                self.text_literal(c as u8)?
            }
            Some(c) if c.is_ascii_digit() || c == '.' && self.digit_follows() => self.number()?,
            Some(c) => self.symbol(c)?,
        };
        Ok(Token { kind, span: self.span_from(start) })
    }

    /// Each token up to the end of the text, or the span of what is no token.
    pub(crate) fn tokens(mut self) -> impl Iterator<Item = Result<Token, Span>> + 'a {
        core::iter::from_fn(move || {
            let before = self;
            match self.next_token() {
                Ok(token) => (token.kind != TokenKind::End).then_some(Ok(token)),
                Err(error) => {
                    self = before;
                    Some(Err(self.skip_mistake(&error)))
                }
            }
        })
    }

    /// The bracket that closes one which is open here, if it is near enough for a fix to look for.
    pub(crate) fn closing_bracket(self) -> Option<Span> {
        const MOST_TOKENS: usize = 1000;
        let mut depth = 1;
        let closes = |token: &Token| {
            match token.kind {
                TokenKind::Open(_) => depth += 1,
                TokenKind::Close(_) => depth -= 1,
                _ => {}
            }
            depth == 0
        };
        self.tokens().map_while(Result::ok).take(MOST_TOKENS).find(closes).map(|token| token.span)
    }

    /// Moves past what the next token failed on, and returns that.
    pub(crate) fn skip_mistake(&mut self, error: &Error) -> Span {
        self.skip_blanks();
        let start = self.position;
        self.eat(|_| true);
        self.position = self.position.max(error.span().map_or(0, |span| span.end));
        self.span_from(start)
    }

    /// The next token's first character, as its plain twin.
    pub(crate) fn upcoming(mut self) -> Option<char> {
        self.skip_blanks();
        self.peek()
    }

    /// The next character that can be seen, as its plain twin, and the position after it.
    #[inline]
    fn look(&self) -> Option<(char, usize)> {
        match *self.text.as_bytes().get(self.position)? {
            byte @ ..0x80 => Some((byte.into(), self.position + 1)),
            _ => self.look_past_ascii(),
        }
    }

    #[cold]
    fn look_past_ascii(&self) -> Option<(char, usize)> {
        let mut rest = self.text[self.position..].char_indices();
        let (offset, c) = rest.find(|&(_, c)| !is_invisible(c))?;
        Some((twin(c), self.position + offset + c.len_utf8()))
    }

    #[inline]
    pub(crate) fn peek(&self) -> Option<char> {
        self.look().map(|(c, _)| c)
    }

    /// Moves past the next character if it is accepted.
    #[inline]
    pub(crate) fn eat(&mut self, accept: impl Fn(char) -> bool) -> bool {
        match self.look() {
            Some((c, end)) if accept(c) => {
                self.position = end;
                true
            }
            _ => false,
        }
    }

    /// Moves past all accepted characters, and tells whether there were any.
    #[inline]
    pub(crate) fn eat_while(&mut self, accept: impl Fn(char) -> bool) -> bool {
        let start = self.position;
        while self.eat(&accept) {}
        self.position > start
    }

    pub(crate) fn span_from(&self, start: usize) -> Span {
        Span::new(start, self.position)
    }

    /// Whether the character after the next is a digit.
    pub(crate) fn digit_follows(mut self) -> bool {
        self.eat(|_| true) && self.eat(|c| c.is_ascii_digit())
    }

    pub(crate) fn skip_blanks(&mut self) {
        loop {
            match self.text.as_bytes().get(self.position) {
                Some(b' ' | b'\t'..=b'\r') => self.position += 1,
                Some(b'#' | 0x80..) if self.skip_comment_or_unicode_blank() => {}
                _ => return,
            }
        }
    }

    #[cold]
    fn skip_comment_or_unicode_blank(&mut self) -> bool {
        let rest = &self.text[self.position..];
        let length = match rest.chars().next() {
            Some('#' | '＃') if self.grammar.is_standard => {
                rest.find(is_line_end).unwrap_or(rest.len())
            }
            Some(c) if c.is_whitespace() || is_invisible(c) => c.len_utf8(),
            _ => 0,
        };
        self.position += length;
        length > 0
    }

    fn name(&mut self) -> Result<TokenKind, Error> {
        let start = self.position;
        let extra = &self.grammar.name_characters;
        let is_inside = |c| continues_name(c) || !extra.is_empty() && extra.contains(c);
        self.eat_while(is_inside);
        while let Some(position) = self.next_part() {
            self.position = position;
            self.eat_while(is_inside);
        }
        match self.peek() {
            Some(':') => stray::refuse_path(*self, start)?,
            Some('\'') if self.grammar.has_primes => _ = self.eat_while(|c| c == '\''),
            _ => {}
        }
        let word = key(&self.text[start..self.position]);
        let word =
            if self.grammar.is_rule() && word == "not" && self.eat_in() { "not in" } else { &word };
        Ok(self
            .grammar
            .row_with_key(word)
            .map_or(TokenKind::Name, |row| TokenKind::Symbol(row as u16)))
    }

    /// Where the next part of a name starts, if a dot or a macro's `::` joins one to it.
    fn next_part(&self) -> Option<usize> {
        let is_macro = self.grammar.dialect == Dialect::Macro;
        let (position, may_be_number) = match self.look()? {
            ('.', end) if self.grammar.is_standard && self.longest_symbol('.').is_none() => {
                (end, is_macro)
            }
            (':', _) if is_macro => (self.end_of("::")?, false),
            _ => return None,
        };
        let first = Self { position, ..*self }.peek()?;
        (starts_name(first) || may_be_number && first.is_ascii_digit()).then_some(position)
    }

    /// Moves past the word `in`, if it comes next.
    fn eat_in(&mut self) -> bool {
        let mut ahead = *self;
        ahead.skip_blanks();
        let start = ahead.position;
        ahead.eat_while(|c| continues_name(c) || c == '.');
        let is_in = &self.text[start..ahead.position] == "in";
        self.position = if is_in { ahead.position } else { self.position };
        is_in
    }

    /// Whether the dot that comes next starts a field of what stands before it.
    fn field_follows(&self) -> bool {
        let follows_bracket = self.text[..self.position].ends_with([']', ')'])
            || self.text[..self.position].ends_with(continues_name);
        match (self.grammar.dialect, Self { position: self.position + 1, ..*self }.peek()) {
            (Dialect::Formula, _) | (_, None) => false,
            (Dialect::Macro, Some(c)) => starts_name(c) || c.is_ascii_digit() && follows_bracket,
            (Dialect::Rule, Some(c)) => starts_name(c) || c == '`',
        }
    }

    fn optional_field_follows(&self) -> bool {
        self.grammar.is_rule()
            && self.text[self.position..].starts_with("?.")
            && Self { position: self.position + 1, ..*self }.field_follows()
    }

    fn field(&mut self) -> Result<TokenKind, Error> {
        self.position += 1;
        let start = self.position;
        if self.eat(|c| c == '`') {
            self.quoted_name(start)?;
        } else {
            self.eat_while(continues_name);
        }
        Ok(TokenKind::Field)
    }

    /// Reads a rule's text as it is written: a look-alike of the quote does not end it.
    fn text_literal(&mut self, quote: u8) -> Result<TokenKind, Error> {
        let start = self.position;
        let mut bytes = (start + 1..).zip(self.text[start + 1..].bytes());
        while let Some((position, byte)) = bytes.next() {
            if byte == quote {
                self.position = position + 1;
                return Ok(TokenKind::String);
            } else if byte == b'\\' {
                bytes.next();
            }
        }
        Err(Error::new(ErrorKind::UnbalancedBracket, "this text is never closed")
            .at(Span::new(start, self.text.len()))
            .with_hint(format_args!("add `{}`", char::from(quote))))
    }

    /// Reads the rest of a name in backticks.
    fn quoted_name(&mut self, start: usize) -> Result<TokenKind, Error> {
        let rest = &self.text[self.position..];
        let name = rest.split(|c| c == '`' || is_line_end(c)).next().unwrap_or(rest);
        let is_closed = rest[name.len()..].starts_with('`');
        self.position += name.len() + usize::from(is_closed);
        let error = if !is_closed {
            Error::new(ErrorKind::UnbalancedBracket, "this quoted name is never closed")
                .with_hint("end it with a backtick, on the same line")
        } else if !can_be_quoted(name) {
            Error::new(
                ErrorKind::UnexpectedToken,
                "a name cannot be empty or hold control characters",
            )
        } else {
            return Ok(TokenKind::Name);
        };
        Err(error.at(self.span_from(start)))
    }

    fn symbol(&mut self, first: char) -> Result<TokenKind, Error> {
        let start = *self;
        self.eat(|_| true);
        match first {
            '(' => return Ok(TokenKind::Open(Bracket::Round)),
            ')' => return Ok(TokenKind::Close(Bracket::Round)),
            ',' => return Ok(TokenKind::Comma),
            'π' => return Ok(TokenKind::Name),
            _ => {}
        }
        let matched = start.longest_symbol(first);
        if self.grammar.is_standard {
            stray::refuse_foreign_operator(start, first, matched.map_or(0, |(_, end)| end))?;
        }
        match matched {
            Some((row, end)) => {
                self.position = end;
                Ok(TokenKind::Symbol(row))
            }
            None => self.punctuation(first, start),
        }
    }

    /// The row with the longest spelling that starts here, and where it ends. A later row wins a
    /// tie, so a user's `×` comes before the `*` whose twin it is.
    fn longest_symbol(&self, first: char) -> Option<(u16, usize)> {
        let raw_byte = self.text.as_bytes()[self.position];
        let twin_byte = first.encode_utf8(&mut [0; 4]).as_bytes()[0];
        let mut longest = None;
        let other_rows =
            if raw_byte == twin_byte { 0..0 } else { self.grammar.rows_from(raw_byte) };
        for row in self.grammar.rows_from(twin_byte).chain(other_rows) {
            let end = self.end_of(&self.grammar.symbols[row].spelling);
            longest = longest.max(end.map(|end| (end, row as u16)));
        }
        longest.map(|(end, row)| (row, end))
    }

    /// Where `spelling` ends, if it starts here.
    pub(crate) fn end_of(mut self, spelling: &str) -> Option<usize> {
        for expected in spelling.chars() {
            let (found, end) = self.look()?;
            if found != expected && !self.text[..end].ends_with(expected) {
                return None;
            }
            self.position = end;
        }
        Some(self.position)
    }

    /// Reads a token that has no row. Its `first` character is already eaten.
    fn punctuation(&mut self, first: char, start: Self) -> Result<TokenKind, Error> {
        if self.grammar.quotes.chars().any(|quote| quote == first) {
            self.eat_while(|c| c != first);
            if !self.eat(|c| c == first) {
                let error = Error::new(ErrorKind::UnbalancedBracket, "this string is never closed");
                return Err(error.at(self.span_from(start.position)));
            }
            return Ok(TokenKind::String);
        }
        Ok(match first {
            _ if !self.grammar.is_standard => return Err(stray::unexpected_character(start)),
            '[' => TokenKind::Open(Bracket::Square),
            ']' => TokenKind::Close(Bracket::Square),
            '{' => TokenKind::Open(Bracket::Curly),
            '}' => TokenKind::Close(Bracket::Curly),
            '?' => TokenKind::Question,
            ':' => TokenKind::Colon,
            ';' => TokenKind::Semicolon,
            '=' => TokenKind::Equals,
            '∞' => TokenKind::Number,
            '`' if self.text[start.position..].starts_with('`') => {
                self.quoted_name(start.position)?
            }
            '.' if self.eat(|c| c == '.') => TokenKind::Range(self.eat(|c| c == '=')),
            _ if lowered_superscript(first).is_some() => {
                *self = start;
                self.superscript()?
            }
            _ => return Err(stray::unexpected_character(start)),
        })
    }

    fn superscript(&mut self) -> Result<TokenKind, Error> {
        let start = self.position;
        self.eat(|c| matches!(c, '⁺' | '⁻'));
        let has_digits =
            self.eat_while(|c| lowered_superscript(c).is_some_and(|c| c.is_ascii_digit()));
        // `x²⁻¹` would be read as `(x²)⁻¹`.
        if self.eat_while(|c| lowered_superscript(c).is_some()) || !has_digits {
            return Err(Error::new(ErrorKind::InvalidNumber, "a superscript is one whole number")
                .at(self.span_from(start))
                .with_hint("write other exponents as `^(…)`"));
        }
        Ok(TokenKind::Superscript)
    }
}
