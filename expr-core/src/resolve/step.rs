//! What an entry means once its name has been looked up.

use crate::builtins::{Listed, Op};
use crate::graph::inputs::Shape;

#[derive(Clone, Copy, Debug)]
pub(crate) enum Step {
    Number(f64),
    /// A built-in constant, which unlike a number may be a mistake for a variable.
    Constant(f64),
    #[cfg(feature = "complex")]
    ImaginaryUnit,
    /// A constant vector, by its position among the parser's constants.
    Data(u32),
    Input(u32),
    Array(u32, Shape),
    /// A function's parameter or a range's counter, by its position among those in scope.
    Local(u32),
    /// The value of a `let` or an equation, by its position among the linked statements.
    Value(u32),
    Op(Op),
    /// A superscript.
    Power(f64),
    Builtin(&'static Listed),
    User(u32),
    /// A call to a defined function, by its position among the linked statements.
    Inline(u32),
    Subscript,
    Vector,
    Range,
    /// The marks inside a conditional.
    Nothing,
    /// What only a rule has, and reads for itself.
    OfRules,
    Mistake,
}
