//! The operator table that drives the shunting yard, and how users build their own.

use super::rule::{Associativity, Meaning, Rule, Suffix, Symbol};
use super::standard;
use crate::error::{Error, ErrorKind, quoted};
use crate::text::characters::{continues_name, lowered_superscript, starts_name, twin};
use crate::text::names::{is_ascii, key};
use alloc::{borrow::Cow, format, string::String};

/// A table of operators, which turns text into [`Postfix`](super::Postfix).
///
/// Every grammar reads numbers, names, round brackets and calls. An operator is a word (`mod`) or
/// a run of symbols (`**`); the longest spelling wins. A higher precedence binds tighter; see
/// [`precedence`](super::precedence) for the standard levels.
///
/// ```
/// use expr_core::syntax::{Associativity, Grammar};
///
/// let sets = Grammar::empty()
///     .infix("∪", 1, Associativity::Left)?
///     .infix("∩", 2, Associativity::Left)?
///     .postfix("'", 3)?;
/// assert_eq!(sets.to_postfix("A ∪ B' ∩ C")?.to_string(), "A B ' C ∩ ∪");
/// # Ok::<(), expr_core::Error>(())
/// ```
///
/// Each call that adds to the table fails if the spelling cannot be a token, or if the table
/// would contradict itself.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) symbols: Cow<'static, [Symbol]>,
    /// Whether it reads the rest of the formula language: conditionals, statements, vectors,
    /// implied products, superscripts, comments and the other brackets.
    pub(crate) is_standard: bool,
    /// A bit for each ASCII character that may start another token than in the standard grammar.
    own_starts: u128,
    pub(crate) name_characters: String,
    pub(crate) quotes: String,
}

impl Grammar {
    /// The formula language.
    pub const fn standard() -> Self {
        Self::with_table(&standard::SYMBOLS, true)
    }

    /// No operators at all.
    pub const fn empty() -> Self {
        Self::with_table(&[], false)
    }

    const fn with_table(symbols: &'static [Symbol], is_standard: bool) -> Self {
        Self {
            symbols: Cow::Borrowed(symbols),
            is_standard,
            own_starts: if is_standard { 0 } else { u128::MAX },
            name_characters: String::new(),
            quotes: String::new(),
        }
    }

    /// Adds an operator that stands between its operands.
    #[inline]
    pub fn infix(
        mut self,
        spelling: &str,
        precedence: u16,
        associativity: Associativity,
    ) -> Result<Self, Error> {
        self.add_infix(spelling, Rule { precedence, associativity, meaning: Meaning::None })?;
        Ok(self)
    }

    /// Adds an operator that stands before its operand.
    #[inline]
    pub fn prefix(mut self, spelling: &str, precedence: u16) -> Result<Self, Error> {
        self.add_prefix(spelling, Rule::left(precedence, Meaning::None))?;
        Ok(self)
    }

    /// Adds an operator that stands after its operand. One looser than `+` takes all of `a + b`.
    #[inline]
    pub fn postfix(mut self, spelling: &str, precedence: u16) -> Result<Self, Error> {
        self.add_suffix(spelling, Suffix::Postfix(Rule::left(precedence, Meaning::None)))?;
        Ok(self)
    }

    /// Adds a postfix operator that holds indices between two brackets, as in `A<1, 2>`.
    #[inline]
    pub fn subscript(mut self, open: &str, close: &str, precedence: u16) -> Result<Self, Error> {
        let meaning = Meaning::Brackets(self.row(open)? as u16, self.row(close)? as u16);
        self.add_suffix(open, Suffix::OpenSubscript(Rule::left(precedence, meaning)))?;
        self.add_suffix(close, Suffix::CloseSubscript)?;
        Ok(self)
    }

    /// Lets names hold these characters after their first, as `.` in `CUST.NAME`.
    #[inline]
    pub fn name_characters(mut self, characters: &str) -> Result<Self, Error> {
        self.add_name_characters(characters)?;
        Ok(self)
    }

    /// Lets each of these characters open and close a string. There are no escapes.
    #[inline]
    pub fn quotes(mut self, characters: &str) -> Result<Self, Error> {
        characters.chars().try_for_each(|c| self.check_unused(c))?;
        self.quotes.push_str(characters);
        self.own_starts = u128::MAX;
        Ok(self)
    }

    /// Whether it is the standard grammar with nothing added.
    #[inline]
    pub(crate) fn is_untouched(&self) -> bool {
        self.own_starts == 0
    }

    /// Whether the token at this position is read as the standard grammar reads it.
    #[inline]
    pub(crate) fn agrees_at(&self, text: &str, position: usize) -> bool {
        let is_own = |&first: &u8| self.own_starts >> (first % 0x80) & 1 == 1;
        self.is_untouched() || !text.as_bytes().get(position).is_some_and(is_own)
    }

    pub(crate) fn symbol(&self, row: u16) -> &Symbol {
        &self.symbols[usize::from(row)]
    }

    /// The row that is spelled so, in the form in which names are compared.
    pub(crate) fn row_with_key(&self, wanted: &str) -> Option<usize> {
        let may_be_composed = !self.is_untouched() && !is_ascii(wanted);
        self.symbols.iter().position(|Symbol { spelling, .. }| {
            spelling == wanted || may_be_composed && key(spelling) == wanted
        })
    }

    /// Whether backticks quote names, and have not been given another use.
    #[inline]
    pub(crate) fn has_quoted_names(&self) -> bool {
        let is_operator =
            !self.is_untouched() && self.symbols.iter().any(|symbol| symbol.spelling.contains('`'));
        self.is_standard
            && !is_operator
            && !self.name_characters.contains('`')
            && !self.quotes.contains('`')
    }

    #[inline]
    pub(crate) fn add_name_characters(&mut self, characters: &str) -> Result<(), Error> {
        characters.chars().try_for_each(|c| self.check_unused(c))?;
        self.name_characters.push_str(characters);
        self.own_starts = u128::MAX;
        Ok(())
    }

    #[inline]
    pub(crate) fn add_infix(&mut self, spelling: &str, rule: Rule) -> Result<(), Error> {
        let disagrees = |other: Rule| {
            other.precedence == rule.precedence && other.associativity != rule.associativity
        };
        let rival = self.symbols.iter().find_map(|symbol| match symbol.suffix {
            Some(Suffix::Infix(other)) if disagrees(other) => Some(&*symbol.spelling),
            _ => None,
        });
        let conditional = (self.is_standard && disagrees(standard::CONDITIONAL)).then_some("?");
        if let Some(rival) = rival.or(conditional) {
            let problem = format!("has the precedence of {} but groups otherwise", quoted(rival));
            return Err(contradiction(spelling, &problem));
        }
        self.add_suffix(spelling, Suffix::Infix(rule))
    }

    #[inline]
    pub(crate) fn add_prefix(&mut self, spelling: &str, rule: Rule) -> Result<(), Error> {
        let row = self.row(spelling)?;
        match self.symbols.to_mut()[row].prefix.replace(rule) {
            Some(_) => Err(contradiction(spelling, "is already a prefix operator")),
            None => Ok(()),
        }
    }

    #[inline]
    pub(crate) fn add_suffix(&mut self, spelling: &str, suffix: Suffix) -> Result<(), Error> {
        let row = self.row(spelling)?;
        let problem = match self.symbols.to_mut()[row].suffix.replace(suffix) {
            None => return Ok(()),
            Some(Suffix::Infix(_)) => "is already an infix operator",
            Some(Suffix::Postfix(_)) => "is already a postfix operator",
            Some(_) => "is already a subscript bracket",
        };
        Err(contradiction(spelling, problem))
    }

    /// Finds or makes the row for a spelling.
    #[inline]
    fn row(&mut self, spelling: &str) -> Result<usize, Error> {
        if let Some(row) = self.symbols.iter().position(|symbol| symbol.spelling == spelling) {
            return Ok(row);
        }
        self.check_spelling(spelling)?;
        if self.symbols.len() > usize::from(u16::MAX) {
            return Err(contradiction(spelling, "is one more than a table holds"));
        }
        self.own_starts |= match spelling.as_bytes()[0] {
            // A point may end the number before it.
            b'.' | 0x80.. => u128::MAX,
            first => 1 << first,
        };
        let spelling = Cow::Owned(spelling.into());
        self.symbols.to_mut().push(Symbol { spelling, prefix: None, suffix: None });
        Ok(self.symbols.len() - 1)
    }

    #[inline]
    fn check_spelling(&self, spelling: &str) -> Result<(), Error> {
        let is_token = match spelling.chars().next().map(twin) {
            None => false,
            Some(first) if starts_name(first) => {
                spelling.chars().all(|c| continues_name(c) || self.name_characters.contains(c))
            }
            Some(first) => {
                let is_taken = first == 'π' || self.quotes.contains(first);
                let is_inside = |c: char| c.is_whitespace() || matches!(c, '(' | ')' | ',');
                !first.is_ascii_digit() && !is_taken && !spelling.contains(is_inside)
            }
        };
        if !is_token {
            return Err(contradiction(spelling, "is neither a word nor a run of symbols"));
        }
        let mut characters = spelling.chars();
        let is_reserved = match (characters.next(), characters.next()) {
            (Some(c), None) => self.is_punctuation(c) || self.name_characters.contains(c),
            _ => spelling == "neg" || self.is_standard && spelling == "let",
        };
        if is_reserved || self.is_standard && spelling.starts_with('#') {
            return Err(contradiction(spelling, "already has a meaning"));
        }
        Ok(())
    }

    fn is_punctuation(&self, c: char) -> bool {
        let is_standard = matches!(c, '[' | ']' | '{' | '}' | '?' | ':' | ';' | '=' | '#')
            || lowered_superscript(c).is_some();
        "(),".contains(c) || self.is_standard && is_standard
    }

    #[inline]
    fn check_unused(&self, c: char) -> Result<(), Error> {
        let is_used = c.is_whitespace()
            || continues_name(c)
            || self.is_punctuation(c)
            || self.quotes.contains(c)
            || self.name_characters.contains(c)
            || self.symbols.iter().any(|symbol| symbol.spelling.starts_with(c));
        if is_used {
            return Err(contradiction(c.encode_utf8(&mut [0; 4]), "already has a meaning"));
        }
        Ok(())
    }
}

#[inline]
fn contradiction(spelling: &str, problem: &str) -> Error {
    let cause = format!("cannot add {} to the grammar: it {problem}", quoted(spelling));
    Error::new(ErrorKind::InvalidDeclaration, cause)
}
