//! Tells `exp[-x]` from `v[i]`. The yard knows no names, so it writes both as subscripts.

use super::outline::{Definitions, Text, defined_names};
use super::scope::{Constant, Scope};
use crate::error::Error;
use crate::syntax::entry::{Entry, starts};
use crate::syntax::rule::{Kind, Meaning, Rule};
use crate::text::NameTable;
use alloc::{borrow::Cow, vec, vec::Vec};

/// Makes a call of each subscript on a function's name that no array or vector has.
pub(crate) fn settle_brackets(scope: &Scope, texts: &mut [Text]) {
    if texts.iter().flat_map(Text::subscripted).any(|name| scope.is_called_in_brackets(name)) {
        let vectors = possible_vectors(scope, texts);
        texts.iter_mut().for_each(|text| rewrite(scope, &vectors, text));
    }
}

/// The scope with the same done to its definitions. That waits for the formula's own `texts`, so
/// that it does not matter what a parser was told first.
pub(super) fn settled_scope<'a>(scope: &'a Scope, texts: &[Text]) -> Result<Cow<'a, Scope>, Error> {
    if !scope.definitions.subscripted.names().iter().any(|name| scope.is_called_in_brackets(name)) {
        return Ok(Cow::Borrowed(scope));
    }
    let (vectors, mut definitions) = (possible_vectors(scope, texts), Definitions::new());
    for shared in &scope.definitions.texts {
        let mut text = Text::new(shared.source.clone(), shared.entries.clone());
        rewrite(scope, &vectors, &mut text);
        definitions.add_shared(text)?;
    }
    Ok(Cow::Owned(Scope { definitions, ..scope.clone() }))
}

/// Which defined value is a vector shows only when it is written out, so any may be one, unless
/// there are no vectors at all.
fn possible_vectors(scope: &Scope, texts: &[Text]) -> NameTable<()> {
    let all = || texts.iter().chain(&scope.definitions.texts);
    let makes_vector = |entry: &Entry| matches!(entry.kind, Kind::Vector | Kind::Range);
    let has_vectors = scope.inputs.has_arrays()
        || scope.constants.values().iter().any(|it| matches!(it, Constant::Vector(_)))
        || all().flat_map(|text| &text.entries).any(makes_vector);
    let [_, values] = defined_names(all().filter(|_| has_vectors));
    values
}

fn rewrite(scope: &Scope, vectors: &NameTable<()>, text: &mut Text) {
    let (starts, mut is_callee) = (starts(&text.entries), vec![false; text.entries.len()]);
    let mut is_settled = is_callee.clone();
    for (position, &first) in starts.iter().enumerate() {
        let (subscript, first) = (text.entries[position], first as usize);
        let (name, source) = (text.entries[first], &*text.source.text);
        // Of the subscripts that start with a name, the first is the one on that name.
        let is_on_name = subscript.kind == Kind::Subscript
            && name.rule.meaning == Meaning::Array
            && !core::mem::replace(&mut is_settled[first], true);
        if !is_on_name
            || !scope.is_called_in_brackets(name.name(source))
            || vectors.contains(name.name(source))
        {
            continue;
        }
        // `gamma[3]` and `gamma[i][j]` look like elements, so the linker refuses them.
        let is_whole_number = position == first + 2
            && text.entries[first + 1].kind == Kind::Number
            && text.name(first + 1).bytes().all(|byte| byte.is_ascii_digit());
        if is_whole_number
            || source[subscript.span.end()..].trim_start_matches(' ').starts_with('[')
        {
            continue;
        }
        let call = Entry::new(Kind::Call, Rule::NONE, name.span, subscript.count - 1);
        (text.entries[position], is_callee[first]) =
            (Entry { extent: subscript.extent, ..call }, true);
    }
    let kept = text.entries.iter().zip(is_callee).filter(|(_, is_callee)| !is_callee);
    text.entries = kept.map(|(&entry, _)| entry).collect::<Vec<_>>();
}
