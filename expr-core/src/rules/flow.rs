//! Which step takes the value that each step leaves.

use super::step::Step;

#[derive(Clone, Copy)]
pub(super) struct Link {
    /// A statement has none. An `Else` passes the first branch on to its `End`.
    pub(super) taker: Option<usize>,
    /// For a `Load`, the step that left the value.
    pub(super) source: Option<usize>,
}

impl Link {
    pub(super) const NONE: Self = Self { taker: None, source: None };
}

/// `links` and `room` are as long as `steps`.
pub(super) const fn link(steps: &[Step<'_>], links: &mut [Link], room: &mut [usize]) {
    // Values grow from the front of the room, and each open `Else` from the back.
    let (mut at, mut height, mut open) = (0, 0, room.len());
    while at < steps.len() {
        let (taken, leaves_value) = steps[at].effect();
        let first = height - taken;
        while height > first {
            height -= 1;
            links[room[height]].taker = Some(at);
        }
        match steps[at] {
            Step::Load(slot) => links[at].source = Some(room[slot]),
            Step::Else => {
                open -= 1;
                room[open] = at;
            }
            Step::End => {
                links[room[open]].taker = Some(at);
                open += 1;
            }
            _ => {}
        }
        if leaves_value {
            room[height] = at;
            height += 1;
        }
        at += 1;
    }
}
