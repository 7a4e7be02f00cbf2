//! Handlers that do up to five steps at once.
//!
//! An interpreter's time goes to dispatch, so the common runs of steps each have a function of
//! their own. That makes some two thousand small ones, which is why the macro crate leaves this
//! feature off.

use super::steps::{self, Handler, Instruction, Kind, Machine, Step, handler};

impl<A: Step, B: Step> Step for (A, B) {
    const LENGTH: usize = A::LENGTH + B::LENGTH;

    #[inline]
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
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual | And | Or => Branch,
    }
    Loaded {
        Add | Sub | Mul | Div | Square => Second,
        Cube | Sqrt | Unary => Last,
        AddKept | SubKept | MulKept | DivKept => Product,
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual => Branch,
        Keep => Statement,
        Jump | WholePower | Abs | Min | Max | Binary => End,
    }
    Second {
        Add | Sub | Mul | Div | SubFrom | DivInto => Third,
        AddTop | SubTop | MulTop | DivTop | SubFromTop | DivIntoTop => End,
        MulKept | Square | Sqrt | Unary | Keep => End,
    }
    Third {
        Add | Sub | Mul | Div | SubFrom | DivInto => End,
        AddTop | SubTop | MulTop | DivTop | Keep => End,
    }
    Last {
        Add | Sub | Mul | Div | SubFrom | DivInto => End,
        AddTop | SubTop | MulTop | DivTop | Square | Sqrt | Unary => End,
        MulKept => Stored,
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
        Mul | Div | MulKept | DivKept | AddKept | SubKept => Factor,
        Keep => Statement,
    }
    Factor {
        Mul | Div | MulKept | DivKept => Stored,
        Keep => End,
    }
    Stored {
        Keep => End,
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
