//! The instructions of an accumulator machine, whose accumulator is a block of rows held in vector
//! registers. A chain such as `a * b + c` then touches memory only for its inputs.

use crate::builtins::Op;
use crate::eval::function::UserFunction;
use crate::graph::{Query, Table};
use alloc::{boxed::Box, vec::Vec};

/// Where an instruction finds a block of values.
#[derive(Clone, Copy)]
pub(super) enum Source {
    /// One value for all rows, by its position among those.
    Single(u32),
    Column(u32),
    Slot(u32),
}

impl Source {
    /// The one of three variants that reads this kind of source.
    pub(super) fn pick(self, [single, column, slot]: [fn(u32) -> Instruction; 3]) -> Instruction {
        match self {
            Self::Single(at) => single(at),
            Self::Column(at) => column(at),
            Self::Slot(at) => slot(at),
        }
    }
}

/// The cheapest instructions have a variant for each kind of source, since telling the kinds apart
/// would take as long as the arithmetic.
#[repr(u8)]
pub(super) enum Instruction {
    LoadSingle(u32),
    LoadColumn(u32),
    LoadSlot(u32),
    Store(u32),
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
    AddSingle(u32),
    AddColumn(u32),
    AddSlot(u32),
    SubtractSingle(u32),
    SubtractColumn(u32),
    SubtractSlot(u32),
    MultiplySingle(u32),
    MultiplyColumn(u32),
    MultiplySlot(u32),
    SubtractFrom(Source),
    Divide(Source),
    DivideInto(Source),
    /// Only the first source of these four may be a single value.
    AddProduct(Source, Source),
    SubtractProduct(Source, Source),
    MultiplyBySum(Source, Source),
    DivideBySum(Source, Source),
    MultiplyByDifference(Source, Source),
    /// These two round twice, as separate instructions would.
    MultiplyThenAdd(Source, Source),
    MultiplyThenSubtract(Source, Source),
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
    Table(Table, Query),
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
    pub(super) steps: Vec<Instruction>,
    /// Blocks of scratch memory.
    pub(super) slots: usize,
    /// The numbers in each row of a column: 2 if it is complex.
    pub(super) parts: usize,
    /// Whether a row may be computed twice, since no function of the user's would notice.
    pub(super) is_pure: bool,
}
