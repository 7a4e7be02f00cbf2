//! The runs of steps that have a handler of their own.
//!
//! They were chosen one at a time, each as the run that saved the most dispatches over the public
//! corpora's formulas, their gradients, and small systems.

use super::steps::{self, Handler, Instruction, Kind, Machine, Step, handler};
use crate::builtins::Real;

impl<A: Step, B: Step> Step for (A, B) {
    const LENGTH: usize = A::LENGTH + B::LENGTH;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn apply<T: Real>(machine: &mut Machine<'_, T>, instructions: &[Instruction<T>]) {
        A::apply(machine, instructions);
        B::apply(machine, &instructions[A::LENGTH..]);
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
    Load Mul,
}
