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

pub(super) enum Instruction {
    Load(Source),
    Store(u32),
    Output(u32),
    /// Loads the real or imaginary parts of a complex column.
    #[cfg(feature = "complex")]
    LoadPart {
        column: u32,
        part: u32,
    },
    /// Writes complex numbers with these real parts. The accumulator has the imaginary ones.
    #[cfg(feature = "complex")]
    OutputPairs(Source),
    Add(Source),
    Subtract(Source),
    SubtractFrom(Source),
    Multiply(Source),
    Divide(Source),
    DivideInto(Source),
    Square,
    Negate,
    Abs,
    Sqrt,
    /// Takes the first source where the accumulator is true, and else the second.
    Select(Source, Source),
    /// Jumps over so many instructions unless the accumulator is as stated in some row.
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
    pub(super) instructions: Vec<Instruction>,
    /// Blocks of scratch memory.
    pub(super) slots: usize,
    /// The numbers in each row of a column: 2 if it is complex.
    pub(super) parts: usize,
}
