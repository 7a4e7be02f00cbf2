//! The runs of steps that have a handler of their own.
//!
//! They were found by joining, again and again, the two neighbours that saved the most dispatches
//! over the public corpora's formulas, gradients and networks, and over random formulas.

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
    Add Add, Add AddKept, Add AddTop, Add Load Add, Add Load Add DivIntoTop, Add Load Div SubTop,
    Add Load Mul AddTop, Add Load Mul SubTop, Add Mul, Add Sqrt, Add Sub, Add SubFrom,
    AddKept AddKept, AddKept AddKept AddKept AddKept, AddKept DivIntoKept, AddTop AddTop,
    AddTop Load Square AddTop, AddTop Load Square AddTop Sqrt, Cube AddTop, Div AddTop, Div Keep,
    Div Mul, Div MulKept, Div SubFrom, Div SubTop, DivInto Keep, DivInto MulTop, DivKept Keep,
    DivKept Keep Load DivKept Keep, DivKept Load Square DivTop, DivTop Add, DivTop AddTop,
    DivTop Mul Mul, Extra Load, Extra Load Add, Extra Load Extra Load,
    Extra Load Load Equal JumpUnless, Extra Load Mul, Extra Load Mul Extra Load Mul,
    Extra Load Mul Load Square MulTop, Extra Load Mul Mul, Extra Load Mul MulKept,
    Extra Load MulKept, Extra Load Square, Extra Load Square Mul, Extra Load Sub,
    Extra Load Sub Mul, Extra Load Sub Square Mul, Extra Load Unary MulKept, Extra LoadKept,
    Extra LoadKept Extra LoadKept, Extra LoadKept Extra LoadKept Mul,
    Extra LoadKept Extra LoadKept MulKept, Extra LoadKept JumpUnless, Extra LoadKept Mul,
    Extra LoadKept Mul Extra LoadKept Mul, Extra LoadKept Mul LoadKept MulKept,
    Extra LoadKept Mul Mul, Extra LoadKept MulKept, Extra LoadKept MulKept Extra Return,
    Extra LoadKept MulKept Mul, Extra LoadKept MulKept Mul Extra Return, Extra LoadKept SubFromKept,
    Extra LoadKept SubFromKept Extra LoadKept SubFromKept, Extra Return, Keep DivInto Keep,
    Keep Load, Keep Load Add, Keep Load Add DivInto Keep, Keep Load Add Mul, Keep Load Div,
    Keep Load Div Keep Mul, Keep Load DivKept Keep, Keep Load Load Binary, Keep Load Mul,
    Keep Load Mul DivIntoKept, Keep Load Mul DivKept Keep, Keep Load Mul Mul,
    Keep Load Mul Mul Unary, Keep Load Mul MulKept, Keep Load Mul Sub, Keep Load Mul SubFrom,
    Keep Load MulKept, Keep Load Square, Keep Load Square DivInto Keep, Keep Load Square Mul,
    Keep Load Square SubFrom, Keep Load Sub, Keep Load Sub LoadKept DivInto MulTop,
    Keep Load Sub Mul, Keep Load Sub Square, Keep Load Sub Square Add Sqrt, Keep Load SubKept,
    Keep Load SubKept Sqrt, Keep Load Unary, Keep LoadKept, Keep LoadKept Mul, Keep Mul,
    Keep Mul Extra LoadKept Mul, Keep MulKept, Keep Unary, Load Abs, Load Abs DivInto, Load Add,
    Load Add Add, Load Add AddTop, Load Add Div, Load Add Div Add, Load Add DivInto,
    Load Add DivTop, Load Add Load Add DivTop, Load Add Load Add MulTop, Load Add Load Div AddTop,
    Load Add Load Div DivTop, Load Add Load Div SubTop, Load Add Load Mul AddTop,
    Load Add Load Mul DivTop, Load Add Load Mul MulTop, Load Add Load Mul SubTop,
    Load Add Load Sub MulTop, Load Add Load Sub MulTop Div, Load Add Load Sub SubTop, Load Add Mul,
    Load Add Mul DivInto, Load Add Mul Mul, Load Add Mul SubFrom, Load Add MulTop, Load Add Square,
    Load Add Sub, Load Add Sub Sub, Load Add SubFrom, Load Add SubTop, Load Add Unary,
    Load Add Unary AddTop, Load AddKept, Load Binary, Load Binary Mul, Load Cube, Load Cube DivTop,
    Load Cube MulTop, Load Div, Load Div Add, Load Div Add Add, Load Div Add Load Binary,
    Load Div Add Load Binary Mul, Load Div Add Sub, Load Div AddTop, Load Div AddTop Sub,
    Load Div Div, Load Div Div Add, Load Div Div AddTop, Load Div Div Sub, Load Div Div SubTop,
    Load Div DivTop, Load Div Keep, Load Div Keep Div Keep, Load Div Keep Load,
    Load Div Keep Load Add, Load Div Keep Load Div, Load Div Keep Load Div Keep,
    Load Div Keep Load Mul, Load Div Load Add AddTop, Load Div Load Add DivTop,
    Load Div Load Div AddTop, Load Div Load Div AddTop DivInto, Load Div Load Div SubTop,
    Load Div Load Mul AddTop, Load Div Load Mul SubTop, Load Div Mul, Load Div Mul Add,
    Load Div Mul AddTop, Load Div Mul Keep Load Mul, Load Div Mul MulTop, Load Div Mul Sub,
    Load Div Mul SubFrom, Load Div Mul SubTop, Load Div MulTop, Load Div Square,
    Load Div Square Mul Mul, Load Div Square MulTop, Load Div Sub, Load Div SubFrom,
    Load Div SubFrom DivInto, Load Div SubTop, Load Div Unary MulTop, Load DivKept Keep, Load Equal,
    Load Equal JumpUnless, Load Extra Load, Load Extra Load Extra Load Mul, Load Jump,
    Load Load Binary, Load Load Binary Mul, Load Mul, Load Mul Add, Load Mul Add Add,
    Load Mul Add DivInto, Load Mul Add Mul, Load Mul Add Sub, Load Mul Add Unary AddTop,
    Load Mul AddTop, Load Mul AddTop AddKept, Load Mul AddTop Load Mul SubTop, Load Mul AddTop Sub,
    Load Mul Div, Load Mul Div Add, Load Mul Div AddTop, Load Mul Div Div AddTop,
    Load Mul Div Mul AddTop, Load Mul Div Mul SubTop, Load Mul Div Sqrt, Load Mul Div SubFrom,
    Load Mul Div SubFrom DivTop, Load Mul Div SubTop, Load Mul Div Unary, Load Mul DivInto,
    Load Mul DivInto Unary, Load Mul DivIntoTop, Load Mul DivTop, Load Mul DivTop Unary Sub,
    Load Mul Load Add AddTop, Load Mul Load Add DivTop, Load Mul Load Add MulTop,
    Load Mul Load Add SubTop, Load Mul Load Cube MulTop, Load Mul Load Div AddTop,
    Load Mul Load Div DivTop, Load Mul Load Div SubTop, Load Mul Load Mul AddTop,
    Load Mul Load Mul Div SubFrom, Load Mul Load Mul DivTop, Load Mul Load Mul DivTop Unary,
    Load Mul Load Mul SubTop, Load Mul Load Mul Unary, Load Mul Load Square,
    Load Mul Load Square Add, Load Mul Load Square DivTop, Load Mul Load Square MulTop,
    Load Mul Load Sub AddTop, Load Mul Load Sub DivTop, Load Mul Load Sub MulTop,
    Load Mul Load Sub SubTop, Load Mul Load Unary MulTop, Load Mul Mul, Load Mul Mul Add,
    Load Mul Mul AddTop, Load Mul Mul Div, Load Mul Mul Div AddTop, Load Mul Mul DivInto,
    Load Mul Mul DivIntoTop, Load Mul Mul DivTop, Load Mul Mul Keep Load Div,
    Load Mul Mul Keep Load Unary, Load Mul Mul Load Div, Load Mul Mul Load Div DivTop,
    Load Mul Mul Load Mul DivTop, Load Mul Mul Load Unary MulTop, Load Mul Mul Mul,
    Load Mul Mul Mul Div, Load Mul Mul MulTop, Load Mul Mul SubFrom, Load Mul Mul SubTop,
    Load Mul Mul Unary AddTop, Load Mul MulTop, Load Mul Sqrt, Load Mul Square, Load Mul Sub,
    Load Mul Sub Add, Load Mul Sub Square, Load Mul Sub Sub, Load Mul SubFrom,
    Load Mul SubFrom Square Mul AddTop, Load Mul SubTop, Load Mul SubTop Add, Load Mul SubTop Sub,
    Load Mul Unary, Load Mul Unary MulTop, Load Sqrt, Load Square, Load Square Add,
    Load Square AddTop, Load Square AddTop Sqrt, Load Square DivInto, Load Square DivTop,
    Load Square Extra Load Mul, Load Square Load Square, Load Square Load Square AddTop,
    Load Square Load Square DivTop, Load Square Load Square SubTop, Load Square Mul,
    Load Square Mul Add, Load Square Mul DivInto, Load Square Mul Mul,
    Load Square Mul Mul Unary Div, Load Square MulTop, Load Square Square, Load Square SubFrom,
    Load Square SubFrom Square Mul AddTop, Load Sub, Load Sub Add, Load Sub Add Add,
    Load Sub Add MulTop, Load Sub AddTop, Load Sub Cube, Load Sub Cube AddTop, Load Sub Div,
    Load Sub Div Sub, Load Sub DivInto, Load Sub DivInto Mul Mul, Load Sub DivInto Mul Mul Div,
    Load Sub DivTop, Load Sub Load Add AddTop, Load Sub Load Add DivTop, Load Sub Load Add MulTop,
    Load Sub Load Add SubTop, Load Sub Load Div SubTop, Load Sub Load Mul AddTop,
    Load Sub Load Mul DivTop, Load Sub Load Mul MulTop, Load Sub Load Mul SubTop, Load Sub Mul,
    Load Sub Mul Mul Div, Load Sub Mul Sub, Load Sub MulTop, Load Sub Square,
    Load Sub Square Add Sqrt, Load Sub Square Add Sqrt AddTop, Load Sub Square AddTop,
    Load Sub Square AddTop Sqrt, Load Sub Sub, Load Sub SubTop, Load Sub Unary, Load SubKept,
    Load Unary, Load Unary Add, Load Unary AddTop, Load Unary Div, Load Unary Mul,
    Load Unary Mul Add Mul, Load Unary MulTop, Load WholePower, LoadKept Div, LoadKept Div AddTop,
    LoadKept Div SubTop, LoadKept DivInto Keep, LoadKept DivInto Keep LoadKept DivInto Keep,
    LoadKept DivInto Keep MulKept, LoadKept DivInto Keep MulKept DivKept, LoadKept DivInto MulTop,
    LoadKept DivInto MulTop Keep Load Sub, LoadKept Mul, LoadKept Mul AddTop,
    LoadKept Mul AddTop LoadKept Mul SubTop, LoadKept Mul Mul AddTop, LoadKept Mul Mul SubTop,
    LoadKept Mul SubTop, LoadKept Mul SubTop Extra LoadKept Mul, LoadKept MulKept,
    LoadKept MulKept SubTop, LoadKept Square, LoadKept Square AddTop Load Square AddTop,
    LoadKept Square DivTop, LoadKept Square Mul AddTop, Mul Add, Mul AddTop, Mul Div,
    Mul Extra LoadKept Mul Mul, Mul Load Div DivTop, Mul Load Square MulTop, Mul Load Unary MulTop,
    Mul Mul, Mul Mul SubTop, Mul Mul SubTop LoadKept Mul AddTop, Mul Mul Unary, Mul MulTop,
    Mul SubTop, Mul Unary, Mul Unary Keep Load Mul, MulKept AddTop, MulKept Div Keep,
    MulKept Extra LoadKept Mul, MulKept Mul, MulTop AddTop, Sqrt MulTop, Square Mul,
    Square Mul AddKept, Square Mul AddTop, Square Mul Load Sub Square AddTop, Sub Add, Sub Add Add,
    Sub Add Sub, Sub AddKept, Sub AddTop, Sub Load Div SubTop, Sub Load Mul Div AddTop,
    Sub Load Mul SubTop, Sub Mul, Sub Mul Add, Sub Sub, Sub SubKept, SubFrom AddTop,
    SubFrom Keep Load Mul, SubFrom MulTop, SubFrom MulTop DivInto, SubFrom Sqrt,
    SubFrom Sqrt DivInto, SubFrom Sqrt Load Mul DivIntoTop, SubFromKept DivTop AddTop,
    SubKept AddKept, SubTop Sqrt, Unary Add, Unary AddTop, Unary Div, Unary Keep Load Mul Mul,
    Unary Load Mul DivTop, Unary Mul, Unary MulKept, Unary MulTop, Unary Square, Unary Sub,
}
