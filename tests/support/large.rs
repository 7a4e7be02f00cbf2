//! Large formulas of many shapes. The tests check their values, and a benchmark their cost.

pub struct Shape {
    pub name: &'static str,
    pub size: usize,
    pub text: fn(usize) -> String,
    /// For a size, the value and the slope by the first variable, where all variables are 1.
    pub at_one: fn(f64) -> (f64, f64),
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

pub static SHAPES: [Shape; 9] = [
    Shape {
        name: "a long sum",
        size: 200_000,
        text: |n| joined(n, " + ", |_| "x".into()),
        at_one: |n| (n, n),
    },
    Shape {
        name: "distinct names",
        size: 100_000,
        text: |n| joined(n, " + ", |i| format!("x{i}")),
        at_one: |n| (n, 1.0),
    },
    Shape {
        name: "arguments of one call",
        size: 100_000,
        text: |n| format!("max({})", joined(n, ", ", |i| format!("x * {}", i + 1))),
        at_one: |n| (n, n),
    },
    Shape {
        name: "nested calls",
        size: 9_000,
        text: |n| "abs(1 + ".repeat(n) + "x" + &")".repeat(n),
        at_one: |n| (n + 1.0, 1.0),
    },
    Shape {
        name: "chained conditionals",
        size: 9_000,
        text: |n| joined(n, "", |i| format!("x < -{i} ? {i} * x : ")) + "3x",
        at_one: |_| (3.0, 3.0),
    },
    Shape {
        name: "bindings that square",
        size: 20_000,
        text: |n| {
            let bindings = joined(n, "", |i| format!("let a{} = a{i} * a{i};", i + 1));
            format!("let a0 = x; {bindings} a{n}")
        },
        at_one: |n| (1.0, n.exp2()),
    },
    Shape {
        name: "powers and signs",
        size: 50_000,
        text: |n| "x^--".repeat(n) + "x",
        at_one: |_| (1.0, 1.0),
    },
    Shape {
        name: "names with a common stem",
        size: 20_000,
        text: |n| joined(n, " + ", |i| format!("{}{i:020b}", "é".repeat(20))),
        at_one: |n| (n, 1.0),
    },
    Shape {
        name: "constants with equal low bits",
        size: 50_000,
        text: |n| joined(n, " + ", |i| format!("(x < {})", (i as u64 + 1) << 32)),
        at_one: |n| (n, 0.0),
    },
];
