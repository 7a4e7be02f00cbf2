//! The instructions of an accumulator machine, whose accumulator is a block of rows held in vector
//! registers. A chain such as `a * b + c` then touches memory only for its inputs.

use crate::builtins::Op;
use crate::eval::function::UserFunction;
use alloc::{boxed::Box, vec::Vec};

/// Where an instruction finds a block of values.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// One value for all rows, by its position among those.
    Single(u32),
    Column(u32),
    Slot(u32),
}

/// An instruction with the moves around it, which then cost no dispatch of their own.
pub(super) struct Step {
    pub(super) load: Option<Source>,
    pub(super) instruction: Instruction,
    /// The slot that the result goes to as well.
    pub(super) store: Option<u32>,
}

#[repr(u8)]
pub(super) enum Instruction {
    Output(u32),
    /// Stores the real parts of a complex column in the slot, and loads the imaginary ones.
    #[cfg(feature = "complex")]
    LoadPairs {
        column: u32,
        slot: u32,
    },
    /// Writes complex numbers with these real parts. The accumulator has the imaginary ones.
    #[cfg(feature = "complex")]
    OutputPairs(Source),
    /// Multiplies interleaved complex numbers by the source's, or else by themselves.
    #[cfg(feature = "complex")]
    MultiplyPairs(Option<Source>),
    Add(Source),
    Subtract(Source),
    SubtractFrom(Source),
    Multiply(Source),
    Divide(Source),
    DivideInto(Source),
    /// Only the first factor of these two may be a single value.
    AddProduct(Source, Source),
    SubtractProduct(Source, Source),
    AddSquare(Source),
    SubtractSquare(Source),
    Less(Source),
    LessOrEqual(Source),
    Square,
    Negate,
    Abs,
    Sqrt,
    /// Takes the first source where the accumulator is true, and else the second.
    Select(Source, Source),
    /// Jumps over so many steps unless the accumulator is as stated in some row.
    SkipUnless {
        holds: bool,
        distance: u32,
    },
    /// Anything else: the accumulator is the first operand, and goes through memory.
    InMemory(Box<Operation>),
}

pub(super) enum Operation {
    /// With its operands after the first.
    Builtin(Op, Vec<Source>),
    Fast(Op, Vec<Source>),
    /// On interleaved complex numbers.
    #[cfg(feature = "complex")]
    OnPairs(Op, Option<Source>),
    /// The accumulator is the index.
    Element {
        first: usize,
        length: usize,
    },
    /// The accumulator is the guard.
    Call(UserFunction, Vec<Source>),
}

/// A value that is the same in all rows, and so is computed once for each call.
#[derive(Clone, Copy)]
pub(super) enum Single<T> {
    Constant(T),
    Column(u32),
    /// With its operands' positions among the earlier ones.
    Op(Op, [u32; 3]),
}

pub(crate) struct Program<T> {
    pub(super) singles: Vec<Single<T>>,
    pub(super) steps: Vec<Step>,
    /// Blocks of scratch memory.
    pub(super) slots: usize,
    /// The numbers in each row of a column: 2 if it is complex.
    pub(super) parts: usize,
    /// The interleaved columns that hold only one complex number. Each fills one of the first slots.
    pub(super) repeated: Vec<u32>,
    /// Whether a row may be computed twice, since no function of the user's would notice.
    pub(super) is_pure: bool,
}
