//! Handlers that do several steps at once.
//!
//! An interpreter's time goes to dispatch, so the common runs of steps each have a function of
//! their own. That makes a few thousand small ones, which is why the macro crate leaves this
//! feature off.

use super::steps::{self, Handler, Instruction, Kind, Machine, Step, handler};

impl<A: Step, B: Step> Step for (A, B) {
    const LENGTH: usize = A::LENGTH + B::LENGTH;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply(machine: &mut Machine<'_>, instructions: &[Instruction]) {
        A::apply(machine, instructions);
        B::apply(machine, &instructions[A::LENGTH..]);
    }
}

/// A handler, and how many instructions it does.
type Fused = (Handler, usize);

/// A pattern over the instructions that follow the steps `Done`.
trait Pattern {
    /// The longest run that it matches, which is `Done` itself if it matches no more.
    fn longest<Done: Step>(rest: &[Instruction]) -> Fused;
}

struct End;

impl Pattern for End {
    fn longest<Done: Step>(_: &[Instruction]) -> Fused {
        (handler::<Done>, Done::LENGTH)
    }
}

/// Each pattern lists the steps that may come next, and the pattern that follows each.
macro_rules! patterns {
    ($($pattern:ident { $($($step:ident)|+ => $next:ident,)+ })*) => {$(
        struct $pattern;

        impl Pattern for $pattern {
            fn longest<Done: Step>(rest: &[Instruction]) -> Fused {
                match rest.first().map(|instruction| instruction.kind) {
                    $($(Some(Kind::$step) => $next::longest::<(Done, steps::$step)>(&rest[1..]),)+)+
                    _ => End::longest::<Done>(rest),
                }
            }
        }
    )*};
}

patterns! {
    First {
        Load => Loaded,
        LoadKept => Product,
        Add | Sub | Mul | Div | SubFrom | DivInto | Square => Second,
        AddTop | SubTop | MulTop | DivTop | SubFromTop | DivIntoTop | Sqrt | Unary => Last,
        AddKept | SubKept | MulKept | DivKept | SubFromKept | DivIntoKept => Last,
        Keep => Statement,
        Extra => Partial,
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | And | Or => Branch,
    }
    Loaded {
        Add | Sub | Mul | Div | Square => Second,
        Cube | Sqrt | Unary => Last,
        MulKept => LongProduct,
        AddKept | SubKept | DivKept => Factor,
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual => Branch,
        Keep => Statement,
        Extra => Partial,
        Jump | WholePower | Abs | Min | Max | Binary => End,
    }
    Second {
        Add | Sub | Mul | Div | SubFrom | DivInto => Third,
        AddTop | SubTop | MulTop | DivTop | SubFromTop | DivIntoTop => End,
        MulKept | Square | Sqrt | Unary | Keep | Extra => End,
    }
    Third {
        Add | Sub | Mul | Div | SubFrom | DivInto => End,
        AddTop | SubTop | MulTop | DivTop | Keep | Extra => End,
    }
    Last {
        Add | Sub | Mul | Div | SubFrom | DivInto => End,
        AddTop | SubTop | MulTop | DivTop | Square | Sqrt | Unary => End,
        MulKept => Stored,
        Extra => End,
        Keep => Statement,
    }
    Branch {
        JumpUnless => End,
    }

    // The chain rule makes many short products of kept values.
    Statement {
        Load | LoadKept | Mul | MulKept => Factor,
    }
    Product {
        Mul | MulKept => LongProduct,
        Div | DivKept | AddKept | SubKept => Stored,
        Keep => Statement,
        Extra => Partial,
    }
    LongProduct {
        Mul | MulKept => LongestProduct,
        Div | DivKept => Stored,
        Keep => End,
        Extra => Partial,
    }
    LongestProduct {
        Keep => End,
        Extra => Partial,
    }
    Factor {
        Mul | Div | MulKept | DivKept => Stored,
        Keep | Extra => End,
    }
    Stored {
        Keep | Extra => End,
    }

    // A gradient ends with its partials, which go two at a time, and then its value.
    Partial {
        Load | LoadKept => OneFactor,
        Return => End,
    }
    OneFactor {
        Mul | MulKept => TwoFactors,
        Extra => Final,
    }
    TwoFactors {
        Mul | MulKept => ThreeFactors,
        Extra => Final,
    }
    ThreeFactors {
        Extra => Final,
    }
    Final {
        Return => End,
    }
}

/// No steps at all.
impl Step for () {
    const LENGTH: usize = 0;

    #[inline]
    fn apply(_: &mut Machine<'_>, _: &[Instruction]) {}
}

/// Gives the first instruction of each run its handler. Nothing may jump into the middle.
pub(super) fn fuse(mut instructions: &mut [Instruction]) {
    while !instructions.is_empty() {
        let (handler, length) = First::longest::<()>(instructions);
        if length > 1 {
            instructions[0].handler = handler;
        }
        instructions = &mut instructions[length.max(1)..];
    }
}
