#[expr_macros::formula("min(x, inf)")]
fn capped(x: f64) -> f64;

#[allow(non_upper_case_globals)]
static inf: f64 = 1e9;

fn main() {
    let _ = capped(inf);
}
