//! The regex crate compiles by recursion, with some 10 KiB a level in a debug build.

use crate::error::{Error, ErrorKind};
use std::thread;

/// The levels that the caller's stack is asked to hold. WebAssembly has no threads, and 1 MiB.
pub(super) const SHALLOW: usize = if cfg!(target_family = "wasm") { 48 } else { 8 };
/// Enough for the 250 levels that the regex crate reads.
const ROOM: usize = 8 << 20;

/// Does work on a pattern that nests so deeply: if need be, on a thread with a stack of its own.
pub(super) fn with_room<T: Send>(
    depth: usize,
    work: impl FnOnce() -> Result<T, Error> + Send,
) -> Result<T, Error> {
    if depth <= SHALLOW {
        return work();
    }
    thread::scope(|scope| match thread::Builder::new().stack_size(ROOM).spawn_scoped(scope, work) {
        Ok(worker) => worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)),
        Err(_) => Err(Error::new(
            ErrorKind::LimitExceeded,
            format_args!(
                "the pattern nests past the limit of {SHALLOW} levels, and no thread can be started for it"
            ),
        )),
    })
}
