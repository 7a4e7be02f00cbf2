//! A falling ball with air drag. The formulas capture the constants around them.

use expr_macros::expr;

struct Ball {
    mass: f64,
    radius: f64,
}

const GRAVITY: f64 = 9.81;

/// The air's density in kg/m³ at a height in metres.
fn air_density(height: f64) -> f64 {
    expr!(|h| "1.225 exp(-h / 8500)")(height)
}

fn main() {
    let ball = Ball { mass: 0.145, radius: 0.037 };
    let drag_coefficient = 0.35;
    let steps_per_second: u32 = 1000;

    let acceleration = expr!(
        |h, v| "let drag = drag_coefficient * density(h) * π r² * v * abs(v) / 2;
                -GRAVITY - drag / m",
        density = air_density,
        r = ball.radius,
        m = ball.mass,
    );
    let step = expr!(|value, rate| "value + rate / steps_per_second");

    let (mut time, mut height, mut velocity) = (0.0, 500.0, 0.0);
    while height > 0.0 {
        velocity = step(velocity, acceleration(height, velocity));
        height = step(height, velocity);
        time = step(time, 1.0);
    }
    println!("lands after {time:.1} s at {:.1} m/s", -velocity);
}
