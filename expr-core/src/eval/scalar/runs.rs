//! The runs of steps that have a handler of their own.
//!
//! They were found by joining the neighbours that saved the most dispatches for their size, and
//! dropping the runs that saved the fewest, over the public corpora, random formulas and the
//! gradients of both.

use super::steps::{self, Handler, Instruction, Kind, Machine, Step, handler};
use crate::builtins::Real;

impl<A: Step, B: Step> Step for (A, B) {
    const LENGTH: usize = A::LENGTH + B::LENGTH;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<T: Real>(machine: &mut Machine<'_, T>, instructions: &[Instruction<T>]) -> Option<()> {
        A::apply(machine, instructions)?;
        B::apply(machine, &instructions[A::LENGTH..])
    }
}

macro_rules! runs {
    (@type $last:ident) => { steps::$last };
    (@type $first:ident $($rest:ident)+) => { (steps::$first, runs!(@type $($rest)+)) };
    ($($($step:ident)+,)*) => {
        pub(super) const RUNS: &[&[Kind]] = &[$(&[$(Kind::$step),+]),*];

        /// In the order of [`RUNS`].
        pub(super) fn handlers<T: Real>() -> &'static [Handler<T>] {
            const { &[$(handler::<T, runs!(@type $($step)+)> as Handler<T>),*] }
        }
    };
}

runs! {
    Add Add, Add Add Add, Add Add Add Add, Add AddKept, Add AddTop, Add Div, Add DivInto,
    Add DivTop, Add Keep, Add Load Add, Add Load Add DivIntoTop, Add Load Div SubTop,
    Add Load Mul AddTop, Add Load Mul SubTop, Add Mul, Add Mul Add, Add MulTop, Add Sqrt,
    Add Square, Add Sub, Add SubFrom, Add SubTop, AddKept Add, AddKept AddKept, AddKept Sub,
    AddTop Add, AddTop AddTop, AddTop DivInto, AddTop Mul, AddTop MulTop, And JumpUnless,
    Binary Mul, Cube Mul, Div Add, Div AddTop, Div Div, Div DivInto, Div Keep,
    Div Keep Load Div Keep, Div Mul, Div MulKept, Div MulTop, Div Square, Div Sub, Div SubFrom,
    Div SubTop, DivInto Add, DivInto Keep, DivInto Mul, DivInto Mul Mul Div, DivInto MulKept,
    DivInto MulTop, DivInto Square, DivIntoTop MulTop, DivKept Keep, DivKept Keep Load DivKept Keep,
    DivTop Add, DivTop DivTop, DivTop Mul, DivTop Mul Mul, Equal JumpUnless, Extra Load,
    Extra Load Add, Extra Load Extra Load, Extra Load Extra Load MulKept,
    Extra Load Extra LoadKept JumpUnless, Extra Load Mul, Extra Load Mul Extra Load Mul,
    Extra Load Mul Mul, Extra Load Mul MulKept, Extra Load MulKept, Extra Load Square,
    Extra Load Square Mul, Extra Load Sub, Extra LoadKept, Extra LoadKept Add,
    Extra LoadKept Extra LoadKept, Extra LoadKept Extra LoadKept Mul,
    Extra LoadKept Extra LoadKept MulKept, Extra LoadKept JumpUnless, Extra LoadKept Mul,
    Extra LoadKept Mul Extra LoadKept Mul, Extra LoadKept Mul LoadKept MulKept,
    Extra LoadKept Mul Mul, Extra LoadKept MulKept, Extra LoadKept MulKept Extra LoadKept MulKept,
    Extra LoadKept MulKept Extra Return, Extra LoadKept MulKept Mul,
    Extra LoadKept MulKept Mul Extra Return, Extra LoadKept Square, Extra Return,
    Greater JumpUnless, GreaterOrEqual JumpUnless, Keep Div Keep, Keep DivInto Keep, Keep Load,
    Keep Load Add, Keep Load Add DivInto Keep, Keep Load Add Mul, Keep Load Div, Keep Load Div Keep,
    Keep Load Div Keep Mul, Keep Load DivKept Keep, Keep Load Mul, Keep Load Mul DivIntoKept,
    Keep Load Mul DivKept Keep, Keep Load Mul Mul, Keep Load Mul MulKept, Keep Load MulKept,
    Keep Load Square, Keep Load Square Mul, Keep Load Sub, Keep Load SubKept Sqrt, Keep LoadKept,
    Keep LoadKept Add, Keep LoadKept JumpUnless, Keep LoadKept Mul, Keep LoadKept Square, Keep Mul,
    Keep Mul Extra LoadKept Mul, Keep Mul Mul, Keep MulKept, Keep SinAndCos, Keep Square,
    Less JumpUnless, LessOrEqual JumpUnless, Load Abs, Load Add, Load Add Add, Load Add Add Add,
    Load Add Add Mul, Load Add Add MulTop, Load Add Add SubTop, Load Add AddTop, Load Add Div,
    Load Add Div Add, Load Add Div Sub, Load Add Div SubFrom, Load Add DivInto,
    Load Add DivInto Mul Mul, Load Add DivInto Mul Mul Div, Load Add DivTop,
    Load Add Load Add MulTop, Load Add Load Div AddTop, Load Add Load Div MulTop,
    Load Add Load Div SubTop, Load Add Load Mul AddTop, Load Add Load Mul DivTop,
    Load Add Load Mul MulTop, Load Add Load Mul SubTop, Load Add Load Sub MulTop,
    Load Add Max Load Add Max, Load Add Mul, Load Add Mul Add, Load Add Mul DivInto,
    Load Add Mul DivTop, Load Add Mul Mul, Load Add Mul SubFrom, Load Add MulTop, Load Add Square,
    Load Add Sub, Load Add SubFrom, Load Add SubTop, Load Cube, Load Cube DivTop, Load Cube MulTop,
    Load Div, Load Div Add, Load Div Add Add, Load Div Add Sub, Load Div AddTop,
    Load Div AddTop Add, Load Div AddTop Sub, Load Div Div, Load Div Div Add, Load Div Div AddTop,
    Load Div Div Sub, Load Div Div SubFrom, Load Div Div SubTop, Load Div DivInto, Load Div DivTop,
    Load Div Keep, Load Div Keep Div Keep, Load Div Keep Load, Load Div Keep Load Add,
    Load Div Keep Load Div, Load Div Keep Load Div Keep, Load Div Keep Load Mul,
    Load Div Keep LoadKept, Load Div Load Add DivTop, Load Div Load Div AddTop DivInto,
    Load Div Load Div SubTop, Load Div Load Mul SubTop, Load Div Mul, Load Div Mul Add,
    Load Div Mul AddTop, Load Div Mul MulTop, Load Div Mul Sub, Load Div Mul SubFrom,
    Load Div Mul SubTop, Load Div MulTop, Load Div Square, Load Div Square DivIntoTop, Load Div Sub,
    Load Div Sub Add, Load Div SubFrom, Load Div SubFrom DivInto, Load Div SubTop,
    Load DivKept Keep, Load Equal, Load Extra Load, Load Extra Load Extra Load Add,
    Load Extra Load Extra Load Extra Load, Load Extra Load Extra Load Mul, Load Greater,
    Load GreaterOrEqual, Load Jump, Load Less, Load LessOrEqual, Load Load,
    Load Load Equal JumpUnless, Load Load Greater JumpUnless, Load Load GreaterOrEqual JumpUnless,
    Load Load Less JumpUnless, Load Load LessOrEqual JumpUnless, Load Load Min Load, Load Mul,
    Load Mul Add, Load Mul Add Add, Load Mul Add DivInto, Load Mul Add Mul, Load Mul Add Sub,
    Load Mul AddTop, Load Mul AddTop Add, Load Mul AddTop Load Mul AddTop,
    Load Mul AddTop Load Mul SubTop, Load Mul AddTop Sub, Load Mul Cube, Load Mul Div,
    Load Mul Div Add, Load Mul Div AddTop, Load Mul Div Div AddTop, Load Mul Div Sqrt,
    Load Mul Div SubFrom, Load Mul Div SubTop, Load Mul DivInto, Load Mul DivInto Mul,
    Load Mul DivIntoTop, Load Mul DivTop, Load Mul Jump, Load Mul Load, Load Mul Load Add AddTop,
    Load Mul Load Add DivTop, Load Mul Load Add MulTop, Load Mul Load Cube MulTop,
    Load Mul Load Div, Load Mul Load Div AddTop, Load Mul Load Div DivTop, Load Mul Load Div SubTop,
    Load Mul Load Equal JumpUnless, Load Mul Load Greater JumpUnless,
    Load Mul Load GreaterOrEqual JumpUnless, Load Mul Load Less JumpUnless,
    Load Mul Load LessOrEqual JumpUnless, Load Mul Load Mul AddTop, Load Mul Load Mul Div SubFrom,
    Load Mul Load Mul DivTop, Load Mul Load Mul SubTop, Load Mul Load Square,
    Load Mul Load Square DivTop, Load Mul Load Square MulTop, Load Mul Load Sub,
    Load Mul Load Sub AddTop, Load Mul Load Sub MulTop, Load Mul Load Unary MulTop, Load Mul Mul,
    Load Mul Mul Add, Load Mul Mul AddTop, Load Mul Mul Div, Load Mul Mul Div AddTop,
    Load Mul Mul DivInto, Load Mul Mul DivIntoTop, Load Mul Mul DivTop, Load Mul Mul Load Div,
    Load Mul Mul Load Div DivTop, Load Mul Mul Load Mul DivTop, Load Mul Mul Load Unary MulTop,
    Load Mul Mul Mul, Load Mul Mul Mul Div, Load Mul Mul Mul Load Div DivTop, Load Mul Mul MulTop,
    Load Mul Mul Sub, Load Mul Mul SubFrom, Load Mul Mul SubTop, Load Mul MulTop,
    Load Mul MulTop Mul, Load Mul Sqrt, Load Mul Square, Load Mul Sub, Load Mul Sub Add,
    Load Mul SubFrom, Load Mul SubFrom DivIntoTop, Load Mul SubTop, Load Mul SubTop Add,
    Load Mul SubTop Sub, Load Mul SubTop SubKept, Load Mul Unary, Load SinAndCos, Load Square,
    Load Square Add, Load Square Add Sqrt, Load Square AddTop, Load Square AddTop Load Mul MulTop,
    Load Square AddTop Sqrt Mul, Load Square DivInto, Load Square DivInto SubTop Sqrt,
    Load Square DivTop, Load Square DivTop Keep LoadKept, Load Square Extra Load Mul,
    Load Square Load Square AddTop, Load Square Load Square DivTop,
    Load Square Load Square DivTop SubFrom Sqrt, Load Square Load Square MulTop,
    Load Square Load Square SubTop, Load Square Load Square SubTop Mul, Load Square Mul,
    Load Square Mul DivInto, Load Square Mul DivIntoTop, Load Square Mul DivTop,
    Load Square Mul Load Mul Mul DivTop, Load Square Mul Mul, Load Square MulTop,
    Load Square SubFrom, Load Square SubFrom Square Mul AddTop, Load Square SubTop, Load Sub,
    Load Sub Add, Load Sub Add Add, Load Sub AddTop, Load Sub Div, Load Sub Div SubFrom,
    Load Sub DivInto, Load Sub DivTop, Load Sub Load Add DivTop, Load Sub Load Div AddTop,
    Load Sub Load Mul AddTop, Load Sub Load Mul MulTop, Load Sub Mul, Load Sub Mul Mul,
    Load Sub Mul Mul Div, Load Sub MulTop, Load Sub Square, Load Sub Square AddTop,
    Load Sub Square Load Sub Square AddTop, Load Sub Square Mul, Load Sub Sub, Load Sub SubFrom,
    Load Sub SubTop, Load Unary, Load Unary Mul, Load Unary MulTop, Load WholePower,
    LoadKept AddKept, LoadKept Div, LoadKept Div AddTop, LoadKept Div SubTop,
    LoadKept DivInto Keep MulKept, LoadKept DivInto Keep MulKept DivKept, LoadKept JumpUnless,
    LoadKept Mul, LoadKept Mul AddTop, LoadKept Mul Mul, LoadKept Mul Mul AddTop,
    LoadKept Mul Mul SubTop, LoadKept Mul MulTop, LoadKept Mul SubTop, LoadKept MulKept,
    LoadKept MulKept AddTop, LoadKept MulKept Mul, LoadKept MulKept Mul AddTop,
    LoadKept MulKept Mul SubTop, LoadKept MulKept MulTop, LoadKept MulKept SubTop, LoadKept Square,
    LoadKept Square DivTop, LoadKept SubFromKept, LoadKept WholePower, Mul Add, Mul Add Mul Add,
    Mul AddKept, Mul AddTop, Mul AddTop Load WholePower, Mul AddTop Sub, Mul Cube, Mul Div,
    Mul DivInto, Mul DivTop, Mul DivTop Mul AddTop, Mul Extra LoadKept Mul,
    Mul Extra LoadKept Mul Mul, Mul Extra LoadKept MulKept, Mul Extra Return, Mul Load Div DivTop,
    Mul Mul, Mul Mul Div, Mul Mul Mul Mul, Mul MulTop, Mul Square, Mul Sub, Mul SubFrom, Mul SubTop,
    Mul Unary, MulKept AddTop, MulKept Div Keep, MulKept Extra LoadKept Mul, MulKept Keep,
    MulKept Keep LoadKept, MulKept Mul, MulKept MulKept, MulKept SubTop, MulTop AddTop,
    MulTop DivTop, MulTop Load Mul, MulTop Load Mul Load Max AddTop, MulTop Load Sub, MulTop Mul,
    MulTop Square, Sqrt MulTop, Square Add, Square Add Sqrt, Square Div, Square DivInto,
    Square DivTop, Square Mul, Square MulTop, Square MulTop Load Square Mul DivTop, Square Square,
    Square SubFrom, Sub Add, Sub Add Add, Sub Add Sub, Sub AddKept, Sub Load Mul SubTop,
    Sub LoadKept Div, Sub Mul, Sub Sub, Sub SubFrom, Sub SubKept, SubFrom Add, SubFrom Mul,
    SubFrom MulTop, SubFrom MulTop DivInto, SubKept Add, SubKept AddKept, SubKept SubKept,
    SubTop Add, SubTop DivTop, SubTop Load Mul MulTop, SubTop Mul, SubTop MulTop, SubTop SubTop,
    Unary Add, Unary Div, Unary Mul, Unary MulTop, Unary Square,
}
