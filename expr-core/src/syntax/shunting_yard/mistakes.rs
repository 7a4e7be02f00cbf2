//! What the yard refuses, and how it says so. Kept apart so that the algorithm reads straight.

use super::{Role, Stacked, Yard};
use crate::builtins::{Listed, Op};
use crate::error::ErrorKind::{
    self, Ambiguous, Empty, IncompleteConditional, InvalidBinding, MissingOperand, MissingOperator,
    UnbalancedBracket, UnexpectedToken,
};
use crate::error::{Error, Fix, Shortened, elided, quoted, shortened};
use crate::syntax::entry::Entry;
use crate::syntax::lexer::{Token, TokenKind, magnitude_bars};
use crate::syntax::rule::{Kind, Meaning, Rule, Suffix};
use crate::syntax::standard::IMPLIED_PRODUCT;
use crate::text::{names::can_be_quoted, span::Span};
use alloc::{format, string::ToString, vec::Vec};
use core::fmt::Display;

/// An operator that may not follow its `rival` unbracketed. The error waits until the operator's
/// right operand has been read, so that the hint can spell out the readings in full.
pub(super) struct Doubt {
    /// The height of the stack with the operator on top.
    height: usize,
    rival: Stacked,
    /// Where the operand between the two ends.
    middle_end: usize,
}

impl Yard<'_> {
    pub(super) fn here(&self, kind: ErrorKind, cause: impl Display) -> Error {
        Error::new(kind, cause).at(self.token.span)
    }

    pub(super) fn text_of(&self, token: Token) -> &str {
        token.span.of(self.lexer.text)
    }

    fn excerpt(&self, start: usize, end: usize) -> Shortened<'_> {
        shortened(self.lexer.text[start..end].trim())
    }

    pub(super) fn peek_token(&self) -> Option<Token> {
        self.lexer.clone().next_token().ok()
    }

    /// The operators that one with `rule` is about to pop, from the top.
    fn rivals(&self, rule: Rule) -> impl Iterator<Item = &Stacked> {
        self.stack.iter().rev().take_while(move |stacked| {
            stacked.role == Role::Operator && rule.pops(stacked.entry.rule.precedence)
        })
    }

    fn doubt(&mut self, rule: Rule, is_rival: impl Fn(&Entry) -> bool) {
        let rival = self.rivals(rule).find(|stacked| is_rival(&stacked.entry)).copied();
        if let (None, Some(rival)) = (&self.doubt, rival) {
            let height = self.stack.len() - self.rivals(rule).count() + 1;
            self.doubt = Some(Doubt { height, rival, middle_end: self.previous.span.end() });
        }
    }

    pub(super) fn doubt_chain(&mut self, rule: Rule) {
        self.doubt(rule, |rival| {
            rival.kind == Kind::Infix && rival.rule.precedence == rule.precedence
        });
    }

    /// Called before each pop.
    #[inline]
    pub(super) fn settle_doubt(&self) -> Result<(), Error> {
        match &self.doubt {
            Some(doubt) if doubt.height == self.stack.len() => {
                let operator = self.stack[doubt.height - 1].entry;
                // Until its rivals are popped, the operator itself is not on the stack.
                let has_arrived = operator.span.start() >= doubt.middle_end;
                if has_arrived { Err(self.two_readings(doubt, operator)) } else { Ok(()) }
            }
            _ => Ok(()),
        }
    }

    #[cold]
    fn two_readings(&self, doubt: &Doubt, operator: Entry) -> Error {
        let Doubt { rival, middle_end, .. } = *doubt;
        let (middle_start, end) = (rival.entry.span.end(), self.previous.span.end());
        let part = |start: usize, end: usize| elided(self.lexer.text[start..end].trim());
        let (left, right, rest) =
            (part(rival.start, middle_end), part(middle_start, end), part(middle_end, end));
        let (text, first) = (self.lexer.text, Span::new(rival.start, middle_end));
        let bracketed = |span| Fix::joined(text, &Fix::brackets(span));
        if operator.span.is_empty() {
            let head = part(rival.start, middle_start);
            let product = self.lexer.text[middle_start..end].trim_start();
            let gap = if product.len() < end - middle_start { " " } else { "" };
            let cause = format!("`{}` is ambiguous", self.excerpt(rival.start, end));
            let product = Span::new(end - product.len(), end);
            return Error::new(Ambiguous, cause)
                .at(product)
                .with_hint(format_args!("write `{head}{gap}({right})` or `({left}){rest}`"))
                .with_fixes([bracketed(product), bracketed(first)]);
        }
        if !matches!(operator.rule.meaning, Meaning::Builtin(_)) {
            let cause = format!("{} does not chain", quoted(operator.span.of(text)));
            return Error::new(Ambiguous, cause)
                .at(operator.span)
                .with_hint(format_args!("add brackets: `({left}) {rest}`"))
                .with_fixes([bracketed(first)]);
        }
        let both = format!("{} and {}", first.of(text), text[middle_start..end].trim_start());
        let outer = self.stack[..doubt.height - 1].last();
        let is_negated = outer.is_some_and(|it| it.entry.kind == Kind::Prefix);
        let both = if is_negated { format!("({both})") } else { both };
        Error::new(Ambiguous, "comparisons do not chain")
            .at(operator.span)
            .with_hint(format_args!("write `{left} and {right}`"))
            .with_fixes([Fix::new(Span::new(rival.start, end), both)])
    }

    pub(super) fn check_implied_product(&mut self) -> Result<(), Error> {
        let left_fits = match self.previous.kind {
            TokenKind::Name => self.is_pi(self.previous),
            kind => kind != TokenKind::String,
        };
        let right_fits = match self.token.kind {
            TokenKind::Symbol(row) => {
                let prefix = self.lexer.grammar.symbol(row).prefix;
                prefix.is_some_and(|rule| rule.meaning == Meaning::Builtin(Op::Sqrt))
            }
            kind => matches!(kind, TokenKind::Name | TokenKind::Open(_)),
        };
        // Beside a `*` of the program's own, a product could be either.
        let may_imply = !self.options.strict && self.lexer.grammar.spells("*", IMPLIED_PRODUCT);
        if !(left_fits && right_fits && may_imply) {
            return Err(self.missing_operator());
        }
        // After `*` or a sign both readings agree. After `/`, `^` and the rest they do not.
        self.doubt(IMPLIED_PRODUCT, |rival| {
            !matches!(
                rival.rule.meaning,
                Meaning::Builtin(Op::Mul | Op::Neg) | Meaning::Unchanged | Meaning::None
            )
        });
        Ok(())
    }

    fn missing_operator(&self) -> Error {
        let (left, right) = (self.text_of(self.previous), self.text_of(self.token));
        let error = self
            .here(MissingOperator, format_args!("an operator is missing before {}", quoted(right)));
        if !self.is_standard() {
            return error;
        }
        let is_operator_word = |word: &str| {
            ["and", "or", "not"].into_iter().find(|known| known.eq_ignore_ascii_case(word))
        };
        let right_operand = match self.token.kind {
            TokenKind::Open(bracket) => format!("{right}…{}", bracket.closer()),
            TokenKind::Name if self.lexer.upcoming() == Some('(') => {
                format!("{}(…)", shortened(right))
            }
            TokenKind::Symbol(_) => format!("{} …", shortened(right)),
            _ => shortened(right).to_string(),
        };
        let left_operand = self.excerpt(self.operand_start, self.previous.span.end());
        let word = is_operator_word(left).or(is_operator_word(right)).unwrap_or_default();
        let (text, mut fixes) = (self.lexer.text, Vec::new());
        let gap = Span::new(self.previous.span.end(), self.token.span.start());
        let pair = self.previous.span.join(self.token.span);
        let product = Fix::new(
            gap,
            if gap.of(text).contains('#') { format!(" *{}", gap.of(text)) } else { " * ".into() },
        );
        let hint = match (self.previous.kind, self.token.kind) {
            _ if right == "let" && self.stack.iter().any(|top| top.role == Role::Binding) => {
                fixes.push(Fix::insert(gap.start(), ";"));
                "end the binding before it with `;`".into()
            }
            (TokenKind::Number, TokenKind::Number) => match self.one_number() {
                Some((hint, fix)) => {
                    fixes.push(fix);
                    hint
                }
                None => {
                    fixes.push(product);
                    format!("write `{left_operand} * {right_operand}`")
                }
            },
            _ if !word.is_empty() && word != right => {
                let written =
                    if is_operator_word(left).is_some() { self.previous } else { self.token };
                fixes.push(Fix::new(written.span, word));
                format!("write `{word}` in lower case")
            }
            _ if right == "in"
                || right == "not"
                    && self.peek_token().is_some_and(|it| self.text_of(it) == "in") =>
            {
                format!(
                    "only a rule has `in`; in a formula, write `{left_operand} == a or {left_operand} == b`"
                )
            }
            (TokenKind::Name | TokenKind::Close(_), TokenKind::Number)
                if right.starts_with('.')
                    && self.previous.span.end() == self.token.span.start() =>
            {
                let field = shortened(right);
                format!(
                    "only the macros read a tuple's field; for a variable of that name, put {left_operand}{field} in backticks"
                )
            }
            _ if right == "for" && self.lexer.grammar.is_rule() => {
                "write `for name in list`".into()
            }
            _ if right == "for" => "write `for name in low..high`".into(),
            _ if left == "mod" || right == "mod" => "write `mod(a, b)` or `a % b`".into(),
            _ if right == "if" || left == "if" => "write `condition ? a : b`".into(),
            (TokenKind::Name, TokenKind::Open(_)) if left.ends_with('_') && right == "{" => {
                "LaTeX is not understood; leave out the braces, as in `x_1`".into()
            }
            (TokenKind::Name, TokenKind::Open(_)) if Listed::exists(left) => {
                format!("write `{left}(…)`")
            }
            (TokenKind::Name, _) if Listed::exists(left) => {
                // In `sin 2x` the argument is more than one token.
                let is_whole = matches!(self.token.kind, TokenKind::Name | TokenKind::Number)
                    && self.lexer.upcoming().is_none_or(|next| "+-),;".contains(next));
                fixes.extend(is_whole.then(|| Fix::new(pair, format_args!("{left}({right})"))));
                format!("write `{left}({right_operand})`")
            }
            (TokenKind::String, _) | (_, TokenKind::String) => {
                "compare with `==`, or join with `+`".into()
            }
            (TokenKind::Name, TokenKind::Name) => {
                let is_one_name = can_be_quoted(pair.of(text));
                fixes.push(product);
                fixes.extend(
                    is_one_name.then(|| Fix::new(pair, format_args!("`{}`", pair.of(text)))),
                );
                format!(
                    "write `{left_operand} * {right_operand}`, or backticks around a name with spaces"
                )
            }
            _ => {
                fixes.push(product);
                format!("write `{left_operand} * {right_operand}`")
            }
        };
        error.with_hint(hint).with_fixes(fixes)
    }

    pub(super) fn missing_operand(&self) -> Error {
        use TokenKind::{Close, Comma, End, Equals, Open, Semicolon, Symbol};
        let (before, found) = (self.text_of(self.previous), self.text_of(self.token));
        let subject = self.lexer.grammar.subject();
        let after = |kind, cause: &str| Error::new(kind, cause).at(self.previous.span);
        if self.is_bar(self.token) {
            return magnitude_bars(self.lexer, self.token.span);
        } else if let Some(first) = self.first_bar.filter(|_| self.is_bar(self.previous)) {
            return magnitude_bars(self.lexer, first);
        }
        match (self.previous.kind, self.token.kind) {
            (End, End) => {
                Error::new(Empty, format_args!("the {subject} is empty")).at(Span::default())
            }
            (End, Equals) => self
                .here(UnexpectedToken, format_args!("a {subject} does not start with `=`"))
                .with_hint("leave out the spreadsheet's `=`")
                .with_replacement(""),
            (End, Close(_)) => self.bad_closing_bracket(),
            (Semicolon, End) => after(Empty, "there is no result after the bindings").with_hint(
                format_args!("end with the {subject} to compute, as in `let r = 1; 2 * r`"),
            ),
            (Symbol(_), _) if self.top_means(Op::Rem) && self.token.kind != Equals => {
                self.per_cent(self.previous.span)
            }
            (Open(_), End) => self.left_open(),
            (Open(_), Close(_)) => self
                .here(MissingOperand, "the brackets are empty")
                .with_hint("put an operand between them"),
            (Open(_) | Comma, Comma | Close(_)) if self.is_in_list() => self.here(
                MissingOperand,
                format_args!("an argument is missing before {}", quoted(found)),
            ),
            (_, End) => {
                let before = if self.previous.kind == Equals { "=" } else { before };
                after(MissingOperand, &format!("an operand is missing after {}", quoted(before)))
            }
            _ => {
                let error = self.here(
                    MissingOperand,
                    format_args!("an operand is missing before {}", quoted(found)),
                );
                let pair = self.previous.span.join(self.token.span);
                match found {
                    // rustfmt splits `**` in an unquoted formula.
                    "*" if before == "*" => {
                        error.with_hint("for a power, write `^`").with_fixes([Fix::new(pair, "^")])
                    }
                    "||" => error.with_hint("for a magnitude, write `abs(…)`"),
                    "=" if matches!(before, "<" | ">" | "!") => error
                        .with_hint("leave out the space")
                        .with_fixes([Fix::new(pair, format_args!("{before}="))]),
                    _ if matches!(self.token.kind, Symbol(_))
                        && found.starts_with(char::is_alphabetic)
                        && !["and", "or"].contains(&found) =>
                    {
                        let hint = "this word is an operator here; for a variable of that name, put it in backticks";
                        error.with_hint(hint).with_replacement(format_args!("`{found}`"))
                    }
                    _ => error,
                }
            }
        }
    }

    fn top_means(&self, op: Op) -> bool {
        self.top_operator().is_some_and(|rule| rule.meaning == Meaning::Builtin(op))
    }

    fn is_in_list(&self) -> bool {
        matches!(
            self.stack.last(),
            Some(Stacked { role: Role::Arguments(_) | Role::Indices(_), .. })
        )
    }

    fn is_bar(&self, token: Token) -> bool {
        let is_or = |rule: Rule| rule.meaning == Meaning::Builtin(Op::BitOr);
        let TokenKind::Symbol(row) = token.kind else { return false };
        let symbol = self.lexer.grammar.symbol(row);
        symbol.spelling == "|"
            && symbol.suffix.and_then(Suffix::operator).is_some_and(|(_, rule)| is_or(rule))
    }

    /// `2|x|+1` would be read as `2 | x | (+1)`.
    #[inline]
    pub(super) fn refuse_bars(&mut self, rule: Rule) -> Result<(), Error> {
        if rule.meaning != Meaning::Builtin(Op::BitOr) || !self.is_bar(self.token) {
            return Ok(());
        }
        let before = self.rivals(rule).find(|rival| rival.entry.rule == rule);
        self.first_bar = before.map(|rival| rival.entry.span);
        match self.first_bar.filter(|_| matches!(self.lexer.upcoming(), Some('+' | '-'))) {
            Some(first) => Err(magnitude_bars(self.lexer, first)),
            None => Ok(()),
        }
    }

    /// Refuses `3!!`, which may be a double factorial.
    pub(super) fn refuse_double_factorial(&self, rule: Rule) -> Result<(), Error> {
        if rule.meaning != Meaning::Builtin(Op::Factorial) || self.previous.kind != self.token.kind
        {
            return Ok(());
        }
        let (text, span) = (self.lexer.text, self.previous.span.join(self.token.span));
        let operand = Span::new(self.operand_start, self.previous.span.end());
        Err(Error::new(Ambiguous, format_args!("{} is ambiguous", quoted(span.of(text))))
            .at(span)
            .with_hint(format_args!(
                "write `({})!`; there is no double factorial",
                shortened(operand.of(text))
            ))
            .with_fixes([Fix::joined(text, &Fix::brackets(operand))]))
    }

    pub(super) fn stray_colon(&self) -> Error {
        self.here(IncompleteConditional, "`:` without `?`")
            .with_hint("write `condition ? a : b`, or `/` to divide")
            .with_replacement("/")
    }

    pub(super) fn stray_semicolon(&self) -> Error {
        match self.stack.last().map(|top| top.role) {
            Some(Role::Arguments(_) | Role::Indices(_)) => self
                .here(UnexpectedToken, "arguments are separated by `,`, not `;`")
                .with_hint("write `,`")
                .with_replacement(","),
            _ => self.left_open(),
        }
    }

    pub(super) fn stray_equals(&self) -> Error {
        self.here(UnexpectedToken, "`=` is not an operator")
            .with_hint("write `==` to compare; a definition is `name = …` or `f(x) = …`")
            .with_replacement("==")
    }

    pub(super) fn bad_closing_bracket(&self) -> Error {
        let found = quoted(self.text_of(self.token));
        match self.stack.last().map(|top| (top, self.closer_of(top))) {
            Some((Stacked { role: Role::Question, .. }, _)) => self.left_open(),
            Some((top, Some(closer))) => {
                let (opener, shown) = (quoted(top.entry.span.of(self.lexer.text)), quoted(closer));
                self.here(UnbalancedBracket, format_args!("{opener} needs {shown}, not {found}"))
                    .with_hint(format_args!("write {shown}"))
                    .with_replacement(closer)
            }
            _ => self.here(
                UnbalancedBracket,
                format_args!("the closing bracket {found} has no opening one"),
            ),
        }
    }

    fn closer_of(&self, stacked: &Stacked) -> Option<&str> {
        let (Role::Group(closer) | Role::Arguments(closer) | Role::Indices(closer)) = stacked.role
        else {
            return None;
        };
        match closer {
            TokenKind::Close(bracket) => Some(bracket.closer()),
            TokenKind::Symbol(row) => Some(&self.lexer.grammar.symbol(row).spelling),
            _ => None,
        }
    }

    /// The error for what is on top of the stack and never got its other half.
    pub(super) fn left_open(&self) -> Error {
        let top = self.stack.last().expect("callers have seen what is on top");
        let text = quoted(top.entry.span.of(self.lexer.text));
        let error = match self.closer_of(top) {
            Some(closer) => Error::new(UnbalancedBracket, format_args!("{text} is never closed"))
                .with_hint(format_args!("add {}", quoted(closer)))
                .with_fixes([Fix::insert(self.previous.span.end(), closer)]),
            None if top.role == Role::Range => {
                return self.bad_range("the brackets must close after the range");
            }
            None if top.role == Role::Question => {
                Error::new(IncompleteConditional, "`:` is missing after this `?`")
                    .with_hint("write `condition ? a : b`")
            }
            None => Error::new(InvalidBinding, format_args!("the binding of {text} has no `;`"))
                .with_hint(format_args!(
                    "add `;` and the {} to compute",
                    self.lexer.grammar.subject()
                )),
        };
        error.at(top.entry.span)
    }

    /// Reads `name =` after `let`, and returns the name.
    pub(super) fn binding_head(&mut self) -> Result<Span, Error> {
        let subject = self.lexer.grammar.subject();
        let form = || format!("write `let name = value;` before the {subject}");
        if !self.stack.is_empty() {
            return Err(self.here(InvalidBinding, "`let` cannot stand here").with_hint(form()));
        }
        let keyword = self.token;
        self.advance()?;
        let name = self.token;
        if name.kind != TokenKind::Name {
            return Err(self
                .here(InvalidBinding, "a name is missing after `let`")
                .with_hint(form()));
        }
        self.advance()?;
        if self.token.kind != TokenKind::Equals {
            if self.text_of(self.token) == "=" {
                let cause = "`=` compares here, so a text has no statements";
                return Err(self
                    .here(InvalidBinding, cause)
                    .with_hint("write the value in place of the name"));
            }
            let cause = format!("`=` is missing after {}", quoted(self.text_of(name)));
            return Err(Error::new(InvalidBinding, cause).at(name.span).with_hint(form()));
        }
        self.previous = keyword;
        Ok(name.span)
    }
}
