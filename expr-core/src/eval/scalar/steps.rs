//! What the interpreter's instructions do.

use crate::builtins::Real;

/// The height of the machine's stack.
pub(super) const REGISTERS: u8 = 4;

/// Takes the instructions from its own on, the inputs, the kept values, the extra results and the
/// stack. They are separate arguments so that they travel in registers.
pub(super) type Handler<T> = fn(&[Instruction<T>], &[T], &mut [T], &mut [T], T, T, T, T) -> T;

#[derive(Clone, Copy)]
pub(super) struct Instruction<T> {
    /// Does this step, and may do the next few with it.
    pub(super) handler: Handler<T>,
    pub(super) kind: Kind,
    /// An input, a kept value, a built-in or a distance, as the kind needs.
    pub(super) index: u32,
    /// The operand, if `index` is past the inputs.
    pub(super) constant: T,
}

pub(super) struct Machine<'a, T> {
    inputs: &'a [T],
    kept: &'a mut [T],
    extras: &'a mut [T],
    top: T,
    below: [T; REGISTERS as usize - 1],
    /// Instructions to jump over.
    skipped: usize,
}

impl<T: Real> Machine<'_, T> {
    /// The bounds check tells an input from a constant for free, which halves the kinds of step.
    #[inline(always)]
    fn leaf(&self, at: &Instruction<T>) -> T {
        *self.inputs.get(at.index as usize).unwrap_or(&at.constant)
    }

    #[inline(always)]
    fn kept(&self, at: &Instruction<T>) -> Option<T> {
        self.kept.get(at.index as usize).copied()
    }

    #[inline(always)]
    fn keep(&mut self, at: &Instruction<T>, value: T) -> Option<()> {
        self.kept.get_mut(at.index as usize).map(|place| *place = value)
    }

    #[inline(always)]
    fn push(&mut self, value: T) {
        (self.top, self.below) = (value, [self.top, self.below[0], self.below[1]]);
    }

    #[inline(always)]
    fn pop(&mut self) -> T {
        let top = self.top;
        (self.top, self.below) = (self.below[0], [self.below[1], self.below[2], self.below[2]]);
        top
    }

    #[inline(always)]
    fn unary(&mut self, value: impl Fn(T, T, T) -> T) {
        self.top = value(self.top, self.top, self.top);
    }

    #[inline(always)]
    fn binary(&mut self, value: impl Fn(T, T, T) -> T) {
        let y = self.pop();
        self.top = value(self.top, y, y);
    }
}

#[inline(always)]
fn function<T: Real>(at: &Instruction<T>) -> Option<impl Fn(T, T, T) -> T + use<T>> {
    let function = *T::FUNCTIONS.get(at.index as usize)?;
    Some(move |x, y, z| function(x, y, z))
}

/// One step, or several in a row. `None` means an index out of range, which the compiler never
/// writes. A panic at each index would make every handler a third larger.
pub(super) trait Step {
    const LENGTH: usize;
    fn apply<T: Real>(machine: &mut Machine<'_, T>, instructions: &[Instruction<T>]) -> Option<()>;
}

/// The [`Handler`] for a step.
#[allow(clippy::too_many_arguments)]
pub(super) fn handler<T: Real, S: Step>(
    instructions: &[Instruction<T>],
    inputs: &[T],
    kept: &mut [T],
    extras: &mut [T],
    top: T,
    second: T,
    third: T,
    fourth: T,
) -> T {
    let mut machine =
        Machine { inputs, kept, extras, top, below: [second, third, fourth], skipped: 0 };
    let done = instructions.get(..S::LENGTH).and_then(|own| S::apply(&mut machine, own));
    let Machine { kept, extras, top, below: [second, third, fourth], skipped, .. } = machine;
    let rest = done.and_then(|()| instructions.get(S::LENGTH + skipped..));
    debug_assert!(rest.is_some());
    match rest.unwrap_or_default() {
        [] => {
            // Saves all the other instructions a taken branch.
            cold_path();
            top
        }
        rest @ [next, ..] => (next.handler)(rest, inputs, kept, extras, top, second, third, fourth),
    }
}

/// Calling it marks a path as unlikely.
#[cold]
#[inline(always)]
fn cold_path() {}

#[inline(always)]
pub(super) fn run<T: Real>(
    start: Handler<T>,
    instructions: &[Instruction<T>],
    inputs: &[T],
    kept: &mut [T],
    extras: &mut [T],
) -> T {
    let zero = T::default();
    start(instructions, inputs, kept, extras, zero, zero, zero, zero)
}

/// Gives each step a `Kind`, for the compiler, and a type, for its handlers.
macro_rules! steps {
    (|$machine:ident, $at:ident| $($name:ident => $body:expr,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Kind { $($name),* }

        impl Kind {

            #[inline(always)]
            pub(super) fn handler<T: Real>(self) -> Handler<T> {
                (const { &[$(handler::<T, $name> as Handler<T>),*] })[self as usize]
            }
        }

        $(pub(super) struct $name;

        impl Step for $name {
            const LENGTH: usize = 1;

            #[cfg_attr(not(debug_assertions), inline(always))]
            fn apply<T: Real>($machine: &mut Machine<'_, T>, instructions: &[Instruction<T>]) -> Option<()> {
                #[allow(unused_variables)]
                let $at = &instructions[0];
                $body;
                Some(())
            }
        })*
    };
}

steps! { |m, at|
    Load => m.push(m.leaf(at)),
    LoadKept => m.push(m.kept(at)?),
    Keep => m.keep(at, m.top)?,
    Extra => *m.extras.get_mut(at.index as usize)? = m.top * at.constant,
    // The last `LoadKept`, as a kind of its own so that it can end a run.
    Return => m.top = m.kept(at)?,
    Jump => m.skipped = at.index as usize,
    JumpUnless => if !m.pop().is_true() { m.skipped = at.index as usize },

    Add => m.top = m.top + m.leaf(at),
    Sub => m.top = m.top - m.leaf(at),
    Mul => m.top = m.top * m.leaf(at),
    Div => m.top = m.top / m.leaf(at),
    SubFrom => m.top = m.leaf(at) - m.top,
    DivInto => m.top = m.leaf(at) / m.top,

    AddKept => m.top = m.top + m.kept(at)?,
    SubKept => m.top = m.top - m.kept(at)?,
    MulKept => m.top = m.top * m.kept(at)?,
    DivKept => m.top = m.top / m.kept(at)?,
    SubFromKept => m.top = m.kept(at)? - m.top,
    DivIntoKept => m.top = m.kept(at)? / m.top,

    AddTop => m.binary(T::Add),
    SubTop => m.binary(T::Sub),
    MulTop => m.binary(T::Mul),
    DivTop => m.binary(T::Div),
    SubFromTop => m.binary(|x, y, _| y - x),
    DivIntoTop => m.binary(|x, y, _| y / x),

    // Operations that cost less than a call would.
    Square => m.top = m.top * m.top,
    Cube => m.top = T::WholePower(m.top, T::nearest(3.0), m.top),
    WholePower => m.top = T::WholePower(m.top, at.constant, m.top),
    Sqrt => m.unary(T::Sqrt),
    Abs => m.unary(T::Abs),
    Min => m.binary(T::Min),
    Max => m.binary(T::Max),
    Less => m.binary(T::Less),
    LessOrEqual => m.binary(T::LessOrEqual),
    Greater => m.binary(T::Greater),
    GreaterOrEqual => m.binary(T::GreaterOrEqual),
    Equal => m.binary(T::Equal),
    NotEqual => m.binary(T::NotEqual),
    And => m.binary(T::And),
    Or => m.binary(T::Or),

    // The compiler makes these one call, where the library has one with the same bits.
    SinAndCos => {
        let angle = m.top;
        m.top = T::Cos(angle, angle, angle);
        m.keep(at, T::Sin(angle, angle, angle))?;
    },

    // Any row of the table.
    Unary => m.unary(function(at)?),
    Binary => m.binary(function(at)?),
    Ternary => {
        let (z, function) = (m.pop(), function(at)?);
        m.binary(|x, y, _| function(x, y, z));
    },
    // The constant is the array's length.
    Element => {
        let offset = crate::builtins::math::array_index(m.top.widened(), at.constant.widened() as usize);
        m.top = offset.map_or(T::nearest(f64::NAN), |offset| m.inputs[at.index as usize + offset]);
    },
}

/// Two steps, or runs of steps, in a row.
impl<A: Step, B: Step> Step for (A, B) {
    const LENGTH: usize = A::LENGTH + B::LENGTH;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<T: Real>(machine: &mut Machine<'_, T>, instructions: &[Instruction<T>]) -> Option<()> {
        A::apply(machine, instructions)?;
        B::apply(machine, &instructions[A::LENGTH..])
    }
}
