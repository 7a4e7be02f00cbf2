//! Reads a macro's tokens: `#[options] move |parameters| -> type formula, name = value, …`.

use crate::report::{Error, Result};
use expr_core::__private::{CollectVec, PushAll};
use proc_macro::{Delimiter, Ident, Spacing, Span, TokenStream, TokenTree};

pub(crate) struct Input {
    pub(crate) options: Vec<Setting>,
    pub(crate) is_move: bool,
    pub(crate) parameters: Option<Vec<Parameter>>,
    /// Empty if no type is written.
    pub(crate) returns: Vec<TokenTree>,
    pub(crate) formula: Vec<TokenTree>,
    pub(crate) named: Vec<Named>,
}

/// `name`, `name(value)` or `name = value`, in an attribute.
pub(crate) struct Setting {
    pub(crate) name: Ident,
    pub(crate) value: Vec<TokenTree>,
}

pub(crate) struct Parameter {
    pub(crate) name: Ident,
    /// Empty if no type is written.
    pub(crate) written_type: Vec<TokenTree>,
}

pub(crate) struct Named {
    pub(crate) name: Ident,
    pub(crate) value: Vec<TokenTree>,
}

impl Input {
    pub(crate) fn read(tokens: TokenStream) -> Result<Self> {
        let mut reader = Reader(tokens.into_iter().collect_vec().into_iter());
        let options = reader.options()?;
        // `move` is a variable unless a parameter list follows.
        let is_move = reader.is_punct(1, '|')
            && reader.ident(0).is_some_and(|word| word.to_string() == "move");
        reader.skip(is_move.into());
        let parameters = reader.is_punct(0, '|').then(|| reader.parameters()).transpose()?;
        let has_return_type = reader.is_punct(0, '-') && reader.is_punct(1, '>');
        let returns = if has_return_type {
            flattened(reader.skip(2).take_type(Reader::is_past_return_type))
        } else {
            Vec::new()
        };
        let formula = reader.formula()?;
        Ok(Self { options, is_move, parameters, returns, formula, named: reader.named()? })
    }
}

/// A name as a formula spells it: `type` for `r#type`.
pub(crate) fn unraw(name: &Ident) -> String {
    let name = name.to_string();
    name.strip_prefix("r#").map(String::from).unwrap_or(name)
}

/// A single token, out of the invisible groups that `macro_rules!` wraps around it.
pub(crate) fn ungrouped(token: TokenTree) -> TokenTree {
    match <[TokenTree; 1]>::try_from(flattened([token.clone()])) {
        Ok([inner]) => inner,
        Err(_) => token,
    }
}

/// The tokens with all invisible groups opened.
pub(crate) fn flattened(tokens: impl IntoIterator<Item = TokenTree>) -> Vec<TokenTree> {
    let mut pending = tokens.into_iter().collect_vec();
    let mut flat = Vec::new();
    while let Some(token) = pending.pop() {
        match token {
            TokenTree::Group(group) if group.delimiter() == Delimiter::None => {
                pending.push_all(group.stream())
            }
            token => flat.push(token),
        }
    }
    flat.reverse();
    flat
}

pub(crate) fn is_punct(token: &TokenTree, mark: char) -> bool {
    matches!(token, TokenTree::Punct(punct) if punct.as_char() == mark)
}

struct Reader(std::vec::IntoIter<TokenTree>);

impl Reader {
    fn peek(&self, ahead: usize) -> Option<&TokenTree> {
        self.0.as_slice().get(ahead)
    }

    fn is_punct(&self, ahead: usize, mark: char) -> bool {
        self.peek(ahead).is_some_and(|token| is_punct(token, mark))
    }

    fn ident(&self, ahead: usize) -> Option<Ident> {
        match ungrouped(self.peek(ahead)?.clone()) {
            TokenTree::Ident(ident) => Some(ident),
            _ => None,
        }
    }

    fn skip(&mut self, count: usize) -> &mut Self {
        (0..count).for_each(|_| _ = self.0.next());
        self
    }

    fn take_until(&mut self, stop: impl Fn(&Self) -> bool) -> Vec<TokenTree> {
        std::iter::from_fn(|| if stop(self) { None } else { self.0.next() }).collect_vec()
    }

    /// Takes tokens until `stop`, which is not asked inside `<…>`, and is told the token before.
    fn take_type(&mut self, stop: impl Fn(&Self, Option<&TokenTree>) -> bool) -> Vec<TokenTree> {
        let (mut tokens, mut depth) = (Vec::<TokenTree>::new(), 0_usize);
        while depth > 0 && !self.is_punct(0, '|') || !stop(self, tokens.last()) {
            let Some(token) = self.0.next() else { break };
            depth = (depth + usize::from(is_punct(&token, '<')))
                .saturating_sub(is_punct(&token, '>').into());
            tokens.push(token);
        }
        tokens
    }

    /// The formula follows at once, so a type goes on only where it plainly cannot end.
    fn is_past_return_type(&self, last: Option<&TokenTree>) -> bool {
        let is_unfinished = last.is_none_or(|last| is_punct(last, ':') || is_punct(last, '&'));
        !(is_unfinished || self.is_punct(0, '<') || self.is_punct(0, ':'))
    }

    fn error(&self, message: &str) -> Error {
        Error::new(self.peek(0).map_or_else(Span::call_site, TokenTree::span), message)
    }

    fn options(&mut self) -> Result<Vec<Setting>> {
        const FORM: &str = "expected an option, such as `#[strict]`";
        let mut options = Vec::new();
        while self.is_punct(0, '#') {
            let Some(TokenTree::Group(group)) = self.peek(1) else { return Err(self.error(FORM)) };
            let tokens = flattened(group.stream());
            for option in
                tokens.split(|token| is_punct(token, ',')).filter(|option| !option.is_empty())
            {
                let TokenTree::Ident(name) = &option[0] else {
                    return Err(Error::new(option[0].span(), FORM));
                };
                let value = match &option[1..] {
                    [] => Vec::new(),
                    [TokenTree::Group(value)] if !value.stream().is_empty() => {
                        flattened(value.stream())
                    }
                    [equals, value @ ..] if is_punct(equals, '=') && !value.is_empty() => {
                        value.to_vec()
                    }
                    // Options may also stand side by side with no comma.
                    others => {
                        for other in others {
                            let TokenTree::Ident(name) = other else {
                                return Err(Error::new(other.span(), FORM));
                            };
                            options.push(Setting { name: name.clone(), value: Vec::new() });
                        }
                        Vec::new()
                    }
                };
                options.push(Setting { name: name.clone(), value });
            }
            self.skip(2);
        }
        Ok(options)
    }

    fn parameters(&mut self) -> Result<Vec<Parameter>> {
        let unclosed = self.error("the parameter list is never closed: write `|x, y| \"formula\"`");
        if !self.skip(1).0.as_slice().iter().any(|token| is_punct(token, '|')) {
            return Err(unclosed);
        }
        let is_end = |reader: &Self| reader.is_punct(0, ',') || reader.is_punct(0, '|');
        let mut parameters = Vec::new();
        while !self.is_punct(0, '|') {
            let name =
                self.ident(0).filter(|name| name.to_string() != "mut" || self.ident(1).is_none());
            let name = name.ok_or_else(|| {
                self.error("expected a plain name: write `|x, y|` or `|v: [f64; 2]|`")
            })?;
            let has_type = self.skip(1).is_punct(0, ':');
            let written_type = if has_type {
                flattened(self.skip(1).take_type(|reader, _| is_end(reader)))
            } else {
                Vec::new()
            };
            if !is_end(self) || has_type && written_type.is_empty() {
                return Err(self.error("write parameters as `|x, y|` or `|x: f32, y: f32|`"));
            }
            self.skip(self.is_punct(0, ',').into());
            parameters.push(Parameter { name, written_type });
        }
        self.skip(1);
        Ok(parameters)
    }

    fn formula(&mut self) -> Result<Vec<TokenTree>> {
        let formula = self.take_until(|reader| reader.is_punct(0, ','));
        if formula.is_empty() {
            return Err(self.error("expected a formula, such as `\"3 + 4 * x ^ 2\"`"));
        }
        Ok(formula)
    }

    /// Whether a comma and `name =` come next. A value may hold commas of its own, as `|a, b| a`
    /// does, and telling those apart by parsing Rust would double the macro's build time.
    fn named_argument_follows(&self) -> bool {
        let is_comparison = matches!(self.peek(2), Some(TokenTree::Punct(sign)) if sign.spacing() == Spacing::Joint)
            && self.is_punct(3, '=');
        self.is_punct(0, ',') && self.is_punct(2, '=') && !is_comparison && self.ident(1).is_some()
    }

    fn named(&mut self) -> Result<Vec<Named>> {
        const FORM: &str = "expected a named argument: write `name = value` after the formula";
        let is_at_end = |reader: &Self| reader.0.len() <= usize::from(reader.is_punct(0, ','));
        let mut named = Vec::new();
        while !is_at_end(self) {
            let Some(name) = self.ident(1).filter(|_| self.named_argument_follows()) else {
                return Err(self.skip(1).error(FORM));
            };
            let value = self
                .skip(3)
                .take_until(|reader| is_at_end(reader) || reader.named_argument_follows());
            if value.is_empty() {
                return Err(Error::new(
                    name.span(),
                    format!("`{name}` has no value: write `{name} = value`"),
                ));
            }
            // Only closure parameters and generic arguments hold a comma outside brackets.
            let mut before_comma =
                value.iter().take_while(|token| !is_punct(token, '|') && !is_punct(token, '<'));
            if before_comma.any(|token| is_punct(token, ',')) {
                return Err(Error::new(
                    before_comma.next().map_or(name.span(), TokenTree::span),
                    FORM,
                ));
            }
            named.push(Named { name, value });
        }
        Ok(named)
    }
}
