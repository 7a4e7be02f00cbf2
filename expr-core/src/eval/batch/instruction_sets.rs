//! Chooses the instruction set at run time.

use core::cell::Cell;
use fearless_simd::{Level, Simd, dispatch};

std::thread_local! {
    static FORCED: Cell<Option<Level>> = const { Cell::new(None) };
}

/// The best instruction set of this machine, unless a test has asked for another.
#[inline]
pub(super) fn level() -> Level {
    FORCED.get().unwrap_or_else(Level::new)
}

/// Runs `inlined` as compiled for the chosen instruction set.
#[inline(always)]
pub(crate) fn vectorized(inlined: impl FnOnce()) {
    dispatch!(level(), _ => inlined());
}

/// Runs `test` once for each instruction set that the machine has, with that set's name. Columns
/// on this thread use the set meanwhile.
pub fn with_each_instruction_set(mut test: impl FnMut(&str)) {
    let best = Level::new();
    #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
    let levels = [
        ("SSE2", best.as_sse2().map(Simd::level)),
        ("SSE4.2", best.as_sse4_2().map(Simd::level)),
        ("AVX2", best.as_avx2().map(Simd::level)),
        ("AVX-512", best.as_avx512().map(Simd::level)),
    ];
    #[cfg(not(any(target_arch = "x86", target_arch = "x86_64")))]
    let levels = [("native", Some(dispatch!(best, simd => Simd::level(simd))))];
    for (name, level) in levels.into_iter().filter(|(_, level)| level.is_some()) {
        FORCED.set(level);
        test(name);
    }
    FORCED.set(None);
}
