//! The runs of steps that have a handler of their own.
//!
//! Each saves more dispatches than its bytes are worth, over the public corpora and random and
//! textbook formulas. Those for `outputs` were chosen on top of the rest, over the gradients.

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
    (values { $($value:tt)* } outputs { $($output:tt)* }) => {
        runs!(@list FOR_VALUES value_handlers $($value)*);
        runs!(@list FOR_OUTPUTS output_handlers $($value)* $($output)*);
    };
    (@list $runs:ident $handlers:ident $($($step:ident)+,)*) => {
        pub(super) const $runs: &[&[Kind]] = &[$(&[$(Kind::$step),+]),*];

        /// In the order of the runs.
        pub(super) fn $handlers<T: Real>() -> &'static [Handler<T>] {
            const { &[$(handler::<T, runs!(@type $($step)+)> as Handler<T>),*] }
        }
    };
}

runs! {
    values {
        Add Add, Add AddTop, Add Div, Add Load Add, Add Load Mul AddTop, Add Load Mul SubTop,
        Add Mul, Add Mul Add, Add MulTop, Add Square, Add Sub, AddKept Sub, AddTop Add,
        AddTop Load Sub, AddTop Mul, AddTop Sub, Cube Add, Cube Mul, Div Add, Div AddTop, Div Div,
        Div Mul, Div MulTop, Div Sub, Div SubTop, DivInto Mul, DivTop Add, Keep Load Mul, Load Abs,
        Load Add, Load Add Add, Load Add Add Div, Load Add AddTop, Load Add Div, Load Add DivInto,
        Load Add DivInto Mul Mul, Load Add DivTop, Load Add Load Div AddTop,
        Load Add Load Div SubTop, Load Add Load Mul AddTop, Load Add Load Mul SubTop, Load Add Mul,
        Load Add Mul Add, Load Add Mul Div, Load Add Mul DivInto, Load Add Mul Mul, Load Add MulTop,
        Load Add Square, Load Add Sub, Load Add SubFrom, Load Add SubTop, Load Cube, Load Div,
        Load Div Add, Load Div Add Add, Load Div AddTop, Load Div AddTop Sub, Load Div Div,
        Load Div Div Add, Load Div Div SubTop, Load Div DivTop, Load Div Keep,
        Load Div Load Add DivTop, Load Div Load Div AddTop, Load Div Load Div SubTop, Load Div Mul,
        Load Div Mul Add, Load Div Mul SubFrom, Load Div Mul SubTop, Load Div MulTop,
        Load Div Square, Load Div Sub, Load Div SubFrom, Load Div SubTop, Load Equal JumpUnless,
        Load GreaterOrEqual JumpUnless, Load Jump, Load LessOrEqual JumpUnless, Load Load Binary,
        Load Load Greater JumpUnless, Load Load Less JumpUnless, Load Load Max, Load Max, Load Min,
        Load Mul, Load Mul Add, Load Mul Add Add, Load Mul Add Mul, Load Mul Add MulTop,
        Load Mul AddTop, Load Mul AddTop Add, Load Mul AddTop Sub, Load Mul Div, Load Mul Div Add,
        Load Mul Div AddTop, Load Mul Div Sqrt, Load Mul Div SubFrom, Load Mul Div SubTop,
        Load Mul DivInto, Load Mul DivIntoTop, Load Mul DivTop, Load Mul Load Add DivTop,
        Load Mul Load Cube MulTop, Load Mul Load Div, Load Mul Load Mul AddTop,
        Load Mul Load Mul DivTop, Load Mul Load Mul SubTop, Load Mul Load Square DivTop,
        Load Mul Load Square MulTop, Load Mul Load Sub MulTop, Load Mul Load Unary MulTop,
        Load Mul Mul, Load Mul Mul Add, Load Mul Mul AddTop, Load Mul Mul Div, Load Mul Mul DivInto,
        Load Mul Mul DivIntoTop, Load Mul Mul DivTop, Load Mul Mul Load Div,
        Load Mul Mul Load Mul DivTop, Load Mul Mul Mul, Load Mul Mul Mul Div, Load Mul Mul MulTop,
        Load Mul Mul SubTop, Load Mul MulTop, Load Mul Square, Load Mul Sub, Load Mul SubFrom,
        Load Mul SubTop, Load Mul SubTop Add, Load Mul Unary, Load MulKept, Load Sqrt, Load Square,
        Load Square Add, Load Square AddTop, Load Square DivInto, Load Square DivTop,
        Load Square Load Square, Load Square Load Square AddTop,
        Load Square Load Square DivTop SubFrom Sqrt, Load Square Mul, Load Square Mul Add,
        Load Square Mul DivInto, Load Square Mul DivTop, Load Square Mul Mul, Load Square MulTop,
        Load Sub, Load Sub Add, Load Sub Add Add, Load Sub AddTop, Load Sub Div, Load Sub DivTop,
        Load Sub Load Mul AddTop, Load Sub Mul, Load Sub Mul Add, Load Sub MulTop,
        Load Sub Square AddTop, Load Sub Square Load Sub, Load Sub Square Mul, Load Sub SubTop,
        Load Unary, Load Unary MulTop, Load WholePower, LoadKept Div, LoadKept Div SubTop,
        LoadKept Mul, LoadKept Mul AddTop, LoadKept Mul SubTop, Mul Add, Mul Add Mul, Mul AddTop,
        Mul Cube, Mul Div, Mul DivTop, Mul Load Div DivTop, Mul Mul, Mul MulTop, Mul Sqrt,
        Mul Square, Mul Sub, Mul SubTop, Mul Unary, MulKept AddTop, MulTop Add, MulTop DivTop,
        MulTop Mul, Sqrt Add, Sqrt Mul, Sqrt MulTop, Square Add, Square AddTop, Square AddTop Sqrt,
        Square Div, Square DivTop, Square Mul, Square MulTop, Sub Add, Sub Add Add, Sub Add Sub,
        Sub AddTop, Sub Mul, Sub Sub, SubFrom Add, SubFrom MulTop, SubTop Add, SubTop Mul,
        SubTop Sqrt, SubTop Square Load, Unary Add, Unary AddTop, Unary Div, Unary Mul,
        Unary MulTop,
    }
    outputs {
        Abs Load Equal Keep, Add AddKept, Add Extra Load, Add Extra LoadKept,
        Add Extra LoadKept MulKept, Add Keep, AddKept Add, AddKept AddKept,
        AddKept Extra LoadKept Mul, AddKept Extra LoadKept MulKept, AddTop Extra LoadKept,
        AddTop Keep, And JumpUnless, Div Keep, Div Keep Extra LoadKept MulKept Extra LoadKept,
        Div Keep Load Div Keep, Div Keep LoadKept, Div Keep LoadKept Mul, Div Keep LoadKept MulKept,
        Div Keep Mul, Div MulKept, Div MulKept Extra LoadKept MulKept, DivInto Keep,
        DivInto Keep LoadKept, DivInto Keep Mul, DivInto Keep MulKept,
        DivInto Keep MulKept DivKept Load Square DivTop, DivIntoKept Keep, DivKept Keep,
        DivKept Keep Load DivKept Keep, DivKept Keep LoadKept, DivTop Keep,
        DivTop Keep Load SubKept Sqrt Keep, Extra Load Add, Extra Load Add MulKept,
        Extra Load AddKept, Extra Load Cube, Extra Load Extra, Extra Load Extra Load Extra,
        Extra Load Extra Load MulKept, Extra Load Extra Load Sub Extra, Extra Load Extra LoadKept,
        Extra Load Mul, Extra Load Mul Extra Load Mul Extra, Extra Load Mul Load Square MulTop,
        Extra Load Mul Mul, Extra Load Mul MulKept, Extra Load MulKept, Extra Load Square,
        Extra Load Square Mul, Extra Load Sub, Extra LoadKept, Extra LoadKept Add,
        Extra LoadKept Add Mul, Extra LoadKept Cube, Extra LoadKept Div, Extra LoadKept Extra Load,
        Extra LoadKept Extra LoadKept Extra LoadKept, Extra LoadKept Extra LoadKept Extra Return,
        Extra LoadKept Extra LoadKept Mul, Extra LoadKept Extra LoadKept MulKept,
        Extra LoadKept Extra LoadKept MulKept Extra Return, Extra LoadKept JumpUnless,
        Extra LoadKept Mul, Extra LoadKept Mul Extra Load Mul,
        Extra LoadKept Mul Extra LoadKept Mul, Extra LoadKept Mul Extra LoadKept Mul Mul,
        Extra LoadKept Mul Extra LoadKept MulKept, Extra LoadKept Mul Extra Return,
        Extra LoadKept Mul LoadKept Mul AddTop, Extra LoadKept Mul Mul,
        Extra LoadKept Mul Mul Extra Load Mul, Extra LoadKept Mul Mul Extra LoadKept MulKept,
        Extra LoadKept Mul MulKept, Extra LoadKept MulKept, Extra LoadKept MulKept Extra Load,
        Extra LoadKept MulKept Extra LoadKept Mul, Extra LoadKept MulKept Extra LoadKept MulKept,
        Extra LoadKept MulKept Extra Return, Extra LoadKept MulKept Mul,
        Extra LoadKept MulKept Mul Extra Return, Extra LoadKept MulKept SubFrom,
        Extra LoadKept Square, Extra LoadKept Square Mul, Extra LoadKept Sub,
        Extra LoadKept SubFromKept, Extra Return, Keep Load Add, Keep Load Add DivInto Keep,
        Keep Load Div Keep, Keep Load Div Keep Mul Mul, Keep Load DivKept Keep,
        Keep Load Mul DivIntoKept Keep Load Div, Keep Load Mul Mul, Keep Load Mul MulKept,
        Keep Load MulKept, Keep Load Square, Keep Load Square DivInto Keep,
        Keep Load Square Mul Keep, Keep Load Sub, Keep LoadKept, Keep LoadKept Add,
        Keep LoadKept Extra LoadKept Mul, Keep LoadKept JumpUnless, Keep LoadKept Mul,
        Keep LoadKept MulKept, Keep Mul, Keep Mul Mul, Keep MulKept, Keep Square, Keep SubFrom,
        Keep Unary Keep, Load Add DivInto Keep, Load Add DivIntoKept Keep Mul, Load Add Mul Keep,
        Load Add MulKept, Load AddKept, Load Cube Mul, Load Div Keep Div Keep,
        Load Div Keep Load Add, Load Div Keep Load Div Keep, Load Div Keep Load Div MulKept,
        Load Div Keep Load Extra, Load Div MulKept, Load DivKept, Load DivKept Keep, Load Equal,
        Load Extra, Load Extra Load Add, Load Extra Load Extra, Load Extra Load Extra Load Extra,
        Load Extra Load Extra Load Mul, Load Extra Load Extra Load Mul Mul, Load Extra LoadKept,
        Load Load, Load Load Equal JumpUnless, Load Mul Add Keep, Load Mul Div Keep,
        Load Mul Div Keep Load Div Keep, Load Mul DivInto Keep, Load Mul DivKept Keep LoadKept,
        Load Mul Load Equal LoadKept And Or, Load Mul Load Square MulTop Keep, Load Mul Mul Keep,
        Load Mul MulKept, Load Mul MulKept AddTop, Load MulKept SubTop, Load SinAndCos Keep,
        Load Sqrt Keep, Load Square Extra Load Mul, Load Square Mul AddTop, Load Square MulKept,
        Load Sub Mul Keep, Load Sub MulKept, Load Sub MulKept Keep, Load SubKept, LoadKept Add,
        LoadKept Cube, LoadKept DivKept, LoadKept Extra LoadKept Mul, LoadKept JumpUnless,
        LoadKept Mul AddTop Extra LoadKept Mul, LoadKept Mul AddTop Extra LoadKept MulKept,
        LoadKept Mul Jump, LoadKept Mul Mul, LoadKept Mul Mul AddTop, LoadKept Mul Mul SubTop,
        LoadKept Mul MulKept, LoadKept Mul MulTop, LoadKept Mul SubTop Extra LoadKept Mul,
        LoadKept MulKept, LoadKept MulKept AddTop, LoadKept MulKept Mul,
        LoadKept MulKept Mul AddTop, LoadKept MulKept Mul SubTop,
        LoadKept MulKept Mul SubTop Extra LoadKept Mul, LoadKept MulKept MulKept,
        LoadKept MulKept MulTop, LoadKept MulKept SubTop,
        LoadKept MulKept SubTop Extra LoadKept MulKept, LoadKept MulKept SubTop Extra Return,
        LoadKept Square, LoadKept Square AddTop, LoadKept Square DivTop Keep LoadKept Square,
        LoadKept Sub, LoadKept SubFrom, LoadKept WholePower, Mul Add Keep, Mul AddKept,
        Mul Div Keep, Mul Div Keep Load Div Keep, Mul DivKept, Mul Extra Load,
        Mul Extra LoadKept Mul, Mul Extra LoadKept Mul Mul, Mul Extra LoadKept MulKept,
        Mul Extra LoadKept MulKept Mul, Mul Extra Return, Mul Keep, Mul Load Mul DivTop,
        Mul LoadKept Mul SubTop, Mul LoadKept MulKept Mul SubTop, Mul LoadKept MulKept SubTop,
        Mul Mul Keep, Mul MulKept, Mul SubFrom, Mul SubFromKept, Mul SubKept, MulKept Add,
        MulKept Div Keep, MulKept Extra LoadKept Mul, MulKept Extra LoadKept MulKept,
        MulKept Extra LoadKept MulKept Extra Return, MulKept Extra Return, MulKept Keep,
        MulKept Keep LoadKept, MulKept Mul, MulKept Mul AddKept Keep Mul, MulKept MulKept,
        MulTop Keep, Sqrt Keep, Sqrt Keep DivInto Div Keep, Sqrt Keep DivInto Keep,
        Sqrt Keep Load DivKept Keep, Square Keep, Square MulKept, Sub Keep, SubFrom Keep,
        SubFrom Sqrt, SubFromKept Extra LoadKept, SubKept Add, SubKept AddKept, SubKept SubKept,
        SubTop Keep,
    }
}
