struct Spring {
    x: f64,
}

impl Spring {
    fn stiffness(&self) -> f64 {
        self.x
    }

    #[expr_macros::formula("diff(k * self.x, self.x)", k = 2.0 * self.stiffness())]
    fn force(&self) -> f64;
}

fn main() {
    let spring = Spring { x: 1.0 };
    let _ = spring.force() + spring.stiffness();
}
