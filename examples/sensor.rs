//! A thermistor's curve in `f32`, as on a microcontroller: `fn` pointers, no allocation.

use expr_macros::expr;

/// A 10 kΩ thermistor below a 10 kΩ resistor, read by a 12-bit converter.
const CELSIUS: fn(f32) -> f32 = expr!(|counts: f32| "
    let ohms = 10_000 * counts / (4095 - counts);
    1 / (1 / 298.15 + ln(ohms / 10_000) / 3950) - 273.15
");

const IS_PLAUSIBLE: fn(f32) -> bool = expr!(|t: f32| -> bool "-40 <= t and t <= 125");

fn main() {
    for counts in [100_u16, 1024, 2048, 3072] {
        let celsius = CELSIUS(counts.into());
        let remark = if IS_PLAUSIBLE(celsius) { "" } else { "  (out of range)" };
        println!("{counts:4} counts: {celsius:5.1} °C{remark}");
    }
}
