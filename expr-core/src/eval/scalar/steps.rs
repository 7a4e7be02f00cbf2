//! What the interpreter's instructions do.

use crate::builtins::math::is_true;
use crate::builtins::{TABLE, value};

/// The height of the machine's stack.
pub(super) const REGISTERS: u8 = 4;

/// Takes the instructions from its own on, the inputs, the kept values, the extra results and the
/// stack. They are separate arguments so that they travel in registers.
pub(super) type Handler =
    fn(&[Instruction], &[f64], &mut [f64], &mut [f64], f64, f64, f64, f64) -> f64;

#[derive(Clone, Copy)]
pub(super) struct Instruction {
    /// Does this step, and may do the next few with it.
    pub(super) handler: Handler,
    pub(super) kind: Kind,
    /// An input, a kept value, a built-in or a distance, as the kind needs.
    pub(super) index: u32,
    /// The operand, if `index` is past the inputs.
    pub(super) constant: f64,
}

pub(super) struct Machine<'a> {
    inputs: &'a [f64],
    kept: &'a mut [f64],
    extras: &'a mut [f64],
    top: f64,
    below: [f64; REGISTERS as usize - 1],
    /// Instructions to jump over.
    skipped: usize,
}

impl Machine<'_> {
    /// The bounds check tells an input from a constant for free, which halves the kinds of step.
    #[inline(always)]
    fn leaf(&self, at: &Instruction) -> f64 {
        *self.inputs.get(at.index as usize).unwrap_or(&at.constant)
    }

    #[inline(always)]
    fn kept(&self, at: &Instruction) -> f64 {
        self.kept[at.index as usize]
    }

    #[inline(always)]
    fn push(&mut self, value: f64) {
        (self.top, self.below) = (value, [self.top, self.below[0], self.below[1]]);
    }

    #[inline(always)]
    fn pop(&mut self) -> f64 {
        let top = self.top;
        (self.top, self.below) = (self.below[0], [self.below[1], self.below[2], self.below[2]]);
        top
    }

    #[inline(always)]
    fn unary(&mut self, value: impl Fn(f64, f64, f64) -> f64) {
        self.top = value(self.top, 0.0, 0.0);
    }

    #[inline(always)]
    fn binary(&mut self, value: impl Fn(f64, f64, f64) -> f64) {
        let y = self.pop();
        self.top = value(self.top, y, 0.0);
    }
}

/// One step, or several in a row.
pub(super) trait Step {
    const LENGTH: usize;
    fn apply(machine: &mut Machine<'_>, instructions: &[Instruction]);
}

/// The [`Handler`] for a step.
#[allow(clippy::too_many_arguments)]
pub(super) fn handler<S: Step>(
    instructions: &[Instruction],
    inputs: &[f64],
    kept: &mut [f64],
    extras: &mut [f64],
    top: f64,
    second: f64,
    third: f64,
    fourth: f64,
) -> f64 {
    let mut machine =
        Machine { inputs, kept, extras, top, below: [second, third, fourth], skipped: 0 };
    S::apply(&mut machine, &instructions[..S::LENGTH]);
    let Machine { kept, extras, top, below: [second, third, fourth], skipped, .. } = machine;
    match &instructions[S::LENGTH + skipped..] {
        [] => {
            // Saves all the other instructions a taken branch.
            core::hint::cold_path();
            top
        }
        rest @ [next, ..] => (next.handler)(rest, inputs, kept, extras, top, second, third, fourth),
    }
}

#[inline(always)]
pub(super) fn run(
    start: Handler,
    instructions: &[Instruction],
    inputs: &[f64],
    kept: &mut [f64],
    extras: &mut [f64],
) -> f64 {
    start(instructions, inputs, kept, extras, 0.0, 0.0, 0.0, 0.0)
}

/// Gives each step a `Kind`, for the compiler, and a type, for its handlers.
macro_rules! steps {
    (|$machine:ident, $at:ident| $($name:ident => $body:expr,)*) => {
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub(super) enum Kind { $($name),* }

        impl Kind {
            pub(super) fn handler(self) -> Handler {
                match self { $(Self::$name => handler::<$name>),* }
            }
        }

        $(pub(super) struct $name;

        impl Step for $name {
            const LENGTH: usize = 1;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn apply($machine: &mut Machine<'_>, instructions: &[Instruction]) {
                #[allow(unused_variables)]
                let $at = &instructions[0];
                $body
            }
        })*
    };
}

steps! { |m, at|
    Load => m.push(m.leaf(at)),
    LoadKept => m.push(m.kept(at)),
    Keep => m.kept[at.index as usize] = m.top,
    Extra => m.extras[at.index as usize] = m.top * at.constant,
    // The last `LoadKept`, as a kind of its own so that it can end a run.
    Return => m.top = m.kept(at),
    Jump => m.skipped = at.index as usize,
    JumpUnless => if !is_true(m.pop()) { m.skipped = at.index as usize },

    Add => m.top += m.leaf(at),
    Sub => m.top -= m.leaf(at),
    Mul => m.top *= m.leaf(at),
    Div => m.top /= m.leaf(at),
    SubFrom => m.top = m.leaf(at) - m.top,
    DivInto => m.top = m.leaf(at) / m.top,

    AddKept => m.top += m.kept(at),
    SubKept => m.top -= m.kept(at),
    MulKept => m.top *= m.kept(at),
    DivKept => m.top /= m.kept(at),
    SubFromKept => m.top = m.kept(at) - m.top,
    DivIntoKept => m.top = m.kept(at) / m.top,

    AddTop => m.binary(value::Add),
    SubTop => m.binary(value::Sub),
    MulTop => m.binary(value::Mul),
    DivTop => m.binary(value::Div),
    SubFromTop => m.binary(|x, y, _| y - x),
    DivIntoTop => m.binary(|x, y, _| y / x),

    // Operations that cost less than a call would.
    Square => m.top *= m.top,
    Cube => m.top = value::WholePower(m.top, 3.0, 0.0),
    WholePower => m.top = value::WholePower(m.top, at.constant, 0.0),
    Sqrt => m.unary(value::Sqrt),
    Abs => m.unary(value::Abs),
    Min => m.binary(value::Min),
    Max => m.binary(value::Max),
    Less => m.binary(value::Less),
    LessOrEqual => m.binary(value::LessOrEqual),
    Greater => m.binary(value::Greater),
    GreaterOrEqual => m.binary(value::GreaterOrEqual),
    Equal => m.binary(value::Equal),
    NotEqual => m.binary(value::NotEqual),
    And => m.binary(value::And),
    Or => m.binary(value::Or),

    // Any row of the table.
    Unary => m.unary(|x, y, z| (TABLE[at.index as usize].value)(x, y, z)),
    Binary => m.binary(|x, y, z| (TABLE[at.index as usize].value)(x, y, z)),
    Ternary => {
        let z = m.pop();
        m.binary(|x, y, _| (TABLE[at.index as usize].value)(x, y, z));
    },
    // The constant is the array's length.
    Element => {
        let offset = crate::builtins::math::array_index(m.top, at.constant as usize);
        m.top = offset.map_or(f64::NAN, |offset| m.inputs[at.index as usize + offset]);
    },
}
