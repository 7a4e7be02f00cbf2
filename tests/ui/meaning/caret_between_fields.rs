const MASK: u16 = 0xFF;

struct Register {
    raw: u16,
}

impl Register {
    fn high(&self) -> u16 {
        self.raw >> 8
    }

    #[expr_macros::formula("self.raw ^ MASK")]
    fn flipped(&self) -> f64;

    #[expr_macros::formula("low ^ self.high()")]
    fn folded(&self, low: u8) -> f32;
}

fn main() {
    let _ = expr_macros::expr!("x + raw ^ mask", raw = MASK, mask = MASK >> 4);
}
