//! A thermistor's curve in `f32`, as on a microcontroller: plain functions, no allocation.

use expr_macros::formula;

/// A 10 kΩ thermistor below a 10 kΩ resistor, read by a 12-bit converter.
#[formula(
    "
    let ohms = 10_000 * counts / (4095 - counts);
    1 / (1 / 298.15 + ln(ohms / 10_000) / 3950) - 273.15
"
)]
fn temperature(counts: u16) -> f32;

#[formula("-40 <= t and t <= 125")]
const fn is_plausible(t: f32) -> bool;

fn main() {
    for counts in [100, 1024, 2048, 3072] {
        let celsius = temperature(counts);
        let remark = if is_plausible(celsius) { "" } else { "  (out of range)" };
        println!("{counts:4} counts: {celsius:5.1} °C{remark}");
    }
}
