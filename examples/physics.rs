//! A falling ball with air drag. The formulas are functions, methods and values.

use expr_macros::{calc, expr, formula};

struct Ball {
    mass: f64,
    radius: f64,
}

const GRAVITY: f64 = 9.81;

/// The air's density in kg/m³ at a height in metres.
#[formula("1.225 exp(-height / 8500)")]
fn air_density(height: f64) -> f64;

impl Ball {
    /// The force of the air in newtons, against the velocity.
    #[formula("0.35 * density(height) * π * self.radius² * v * abs(v) / 2", density = air_density)]
    fn drag(&self, height: f64, v: f64) -> f64;
}

fn main() {
    let ball = Ball { mass: 0.145, radius: 0.037 };
    let steps_per_second: u32 = 1000;

    let step = expr!(|value, rate| "value + rate / steps_per_second");

    let (mut time, mut height, mut velocity) = (0.0, 500.0, 0.0);
    while height > 0.0 {
        velocity = step(velocity, calc!("-GRAVITY - ball.drag(height, velocity) / ball.mass"));
        height = step(height, velocity);
        time = step(time, 1.0);
    }
    println!("lands after {time:.1} s at {:.1} m/s", -velocity);
}
