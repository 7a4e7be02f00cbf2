const GAIN: f64 = 2.0;

struct Wing {
    area: f64,
}

impl Wing {
    const LIFT: f64 = 0.5;

    fn span(&self) -> f64 {
        self.area
    }

    #[expr_macros::formula("2 * self.aera")]
    fn field(&self) -> f64;

    #[expr_macros::formula("2 * self.spam()")]
    fn method(&self) -> f64;

    #[expr_macros::formula("2 * Self::LFIT")]
    fn constant(&self) -> f64;
}

fn main() {
    let area = 1.0;
    let _ = expr_macros::calc!("2 * GIAN") + expr_macros::calc!("2 * aera");
}
