//! Runs a column program over one block of rows after another.

use super::in_memory;
use super::instruction_sets::level;
use super::lanes::{Lanes, load, store};
use super::memory::{Memory, Values, place};
#[cfg(feature = "complex")]
use super::pairs;
use super::program::{Instruction, Program, Single, Source};
use crate::eval::rows::{Rows, input_at};
use alloc::vec::Vec;
use fearless_simd::{dispatch, prelude::*};

/// The blocks in which instructions lay out their operands.
const SPARES: usize = 3;
const MOST_REGISTERS: usize = 16;
/// Loads and stores that straddle two cache lines are slow.
const CACHE_LINE: usize = 64;

impl<T: Lanes> Program<T> {
    /// Fills the outputs. All lengths have been checked.
    pub(crate) fn run(&self, rows: Rows<'_, '_, T>) {
        // A user's function may evaluate columns too, and then finds no memory to share.
        let mut scratch = T::swap_scratch(Vec::new());
        dispatch!(level(), simd => self.run_with(simd, rows, &mut scratch));
        T::swap_scratch(scratch);
    }

    /// Long blocks leave a few registers for operands. Short ones divide 64 rows, and are taken
    /// where long ones would do much more than is asked.
    #[inline(always)]
    fn run_with<S: Simd>(&self, simd: S, rows: Rows<'_, '_, T>, scratch: &mut Vec<T>) {
        let work = |registers: usize| rows.count.next_multiple_of(registers * T::Vector::<S>::LEN);
        macro_rules! run {
            ($long:literal or $short:literal) => {
                if 8 * work($short) < 7 * work($long) {
                    run_blocks::<S, T, $short>(simd, self, rows, scratch)
                } else {
                    run_blocks::<S, T, $long>(simd, self, rows, scratch)
                }
            };
        }
        if const { S::f64s::LEN < 8 } {
            run!(12 or 8)
        } else if const { T::Vector::<S>::LEN == 8 } {
            run!(16 or 8)
        } else {
            run!(16 or 4)
        }
    }

    /// Lays out the scratch memory, and computes the values that all rows share.
    #[inline(always)]
    fn memory<'a>(
        &self,
        columns: &'a [&'a [T]],
        [width, lanes]: [usize; 2],
        scratch: &'a mut Vec<T>,
    ) -> (Memory<'a, T>, &'a mut [T]) {
        // Room for the widest block, so that a later call with more rows allocates nothing.
        let size = (SPARES + self.slots) * MOST_REGISTERS * lanes + self.singles.len() + CACHE_LINE;
        if scratch.len() < size {
            scratch.resize(size, T::default());
        }
        let skipped = scratch.as_ptr().align_offset(CACHE_LINE) % CACHE_LINE;
        let (spares, rest) = scratch[skipped..].split_at_mut(SPARES * width);
        let (slots, singles) = rest.split_at_mut(self.slots * width);
        for (position, single) in self.singles.iter().enumerate() {
            singles[position] = match *single {
                Single::Constant(value) => value,
                Single::Column(input) => input_at(columns, self.parts, input as usize, 0),
                Single::Op(op, [x, y, z]) => {
                    T::apply(op, singles[x as usize], singles[y as usize], singles[z as usize])
                }
            };
        }
        (Memory { columns, parts: self.parts, singles, slots, row: 0, rows: 0, width }, spares)
    }
}

/// Each size of block has a frame of its own, since a debug build would give one room for both.
#[inline]
fn run_blocks<S: Simd, T: Lanes, const N: usize>(
    simd: S,
    program: &Program<T>,
    rows: Rows<'_, '_, T>,
    scratch: &mut Vec<T>,
) {
    simd.vectorize(
        #[inline(always)]
        || each_block::<S, T, N>(simd, program, rows, scratch),
    );
}

/// The accumulator has `N` registers.
#[inline(always)]
fn each_block<S: Simd, T: Lanes, const N: usize>(
    simd: S,
    program: &Program<T>,
    rows: Rows<'_, '_, T>,
    scratch: &mut Vec<T>,
) {
    let (Rows { columns, start, outputs, count: rows }, lanes) = (rows, T::Vector::<S>::LEN);
    let width = N * lanes;
    let zero = T::Vector::<S>::splat(simd, T::default());
    let one = T::Vector::<S>::splat(simd, T::nearest(1.0));
    let (mut memory, spares) = program.memory(columns, [width, lanes], scratch);
    let (spare, others) = spares.split_at_mut(width);
    let (second, third) = others.split_at_mut(width);
    // Blocks may overlap, so that the last is whole and the others start at a cache line.
    let may_overlap = program.is_pure && rows >= width;
    let to_line = match outputs.first() {
        Some(first) if may_overlap && rows > 16 * width => {
            first.as_ptr().align_offset(CACHE_LINE) % 16 / program.parts
        }
        _ => 0,
    };
    let (mut accumulator, mut done) = ([zero; N], 0);
    while done < rows {
        if may_overlap {
            done = done.min(rows - width);
        }
        (memory.row, memory.rows) = (start + done, width.min(rows - done));
        macro_rules! update {
            (|$x:ident| $value:expr) => {
                apart(
                    #[cfg_attr(not(debug_assertions), inline(always))]
                    || {
                        for register in &mut accumulator {
                            let $x = *register;
                            *register = $value;
                        }
                    },
                )
            };
            ($source:expr, |$x:pat_param, $y:ident| $value:expr) => {
                match memory.read(*$source, width, spare) {
                    Values::Same(value) => {
                        let $y = T::Vector::<S>::splat(simd, value);
                        update!(|x| {
                            let $x = x;
                            $value
                        })
                    }
                    Values::Each(values) => apart(
                        #[cfg_attr(not(debug_assertions), inline(always))]
                        || {
                            for (at, register) in accumulator.iter_mut().enumerate() {
                                let ($x, $y) = (*register, load::<S, T>(simd, values, at));
                                *register = $value;
                            }
                        },
                    ),
                }
            };
        }
        // The second source is a block, unless it may be `any` kind.
        macro_rules! with_two {
            ($first:expr, each $second:expr, |$x:ident, $y:ident, $z:ident| $value:expr) => {{
                let mut seconds = $second.chunks_exact(lanes);
                update!($first, |$x, $y| {
                    let values = seconds.next().expect("a block has a vector for each register");
                    let $z = T::Vector::<S>::from_slice(simd, values);
                    $value
                })
            }};
            ($first:expr, any $second:expr, |$x:ident, $y:ident, $z:ident| $value:expr) => {
                match memory.read(*$second, width, second) {
                    Values::Same(value) => {
                        let $z = T::Vector::<S>::splat(simd, value);
                        update!($first, |$x, $y| $value)
                    }
                    Values::Each(values) => with_two!($first, each values, |$x, $y, $z| $value),
                }
            };
            ($first:expr, $second:expr, |$x:ident, $y:ident, $z:ident| $value:expr) => {{
                let values = memory.lanes(Some($second), width, second);
                with_two!($first, each values, |$x, $y, $z| $value)
            }};
        }
        let mut remaining = program.steps.iter();
        while let Some(step) = remaining.next() {
            match step {
                &Instruction::LoadSingle(at) => update!(&Source::Single(at), |_, y| y),
                &Instruction::LoadColumn(at) => update!(&Source::Column(at), |_, y| y),
                &Instruction::LoadSlot(at) => update!(&Source::Slot(at), |_, y| y),
                &Instruction::AddSingle(at) => update!(&Source::Single(at), |x, y| x + y),
                &Instruction::AddColumn(at) => update!(&Source::Column(at), |x, y| x + y),
                &Instruction::AddSlot(at) => update!(&Source::Slot(at), |x, y| x + y),
                &Instruction::SubtractSingle(at) => update!(&Source::Single(at), |x, y| x - y),
                &Instruction::SubtractColumn(at) => update!(&Source::Column(at), |x, y| x - y),
                &Instruction::SubtractSlot(at) => update!(&Source::Slot(at), |x, y| x - y),
                &Instruction::MultiplySingle(at) => update!(&Source::Single(at), |x, y| x * y),
                &Instruction::MultiplyColumn(at) => update!(&Source::Column(at), |x, y| x * y),
                &Instruction::MultiplySlot(at) => update!(&Source::Slot(at), |x, y| x * y),
                Instruction::SubtractFrom(source) => update!(source, |x, y| y - x),
                Instruction::Divide(source) => update!(source, |x, y| x / y),
                Instruction::DivideInto(source) => update!(source, |x, y| y / x),
                Instruction::AddProduct(a, b) => with_two!(a, b, |x, y, z| x + z * y),
                Instruction::SubtractProduct(a, b) => {
                    with_two!(a, b, |x, y, z| x - z * y)
                }
                Instruction::MultiplyBySum(a, b) => {
                    with_two!(a, b, |x, y, z| x * (y + z))
                }
                Instruction::DivideBySum(a, b) => with_two!(a, b, |x, y, z| x / (y + z)),
                Instruction::MultiplyByDifference(a, b) => {
                    with_two!(a, any b, |x, y, z| x * (y - z))
                }
                Instruction::MultiplyThenAdd(a, b) => {
                    with_two!(a, any b, |x, y, z| x * y + z)
                }
                Instruction::MultiplyThenSubtract(a, b) => {
                    with_two!(a, any b, |x, y, z| x * y - z)
                }
                Instruction::AddSquare(source) => {
                    update!(source, |x, y| x + y * y)
                }
                Instruction::SubtractSquare(source) => {
                    update!(source, |x, y| x - y * y)
                }
                Instruction::Less(source) => update!(source, |x, y| x.simd_lt(y).select(one, zero)),
                Instruction::LessOrEqual(source) => {
                    update!(source, |x, y| x.simd_le(y).select(one, zero))
                }
                Instruction::Square => update!(|x| x * x),
                Instruction::Negate => update!(|x| -x),
                Instruction::Abs => update!(|x| x.abs()),
                Instruction::Sqrt => update!(|x| x.sqrt()),
                Instruction::Store(slot) => {
                    store::<S, T>(&accumulator, &mut memory.slots[place(*slot, width)])
                }
                Instruction::Output(output) => {
                    let block = &mut outputs[*output as usize][done..];
                    if memory.rows == width {
                        store::<S, T>(&accumulator, block);
                    } else {
                        store::<S, T>(&accumulator, spare);
                        finish::<T>(spare, &mut block[..memory.rows]);
                    }
                }
                #[cfg(feature = "complex")]
                Instruction::LoadPairs { column, slot } => {
                    let block =
                        &memory.columns[*column as usize][2 * memory.row..][..2 * memory.rows];

                    let real = &mut memory.slots[place(*slot, width)];
                    pairs::split::<S, T>(simd, block, real, &mut accumulator, spare);
                }
                #[cfg(feature = "complex")]
                Instruction::OutputPairs(real) => {
                    let real = memory.lanes(Some(real), width, spare);
                    let block = &mut outputs[0][2 * done..][..2 * memory.rows];
                    pairs::join::<S, T>(simd, real, &accumulator, block, second);
                }
                Instruction::Select(yes, no) => {
                    let yes = memory.lanes(Some(yes), width, spare);
                    let no = memory.lanes(Some(no), width, second);
                    for (at, register) in accumulator.iter_mut().enumerate() {
                        let (yes, no) = (load::<S, T>(simd, yes, at), load::<S, T>(simd, no, at));
                        *register = register.abs().simd_gt(zero).select(yes, no);
                    }
                }
                Instruction::SkipUnless { holds, distance } => {
                    let mut is_taken = false;
                    for register in accumulator {
                        let is_true = register.abs().simd_gt(zero);
                        is_taken |= if *holds { is_true.any_true() } else { !is_true.all_true() };
                    }
                    if !is_taken {
                        remaining = remaining.as_slice()[*distance as usize..].iter();
                    }
                }
                Instruction::InMemory(operation) => {
                    store::<S, T>(&accumulator, spare);
                    in_memory::apply::<S, T>(simd, operation, &memory, spare, [second, third]);
                    for (at, register) in accumulator.iter_mut().enumerate() {
                        *register = load::<S, T>(simd, spare, at);
                    }
                }
            }
        }
        done += if done == 0 && to_line > 0 { to_line } else { width };
    }
}

/// Gives a loop a frame of its own in a debug build, where no two temporaries share their room.
#[inline(always)]
fn apart(mut work: impl FnMut()) {
    work();
}

#[cold]
#[inline(never)]
fn finish<T: Lanes>(block: &[T], last_rows: &mut [T]) {
    last_rows.copy_from_slice(&block[..last_rows.len()]);
}
