//! The one table of operations. Every back end, the macros and the derivatives read it.
//!
//! A row is `Op [function names] |operands| value => [one slope for each operand]`.
//!
//! The *value* is compiled here, and its text is the Rust code that the macros emit. So it names
//! its operands `x`, `y` and `z`, starts its locals with `__`, and calls only methods that both
//! `std` and `num_traits::Float` have.
//!
//! A *slope* is a formula for the derivative by that operand, times `d`, the derivative that the
//! chain rule brings. `r` is the operation's own result. A slope that ends in `if …` or
//! `unless …` contributes nothing elsewhere, not even a NaN. No slopes: no derivative.

builtins! {
    Sqrt ["sqrt"] |x| x.sqrt() => ["d / (2 * r)"];
    Sin ["sin"] |x| x.sin() => ["d * cos(x)"];
    Cos ["cos"] |x| x.cos() => ["-d * sin(x)"];
    Exp ["exp"] |x| x.exp() => ["d * r"];
    Ln ["ln", "log"] |x| x.ln() => ["d / x"];
    Abs ["abs"] |x| x.abs() => ["d * sign(x)"];
    Sign ["sign"] |x| if x > 0.0 { 1.0 } else if x < 0.0 { -1.0 } else { x } => ["0"];
    Cbrt ["cbrt"] |x| x.cbrt() => ["d / (3 * r^2)"];
    Exp2 ["exp2"] |x| x.exp2() => ["ln(2) * d * r"];
    Expm1 ["expm1"] |x| x.exp_m1() => ["d * exp(x)"];
    Log ["log"] |x, y|
        if y == 2.0 { x.log2() } else if y == 10.0 { x.log10() } else { x.ln() / y.ln() }
        => ["d / (x * ln(y))", "-d * r / (y * ln(y))"];
    Log2 ["log2"] |x| x.log2() => ["d / (x * ln(2))"];
    Log10 ["log10"] |x| x.log10() => ["d / (x * ln(10))"];
    Log1p ["log1p"] |x| x.ln_1p() => ["d / (1 + x)"];
    Pow ["pow"] |x, y| x.powf(y)
        => ["y * x^(y - 1) * d unless y == 0", "d * r * ln(x) unless x == 0 and y > 0"];
    Hypot ["hypot"] |x, y| x.hypot(y) => ["d * (x / r)", "d * (y / r)"];
    Tan ["tan"] |x| x.tan() => ["d / cos(x)^2"];
    Asin ["asin", "arcsin"] |x| x.asin() => ["d / sqrt(1 - x^2)"];
    Acos ["acos", "arccos"] |x| x.acos() => ["-d / sqrt(1 - x^2)"];
    Atan ["atan", "arctan"] |x| x.atan() => ["d / (1 + x^2)"];
    // Dividing twice keeps the slope finite where `x^2 + y^2` would overflow.
    Atan2 ["atan2"] |x, y| x.atan2(y)
        => ["d * (y / hypot(x, y)) / hypot(x, y)", "-d * (x / hypot(x, y)) / hypot(x, y)"];
    Sinh ["sinh"] |x| x.sinh() => ["d * cosh(x)"];
    Cosh ["cosh"] |x| x.cosh() => ["d * sinh(x)"];
    Tanh ["tanh"] |x| x.tanh() => ["d / cosh(x)^2"];
    Asinh ["asinh"] |x| x.asinh() => ["d / hypot(x, 1)"];
    Acosh ["acosh"] |x| x.acosh() => ["d / (sqrt(x - 1) * sqrt(x + 1))"];
    Atanh ["atanh"] |x| x.atanh() => ["d / (1 - x^2)"];
    Floor ["floor"] |x| x.floor() => ["0"];
    Ceil ["ceil"] |x| x.ceil() => ["0"];
    Round ["round"] |x| x.round() => ["0"];
    Trunc ["trunc"] |x| x.trunc() => ["0"];
    Fract ["fract"] |x| x - x.trunc() => ["d"];
    Mod ["mod"] |x, y| {
        let __rest = x % y;
        if __rest == 0.0 {
            __rest.copysign(y)
        } else if (__rest < 0.0) == (y < 0.0) {
            __rest
        } else {
            __rest + y
        }
    } => ["d", "-d * round((x - r) / y)"];
    Clamp ["clamp"] |x, y, z|
        if x.is_nan() || y.is_nan() || z.is_nan() {
            f64::NAN
        } else if x > z || y > z {
            z
        } else if x < y {
            y
        } else {
            x
        }
        => ["d if y <= x and x <= z", "d if x < y and y <= z", "d if x > z or y > z"];
    Degrees ["degrees"] |x| x.to_degrees() => ["degrees(1) * d"];
    Radians ["radians"] |x| x.to_radians() => ["radians(1) * d"];
    Erf ["erf"] |x| Special::erf(x) => ["2 / sqrt(pi) * d * exp(-x^2)"];
    Erfc ["erfc"] |x| Special::erfc(x) => ["-2 / sqrt(pi) * d * exp(-x^2)"];
    Gamma ["gamma"] |x| Special::gamma(x) => [];
    Lgamma ["lgamma"] |x| Special::lgamma(x) => [];
    If ["if"] |x, y, z| if x.abs() > 0.0 { y } else { z } => ["0", "d if x", "d unless x"];

    // By these names, `Min`, `Max` and `Add` take any number of arguments.
    Min ["min"] |x, y| if x <= y || x.is_nan() { x } else { y }
        => ["d if x <= y", "d unless x <= y"];
    Max ["max"] |x, y| if x >= y || x.is_nan() { x } else { y }
        => ["d if x >= y", "d unless x >= y"];
    Add ["sum"] |x, y| x + y => ["d", "d"];

    // Operators. Their spellings and precedence are in `syntax::standard`.
    Sub [] |x, y| x - y => ["d", "-d"];
    Mul [] |x, y| x * y => ["d * y", "x * d"];
    Div [] |x, y| x / y => ["d / y", "-(d / y * r)"];
    Rem [] |x, y| x % y => ["d", "-d * round((x - r) / y)"];
    Neg [] |x| -x => ["-d"];
    Less [] |x, y| if x < y { 1.0 } else { 0.0 } => ["0", "0"];
    LessOrEqual [] |x, y| if x <= y { 1.0 } else { 0.0 } => ["0", "0"];
    Greater [] |x, y| if x > y { 1.0 } else { 0.0 } => ["0", "0"];
    GreaterOrEqual [] |x, y| if x >= y { 1.0 } else { 0.0 } => ["0", "0"];
    Equal [] |x, y| if x == y { 1.0 } else { 0.0 } => ["0", "0"];
    NotEqual [] |x, y| if x == y { 0.0 } else { 1.0 } => ["0", "0"];
    Not [] |x| if x.abs() > 0.0 { 0.0 } else { 1.0 } => ["0"];
    And [] |x, y| if x.abs() > 0.0 && y.abs() > 0.0 { 1.0 } else { 0.0 } => ["0", "0"];
    Or [] |x, y| if x.abs() > 0.0 || y.abs() > 0.0 { 1.0 } else { 0.0 } => ["0", "0"];
    Factorial [] |x|
        if x >= 0.0 && x % 1.0 == 0.0 {
            let (mut __product, mut __factor) = (1.0, 2.0);
            while __factor <= x && __product < f64::INFINITY {
                __product *= __factor;
                __factor += 1.0;
            }
            __product
        } else {
            f64::NAN
        }
        => [];

    // What `x^y` is for some constant `y`: see `graph::fold`. `graph::lower` turns `WholePower`
    // into multiplications, so its value is never emitted.
    WholePower [] |x, y| whole_power(x, y) => ["y * x^(y - 1) * d", "0"];
    HalfPower [] |x, y| if x == f64::NEG_INFINITY { f64::INFINITY } else { x.sqrt().abs() }
        => ["d / (2 * r)", "0"];
}
