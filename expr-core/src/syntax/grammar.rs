//! The operator table that drives the shunting yard, and how users build their own.

use super::rule::{Associativity, Meaning, Rule, Suffix, Symbol};
use super::standard;
use crate::error::{Error, ErrorKind, quoted};
use crate::text::characters::{continues_name, lowered_superscript, starts_name, twin};
use crate::text::{NameTable, names::key};
use alloc::{borrow::Cow, format, string::String};
use core::ops::Range;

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
/// would contradict itself. It may replace an operator of the standard table.
#[derive(Clone, Debug)]
pub struct Grammar {
    pub(crate) symbols: Cow<'static, [Symbol]>,
    /// Whether it reads the rest of the formula language: conditionals, statements, vectors,
    /// implied products, superscripts, comments and the other brackets.
    pub(crate) is_standard: bool,
    pub(crate) dialect: Dialect,
    /// For each byte, the rows among which lie all that start with it.
    starts: Starts,
    /// Whether a name may end in `'`, which has no other role.
    pub(crate) has_primes: bool,
    /// The names that scale the number before them.
    pub(crate) suffixes: NameTable<f64>,
    pub(crate) name_characters: String,
    pub(crate) quotes: String,
}

/// What the standard language is read with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Dialect {
    Formula,
    /// Rust's paths, tuple fields and methods.
    Macro,
    /// Text, lists, fields and methods.
    #[cfg_attr(not(feature = "rules"), allow(dead_code))]
    Rule,
}

#[derive(Clone, Debug)]
struct Starts([(u16, u16); 256]);

impl Starts {
    const fn of(symbols: &[Symbol]) -> Self {
        let (mut starts, mut row) = (Self([(1, 0); 256]), 0);
        while row < symbols.len() {
            if let Cow::Borrowed(spelling) = symbols[row].spelling {
                starts.add(spelling, row as u16);
            }
            row += 1;
        }
        starts
    }

    const fn add(&mut self, spelling: &str, row: u16) {
        let (first, last) = &mut self.0[spelling.as_bytes()[0] as usize];
        if *first > *last {
            *first = row;
        }
        *last = row;
    }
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
            dialect: Dialect::Formula,
            starts: Starts::of(symbols),
            has_primes: is_standard,
            suffixes: NameTable::new(),
            name_characters: String::new(),
            quotes: String::new(),
        }
    }

    /// Adds an operator that stands between its operands.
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
    pub fn prefix(mut self, spelling: &str, precedence: u16) -> Result<Self, Error> {
        self.add_prefix(spelling, Rule::left(precedence, Meaning::None))?;
        Ok(self)
    }

    /// Adds an operator that stands after its operand. One looser than `+` takes all of `a + b`.
    pub fn postfix(mut self, spelling: &str, precedence: u16) -> Result<Self, Error> {
        self.add_suffix(spelling, Suffix::Postfix(Rule::left(precedence, Meaning::None)))?;
        Ok(self)
    }

    /// Adds a postfix operator that holds indices between two brackets, as in `A<1, 2>`.
    pub fn subscript(mut self, open: &str, close: &str, precedence: u16) -> Result<Self, Error> {
        let meaning = Meaning::Brackets(self.row(open)? as u16, self.row(close)? as u16);
        self.add_suffix(open, Suffix::OpenSubscript(Rule::left(precedence, meaning)))?;
        self.add_suffix(close, Suffix::CloseSubscript)?;
        Ok(self)
    }

    /// Lets names hold these characters after their first, as `.` in `CUST.NAME`.
    pub fn name_characters(mut self, characters: &str) -> Result<Self, Error> {
        self.add_name_characters(characters)?;
        Ok(self)
    }

    /// Lets each of these characters open and close a string. There are no escapes.
    pub fn quotes(mut self, characters: &str) -> Result<Self, Error> {
        characters.chars().try_for_each(|c| self.check_unused(c, |_| true))?;
        self.quotes.push_str(characters);
        self.has_primes &= !characters.contains('\'');
        Ok(self)
    }

    pub(crate) fn is_rule(&self) -> bool {
        cfg!(feature = "rules") && self.dialect == Dialect::Rule
    }

    /// What a message calls a text.
    pub(crate) fn subject(&self) -> &'static str {
        if self.is_rule() { "rule" } else { "formula" }
    }

    /// The same table, with what rules add to it.
    #[cfg(feature = "rules")]
    pub(crate) fn for_rules(&self) -> Self {
        use super::rule::Sign;
        let mut grammar = Self { dialect: Dialect::Rule, has_primes: false, ..self.clone() };
        let comparison = (standard::precedence::COMPARISON, Associativity::NonChaining);
        for (spelling, sign, (precedence, associativity)) in [
            ("in", Sign::In, comparison),
            ("not in", Sign::NotIn, comparison),
            ("??", Sign::Otherwise, (standard::OTHERWISE, Associativity::Right)),
        ] {
            if grammar.row_with_key(spelling).is_none() {
                let rule = Rule { precedence, associativity, meaning: Meaning::OfRules(sign) };
                grammar
                    .push(Symbol { suffix: Some(Suffix::Infix(rule)), ..Symbol::unused(spelling) });
            }
        }
        grammar
    }

    /// Whether a spelling has this use, which it has not once a program has replaced it.
    pub(crate) fn spells(&self, spelling: &str, rule: Rule) -> bool {
        let row = self.row_with_key(spelling).or_else(|| self.row_with_key(&key(spelling)));
        row.map(|row| &self.symbols[row]).is_some_and(|symbol| {
            symbol.prefix == Some(rule)
                || symbol.suffix.and_then(Suffix::operator).is_some_and(|own| own.1 == rule)
        })
    }

    /// The prefix use that postfix writes as this name: a word that has two uses, and a `_`.
    pub(crate) fn marked_prefix(&self, name: &str) -> Option<Rule> {
        let symbol = &self.symbols[self.row_with_key(&key(name.strip_suffix('_')?))?];
        symbol.prefix.filter(|_| symbol.suffix.is_some())
    }

    /// The rows among which lie all whose spelling starts with this byte.
    pub(crate) fn rows_from(&self, byte: u8) -> Range<usize> {
        let (first, last) = self.starts.0[usize::from(byte)];
        first.into()..usize::from(last) + 1
    }

    /// Gives an operator a second spelling. `false` if there is no such operator.
    pub(crate) fn add_alias(&mut self, spelling: &str, operator: &str) -> Result<bool, Error> {
        let Some(target) = self.row_with_key(&key(operator)) else { return Ok(false) };
        let Symbol { prefix, suffix, .. } = self.symbols[target];
        if spelling == "=" && self.row_with_key("=").is_none() {
            self.push(Symbol::unused("="));
        }
        prefix.map_or(Ok(()), |rule| self.add_prefix(spelling, rule))?;
        suffix.map_or(Ok(()), |suffix| self.add_suffix(spelling, suffix))?;
        let row = self.row(spelling)?;
        if self.chain(target).any(|link| link == row) {
            return Err(contradiction(spelling, "would stand for itself"));
        }
        self.symbols.to_mut()[row].alias_of = Some(target as u16);
        Ok(true)
    }

    /// A row, the one that it is an alias of, and so on.
    fn chain(&self, row: usize) -> impl Iterator<Item = usize> {
        core::iter::successors(Some(row), |&row| self.symbols[row].alias_of.map(usize::from))
    }

    /// Changes a row and its aliases, so that it does not matter which was added first.
    fn change(&mut self, row: usize, change: impl Fn(&mut Symbol)) {
        for other in 0..self.symbols.len() {
            if self.chain(other).any(|link| link == row) {
                change(&mut self.symbols.to_mut()[other]);
            }
        }
    }

    /// A row as the formula language has it. A program may replace each of those uses once.
    fn original(&self, row: usize) -> Option<&'static Symbol> {
        standard::SYMBOLS.get(row).filter(|_| self.is_standard)
    }

    /// The same table, in which `=` defines even if it has been made an operator.
    pub(crate) fn with_statements(&self) -> Cow<'_, Self> {
        let Some(row) = self.row_with_key("=") else { return Cow::Borrowed(self) };
        let mut grammar = self.clone();
        // The row keeps its place, since rules name rows by number.
        grammar.symbols.to_mut()[row] = Symbol::unused(" ");
        Cow::Owned(grammar)
    }

    fn push(&mut self, symbol: Symbol) -> usize {
        self.has_primes &= !symbol.spelling.contains('\'');
        self.starts.add(&symbol.spelling, self.symbols.len() as u16);
        self.symbols.to_mut().push(symbol);
        self.symbols.len() - 1
    }

    pub(crate) fn symbol(&self, row: u16) -> &Symbol {
        &self.symbols[usize::from(row)]
    }

    /// The row that is spelled so, in the form in which names are compared.
    pub(crate) fn row_with_key(&self, wanted: &str) -> Option<usize> {
        if wanted.is_ascii() {
            self.rows_from(*wanted.as_bytes().first()?)
                .find(|&row| self.symbols[row].spelling == wanted)
        } else {
            self.symbols.iter().position(|it| it.spelling == wanted || key(&it.spelling) == wanted)
        }
    }

    /// Whether backticks quote names, and have not been given another use.
    pub(crate) fn has_quoted_names(&self) -> bool {
        let is_operator = self.symbols.iter().any(|symbol| symbol.spelling.contains('`'));
        self.is_standard
            && !is_operator
            && !self.name_characters.contains('`')
            && !self.quotes.contains('`')
    }

    pub(crate) fn add_name_characters(&mut self, characters: &str) -> Result<(), Error> {
        // No prefix operator follows a name, so a name may hold its sign.
        characters
            .chars()
            .try_for_each(|c| self.check_unused(c, |symbol| symbol.suffix.is_some()))?;
        self.name_characters.push_str(characters);
        self.has_primes &= !characters.contains('\'');
        Ok(())
    }

    pub(crate) fn add_infix(&mut self, spelling: &str, rule: Rule) -> Result<(), Error> {
        let disagrees = |other: Rule| {
            other.precedence == rule.precedence && other.associativity != rule.associativity
        };
        // Of two standard spellings on one level, neither could else be the first to group anew.
        let is_replacement =
            self.row_with_key(spelling).and_then(|row| self.original(row)).is_some();
        let rival = self.symbols.iter().find_map(|symbol| match symbol.suffix {
            Some(Suffix::Infix(other))
                if is_replacement && matches!(other.meaning, Meaning::Builtin(_)) =>
            {
                None
            }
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

    pub(crate) fn add_prefix(&mut self, spelling: &str, rule: Rule) -> Result<(), Error> {
        let row = self.row(spelling)?;
        let (current, original) =
            (self.symbols[row].prefix, self.original(row).and_then(|it| it.prefix));
        if current.is_some() && current != original {
            return Err(contradiction(spelling, "is already a prefix operator"));
        }
        self.change(row, |symbol| symbol.prefix = Some(rule));
        Ok(())
    }

    pub(crate) fn add_suffix(&mut self, spelling: &str, suffix: Suffix) -> Result<(), Error> {
        let row = self.row(spelling)?;
        let original = self.original(row).and_then(|it| it.suffix);
        let problem = match self.symbols[row].suffix.filter(|&current| Some(current) != original) {
            None => {
                self.change(row, |symbol| symbol.suffix = Some(suffix));
                return Ok(());
            }
            Some(Suffix::Infix(_)) => "is already an infix operator",
            Some(Suffix::Postfix(_)) => "is already a postfix operator",
            Some(_) => "is already a subscript bracket",
        };
        Err(contradiction(spelling, problem))
    }

    /// Finds or makes the row for a spelling.
    fn row(&mut self, spelling: &str) -> Result<usize, Error> {
        if let Some(row) = self.symbols.iter().position(|symbol| symbol.spelling == spelling) {
            return Ok(row);
        }
        self.check_spelling(spelling)?;
        if self.symbols.len() > usize::from(u16::MAX) {
            return Err(contradiction(spelling, "is one more than a table holds"));
        }
        Ok(self.push(Symbol::unused(spelling)))
    }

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

    fn check_unused(&self, c: char, is_rival: fn(&Symbol) -> bool) -> Result<(), Error> {
        let is_used = c.is_whitespace()
            || continues_name(c)
            || self.is_punctuation(c)
            || self.quotes.contains(c)
            || self.name_characters.contains(c)
            || self.symbols.iter().any(|symbol| is_rival(symbol) && symbol.spelling.starts_with(c));
        if is_used {
            return Err(contradiction(c.encode_utf8(&mut [0; 4]), "already has a meaning"));
        }
        Ok(())
    }
}

fn contradiction(spelling: &str, problem: &str) -> Error {
    let cause = format!("cannot add {} to the grammar: it {problem}", quoted(spelling));
    Error::new(ErrorKind::InvalidDeclaration, cause)
}
