//! What a formula box needs: completions, colours, and LaTeX.

pub(crate) mod complete;
pub(crate) mod highlight;
pub(crate) mod latex;
mod latex_words;
mod words;
