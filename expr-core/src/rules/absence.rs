//! Null and unknown. Each remembers the step at which a value was lacking, for the error to name.

/// The step, and above it two flags. In one word it is quick to pass on.
#[derive(Clone, Copy)]
pub struct Absence(u64);

const IS_UNKNOWN: u64 = 1 << 32;
const WAS_MISSING: u64 = 1 << 33;

/// What an operation needs of an operand, unless that is null or unknown.
pub type Present<T> = Result<T, Absence>;

impl Absence {
    pub(super) const UNPLACED: u32 = u32::MAX;
    pub(super) const NULL: Self = Self(Self::UNPLACED as u64);
    pub(super) const MISSING: Self = Self(Self::NULL.0 | IS_UNKNOWN | WAS_MISSING);

    #[inline(always)]
    pub(super) fn is_null(self) -> bool {
        self.0 & IS_UNKNOWN == 0
    }

    /// Whether it began with a key or an element that is not there, and not with null.
    pub(super) fn was_missing(self) -> bool {
        self.0 & WAS_MISSING != 0
    }

    #[inline(always)]
    pub(super) fn step(self) -> u32 {
        self.0 as u32
    }

    /// What an operation makes of it.
    #[inline(always)]
    pub(super) fn to_unknown(self) -> Self {
        Self(self.0 | IS_UNKNOWN)
    }

    /// Gives it this step, unless it has one.
    #[inline(always)]
    pub(super) fn placed(self, step: u32) -> Self {
        let flags = self.0 & (IS_UNKNOWN | WAS_MISSING);
        if self.step() == Self::UNPLACED { Self(flags | u64::from(step)) } else { self }
    }
}

/// Both, or else the first that is absent.
#[inline(always)]
pub(super) fn both<A, B>(a: Present<A>, b: Present<B>) -> Present<(A, B)> {
    Ok((a?, b?))
}
