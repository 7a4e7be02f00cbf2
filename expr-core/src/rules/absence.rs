//! Null and unknown. Each remembers the step at which a value was lacking, for the error to name.

#[derive(Clone, Copy)]
pub struct Absence {
    step: u32,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Null,
    /// Unknown, since a key or an element is not there.
    Missing,
    /// Unknown, since an operation was given null.
    FromNull,
}

/// What an operation needs of an operand, unless that is null or unknown.
pub type Present<T> = Result<T, Absence>;

impl Absence {
    pub(super) const UNPLACED: u32 = u32::MAX;
    pub(super) const NULL: Self = Self { step: Self::UNPLACED, state: State::Null };
    pub(super) const MISSING: Self = Self { step: Self::UNPLACED, state: State::Missing };

    #[inline(always)]
    pub(super) fn is_null(self) -> bool {
        self.state == State::Null
    }

    /// Whether it began with a key or an element that is not there, and not with null.
    pub(super) fn was_missing(self) -> bool {
        self.state == State::Missing
    }

    pub(super) fn step(self) -> u32 {
        self.step
    }

    /// What an operation makes of it.
    #[inline(always)]
    pub(super) fn to_unknown(self) -> Self {
        if self.is_null() { Self { state: State::FromNull, ..self } } else { self }
    }

    /// Gives it this step, unless it has one.
    #[inline(always)]
    pub(super) fn placed(self, step: u32) -> Self {
        if self.step == Self::UNPLACED { Self { step, ..self } } else { self }
    }
}

/// Both, or else the first that is absent.
#[inline(always)]
pub(super) fn both<A, B>(a: Present<A>, b: Present<B>) -> Present<(A, B)> {
    Ok((a?, b?))
}
