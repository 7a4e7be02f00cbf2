//! Fits a decay curve to noisy data by Gauss–Newton steps, with slopes from `grad!`.

use expr_macros::{expr, grad};

const TRUTH: [f64; 3] = [2.5, 0.7, 0.4];

/// Points on the true curve, with a repeatable wobble for noise.
fn measurements() -> Vec<(f64, f64)> {
    let curve = expr!(|t| "TRUTH[0] * exp(-TRUTH[1] * t) + TRUTH[2] + 0.002 sin(977 t)");
    (0..200).map(|i| f64::from(i) / 25.0).map(|t| (t, curve(t))).collect()
}

/// Solves three equations, each a row of three factors and a right side. The matrix is positive
/// definite, so no pivoting is needed.
fn solve(mut rows: [[f64; 4]; 3]) -> [f64; 3] {
    for pivot in 0..3 {
        let unit = rows[pivot].map(|value| value / rows[pivot][pivot]);
        rows = rows.map(|row| std::array::from_fn(|i| row[i] - row[pivot] * unit[i]));
        rows[pivot] = unit;
    }
    rows.map(|row| row[3])
}

fn main() {
    let data = measurements();
    let mut parameters = [1.0, 1.0, 0.0];
    for _ in 0..10 {
        let mut normal_equations = [[0.0; 4]; 3];
        for &(t, measured) in &data {
            // `t` is captured, so the partials are those by the three parameters.
            let model = grad!(|p: [f64; 3]| "p[0] * exp(-p[1] * t) + p[2]");
            let (value, slopes @ [a, b, c]) = model(parameters);
            for (row, slope) in normal_equations.iter_mut().zip(slopes) {
                for (sum, term) in row.iter_mut().zip([a, b, c, measured - value]) {
                    *sum += slope * term;
                }
            }
        }
        let step = solve(normal_equations);
        parameters = std::array::from_fn(|i| parameters[i] + step[i]);
    }
    for ((name, fitted), truth) in ["amplitude", "rate", "offset"].iter().zip(parameters).zip(TRUTH)
    {
        println!("{name:9} {fitted:.2} (true {truth:.2})");
    }
}
