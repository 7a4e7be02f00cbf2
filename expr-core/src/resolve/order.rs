//! Puts each statement after those that it needs, and refuses cycles.

use super::link::Linked;
use super::step::Step;
use crate::error::{Error, ErrorKind, Findings, shortened};
use alloc::{format, string::String, vec, vec::Vec};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Progress {
    Waiting,
    /// At this depth of the search.
    Open(usize),
    Done,
}

/// The `roots` and all that they need: in the order given, but each after what it needs. A use
/// that closes a cycle becomes a mistake.
pub(crate) fn order(
    linked: &mut [Linked<'_>],
    roots: impl Iterator<Item = usize>,
    findings: &mut Findings,
) -> Result<Vec<usize>, Error> {
    let (mut progress, mut order) = (vec![Progress::Waiting; linked.len()], Vec::new());
    // Each open statement, with the number of its steps that have been looked at.
    let mut path: Vec<(usize, usize)> = Vec::new();
    for root in roots {
        if progress[root] == Progress::Waiting {
            progress[root] = Progress::Open(0);
            path.push((root, 0));
        }
        while let Some((number, seen)) = path.pop() {
            let need = |(at, step): (usize, &Step)| match *step {
                Step::Value(needed) | Step::Inline(needed) => Some((at, needed)),
                _ => None,
            };
            let Some((seen, needed)) =
                linked[number].steps.iter().enumerate().skip(seen).find_map(need)
            else {
                progress[number] = Progress::Done;
                order.push(number);
                continue;
            };
            path.push((number, seen + 1));
            match progress[needed as usize] {
                Progress::Waiting => {
                    progress[needed as usize] = Progress::Open(path.len());
                    path.push((needed as usize, 0));
                }
                Progress::Open(depth) => {
                    let Linked { text, statement, .. } = linked[number];
                    findings.report(
                        text.blame(cycle(linked, &path[depth..]), statement.body.start + seen),
                    )?;
                    linked[number].steps[seen] = Step::Mistake;
                }
                Progress::Done => {}
            }
        }
    }
    Ok(order)
}

fn cycle(linked: &[Linked<'_>], path: &[(usize, usize)]) -> Error {
    const SHOWN: usize = 12;
    let name = |&(number, _): &(usize, usize)| {
        shortened(linked[number].text.defined_name(linked[number].statement))
    };
    let mut names = String::new();
    for step in path.iter().take(SHOWN) {
        names = format!("{names}{} → ", name(step));
    }
    let rest = if path.len() > SHOWN { "… → " } else { "" };
    Error::new(
        ErrorKind::InvalidDefinition,
        format_args!("a cycle of definitions: {names}{rest}{}", name(&path[0])),
    )
    .with_hint("no name can be defined in terms of itself")
}
