//! Finds the name that a mistyped one was meant to be.

use super::quoted;
use alloc::{format, string::String, vec, vec::Vec};

/// "did you mean …?", if one of `candidates` is a likely reading of the mistyped `name`.
pub(crate) fn suggestion<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    let mut candidates = candidates.into_iter();
    nearest(name, &mut || candidates.next())
}

fn nearest<'a>(name: &str, next_candidate: &mut dyn FnMut() -> Option<&'a str>) -> Option<String> {
    // Edit distance is quadratic, and nobody mistypes a name this long.
    const LONGEST: usize = 64;
    if name.len() > LONGEST {
        return None;
    }
    let (mut too_far, mut nearest) = (1 + (name.chars().count() / 3).min(2), None);
    while let Some(candidate) = next_candidate() {
        if candidate.len().abs_diff(name.len()) <= 4 {
            let distance = distance(name, candidate);
            if distance < too_far {
                (too_far, nearest) = (distance, Some(candidate));
            }
        }
    }
    Some(format!("did you mean {}?", quoted(nearest?)))
}

/// Lowers the case of Latin-1, Greek and Cyrillic letters. All of Unicode would add 18 kB to every
/// program, and another capital only counts as one slip.
#[inline(never)]
fn folded(name: &str) -> Vec<u32> {
    let mut letters = Vec::new();
    for c in name.chars() {
        let is_capital = matches!(c, 'A'..='Z' | 'À'..='Þ' | 'Α'..='Ω' | 'А'..='Я');
        letters.push(c as u32 + if is_capital { 32 } else { 0 });
    }
    letters
}

/// The fewest insertions, deletions, replacements and swaps of neighbours that turn one name into
/// the other, in any case. `strsim` has this too, but needs `std` and lengthens the macros' build.
fn distance(a: &str, b: &str) -> usize {
    let (a, b) = (folded(a), folded(b));
    // The distance between each two prefixes.
    let width = b.len() + 1;
    let mut table = vec![0; (a.len() + 1) * width];
    for cell in 0..table.len() {
        let (i, j) = (cell / width, cell % width);
        table[cell] = i + j;
        if i > 0 && j > 0 {
            let replaced = table[cell - width - 1] + usize::from(a[i - 1] != b[j - 1]);
            table[cell] = replaced.min(1 + table[cell - 1].min(table[cell - width]));
        }
        if i > 1 && j > 1 && (a[i - 1], a[i - 2]) == (b[j - 2], b[j - 1]) {
            table[cell] = table[cell].min(1 + table[cell - 2 * width - 2]);
        }
    }
    table[table.len() - 1]
}
