//! Keeps apart the names of an unquoted formula that Rust keeps apart.
//!
//! Text has no hygiene, so `x` from a macro's body and `x` from its caller would become one
//! variable. A procedural macro cannot compare them, but `macro_rules!` can: it fills in `$x` only
//! where that `x` is the very one that its pattern binds. So where a name stands twice, the
//! expansion first asks rustc in that way. If the two differ it calls the macro again, with the
//! answer. Then the one that nothing in its own expansion binds gets a name of its own. That is a
//! capture, which rustc resolves where it was written.

use super::input::{Input, unraw};
use super::source::{Source, Written};
use crate::report::{Error, Result};
use expr_core::__private::NameTable;
use proc_macro2::{Ident, Literal, Span, TokenStream};
use quote::quote;
use syn::ext::IdentExt;
use syn::parse::{Parse, ParseStream};
use syn::{LitInt, Token, bracketed};

/// Follows a name in the text, with the number of its expansion.
const MARK: &str = "__from_expansion";
const KEYWORDS: [&str; 10] = ["e", "pi", "PI", "π", "let", "for", "in", "and", "or", "not"];

/// A captured name as the user wrote it.
pub(crate) fn unmarked(name: &str) -> &str {
    name.split(MARK).next().unwrap_or(name)
}

/// What rustc has answered so far: for each mention, the round that found its expansion.
#[derive(Default)]
pub(crate) struct Answers(Vec<Option<usize>>);

impl Answers {
    pub(crate) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }
}

impl Parse for Answers {
    fn parse(input: ParseStream<'_>) -> Result<Self> {
        let mut answers = Vec::new();
        if input.peek(Token![@]) && input.peek2(syn::token::Bracket) {
            input.parse::<Token![@]>()?;
            let content;
            bracketed!(content in input);
            while !content.is_empty() {
                answers.push(match content.parse::<Option<Token![$]>>()? {
                    Some(_) => content.call(Ident::parse_any).map(|_| None)?,
                    None => Some(content.parse::<LitInt>()?.base10_parse()?),
                });
            }
        }
        Ok(Self(answers))
    }
}

/// One place where a name stands.
struct Mention {
    name: String,
    span: Span,
    /// Its position among the formula's tokens. `None` for a parameter or a named argument.
    token: Option<usize>,
    is_binding: bool,
}

/// The mentions of the names that a formula has twice: its own first, and then the declared ones.
pub(crate) struct Repeats(Vec<Mention>);

/// The text of each token, with the blank after it.
fn words<'a>(text: &'a str, tokens: &[(usize, Span)]) -> Vec<&'a str> {
    let ends = tokens.iter().skip(1).map(|&(start, _)| start).chain([text.len()]);
    tokens.iter().zip(ends).map(|(&(start, _), end)| &text[start..end]).collect()
}

impl Repeats {
    /// `None` if there are none.
    pub(crate) fn find(source: &Source, input: &Input) -> Option<Self> {
        let Written::Unquoted(tokens) = &source.written else { return None };
        let words = words(&source.text, tokens);
        let word = |position: usize| words.get(position).map_or("", |word| word.trim());
        let is_assignment = |position: usize| word(position) == "=" && word(position + 1) != "=";
        let is_parameter = |position: usize| {
            let next =
                (position + 1..).step_by(2).find(|&next| word(next) != ",").unwrap_or(position);
            word(next) == ")" && is_assignment(next + 1)
        };
        let declared = input
            .parameters
            .iter()
            .flatten()
            .map(|it| &it.name)
            .chain(input.named.iter().map(|it| &it.name));
        let declared: Vec<Mention> = declared
            .map(|name| Mention {
                name: unraw(name),
                span: name.span(),
                token: None,
                is_binding: true,
            })
            .collect();
        let (mut mentions, mut counts) = (Vec::new(), NameTable::<usize>::new());
        for (position, &(_, span)) in tokens.iter().enumerate() {
            let (name, [before, earlier]) =
                (word(position), [1, 2].map(|back| word(position.wrapping_sub(back))));
            let is_part = before == "." && earlier != "."
                || [before, earlier] == [":"; 2]
                || [word(position + 1), word(position + 2)] == [":"; 2];
            let is_builtin = KEYWORDS.contains(&name) && declared.iter().all(|it| it.name != name)
                || word(position + 1) == "(";
            if name.starts_with(|c: char| c == '_' || c.is_alphabetic())
                && !matches!(name, "_" | "crate")
                && !is_part
                && !is_builtin
            {
                let is_binding =
                    before == "for" || is_assignment(position + 1) || is_parameter(position);
                mentions.push(Mention {
                    name: name.into(),
                    span,
                    token: Some(position),
                    is_binding,
                });
                *counts.entry(name) += 1;
            }
        }
        mentions.extend(declared);
        mentions.retain(|mention| *counts.entry(&mention.name) > 1);
        (!mentions.is_empty()).then_some(Self(mentions))
    }

    /// Code that is `alike` if each name comes from one expansion. Otherwise it calls the macro
    /// `again`, or if that has no path here, it is an error that ends in the other text.
    pub(crate) fn ask_first(
        &self,
        alike: &TokenStream,
        input: &Input,
        again: std::result::Result<&TokenStream, &str>,
    ) -> TokenStream {
        let otherwise = again.map_or_else(
            |fix| {
                let problem = "this formula has names that are spelled alike but come from two macro expansions, and cannot tell them apart";
                Error::new(self.0[0].span, format!("{problem}: {fix}")).into_compile_error()
            },
            |again| quote!(#again!(@$answers $($input)*)),
        );
        let own = self.0.iter().filter(|mention| mention.token.is_some()).count();
        let (patterns, rounds, answers) = self.question(&Answers::default());
        let (in_formula, zeros) = (&answers[..own], vec![Literal::usize_unsuffixed(0); own]);
        quote!(
            ({
                macro_rules! __expr_choose {
                ([#(#zeros)*] $answers:tt {$($alike:tt)*} $input:tt) => { $($alike)* };
                ($own:tt $answers:tt $alike:tt {$($input:tt)*}) => { #otherwise };
            }
                macro_rules! __expr_ask {
                (#(#patterns)* $__expr_alike:tt $__expr_input:tt) => {
                    __expr_choose!([#(#in_formula)*] [#(#answers)*] $__expr_alike $__expr_input)
                };
            }
                __expr_ask!(#(#rounds)* {#alike} {#input})
            })
        )
    }

    /// The next question, unless every mention has its answer.
    pub(crate) fn ask_again(
        &self,
        known: &Answers,
        input: &Input,
        again: &TokenStream,
    ) -> Option<TokenStream> {
        let (patterns, rounds, answers) = self.question(known);
        (!patterns.is_empty()).then(|| quote!(({
            macro_rules! __expr_ask {
                (#(#patterns)* $($__expr_input:tt)*) => { #again!(@[#(#answers)*] $($__expr_input)*) };
            }
            __expr_ask!(#(#rounds)* #input)
        })))
    }

    /// Binds the first open mention of each name to the round's number. Returns the patterns, what
    /// to match them with, and the answers to be filled in.
    fn question(&self, known: &Answers) -> (Vec<TokenStream>, Vec<Literal>, Vec<TokenStream>) {
        let round = known.0.iter().flatten().max().map_or(0, |last| last + 1);
        let (mut patterns, mut answers, mut is_bound) =
            (Vec::new(), Vec::new(), NameTable::<bool>::new());
        for (position, mention) in self.0.iter().enumerate() {
            let name = Ident::new(&mention.name, mention.span);
            if let Some(known) =
                known.0.get(position).copied().flatten().map(Literal::usize_unsuffixed)
            {
                answers.push(quote!(#known));
                continue;
            }
            patterns.extend(
                (!std::mem::replace(is_bound.entry(&mention.name), true))
                    .then(|| quote!($#name:tt)),
            );
            answers.push(quote!($#name));
        }
        let rounds = vec![Literal::usize_unsuffixed(round); patterns.len()];
        (patterns, rounds, answers)
    }

    /// Marks in the text each name that has a rival, and that its own expansion does not bind.
    pub(crate) fn separate(&self, answers: &Answers, source: &mut Source) {
        #[derive(Default)]
        struct Uses {
            in_formula: Vec<usize>,
            binders: Vec<usize>,
            is_declared: bool,
        }
        let Written::Unquoted(tokens) = &mut source.written else { return };
        let (mut names, mentions) =
            (NameTable::<Uses>::new(), || self.0.iter().zip(answers.0.iter().flatten().copied()));
        for (mention, expansion) in mentions() {
            let uses = names.entry(&mention.name);
            uses.in_formula.extend(mention.token.map(|_| expansion));
            uses.binders.extend(mention.is_binding.then_some(expansion));
            uses.is_declared |= mention.token.is_none();
        }
        let mut words: Vec<String> =
            words(&source.text, tokens).into_iter().map(String::from).collect();
        for (Mention { name, token, .. }, expansion) in mentions() {
            let Uses { in_formula, binders, is_declared } = &*names.entry(name);
            // With no rival in the formula, a name may mean a parameter that a wrapping macro declares.
            let has_rival = binders.iter().any(|binder| in_formula.contains(binder))
                || expansion > 0 && !is_declared;
            if let Some(position) = token.filter(|_| has_rival && !binders.contains(&expansion)) {
                words[position] =
                    words[position].replacen(name, &format!("{name}{MARK}{expansion}"), 1);
            }
        }
        source.text.clear();
        for ((start, _), word) in tokens.iter_mut().zip(&words) {
            *start = source.text.len();
            source.text += word;
        }
    }
}
