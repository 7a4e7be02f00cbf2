struct Clock {
    t: f64,
    t0: f64,
}

impl Clock {
    #[expr_macros::formula("(self.t - self.t0) * speed")]
    fn distance(&self, speed: f32) -> f32;
}

fn main() {
    let _ = Clock { t: 1.7e9 + 1.0, t0: 1.7e9 }.distance(2.0);
}
