//! Finds the name that a mistyped one was meant to be.

use super::quoted;
use alloc::{format, string::String, vec::Vec};

/// Edit distance is quadratic, and nobody mistypes a longer name.
pub(crate) const LONGEST_MISTYPED: usize = 64;

/// "did you mean …?", if one of `candidates` is a likely reading of the mistyped `name`.
pub(crate) fn suggestion<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<String> {
    nearest(name, candidates).map(did_you_mean)
}

pub(crate) fn did_you_mean(name: &str) -> String {
    format!("did you mean {}?", quoted(name))
}

pub(crate) fn nearest<'a>(
    name: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    if name.len() > LONGEST_MISTYPED {
        return None;
    }
    let letters = |name: &str| name.to_lowercase().chars().collect::<Vec<char>>();
    let typed = letters(name);
    let (_, nearest) = candidates
        .into_iter()
        .filter(|candidate| candidate.len().abs_diff(name.len()) <= 4)
        .filter_map(|candidate| Some((slips(&typed, &letters(candidate))?, candidate)))
        .min_by_key(|&(slips, _)| slips)?;
    Some(nearest)
}

/// The insertions, deletions, replacements and swaps of neighbours that turn what was `typed` into
/// what was `meant`, if they are few. `strsim` needs `std`, and rules call this in a constant.
pub(crate) const fn slips(typed: &[char], meant: &[char]) -> Option<usize> {
    if meant.len() > LONGEST_MISTYPED {
        return None;
    }
    // The distances between prefixes, for the last three lengths of `typed`.
    let (mut rows, mut i) = ([[0; LONGEST_MISTYPED + 1]; 3], 0);
    while i <= typed.len() {
        let (row, above, two_above, mut j) = (i % 3, (i + 2) % 3, (i + 1) % 3, 0);
        while j <= meant.len() {
            let mut distance = i + j;
            if i > 0 && j > 0 {
                let replaced = rows[above][j - 1] + (typed[i - 1] != meant[j - 1]) as usize;
                distance = least(replaced, 1 + least(rows[row][j - 1], rows[above][j]));
            }
            if i > 1 && j > 1 && typed[i - 1] == meant[j - 2] && typed[i - 2] == meant[j - 1] {
                distance = least(distance, 1 + rows[two_above][j - 2]);
            }
            rows[row][j] = distance;
            j += 1;
        }
        i += 1;
    }
    let distance = rows[typed.len() % 3][meant.len()];
    if distance <= least(typed.len() / 3, 2) { Some(distance) } else { None }
}

const fn least(a: usize, b: usize) -> usize {
    if a < b { a } else { b }
}
