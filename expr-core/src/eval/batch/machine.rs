//! Runs a column program over one block of rows after another.

use super::instruction_sets::level;
use super::program::{Instruction, Operation, Program, Source};
use super::vector_math;
use crate::builtins::math::{array_index, is_true};
use crate::eval::rows::value_at;
use alloc::{vec, vec::Vec};
use fearless_simd::{dispatch, prelude::*};

/// Vector registers in the accumulator: half of what x86 has, leaving the rest for operands.
const REGISTERS: usize = 8;
/// The rows of a block with the widest vectors. Narrower ones use the start of each buffer.
const WIDEST: usize = REGISTERS * 8;

#[derive(Clone, Copy)]
#[repr(align(64))]
struct Buffer([f64; WIDEST]);

const ZEROS: Buffer = Buffer([0.0; WIDEST]);

impl Program {
    /// Fills `out` with the values of the rows from `start`. The columns have been checked.
    pub(crate) fn run(&self, columns: &[&[f64]], start: usize, out: &mut [f64]) {
        let (mut few, mut many);
        let slots: &mut [Buffer] = if self.slots <= 4 {
            few = [ZEROS; 4];
            &mut few
        } else {
            many = vec![ZEROS; self.slots];
            &mut many
        };
        let mut memory = Memory { columns, slots, row: start, rows: 0 };
        dispatch!(level(), simd => run_blocks(simd, &self.instructions, &mut memory, out));
    }
}

/// What instructions read, and which block they are at.
struct Memory<'a> {
    columns: &'a [&'a [f64]],
    slots: &'a mut [Buffer],
    row: usize,
    /// The rows of this block that exist.
    rows: usize,
}

enum Values<'a> {
    Same(f64),
    Each(&'a [f64]),
}

impl Memory<'_> {
    /// The source's values in this block. A column that ends within it is padded in `spare`.
    #[inline(always)]
    fn read<'a>(&'a self, source: Source, width: usize, spare: &'a mut Buffer) -> Values<'a> {
        match source {
            Source::Constant(value) => Values::Same(value),
            Source::Slot(slot) => Values::Each(&self.slots[slot as usize].0[..width]),
            Source::Column(column) => match self.columns[column as usize] {
                column if let Some(block) = column.get(self.row..self.row + width) => {
                    Values::Each(block)
                }
                &[value] => Values::Same(value),
                column => {
                    pad(column, self.row, spare);
                    Values::Each(&spare.0[..width])
                }
            },
        }
    }

    /// As `read`, with one value for each lane in any case.
    #[inline(always)]
    fn lanes<'a>(
        &'a self,
        source: Option<&Source>,
        width: usize,
        spare: &'a mut [Buffer; 2],
    ) -> &'a [f64] {
        let [padded, repeated] = spare;
        match source.map(|&source| self.read(source, width, padded)) {
            Some(Values::Each(values)) => return values,
            Some(Values::Same(value)) => repeated.0[..width].fill(value),
            None => {}
        }
        &repeated.0[..width]
    }

    fn lane(&self, source: Source, lane: usize) -> f64 {
        match source {
            Source::Constant(value) => value,
            Source::Slot(slot) => self.slots[slot as usize].0[lane],
            Source::Column(column) => value_at(self.columns[column as usize], self.row + lane),
        }
    }
}

#[cold]
#[inline(never)]
fn pad(column: &[f64], row: usize, buffer: &mut Buffer) {
    let rest = &column[row..];
    buffer.0.fill(rest[0]);
    buffer.0[..rest.len()].copy_from_slice(rest);
}

#[inline(always)]
fn run_blocks<S: Simd>(
    simd: S,
    instructions: &[Instruction],
    memory: &mut Memory<'_>,
    out: &mut [f64],
) {
    let width = REGISTERS * S::f64s::LEN;
    let mut spare = ZEROS;
    let mut operands = [[ZEROS; 2]; 2];
    for block in out.chunks_mut(width) {
        memory.rows = block.len();
        let mut accumulator = [S::f64s::splat(simd, 0.0); REGISTERS];
        macro_rules! update {
            (|$x:ident| $value:expr) => {
                for register in &mut accumulator {
                    let $x = *register;
                    *register = $value;
                }
            };
            ($source:expr, |$x:pat_param, $y:ident| $value:expr) => {
                match memory.read(*$source, width, &mut spare) {
                    Values::Same(value) => {
                        let $y = S::f64s::splat(simd, value);
                        update!(|x| {
                            let $x = x;
                            $value
                        })
                    }
                    Values::Each(values) => {
                        for (register, lanes) in
                            accumulator.iter_mut().zip(values.chunks_exact(S::f64s::LEN))
                        {
                            let ($x, $y) = (*register, S::f64s::from_slice(simd, lanes));
                            *register = $value;
                        }
                    }
                }
            };
        }
        for instruction in instructions {
            match instruction {
                Instruction::Load(source) => update!(source, |_, y| y),
                Instruction::Add(source) => update!(source, |x, y| x + y),
                Instruction::Subtract(source) => update!(source, |x, y| x - y),
                Instruction::SubtractFrom(source) => update!(source, |x, y| y - x),
                Instruction::Multiply(source) => update!(source, |x, y| x * y),
                Instruction::Divide(source) => update!(source, |x, y| x / y),
                Instruction::DivideInto(source) => update!(source, |x, y| y / x),
                Instruction::Square => update!(|x| x * x),
                Instruction::Negate => update!(|x| -x),
                Instruction::Abs => update!(|x| x.abs()),
                Instruction::Sqrt => update!(|x| x.sqrt()),
                Instruction::Store(slot) => {
                    store::<S>(&accumulator, &mut memory.slots[*slot as usize].0)
                }
                Instruction::InMemory(operation) => {
                    store::<S>(&accumulator, &mut spare.0);
                    in_memory(simd, operation, memory, &mut spare, &mut operands);
                    for (register, lanes) in
                        accumulator.iter_mut().zip(spare.0.chunks_exact(S::f64s::LEN))
                    {
                        *register = S::f64s::from_slice(simd, lanes);
                    }
                }
            }
        }
        if block.len() == width {
            store::<S>(&accumulator, block);
        } else {
            store::<S>(&accumulator, &mut spare.0);
            block.copy_from_slice(&spare.0[..block.len()]);
        }
        memory.row += width;
    }
}

#[inline(always)]
fn store<S: Simd>(accumulator: &[S::f64s; REGISTERS], values: &mut [f64]) {
    let values = &mut values[..REGISTERS * S::f64s::LEN];
    for (register, lanes) in accumulator.iter().zip(values.chunks_exact_mut(S::f64s::LEN)) {
        register.store_slice(lanes);
    }
}

/// Out of line, so that the loop above keeps its registers.
#[inline(never)]
fn in_memory<S: Simd>(
    simd: S,
    operation: &Operation,
    memory: &Memory<'_>,
    accumulator: &mut Buffer,
    [second, third]: &mut [[Buffer; 2]; 2],
) {
    let width = REGISTERS * S::f64s::LEN;
    match operation {
        Operation::Builtin(op, sources) => simd.vectorize(
            #[inline(always)]
            || {
                let y = memory.lanes(sources.first(), width, second);
                let z = memory.lanes(sources.get(1), width, third);
                op.apply_to_lanes(&mut accumulator.0[..memory.rows], y, z);
            },
        ),
        Operation::Fast(op, sources) => {
            let y = memory.lanes(sources.first(), width, second);
            vector_math::apply(simd, *op, &mut accumulator.0[..width], y);
        }
        Operation::Element { first, length } => {
            for (lane, value) in accumulator.0[..memory.rows].iter_mut().enumerate() {
                let column =
                    array_index(*value, *length).map(|offset| memory.columns[first + offset]);
                *value = column.map_or(f64::NAN, |column| value_at(column, memory.row + lane));
            }
        }
        Operation::Call(function, sources) => {
            let mut arguments = Vec::with_capacity(sources.len());
            for (lane, value) in accumulator.0[..memory.rows].iter_mut().enumerate() {
                arguments.clear();
                arguments.extend(sources.iter().map(|&source| memory.lane(source, lane)));
                *value = if is_true(*value) { function.call(&arguments) } else { 0.0 };
            }
        }
    }
}
