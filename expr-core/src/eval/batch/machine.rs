//! Runs a column program over one block of rows after another.

use super::in_memory;
use super::instruction_sets::level;
use super::lanes::{Lanes, store};
use super::memory::{Aligned, Buffer, Memory, Values, place};
use super::program::{Instruction, Program, Single, Source};
#[cfg(feature = "complex")]
use super::{interleaved, pairs};
use crate::eval::rows::input_at;
use fearless_simd::{dispatch, prelude::*};

/// The slots lie on the stack if they hold no more.
const FEW_VALUES: usize = 384;

/// Runs with so many copies of a value: on the stack if they are few.
#[inline(always)]
fn with_copies<V: Copy, const FEW: usize>(
    count: usize,
    value: impl Fn() -> V,
    run: impl FnOnce(&mut [V]),
) {
    let (mut few, mut many);
    run(match count {
        0 => &mut [],
        _ if count <= FEW => {
            few = [value(); FEW];
            &mut few[..count]
        }
        _ => {
            many = alloc::vec![value(); count];
            &mut many
        }
    });
}

impl<T: Lanes> Program<T> {
    /// Fills the outputs with the values of the rows from `start`. All lengths have been checked.
    /// If `INTERLEAVED`, each two rows are one complex number. That has a loop of its own, so that
    /// real formulas do not share their registers with it. The loop has too few to keep them over a
    /// call, so it pads nothing and needs `WIDEST_BLOCK` rows at least.
    pub(crate) fn run<const INTERLEAVED: bool>(
        &self,
        columns: &[&[T]],
        start: usize,
        outputs: &mut [&mut [T]],
        rows: usize,
    ) {
        let level = level();
        let width = dispatch!(level, simd => width::<_, T>(simd));
        with_copies::<_, 32>(self.singles.len(), T::default, |singles| {
            for (position, single) in self.singles.iter().enumerate() {
                singles[position] = match *single {
                    Single::Constant(value) => value,
                    Single::Column(input) => input_at(columns, self.parts, input as usize, 0),
                    Single::Op(op, operands) => {
                        let [x, y, z] = operands.map(|operand| singles[operand as usize]);
                        T::apply(op, x, y, z)
                    }
                };
            }
            let mut run = |slots: &mut [T]| {
                for (&column, slot) in self.repeated.iter().zip(slots.chunks_exact_mut(width)) {
                    slot.chunks_exact_mut(2)
                        .for_each(|pair| pair.copy_from_slice(columns[column as usize]));
                }
                let memory = Memory {
                    columns,
                    parts: self.parts,
                    singles,
                    slots,
                    row: start,
                    rows: 0,
                    width,
                };
                dispatch!(level, simd => run_with::<_, T, INTERLEAVED>(simd, self, memory, outputs, rows));
            };
            match self.slots * width {
                0 => run(&mut []),
                1..=FEW_VALUES => run(&mut Aligned([T::default(); FEW_VALUES]).0),
                size => {
                    let mut many = alloc::vec![T::default(); size + 16];
                    let skipped = many.as_ptr().align_offset(64) % 16;
                    run(&mut many[skipped..]);
                }
            }
        });
    }
}

/// The registers of the accumulator, which leave some for operands. AVX-512 has twice as many.
const REGISTERS: usize = 12;
const WIDE_REGISTERS: usize = 16;
/// The most values of `f64` in a block.
#[cfg(feature = "complex")]
pub(crate) const WIDEST_BLOCK: usize = 8 * WIDE_REGISTERS;

#[inline(always)]
fn width<S: Simd, T: Lanes>(_: S) -> usize {
    T::Vector::<S>::LEN * if S::f64s::LEN == 8 { WIDE_REGISTERS } else { REGISTERS }
}

#[inline(always)]
fn run_with<S: Simd, T: Lanes, const INTERLEAVED: bool>(
    simd: S,
    program: &Program<T>,
    memory: Memory<'_, T, INTERLEAVED>,
    outputs: &mut [&mut [T]],
    rows: usize,
) {
    if const { S::f64s::LEN == 8 } {
        run_blocks::<S, T, WIDE_REGISTERS, INTERLEAVED>(simd, program, memory, outputs, rows);
    } else {
        run_blocks::<S, T, REGISTERS, INTERLEAVED>(simd, program, memory, outputs, rows);
    }
}

#[inline(always)]
fn run_blocks<S: Simd, T: Lanes, const N: usize, const INTERLEAVED: bool>(
    simd: S,
    program: &Program<T>,
    memory: Memory<'_, T, INTERLEAVED>,
    outputs: &mut [&mut [T]],
    rows: usize,
) {
    let (mut memory, lanes) = (memory, T::Vector::<S>::LEN);
    let width = N * lanes;
    let zero = T::Vector::<S>::splat(simd, T::default());
    let one = T::Vector::<S>::splat(simd, T::nearest(1.0));
    let mut spares = [Aligned(T::ZEROS); 3];
    let [spare, operands @ ..] = &mut spares;
    // Blocks may overlap, so that the last is whole and the others start at a cache line.
    let may_overlap = program.is_pure && rows >= width;
    let to_line =
        outputs.first().map_or(0, |first| first.as_ptr().align_offset(64) % 16 / program.parts);
    let to_line = to_line & !usize::from(INTERLEAVED);
    let (start, mut done) = (memory.row, 0);
    let mut accumulator = [zero; N];
    while done < rows {
        if may_overlap {
            done = done.min(rows - width);
        }
        (memory.row, memory.rows) = (start + done, width.min(rows - done));
        macro_rules! update {
            (|$x:ident| $value:expr) => {
                for register in &mut accumulator {
                    let $x = *register;
                    *register = $value;
                }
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
                    Values::Each(values) => {
                        for (register, values) in
                            accumulator.iter_mut().zip(values.chunks_exact(lanes))
                        {
                            let ($x, $y) = (*register, T::Vector::<S>::from_slice(simd, values));
                            *register = $value;
                        }
                    }
                }
            };
        }
        // The second source is a block, unless it may be `any` kind.
        macro_rules! with_two {
            ($first:expr, each $second:expr, |$x:ident, $y:ident, $z:ident| $value:expr) => {{
                let mut seconds = $second.chunks_exact(lanes);
                update!($first, |$x, $y| {
                    let second = seconds.next().expect("a block has a vector for each register");
                    let $z = T::Vector::<S>::from_slice(simd, second);
                    $value
                })
            }};
            ($first:expr, any $second:expr, |$x:ident, $y:ident, $z:ident| $value:expr) => {
                match memory.read(*$second, width, &mut operands[0]) {
                    Values::Same(value) => {
                        let $z = T::Vector::<S>::splat(simd, value);
                        update!($first, |$x, $y| $value)
                    }
                    Values::Each(values) => with_two!($first, each values, |$x, $y, $z| $value),
                }
            };
            ($first:expr, $second:expr, |$x:ident, $y:ident, $z:ident| $value:expr) => {{
                let values = memory.lanes(Some($second), width, &mut operands[0]);
                with_two!($first, each values, |$x, $y, $z| $value)
            }};
        }
        // A single value is a real factor, also among complex numbers.
        macro_rules! scaled {
            ($x:expr, $source:expr, $factor:expr) => {
                match $source {
                    Source::Single(_) => $x * $factor,
                    _ => times::<S, T, INTERLEAVED>(simd, $x, $factor),
                }
            };
        }
        let mut remaining = program.steps.iter();
        while let Some(step) = remaining.next() {
            match step {
                // Left out where they cannot occur, they take no registers from the rest.
                Instruction::MultiplyColumn(_)
                | Instruction::MultiplySlot(_)
                | Instruction::DivideInto(_)
                | Instruction::DivideBySum(..)
                | Instruction::Less(_)
                | Instruction::LessOrEqual(_)
                | Instruction::Square
                | Instruction::Abs
                | Instruction::Sqrt
                | Instruction::Select(..)
                | Instruction::SkipUnless { .. }
                    if INTERLEAVED =>
                {
                    unreachable!("not an operation on complex numbers")
                }
                #[cfg(feature = "complex")]
                Instruction::LoadPairs { .. } | Instruction::OutputPairs(_) if INTERLEAVED => {}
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
                Instruction::AddProduct(a, b) => with_two!(a, b, |x, y, z| x + scaled!(z, a, y)),
                Instruction::SubtractProduct(a, b) => {
                    with_two!(a, b, |x, y, z| x - scaled!(z, a, y))
                }
                Instruction::MultiplyBySum(a, b) => {
                    with_two!(a, b, |x, y, z| times::<S, T, INTERLEAVED>(simd, x, y + z))
                }
                Instruction::DivideBySum(a, b) => with_two!(a, b, |x, y, z| x / (y + z)),
                Instruction::MultiplyByDifference(a, b) => {
                    with_two!(a, any b, |x, y, z| times::<S, T, INTERLEAVED>(simd, x, y - z))
                }
                Instruction::MultiplyThenAdd(a, b) => {
                    with_two!(a, any b, |x, y, z| scaled!(x, a, y) + z)
                }
                Instruction::MultiplyThenSubtract(a, b) => {
                    with_two!(a, any b, |x, y, z| scaled!(x, a, y) - z)
                }
                Instruction::AddSquare(source) => {
                    update!(source, |x, y| x + times::<S, T, INTERLEAVED>(simd, y, y))
                }
                Instruction::SubtractSquare(source) => {
                    update!(source, |x, y| x - times::<S, T, INTERLEAVED>(simd, y, y))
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
                    if INTERLEAVED || memory.rows == width {
                        store::<S, T>(&accumulator, block);
                    } else {
                        store::<S, T>(&accumulator, spare.0.as_mut());
                        finish::<T>(spare, &mut block[..memory.rows]);
                    }
                }
                #[cfg(feature = "complex")]
                Instruction::LoadPairs { column, slot } => {
                    let block =
                        &memory.columns[*column as usize][2 * memory.row..][..2 * memory.rows];

                    let real = &mut memory.slots[place(*slot, width)];
                    pairs::split::<S, T>(simd, block, real, &mut accumulator, spare.0.as_mut());
                }
                #[cfg(feature = "complex")]
                Instruction::OutputPairs(real) => {
                    let real = memory.lanes(Some(real), width, spare);
                    let block = &mut outputs[0][2 * done..][..2 * memory.rows];
                    pairs::join::<S, T>(simd, real, &accumulator, block, operands[0].0.as_mut());
                }
                #[cfg(feature = "complex")]
                Instruction::MultiplyPairs(_) if !INTERLEAVED => {}
                #[cfg(feature = "complex")]
                Instruction::MultiplyPairs(None) => {
                    interleaved::square::<S, T>(simd, &mut accumulator)
                }
                #[cfg(feature = "complex")]
                Instruction::MultiplyPairs(Some(source)) => {
                    let factors = memory.lanes(Some(source), width, spare).chunks_exact(lanes);
                    for (z, w) in accumulator.iter_mut().zip(factors) {
                        *z = interleaved::product::<S, T>(
                            simd,
                            *z,
                            T::Vector::<S>::from_slice(simd, w),
                        );
                    }
                }
                Instruction::Select(yes, no) => {
                    let yes = memory.lanes(Some(yes), width, spare).chunks_exact(lanes);
                    let no = memory.lanes(Some(no), width, &mut operands[0]).chunks_exact(lanes);
                    for ((register, yes), no) in accumulator.iter_mut().zip(yes).zip(no) {
                        let [yes, no] = [
                            T::Vector::<S>::from_slice(simd, yes),
                            T::Vector::<S>::from_slice(simd, no),
                        ];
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
                    store::<S, T>(&accumulator, spare.0.as_mut());
                    in_memory::apply::<S, T, INTERLEAVED>(
                        simd,
                        operation,
                        &memory,
                        &mut spare.0.as_mut()[..width],
                        operands,
                    );
                    for (register, values) in
                        accumulator.iter_mut().zip(spare.0.as_ref().chunks_exact(lanes))
                    {
                        *register = T::Vector::<S>::from_slice(simd, values);
                    }
                }
            }
        }
        let is_long = rows > 16 * width;
        done += if done == 0 && may_overlap && is_long && to_line > 0 { to_line } else { width };
    }
}

/// The product of real numbers, or of complex ones if they are `INTERLEAVED`.
#[inline(always)]
#[cfg_attr(not(feature = "complex"), expect(unused_variables))]
fn times<S: Simd, T: Lanes, const INTERLEAVED: bool>(
    simd: S,
    x: T::Vector<S>,
    y: T::Vector<S>,
) -> T::Vector<S> {
    #[cfg(feature = "complex")]
    if INTERLEAVED {
        return interleaved::product::<S, T>(simd, x, y);
    }
    x * y
}

#[cold]
#[inline(never)]
fn finish<T: Lanes>(buffer: &Buffer<T>, last_rows: &mut [T]) {
    last_rows.copy_from_slice(&buffer.0.as_ref()[..last_rows.len()]);
}
